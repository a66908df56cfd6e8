"""Declaring a model's variables, parameters and views in SBML, where possible as the elements they were."""

from collections import Counter
from collections.abc import Collection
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
        self._template, self._model, self._sums = template, model, sums_of(model)
        self._views = plain_views(model)
        self.taken = {*model.variables, *model.parameters, *model.symbols, *model.views, *template.quantities}
        self.elements: dict[str, Any] = {}  # by the model's name
        self.renamed_views: dict[str, str] = {}
        self._unit = {} if model.origin else {"Units": NO_UNIT}
        self._known = model.origin.species if model.origin else {}
        self._neutral: str | None = None
        amounts = model.origin.amounts if model.origin else {}
        # The variables that hold an amount, each with the id of the species that is its concentration.
        self.amounts = {
            amount: name
            for name, amount in amounts.items()
            if amount in model.index and amount not in self._sums and self._has_compartment(name)
        }
        self._spellings: dict[str, Expression] = {clock: Name(TIME)} if clock else {}
        for amount, name in self.amounts.items():
            self._spellings[amount] = tree.multiply([Name(name), Name(self._known[name].compartment)])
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
        compartment, is_concentration = self._places.get(variable, ("", False))
        is_scaled = is_concentration and compartment != self._neutral and variable not in self.amounts
        return compartment if is_scaled else None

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
        model, name = self._model, self._known[species].compartment
        if name in model.index or name in self._views or name in model.parameters:
            return name not in self._sums
        return bool(self._template.quantities[name].getConstant()) and name not in model.symbols

    def _declare_variables(self, variables: list[str]) -> None:
        model, old = self._model, self._template.quantities
        ruled = [name for name in self._views if name in self._known and name not in self.amounts.values()]
        others = [name for name in variables if name in old and name not in self._known]
        self.elements |= {name: old[name] for name in others if name not in self._sums}
        species = [name for name in (*variables, *ruled) if name not in self.elements]
        self._places = self._placed(species)
        labels = dict(zip(model.variables, quotable(model.original_names), strict=True))
        for name in species:
            element, (compartment, is_concentration) = old.get(self.id_of(name)), self._places[name]
            if element is None or name in self._sums:
                label = form_text(self._sums[name]) if name in self._sums else labels[name]
                element = self._new_species(name, shortened(label, _LONGEST_NAME))
            if element.getCompartment() != compartment:
                with_attributes(element, Compartment=compartment, HasOnlySubstanceUnits=not is_concentration)
            element.unsetConversionFactor()
            self.elements[name] = element
        if summed := [name for name in variables if name in self._sums and name in old]:
            note(f"left out the SBML names, annotations and flags of what now holds a sum: {listed(summed)}")

    def _new_species(self, name: str, label: str) -> Any:
        old = self._template.quantities
        element = with_attributes(self._template.sbml.createSpecies(), Id=name, Name=label)
        members = [old[each] for each in self._members(name) if each in old and each in self._known]
        if len(units := {each.getSubstanceUnits() for each in members}) == 1:
            element.setSubstanceUnits(*units)
        if name in old:
            old[name].removeFromParentAndDelete()
            old[name] = element
        return with_attributes(element, BoundaryCondition=False, Constant=False)

    def _members(self, variable: str) -> Collection[str]:
        return self._sums.get(variable, [self.id_of(variable)])

    def _placed(self, species: list[str]) -> dict[str, Species]:
        """Each one's compartment. A helper joins the commonest, so that few reactions have to be split."""
        places, strangers, moved = {}, [], []
        for name in species:
            members = [each for each in self._members(name) if each in self._known]
            if not members:
                strangers.append(name)
            elif len({self._known[each] for each in members}) == 1 and self._has_compartment(members[0]):
                places[name] = self._known[members[0]]
            else:
                moved.append(name)
        fixed = Counter(each for each in places.values() if each.compartment in self._model.parameters)
        if moved or (strangers and not fixed):
            self._neutral = claimed_name("cell", self.taken)
            cell = with_attributes(self._template.sbml.createCompartment(), Id=self._neutral, Size=1)
            with_attributes(cell, Constant=True, SpatialDimensions=3, **self._unit)
        if moved:
            note(f"{listed(moved)} have no compartment of their own left, and lie in one of size 1")
        neutral = Species(self._neutral or "", True)
        commonest = fixed.most_common(1)[0][0] if fixed else neutral
        return places | dict.fromkeys(moved, neutral) | dict.fromkeys(strangers, commonest)

    def _parameter(self, name: str, is_constant: bool) -> Any:
        element = self._template.quantities.get(name) or self._template.sbml.createParameter()
        return with_attributes(element, Id=name, Constant=is_constant, **self._unit)

    def _declare_views(self) -> None:
        others = {*self._model.variables, *self._model.parameters, *self._model.symbols}
        for name, view in self._views.items():
            if name in self.amounts.values():
                continue
            is_free = is_plain_name(name) and name not in others
            id_ = name if is_free else claimed_name(safe_name(name), self.taken)
            self.elements[id_] = element = self._parameter(id_, is_constant=False)
            if id_ != name:
                element.setName(name)
                self.renamed_views[name] = id_
            with_attributes(self._template.sbml.createAssignmentRule(), Variable=id_, Math=self.math(view))

    def _declare_values(self) -> None:
        model = self._model
        equalities = solved(model.constraints)[0]
        if len(equalities) < len(model.constraints):
            note("SBML has no place for constraints on parameters, other than plain equalities")
        values = dict.fromkeys(model.symbols) | equalities | {**model.parameters}
        holders = self._holders_of_starts()
        differential = model.variables[: len(model.variables) - model.algebraic]
        for name, value in zip(differential, model.initial.tolist(), strict=False):
            if name in self.elements:
                values[name] = values.pop(holders[name]) if name in holders else self.as_element(name, value)
        ids = {start: Name(self.id_of(name)) for name, start in holders.items()}
        for name, stated in values.items():
            if name not in model.index:
                self.elements[name] = self._parameter(name, is_constant=True)
            if stated is not None:
                self._start(name, tree.substitute(stated, ids))

    def _holders_of_starts(self) -> dict[str, str]:
        """The parameters that only hold a variable's initial value. SBML's initial assignments need none."""
        model = self._model
        if model.origin is None or not isinstance(as_read := model.origin.as_read, CoreModel):
            return {}
        later = [*model.views.values(), *(each for event in model.events for each in event.expressions())]
        later += (each for _, each in model.dynamics.expressions())
        used = {name for each in later for name in tree.names_in(each)}
        return {
            name: start
            for name in model.index.keys() & self.elements.keys() & as_read.index.keys()
            if (start := model.origin.starts.get(self.id_of(name), "")) in model.parameters
            and start not in used
            and model.initial[model.index[name]] == as_read.initial[as_read.index[name]]
        }

    def _start(self, name: str, value: Expression) -> None:
        """State the value at time 0 as an attribute if it is a plain number, or else by an assignment."""
        element = self.elements[name]
        forms: dict[str, list[Expression]] = {"Size" if hasattr(element, "setSize") else "Value": []}
        if name in self._places:
            size = Name(self._places[name].compartment)
            is_concentration = self._places[name].is_concentration
            forms = {"InitialConcentration": [] if is_concentration else [size]}
            forms["InitialAmount"] = [tree.invert(size)] if is_concentration else []
        number, *factors = tree.operands_of(value, tree.PRODUCT) or [value]
        for attribute in forms:
            getattr(element, f"unset{attribute}")()
        for attribute, expected in forms.items():
            if isinstance(number, Fraction) and factors == expected and is_double(number):
                with_attributes(element, **{attribute: float(number)})
                return
        assignment = self._template.sbml.createInitialAssignment()
        with_attributes(assignment, Symbol=element.getId(), Math=self.math(value))
