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


class _Reference(NamedTuple):
    """A reactant or a product, as libsbml holds it."""

    element: Any
    is_product: bool


class Contents:
    """A local parameter has the id ``reaction parameter``, which no other quantity can have."""

    def __init__(self, sbml: Any) -> None:
        self._sbml = sbml
        self._math = MathReader(sbml)
        self.elements: dict[str, Any] = {}  # species, compartments, parameters and stoichiometries
        self.species: dict[str, Species] = {}
        self.starts: dict[str, Formula] = {}  # values at time 0
        self.rules: dict[str, Formula] = {}  # values at all times, a reaction's rate among them
        self.rates: dict[str, Formula] = {}  # derivatives
        self.reactions: dict[str, SbmlReaction] = {}
        self.events: list[tuple[Event, int]] = []  # each with its line
        self._with_initial_assignment: set[str] = set()

        reactions = [(each, _references(each)) for each in items(sbml.getListOfReactions())]
        self._read_quantities()
        for _, references in reactions:
            self._declare_stoichiometries(references)
        self._read_rules()
        self._read_initial_assignments()
        for number_in_file, event in enumerate(items(sbml.getListOfEvents()), 1):
            self._read_event(event, event.getId() or f"event{number_in_file}")
        self.assigned = {name for event, _ in self.events for name in event.assignments}
        for reaction, references in reactions:
            self._read_reaction(reaction, references)

    def _declare(self, name: str, element: Any, value: Expression | None) -> None:
        if self.elements.setdefault(name, element) is not element:
            raise InputError(f"{quoted(name)} is declared twice", line=element.getLine())
        if value is not None:
            self.starts[name] = Formula(value, element.getLine())

    def _read_quantities(self) -> None:
        compartments = items(self._sbml.getListOfCompartments())
        dimensions = {each.getId(): each.getSpatialDimensionsAsDouble() for each in compartments}
        for element in items(self._sbml.getListOfSpecies()):
            name = element.getId()
            compartment = element.getCompartment()
            if compartment not in dimensions:
                raise InputError(f"the compartment of {quoted(name)} is not declared", line=element.getLine())
            is_concentration = not element.getHasOnlySubstanceUnits() and dimensions[compartment] != 0
            self.species[name] = Species(compartment, is_concentration)
            self._declare(name, element, _initial_value(element, self.species[name]))
        for element in compartments:
            self._declare(element.getId(), element, _size(element, self._sbml.getLevel()))
        for element in items(self._sbml.getListOfParameters()):
            self._declare(element.getId(), element, _parameter_value(element))

    def _declare_stoichiometries(self, references: list[_Reference]) -> None:
        """One that has an id is a quantity, which formulas may read and set."""
        for element, _ in references:
            if element.getId():
                self._declare(element.getId(), element, _stoichiometry(element))

    def _read_rules(self) -> None:
        for rule in items(self._sbml.getListOfRules()):
            name = self._target(rule.getVariable(), rule)
            if self._has_rule(name):
                raise InputError(f"{quoted(name)} has two rules", line=rule.getLine())
            formula = self._formula(rule)
            if formula is None:
                continue
            if rule.isRate():
                self.rates[name] = formula
            else:
                self.rules[name] = formula

    def _has_rule(self, name: str) -> bool:
        return name in self.rules or name in self.rates

    def _read_initial_assignments(self) -> None:
        for assignment in items(self._sbml.getListOfInitialAssignments()):
            name = self._target(assignment.getSymbol(), assignment)
            if name in self._with_initial_assignment:
                raise InputError(f"{quoted(name)} has two initial assignments", line=assignment.getLine())
            if formula := self._formula(assignment):
                self.starts[name] = formula
                self._with_initial_assignment.add(name)

    def _read_event(self, element: Any, name: str) -> None:
        assignments = self._event_assignments(element, name)
        trigger = self._expression(element.getTrigger())
        delay = self._expression(element.getDelay())
        priority = self._expression(element.getPriority())
        if trigger is None or not assignments:
            note(f"left out the event {quoted(name)}, which has no trigger or assigns nothing")
            return
        event = Event(
            name,
            truth(trigger),
            assignments,
            delay,
            priority,
            starts_true=element.getTrigger().getInitialValue(),
            is_persistent=element.getTrigger().getPersistent(),
            uses_trigger_values=element.getUseValuesFromTriggerTime(),
        )
        self.events.append((event, element.getLine()))

    def _event_assignments(self, event: Any, name: str) -> dict[str, Expression]:
        assignments: dict[str, Expression] = {}
        for assignment in items(event.getListOfEventAssignments()):
            target = self._target(assignment.getVariable(), assignment)
            if target in self.rules or target in assignments:
                message = f"the event {quoted(name)} assigns {quoted(target)}, which is already assigned"
                raise InputError(message, line=assignment.getLine())
            if formula := self._formula(assignment):
                assignments[target] = formula.expression
        return assignments

    def _read_reaction(self, reaction: Any, references: list[_Reference]) -> None:
        name = reaction.getId()
        if name in self.elements or name in self.reactions:
            raise InputError(f"{quoted(name)} is declared twice", line=reaction.getLine())
        changes = []
        for element, is_product in references:
            if change := self._change(element, is_product):
                changes.append(change)
        law = reaction.getKineticLaw()
        if law is None or not law.isSetMath():
            if changes:
                raise InputError(f"the reaction {quoted(name)} has no kinetic law", line=reaction.getLine())
            return
        local = self._declare_local_parameters(law, name)
        if formula := self._formula(law, local):
            self.rules[name] = formula
        if changes or not references:
            self.reactions[name] = SbmlReaction(changes, is_arbitrary=law.getSBOTerm() == ANY_RATE_LAW)

    def _declare_local_parameters(self, law: Any, reaction: str) -> dict[str, Expression]:
        """Returns what the law means by each of their ids."""
        if law.getLevel() > 2:
            parameters = law.getListOfLocalParameters()
        else:
            parameters = law.getListOfParameters()
        local: dict[str, Expression] = {}
        for parameter in items(parameters):
            name = f"{reaction} {parameter.getId()}"
            local[parameter.getId()] = Name(name)
            self._declare(name, parameter, _parameter_value(parameter))
        return local

    def _change(self, reference: Any, is_product: bool) -> Change | None:
        """What a reactant or product undergoes; None for a species that reactions leave alone."""
        name = reference.getSpecies()
        if name not in self.species:
            raise InputError(f"{quoted(name)} is not a species", line=reference.getLine())
        stoichiometry = self._read_stoichiometry(reference)
        species = self.elements[name]
        if species.getBoundaryCondition() or species.getConstant() or self._has_rule(name):
            return None
        if stoichiometry is None:
            raise InputError(f"{quoted(name)} has no stoichiometry", line=reference.getLine())
        factor = species.getConversionFactor() or self._sbml.getConversionFactor()
        return Change(name, is_product, stoichiometry, factor)

    def _read_stoichiometry(self, reference: Any) -> Expression | None:
        """Its own formula, its id if something else sets that, or else its number."""
        id_ = reference.getId()
        stated = _stoichiometry(reference)
        if formula := self._formula(reference.getStoichiometryMath()):
            if id_:
                self.rules[id_] = formula
            return formula.expression
        if id_ and (self._has_rule(id_) or id_ in self._with_initial_assignment or id_ in self.assigned):
            return Name(id_)
        return stated

    def _target(self, name: str, element: Any) -> str:
        if name not in self.elements:
            raise InputError(f"{quoted(name)} is not declared", line=element.getLine())
        return name

    def _formula(self, element: Any, local: Mapping[str, Expression] | None = None) -> Formula | None:
        if element is None:
            return None
        node = element.getMath()
        if node is None:
            return None
        line = element.getLine()
        with located(line=line):
            return Formula(bounded(self._math(node, local or {})), line)

    def _expression(self, element: Any) -> Expression | None:
        formula = self._formula(element)
        if formula is None:
            return None
        return formula.expression


