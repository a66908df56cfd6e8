"""Declaring a model's variables, parameters and views in SBML, where possible as the elements they were."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from idol.algebra import expression as tree
from idol.algebra.constraints import solved
from idol.algebra.expression import Expression, Name
from idol.language.names import claimed_name, is_plain_name, quotable, safe_name
from idol.listing import form_text
from idol.model import CoreModel
from idol.origin import Species
from idol.selection import sums_of
from idol.support.errors import listed, shortened
from idol.support.reporting import note
from translators.exchange.views import plain_views
from translators.sbml.library import TIME, libsbml, with_attributes
from translators.sbml.math_writer import is_double, math_of
from translators.sbml.template import NO_UNIT, Template

_LONGEST_NAME = 200


class Declarations:
    """Gives each quantity its element, and turns the model's trees into mathematics on those elements."""

    def __init__(self, template: Template, model: CoreModel, clock: str | None) -> None:
        self._template = template
        self._model = model
        self._sums = sums_of(model)
        self._views = plain_views(model)
        self.taken = {*model.variables, *model.parameters, *model.symbols, *model.views, *template.quantities}
        self.elements: dict[str, Any] = {}  # by the model's name
        self.renamed_views: dict[str, str] = {}
        self._places: dict[str, Species] = {}  # of the species that are written
        self._neutral: str | None = None  # the compartment of size 1, if one had to be added

        self._unit: dict[str, str] = {}  # the attribute that new elements get
        self._file_species: Mapping[str, Species] = {}
        # The variables that hold an amount, each with the id of the species that is its concentration.
        self.amounts: dict[str, str] = {}
        if model.origin:
            self._file_species = model.origin.species
            for species, amount in model.origin.amounts.items():
                if amount in model.index and amount not in self._sums and self._has_compartment(species):
                    self.amounts[amount] = species
        else:
            self._unit["Units"] = NO_UNIT

        self._spellings: dict[str, Expression] = {}  # for the variables that no id stands for
        if clock:
            self._spellings[clock] = Name(TIME)
        for amount, species in self.amounts.items():
            size = Name(self._file_species[species].compartment)
            self._spellings[amount] = tree.multiply([Name(species), size])

        self._declare_variables([name for name in model.variables if name != clock])
        self._declare_views()
        self._declare_values()

    def math(self, expression: Expression) -> Any:
        return math_of(tree.substitute(expression, self._spellings), has_units=bool(self._unit))

    def id_of(self, variable: str) -> str:
        return self.amounts.get(variable, variable)

    def is_species(self, variable: str) -> bool:
        return variable in self.elements and self.elements[variable].getTypeCode() == libsbml.SBML_SPECIES

    def size_of(self, variable: str) -> str | None:
        """The compartment whose size turns a variable into an amount, if it needs one."""
        if variable not in self._places or variable in self.amounts:
            return None
        compartment, is_concentration = self._places[variable]
        if not is_concentration or compartment == self._neutral:
            return None
        return compartment

    def as_element(self, variable: str, value: Expression) -> Expression:
        """A variable's value as that of its element, which may be the concentration for an amount."""
        if variable not in self.amounts:
            return value
        return tree.multiply([value, tree.invert(Name(self._places[variable].compartment))])

    def claimed_ids(self) -> set[str]:
        compartments = {place.compartment for place in self._places.values()}
        return {*(each.getId() for each in self.elements.values()), *compartments}

    def _has_compartment(self, species: str) -> bool:
        """Whether the model still has the size that the compartment of a species of the file had."""
        model = self._model
        name = self._file_species[species].compartment
        if name in model.index or name in self._views or name in model.parameters:
            return name not in self._sums
        return bool(self._template.quantities[name].getConstant()) and name not in model.symbols

    def _declare_variables(self, variables: list[str]) -> None:
        """A variable becomes a species, unless it is a parameter or a compartment of the file."""
        model = self._model
        old = self._template.quantities
        for name in variables:
            if name in old and name not in self._file_species and name not in self._sums:
                self.elements[name] = old[name]
        # The file's species that an assignment rule sets are views of the model.
        set_by_rule = [
            name for name in self._views if name in self._file_species and name not in self.amounts.values()
        ]
        species = [name for name in (*variables, *set_by_rule) if name not in self.elements]
        self._places = self._placed(species)
        labels = dict(zip(model.variables, quotable(model.original_names), strict=True))
        for name in species:
            self._declare_species(name, labels)
        if summed := [name for name in variables if name in self._sums and name in old]:
            note(f"left out the SBML names, annotations and flags of what now holds a sum: {listed(summed)}")

    def _declare_species(self, name: str, labels: Mapping[str, str]) -> None:
        if name in self._sums:
            element = self._new_species(name, form_text(self._sums[name]))
        elif self.id_of(name) in self._template.quantities:
            element = self._template.quantities[self.id_of(name)]
        else:
            element = self._new_species(name, labels[name])
        compartment, is_concentration = self._places[name]
        if element.getCompartment() != compartment:
            with_attributes(element, Compartment=compartment, HasOnlySubstanceUnits=not is_concentration)
        element.unsetConversionFactor()
        self.elements[name] = element

    def _new_species(self, name: str, label: str) -> Any:
        """A species in the units of its members, if they agree. It replaces the file's element of that id."""
        old = self._template.quantities
        element = self._template.sbml.createSpecies()
        with_attributes(element, Id=name, Name=shortened(label, _LONGEST_NAME))
        units = {old[member].getSubstanceUnits() for member in self._members_in_file(name) if member in old}
        if len(units) == 1:
            element.setSubstanceUnits(units.pop())
        if name in old:
            old[name].removeFromParentAndDelete()
            old[name] = element
        return with_attributes(element, BoundaryCondition=False, Constant=False)

    def _members_in_file(self, variable: str) -> list[str]:
        """The file's species that the variable holds."""
        members = self._sums.get(variable, [self.id_of(variable)])
        return [member for member in members if member in self._file_species]

    def _placed(self, species: list[str]) -> dict[str, Species]:
        """Each one's compartment. A helper joins the commonest, so that few reactions have to be split."""
        places = {}
        helpers = []
        homeless = []  # their members lie in different compartments, or in one that is gone
        for name in species:
            members = self._members_in_file(name)
            their_places = {self._file_species[member] for member in members}
            if not members:
                helpers.append(name)
            elif len(their_places) == 1 and self._has_compartment(members[0]):
                places[name] = their_places.pop()
            else:
                homeless.append(name)
        of_fixed_size = Counter(
            each for each in places.values() if each.compartment in self._model.parameters
        )
        if homeless or (helpers and not of_fixed_size):
            self._declare_neutral_compartment()
        if homeless:
            note(f"{listed(homeless)} have no compartment of their own left, and lie in one of size 1")
        neutral = Species(self._neutral or "", is_concentration=True)
        commonest = max(of_fixed_size, key=lambda place: of_fixed_size[place], default=neutral)
        return places | dict.fromkeys(homeless, neutral) | dict.fromkeys(helpers, commonest)

    def _declare_neutral_compartment(self) -> None:
        self._neutral = claimed_name("cell", self.taken)
        element = self._template.sbml.createCompartment()
        with_attributes(element, Id=self._neutral, Size=1, Constant=True, SpatialDimensions=3, **self._unit)

    def _parameter(self, name: str, is_constant: bool) -> Any:
        """The file's element of that id, whatever its kind, or else a new parameter."""
        element = self._template.quantities.get(name) or self._template.sbml.createParameter()
        return with_attributes(element, Id=name, Constant=is_constant, **self._unit)

    def _declare_views(self) -> None:
        others = {*self._model.variables, *self._model.parameters, *self._model.symbols}
        for name, view in self._views.items():
            if name in self.amounts.values():
                continue
            id_ = name
            if not is_plain_name(name) or name in others:
                id_ = claimed_name(safe_name(name), self.taken)
            self.elements[id_] = self._parameter(id_, is_constant=False)
            if id_ != name:
                self.elements[id_].setName(name)
                self.renamed_views[name] = id_
            with_attributes(self._template.sbml.createAssignmentRule(), Variable=id_, Math=self.math(view))

    def _declare_values(self) -> None:
        """Declare the parameters, and give them and the variables their values at time 0."""
        model = self._model
        equalities, _ = solved(model.constraints)
        if len(equalities) < len(model.constraints):
            note("SBML has no place for constraints on parameters, other than plain equalities")
        values: dict[str, Expression | None] = {
            **dict.fromkeys(model.symbols),
            **equalities,
            **model.parameters,
        }
        holders = self._holders_of_starts()
        differential = model.variables[: len(model.variables) - model.algebraic]
        for name, start in zip(differential, model.initial.tolist(), strict=False):
            if name in holders:
                values[name] = values.pop(holders[name])
            elif name in self.elements:
                values[name] = self.as_element(name, start)
        # At time 0, a variable's own id means what its holder did.
        ids = {holder: Name(self.id_of(name)) for name, holder in holders.items()}
        for name, value in values.items():
            if name not in model.index:
                self.elements[name] = self._parameter(name, is_constant=True)
            if value is not None:
                self._state_start(name, tree.substitute(value, ids))

    def _holders_of_starts(self) -> dict[str, str]:
        """The parameters that only hold a variable's initial value. SBML's initial assignments need none."""
        model = self._model
        if model.origin is None or not isinstance(model.origin.as_read, CoreModel):
            return {}
        as_read = model.origin.as_read
        used_later = _names_used_after_start(model)
        holders = {}
        for name in model.index.keys() & self.elements.keys() & as_read.index.keys():
            holder = model.origin.starts.get(self.id_of(name), "")
            if holder not in model.parameters or holder in used_later:
                continue
            if model.initial[model.index[name]] == as_read.initial[as_read.index[name]]:
                holders[name] = holder
        return holders

    def _state_start(self, name: str, value: Expression) -> None:
        """State the value at time 0 as an attribute if it is a plain number, or else by an assignment."""
        element = self.elements[name]
        attributes = self._start_attributes(name)
        for attribute in attributes:
            getattr(element, f"unset{attribute}")()
        number, *factors = tree.operands_of(value, tree.PRODUCT) or [value]
        for attribute, implied_factors in attributes.items():
            if isinstance(number, Fraction) and factors == implied_factors and is_double(number):
                with_attributes(element, **{attribute: float(number)})
                return
        assignment = self._template.sbml.createInitialAssignment()
        with_attributes(assignment, Symbol=element.getId(), Math=self.math(value))

    def _start_attributes(self, name: str) -> dict[str, list[Expression]]:
        """The attributes that can hold its value at time 0, each with the factors that SBML applies to it."""
        if name in self._places:
            compartment, is_concentration = self._places[name]
            if is_concentration:
                return {"InitialConcentration": [], "InitialAmount": [tree.invert(Name(compartment))]}
            return {"InitialConcentration": [Name(compartment)], "InitialAmount": []}
        if hasattr(self.elements[name], "setSize"):
            return {"Size": []}
        return {"Value": []}


def _names_used_after_start(model: CoreModel) -> set[str]:
    trees = list(model.views.values())
    for event in model.events:
        trees += event.expressions()
    trees += (each for _, each in model.dynamics.expressions())
    return {name for each in trees for name in tree.names_in(each)}
