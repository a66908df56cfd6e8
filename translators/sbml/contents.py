"""What an SBML model states, as plain values and trees in its own ids."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from idol.algebra import expression as tree
from idol.algebra.conditions import truth
from idol.algebra.expression import Expression, Name
from idol.events import Event
from idol.origin import Species
from idol.support.errors import InputError, located, quoted
from idol.support.numbers import ZERO
from idol.support.reporting import note
from translators.exchange.inlining import bounded
from translators.sbml.library import ANY_RATE_LAW, items
from translators.sbml.math_reader import MathReader, inverse, number


class Formula(NamedTuple):
    expression: Expression
    line: int


class Change(NamedTuple):
    """A species that a reaction uses up or makes."""

    species: str
    is_product: bool
    stoichiometry: Expression
    factor: str  # the parameter that converts the reaction's extent, or ""


class SbmlReaction(NamedTuple):
    changes: list[Change]
    is_arbitrary: bool  # whether lumpkit wrote its law as one that is not mass action


class Contents:
    """A local parameter has the id ``reaction parameter``, which no other quantity can have."""

    def __init__(self, sbml: Any) -> None:
        self._sbml, self._math = sbml, MathReader(sbml)
        self.elements: dict[str, Any] = {}  # species, compartments, parameters and stoichiometries
        self.species: dict[str, Species] = {}
        self.starts: dict[str, Formula] = {}  # values at time 0
        self.rules: dict[str, Formula] = {}  # values at all times, a reaction's rate among them
        self.rates: dict[str, Formula] = {}  # derivatives
        self.reactions: dict[str, SbmlReaction] = {}
        self.events: list[tuple[Event, int]] = []
        reactions = [(each, _references(each)) for each in items(sbml.getListOfReactions())]
        self._read_quantities()
        for _, references in reactions:
            for each, _ in references:
                if each.getId():
                    self._declare(each, _stoichiometry(each))
        self._read_rules()
        self._read_events()
        self.assigned = {name for event, _ in self.events for name in event.assignments}
        for reaction, references in reactions:
            self._read_reaction(reaction, references)

    def _declare(self, element: Any, value: Expression | None, name: str | None = None) -> None:
        name, line = name or element.getId(), element.getLine()
        if self.elements.setdefault(name, element) is not element:
            raise InputError(f"{quoted(name)} is declared twice", line=line)
        if value is not None:
            self.starts[name] = Formula(value, line)

    def _read_quantities(self) -> None:
        sbml = self._sbml
        compartments = items(sbml.getListOfCompartments())
        dimensions = {each.getId(): each.getSpatialDimensionsAsDouble() for each in compartments}
        for each in items(sbml.getListOfSpecies()):
            if (compartment := each.getCompartment()) not in dimensions:
                message = f"the compartment of {quoted(each.getId())} is not declared"
                raise InputError(message, line=each.getLine())
            is_concentration = not each.getHasOnlySubstanceUnits() and dimensions[compartment] != 0
            self.species[each.getId()] = species = Species(compartment, is_concentration)
            self._declare(each, _initial_value(each, species))
        for each in compartments:
            self._declare(each, number(each.getSize()) if each.isSetSize() or sbml.getLevel() == 1 else None)
        for each in items(sbml.getListOfParameters()):
            self._declare(each, number(each.getValue()) if each.isSetValue() else None)

    def _read_rules(self) -> None:
        for rule in items(self._sbml.getListOfRules()):
            name = self._target(rule.getVariable(), rule)
            if name in self.rules or name in self.rates:
                raise InputError(f"{quoted(name)} has two rules", line=rule.getLine())
            if formula := self._formula(rule):
                (self.rates if rule.isRate() else self.rules)[name] = formula
        self._computed: set[str] = set()
        for assignment in items(self._sbml.getListOfInitialAssignments()):
            if (name := self._target(assignment.getSymbol(), assignment)) in self._computed:
                raise InputError(f"{quoted(name)} has two initial assignments", line=assignment.getLine())
            if formula := self._formula(assignment):
                self.starts[name] = formula
                self._computed.add(name)

    def _read_events(self) -> None:
        for place, event in enumerate(items(self._sbml.getListOfEvents()), 1):
            name, assignments = event.getId() or f"event{place}", {}
            for each in items(event.getListOfEventAssignments()):
                if (target := self._target(each.getVariable(), each)) in self.rules or target in assignments:
                    message = f"the event {quoted(name)} assigns {quoted(target)}, which is already assigned"
                    raise InputError(message, line=each.getLine())
                if formula := self._formula(each):
                    assignments[target] = formula.expression
            parts = map(self._formula, (event.getTrigger(), event.getDelay(), event.getPriority()))
            trigger, delay, priority = (each.expression if each else None for each in parts)
            if trigger is None or not assignments:
                note(f"left out the event {quoted(name)}, which has no trigger or assigns nothing")
                continue
            starts_true, is_persistent = (
                event.getTrigger().getInitialValue(),
                event.getTrigger().getPersistent(),
            )
            flags = starts_true, is_persistent, event.getUseValuesFromTriggerTime()
            self.events.append(
                (Event(name, truth(trigger), assignments, delay, priority, *flags), event.getLine())
            )

    def _read_reaction(self, reaction: Any, references: list[tuple[Any, bool]]) -> None:
        name, law = reaction.getId(), reaction.getKineticLaw()
        if name in self.elements or name in self.reactions:
            raise InputError(f"{quoted(name)} is declared twice", line=reaction.getLine())
        changes = [change for pair in references if (change := self._change(*pair))]
        if law is None or not law.isSetMath():
            if changes:
                raise InputError(f"the reaction {quoted(name)} has no kinetic law", line=reaction.getLine())
            return
        local = {}
        for each in items(
            law.getListOfLocalParameters() if law.getLevel() > 2 else law.getListOfParameters()
        ):
            local[each.getId()] = Name(key := f"{name} {each.getId()}")
            self._declare(each, number(each.getValue()) if each.isSetValue() else None, key)
        if formula := self._formula(law, local):
            self.rules[name] = formula
        if changes or not references:
            self.reactions[name] = SbmlReaction(changes, law.getSBOTerm() == ANY_RATE_LAW)

    def _change(self, reference: Any, is_product: bool) -> Change | None:
        """What a reactant or product undergoes; None for a species that reactions leave alone."""
        name, id_ = reference.getSpecies(), reference.getId()
        if name not in self.species:
            raise InputError(f"{quoted(name)} is not a species", line=reference.getLine())
        count = _stoichiometry(reference)
        if formula := self._formula(reference.getStoichiometryMath()):
            count = formula.expression
            if id_:
                self.rules[id_] = formula
        elif id_ and any(id_ in each for each in (self.rules, self.rates, self._computed, self.assigned)):
            count = Name(id_)
        species = self.elements[name]
        if (
            species.getBoundaryCondition()
            or species.getConstant()
            or name in self.rules
            or name in self.rates
        ):
            return None
        if count is None:
            raise InputError(f"{quoted(name)} has no stoichiometry", line=reference.getLine())
        return Change(
            name, is_product, count, species.getConversionFactor() or self._sbml.getConversionFactor()
        )

    def _target(self, name: str, element: Any) -> str:
        if name not in self.elements:
            raise InputError(f"{quoted(name)} is not declared", line=element.getLine())
        return name

    def _formula(self, element: Any, local: Mapping[str, Expression] | None = None) -> Formula | None:
        if element is None or (node := element.getMath()) is None:
            return None
        with located(line=(line := element.getLine())):
            return Formula(bounded(self._math(node, local or {})), line)


def _initial_value(element: Any, species: Species) -> Expression | None:
    size: Expression = Name(species.compartment)
    if element.isSetInitialConcentration():
        value, scale = number(element.getInitialConcentration()), None if species.is_concentration else size
    elif element.isSetInitialAmount():
        value, scale = number(element.getInitialAmount()), inverse(size) if species.is_concentration else None
    else:
        return None
    return value if scale is None or value == ZERO else tree.multiply([value, scale])


def _references(reaction: Any) -> list[tuple[Any, bool]]:
    """Each reactant with False, and each product with True."""
    sides = reaction.getListOfReactants(), reaction.getListOfProducts()
    return [(each, bool(side)) for side, part in enumerate(sides) for each in items(part)]


def _stoichiometry(reference: Any) -> Expression | None:
    value = number(reference.getStoichiometry())
    if not isinstance(value, Fraction):
        return None
    denominator = reference.getDenominator()
    return value if denominator == 1 else tree.multiply([value, inverse(Fraction(denominator))])