def is_local(name: str) -> bool:
    """Whether it is the id that ``Contents`` gives a local parameter."""
    return " " in name


def _initial_value(element: Any, species: Species) -> Expression | None:
    """The value as what the species' id stands for, whichever of amount and concentration is stated."""
    size = Name(species.compartment)
    if element.isSetInitialConcentration():
        concentration = number(element.getInitialConcentration())
        if species.is_concentration or concentration == ZERO:
            return concentration
        return tree.multiply([concentration, size])
    if element.isSetInitialAmount():
        amount = number(element.getInitialAmount())
        if not species.is_concentration or amount == ZERO:
            return amount
        return tree.multiply([amount, inverse(size)])
    return None


def _size(compartment: Any, level: int) -> Expression | None:
    if compartment.isSetSize() or level == 1:  # which has a default size
        return number(compartment.getSize())
    return None


def _parameter_value(parameter: Any) -> Expression | None:
    if parameter.isSetValue():
        return number(parameter.getValue())
    return None


def _references(reaction: Any) -> list[_Reference]:
    reactants = [_Reference(each, is_product=False) for each in items(reaction.getListOfReactants())]
    products = [_Reference(each, is_product=True) for each in items(reaction.getListOfProducts())]
    return reactants + products


def _stoichiometry(reference: Any) -> Expression | None:
    value = number(reference.getStoichiometry())
    if not isinstance(value, Fraction):
        return None
    denominator = reference.getDenominator()
    if denominator == 1:
        return value
    return tree.multiply([value, inverse(Fraction(denominator))])
