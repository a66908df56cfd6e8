"""What each id of an SBML model means, at any time and at time 0, in variables and parameters."""

from fractions import Fraction
from functools import cached_property

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name, Operation
from idol.language.names import claimed_name
from idol.support.errors import InputError, located, quoted
from idol.support.numbers import ONE, ZERO
from translators.exchange.inlining import Definitions, bounded
from translators.sbml.contents import Change, Contents, Formula
from translators.sbml.library import TIME, libsbml
from translators.sbml.math_reader import RATE_OF, Resolver
from translators.sbml.resizing import hold_amounts

_RATE = f"{RATE_OF}:"  # before an id, it stands for the derivative


class Meanings:
    """Looks ids up in ``current`` or ``initial``, and gathers the parameters that they need on the way."""

    def __init__(self, contents: Contents, clock: str) -> None:
        self._contents, self._resolved = contents, Resolver()
        self.taken = {*contents.elements, *contents.rules}
        self.clock = claimed_name(clock, self.taken)
        changing = {*contents.species, *contents.rates, *contents.assigned}
        free = [name for name in contents.elements if name in changing and name not in contents.rules]
        self._moving = _dependents(contents, {TIME, *free})
        self.amounts = hold_amounts(contents, self._moving, self.taken)
        self.variables = {self.amounts.get(name, name): name for name in free}  # each with its element's id
        self.parameters: dict[str, Expression] = {}
        self.symbols: list[str] = []
        self.starts: dict[str, str] = {}
        self.defaults: dict[str, dict[str, None]] = {}
        self.current, self.initial = Definitions(self._current_value), Definitions(self._initial_value)

    def value(self, formula: Formula, meanings: Definitions) -> Expression:
        def meaning(part: Name | Operation) -> Expression:
            if isinstance(part, Name):
                return meanings[part.text]
            if not isinstance(inner := part.operands[0], Name):
                raise InputError("rateOf takes the name of a quantity, not a formula")
            return meanings[_RATE + inner.text]

        with located(line=formula.line):
            return bounded(self._resolved(formula.expression, meaning))

    def at_any_time(self, expression: Expression, line: int) -> Expression:
        return self.value(Formula(expression, line), self.current)

    def initial_values(self) -> list[Expression]:
        """The variables' values at time 0. One that another value depends on is held by a parameter."""
        values = {name: self._stated(name) for name in self.variables}
        return [Name(self.starts[name]) if name in self.starts else values[name] for name in values]

    def _current_value(self, name: str) -> Expression:
        if name == TIME or name in self.variables:
            return Name(self.clock if name == TIME else name)
        if name.startswith(_RATE):
            return self.value(self._derivative(name.removeprefix(_RATE)), self.current)
        if name not in self._contents.rules:
            return self.initial[name]
        value = self.value(self._contents.rules[name], self.current)
        return self._parameter(name, value) if self._is_fixed_by_rule(name) else value

    def _initial_value(self, name: str) -> Expression:
        contents = self._contents
        if name == TIME:
            return ZERO
        if name.startswith(_RATE):
            return self.value(self._derivative(name.removeprefix(_RATE)), self.initial)
        if name in self.variables or name in self.amounts:
            value = self._stated(name)
            self.starts[name] = claimed_name(f"{name}_0", self.taken)
            return self._parameter(self.starts[name], value)
        if name in contents.rules:
            is_fixed = self._is_fixed_by_rule(name)
            return self.current[name] if is_fixed else self.value(contents.rules[name], self.initial)
        if name not in contents.elements:
            raise InputError(f"{quoted(name)} is not declared, or is a reaction without a kinetic law")
        id_ = claimed_name(name.replace(" ", "_"), self.taken) if " " in name else name
        if name in contents.starts or self._is_compartment(name):
            return self._parameter(id_, self._stated(name))
        self.symbols.append(id_)
        return Name(id_)

    def _is_fixed_by_rule(self, name: str) -> bool:
        contents = self._contents
        return name in contents.elements and name not in contents.species and name not in self._moving

    def _is_compartment(self, name: str) -> bool:
        return bool(self._contents.elements[name].getTypeCode() == libsbml.SBML_COMPARTMENT)

    def _stated(self, name: str) -> Expression:
        if name in self._contents.starts:
            return self.value(self._contents.starts[name], self.initial)
        what, value = ("size, so 1,", ONE) if self._is_compartment(name) else ("initial value, so 0,", ZERO)
        self.defaults.setdefault(what, {})[name] = None
        return value

    def _parameter(self, name: str, value: Expression) -> Name:
        self.parameters[name] = value
        return Name(name)

    def scale(self, change: Change) -> list[Expression]:
        """The factors that turn a reaction's rate into that of a variable, besides the stoichiometry."""
        compartment, is_concentration = self._contents.species[change.species]
        factors: list[Expression] = [Name(change.factor)] if change.factor else []
        if is_concentration and change.species not in self.amounts:
            factors.append(tree.invert(Name(compartment)))
        return factors

    def dilution(self, name: str) -> Formula | None:
        """How fast a variable that is a concentration falls, where a rate rule grows its compartment."""
        contents = self._contents
        if name not in contents.species or name in contents.rates:
            return None
        compartment, is_concentration = contents.species[name]
        if not is_concentration or (growth := contents.rates.get(compartment)) is None:
            return None
        factors = [Name(name), growth.expression, tree.invert(Name(compartment))]
        return Formula(tree.multiply(factors), growth.line)

    def _derivative(self, name: str) -> Formula:
        """What ``rateOf`` gives for an id."""
        contents = self._contents
        if name in contents.rates:
            return contents.rates[name]
        if name in self.amounts:
            size = Name(contents.species[name].compartment)
            gain, growth = (tree.call(RATE_OF, [each]) for each in (Name(self.amounts[name]), size))
            net = tree.add([gain, tree.term(-ONE, [Name(name), growth])])
            return Formula(tree.multiply([net, tree.invert(size)]), 0)
        if name in contents.rules and name in self._moving:
            raise InputError(f"SBML does not define rateOf for {quoted(name)}, which an assignment rule sets")
        if name not in self.taken and name != TIME:
            raise InputError(f"{quoted(name)} is not declared")
        terms = self._reaction_terms.get(self.variables.get(name, name), [])
        if dilution := self.dilution(name):
            terms = [*terms, tree.negate(dilution.expression)]
        return Formula(ONE if name == TIME else tree.add(terms), 0)

    @cached_property
    def _reaction_terms(self) -> dict[str, list[Expression]]:
        terms: dict[str, list[Expression]] = {}
        for name, reaction in self._contents.reactions.items():
            for change in reaction.changes:
                sign = Fraction(1 if change.is_product else -1)
                term = tree.term(sign, [change.stoichiometry, Name(name), *self.scale(change)])
                terms.setdefault(change.species, []).append(term)
        return terms


def _dependents(contents: Contents, names: set[str]) -> set[str]:
    """The names, and every id whose rule leads to one of them."""
    users: dict[str, list[str]] = {}
    for name, formula in contents.rules.items():
        for used in set(tree.names_in(formula.expression)):
            users.setdefault(used, []).append(name)
    found, pending = set(names), list(names)
    while pending:
        new = set(users.get(pending.pop(), ())) - found
        found |= new
        pending += new
    return found
