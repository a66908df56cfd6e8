"""SBML as a model. A variable holds what its symbol means in SBML: a concentration, or else an amount."""

from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from math import isfinite
from typing import Any

from crn.collector import ReactionCollector, Side
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.arrays.column import Column
from idol.language.names import claimed_name
from idol.model import Model
from idol.support.errors import InputError, LimitError, listed, located, quoted
from idol.support.limits import MAX_DEGREE
from idol.support.numbers import ONE, ZERO
from idol.support.reporting import note
from idol.support.source import Source, plain_path
from translators.exchange.extras import with_extras
from translators.exchange.inlining import Definitions, bounded
from translators.sbml.document import ANY_RATE_LAW, checked_document
from translators.sbml.mathml import TIME, MathReader, libsbml, number


def read_sbml(source: Source) -> Model:
    document, extras = checked_document(source)
    try:
        model = _Reader(document.getModel(), source.path).model()
    except RecursionError:
        raise LimitError("its formulas are past the nesting limit, or a function calls itself") from None
    return with_extras(model, extras) if extras else model


class _Reader:
    def __init__(self, sbml: Any, path: str) -> None:
        self._sbml, self._path, self._math = sbml, path, MathReader(sbml)
        self._species = {each.getId(): each for each in sbml.getListOfSpecies()}
        self._reactions = {each.getId(): each for each in sbml.getListOfReactions()}
        self._elements: dict[str, Any] = {}
        references = (each for reaction in sbml.getListOfReactions() for each, _ in _references(reaction))
        for each in (
            *sbml.getListOfSpecies(),
            *sbml.getListOfCompartments(),
            *sbml.getListOfParameters(),
            *references,
        ):
            if each.getId() and self._elements.setdefault(each.getId(), each) is not each:
                raise InputError(f"{quoted(each.getId())} is declared twice", line=each.getLine())
        self._rates = self._by_symbol(
            (rule.getVariable(), rule) for rule in sbml.getListOfRules() if rule.isRate()
        )
        self._rules = self._by_symbol(
            (rule.getVariable(), rule) for rule in sbml.getListOfRules() if rule.isAssignment()
        )
        self._assigned = self._by_symbol(
            (each.getSymbol(), each) for each in sbml.getListOfInitialAssignments()
        )
        moving = [name for name in self._elements if name in self._species or name in self._rates]
        self._variables = {
            name: place for place, name in enumerate(each for each in moving if each not in self._rules)
        }
        self._taken = {*self._elements, *self._reactions}
        self._time: str | None = None
        self._parameters: dict[str, Expression] = {}
        self._symbols: list[str] = []
        self._defaults: dict[str, list[str]] = {}
        self._initial, self._current = Definitions(self._at_start), Definitions(self._at_any_time)

    def _by_symbol(self, pairs: Iterator[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for name, element in pairs:
            if name not in self._elements or name in found:
                problem = "has two rules" if name in found else "is not declared"
                raise InputError(f"{quoted(name)} {problem}", line=element.getLine())
            if element.isSetMath():
                found[name] = element
        return found

    def model(self) -> Model:
        laws = {name: self._current[name] for name, each in self._reactions.items() if self._changes(each)}
        rates = {name: self._formula(rule, self._current) for name, rule in self._rates.items()}
        views = {
            name: self._current[name]
            for name in self._rules
            if self._elements[name].getTypeCode() != libsbml.SBML_SPECIES_REFERENCE
        }
        fluxes = [flux for name, law in laws.items() for flux in self._fluxes(name, law)]
        fluxes += self._rate_fluxes(rates)
        initial = [self._initial[name] for name in self._variables]
        for name in (
            each for each in self._elements if each not in self._variables and each not in self._rules
        ):
            if self._elements[name].getTypeCode() == libsbml.SBML_PARAMETER and self._has_value(name):
                self._initial[name]  # an unused parameter is kept too
        variables = [*self._variables, *filter(None, [self._time])]
        collector = ReactionCollector(variables, self._taken)
        for reactants, products, flux, label in fluxes:
            is_whole = not label or self._reactions[label].getKineticLaw().getSBOTerm() == ANY_RATE_LAW
            (collector.add_flux if is_whole else collector.add_law)(reactants, products, flux, label)
        if self._time:
            note(f"added the variable {self._time}, with the derivative 1, for SBML's time", self._path)
            collector.add_flux(Counter(), Counter([len(variables) - 1]), ONE, "")
        if not variables:
            raise InputError("the model has no species and no rate rule, so nothing changes in it")
        for value, names in self._defaults.items():
            note(f"no {value} for {listed(names)}", self._path)
        names = [self._elements[name].getName() for name in self._variables]
        return Model(
            self._sbml.getId() or plain_path(self._path).stem,
            [*variables, *collector.helpers],
            collector.reactions(),
            Column.of([*initial, *[ZERO] * bool(self._time), *collector.helpers.values()]),
            [" ".join(text.split()) * (text != name) for text, name in zip(names, variables, strict=False)]
            + [""] * (bool(self._time) + len(collector.helpers)),
            parameters=self._parameters,
            symbols=tuple(self._symbols),
            views={name: view for name, view in views.items() if view != Name(name)},
            files=(self._path,),
        )

    def _formula(
        self, element: Any, meanings: Definitions, local: Callable[[str], Expression | None] = lambda _: None
    ) -> Expression:
        def look_up(name: str) -> Expression:
            return meanings[name] if (own := local(name)) is None else own

        with located(line=element.getLine()):
            return bounded(self._math(element.getMath(), look_up))

    def _at_any_time(self, name: str) -> Expression:
        if name == TIME:
            self._time = claimed_name("time", self._taken)
            return Name(self._time)
        if name in self._variables:
            return Name(name)
        if name in self._reactions:
            return self._law(name, self._current)
        if name in self._rules:
            value = self._formula(self._rules[name], self._current)
            return (
                self._parameter(name, value)
                if self._is_constant(value) and name not in self._species
                else value
            )
        return self._initial[name]

    def _at_start(self, name: str) -> Expression:
        if name == TIME:
            return ZERO
        if name in self._reactions:
            return self._law(name, self._initial)
        if name not in self._elements:
            raise InputError(f"{quoted(name)} is not declared")
        if name in self._rules:
            return self._formula(self._rules[name], self._initial)
        with located(line=self._elements[name].getLine()):
            value = (
                self._formula(self._assigned[name], self._initial)
                if name in self._assigned
                else self._stated(name)
            )
        if name in self._variables:
            return self._default("initial value, so 0,", name, ZERO) if value is None else value
        return self._parameter(name, value)

    def _has_value(self, name: str) -> bool:
        return name in self._assigned or (
            self._elements[name].isSetValue() and isfinite(self._elements[name].getValue())
        )

    def _stated(self, name: str) -> Expression | None:
        element = self._elements[name]
        if element.getTypeCode() == libsbml.SBML_COMPARTMENT:
            return (
                number(element.getSize())
                if element.isSetSize() or self._sbml.getLevel() == 1
                else self._default("size, so 1,", name, ONE)
            )
        if element.getTypeCode() == libsbml.SBML_SPECIES_REFERENCE:
            return _stoichiometry(element)
        if name not in self._species:
            return number(element.getValue()) if element.isSetValue() else None
        is_amount, compartment = not self._is_concentration(element), element.getCompartment()
        if element.isSetInitialConcentration():
            value = number(element.getInitialConcentration())
            return tree.multiply([value, self._initial[compartment]]) if is_amount and value else value
        if element.isSetInitialAmount():
            value = number(element.getInitialAmount())
            return (
                value
                if is_amount or not value
                else tree.multiply([value, tree.invert(self._initial[compartment])])
            )
        return None

    def _default(self, what: str, name: str, value: Fraction) -> Fraction:
        self._defaults.setdefault(what, []).append(name)
        return value

    def _parameter(self, name: str, value: Expression | None) -> Name:
        if value is None:
            self._symbols.append(name)
        else:
            self._parameters[name] = value
        return Name(name)

    def _is_constant(self, value: Expression) -> bool:
        return not any(name in self._variables or name == self._time for name in tree.names_in(value))

    def _is_concentration(self, species: Any) -> bool:
        compartment = self._sbml.getCompartment(species.getCompartment())
        if compartment is None:
            raise InputError(
                f"the compartment of {quoted(species.getId())} is not declared", line=species.getLine()
            )
        return not species.getHasOnlySubstanceUnits() and compartment.getSpatialDimensionsAsDouble() != 0

    def _law(self, name: str, meanings: Definitions) -> Expression:
        law = self._reactions[name].getKineticLaw()
        if law is None or not law.isSetMath():
            raise InputError(
                f"the reaction {quoted(name)} has no kinetic law", line=self._reactions[name].getLine()
            )
        own = {each.getId(): each for each in (*law.getListOfParameters(), *law.getListOfLocalParameters())}

        def local(id_: str) -> Expression | None:
            if id_ in own and (key := f"{name} {id_}") not in self._initial:
                value = number(own[id_].getValue()) if own[id_].isSetValue() else None
                self._initial[key] = self._parameter(claimed_name(f"{name}_{id_}", self._taken), value)
            return self._initial[f"{name} {id_}"] if id_ in own else None

        return self._formula(law, meanings, local)

    def _changes(self, reaction: Any) -> list[tuple[Any, int]]:
        """Its references to the species that it may change."""
        for reference, _ in _references(reaction):
            if reference.getSpecies() not in self._species:
                raise InputError(
                    f"{quoted(reference.getSpecies())} is not a species", line=reference.getLine()
                )
        return [pair for pair in _references(reaction) if self._reacts(self._species[pair[0].getSpecies()])]

    def _reacts(self, species: Any) -> bool:
        has_rule = species.getId() in self._rules or species.getId() in self._rates
        return not (species.getBoundaryCondition() or species.getConstant() or has_rule)

    def _fluxes(self, name: str, law: Expression) -> Iterator[tuple[Side, Side, Expression, str]]:
        """One reaction for each scale among the species, since a law gives an amount per time."""
        groups: dict[tuple[Expression, ...], tuple[Side, Side]] = {}
        for reference, side in self._changes(self._reactions[name]):
            species, count = self._species[reference.getSpecies()], self._count(reference)
            factor = species.getConversionFactor() or self._sbml.getConversionFactor()
            scale = [self._current[factor]] if factor else []
            if self._is_concentration(species):
                scale.append(tree.invert(self._current[species.getCompartment()]))
            if not (isinstance(count, Fraction) and count.denominator == 1 and 0 < count <= MAX_DEGREE):
                scale, count = [count, *scale], ONE
            groups.setdefault(tuple(scale), (Counter(), Counter()))[side][
                self._variables[species.getId()]
            ] += int(count)
        for scales, (reactants, products) in groups.items():
            yield reactants, products, tree.multiply([law, *scales]), name

    def _count(self, reference: Any) -> Expression:
        if reference.isSetStoichiometryMath():
            return self._formula(reference.getStoichiometryMath(), self._current)
        if any(reference.getId() in each for each in (self._rules, self._rates, self._assigned)):
            return self._current[reference.getId()]
        return _stoichiometry(reference)

    def _rate_fluxes(self, rates: dict[str, Expression]) -> Iterator[tuple[Side, Side, Expression, str]]:
        """Rate rules, and the dilution in a compartment that grows."""
        for name, rate in rates.items():
            yield Counter(), Counter([self._variables[name]]), rate, ""
        for name, species in self._species.items():
            compartment = species.getCompartment()
            if name in self._rules or name in rates or not self._is_concentration(species):
                continue
            if compartment in rates:
                dilution = tree.multiply([Name(name), rates[compartment], tree.invert(Name(compartment))])
                yield Counter([self._variables[name]]), Counter(), dilution, ""
            elif compartment in self._rules and not self._is_constant(self._current[compartment]):
                message = f"an assignment rule resizes the compartment {quoted(compartment)}; use a rate rule"
                raise InputError(message, line=self._rules[compartment].getLine())


def _references(reaction: Any) -> list[tuple[Any, int]]:
    """Each reactant with 0, and each product with 1."""
    sides = reaction.getListOfReactants(), reaction.getListOfProducts()
    return [(each, side) for side, part in enumerate(sides) for each in part]


def _stoichiometry(reference: Any) -> Fraction:
    value = reference.getStoichiometry()
    if not isfinite(value):
        raise InputError(f"{quoted(reference.getSpecies())} has no stoichiometry", line=reference.getLine())
    return Fraction(number(value) / reference.getDenominator())
