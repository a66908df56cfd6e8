"""What each id of an SBML model means, at any time and at time 0, in variables and parameters."""

from functools import cached_property

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name, Operation
from idol.language.names import claimed_name
from idol.support.errors import InputError, located, quoted
from idol.support.numbers import ONE, ZERO
from translators.exchange.inlining import Definitions, bounded
from translators.sbml.contents import Change, Contents, Formula, is_local
from translators.sbml.library import TIME, libsbml
from translators.sbml.math_reader import RATE_OF, Resolver
from translators.sbml.resizing import hold_amounts

_RATE = f"{RATE_OF}:"  # before an id, it stands for the derivative
_NO_LINE = 0  # of a formula that the file does not state


class Meanings:
    """Looks ids up in ``current`` or ``initial``, and gathers the parameters that they need on the way."""

    def __init__(self, contents: Contents, clock: str) -> None:
        self._contents = contents
        self._resolved = Resolver()
        self.taken = {*contents.elements, *contents.rules}
        self.clock = claimed_name(clock, self.taken)
        changing = {*contents.species, *contents.rates, *contents.assigned}
        free = [name for name in contents.elements if name in changing and name not in contents.rules]
        self._moving = _dependents(contents, {TIME, *free})
        self.amounts = hold_amounts(contents, self._moving, self.taken)
        self.variables = {self.amounts.get(name, name): name for name in free}  # each with its element's id
        self.parameters: dict[str, Expression] = {}
        self.symbols: list[str] = []
        self.starts: dict[str, str] = {}  # the parameter for each initial value that others depend on
        self.defaults: dict[str, dict[str, None]] = {}  # the ids that lack a value, by what a note says of it
        self.current = Definitions(self._current_value)
        self.initial = Definitions(self._initial_value)

    def value(self, formula: Formula, meanings: Definitions) -> Expression:
        """The formula with each id, and each ``rateOf`` of an id, replaced by its meaning."""

        def meaning(part: Name | Operation) -> Expression:
            if isinstance(part, Name):
                return meanings[part.text]
            quantity = part.operands[0]
            if not isinstance(quantity, Name):
                raise InputError("rateOf takes the name of a quantity, not a formula")
            return meanings[_RATE + quantity.text]

        with located(line=formula.line):
            return bounded(self._resolved(formula.expression, meaning))

    def at_any_time(self, expression: Expression, line: int) -> Expression:
        return self.value(Formula(expression, line), self.current)

    def initial_values(self) -> list[Expression]:
        """The variables' values at time 0. One that another value depends on is held by a parameter."""
        values = {name: self._stated(name) for name in self.variables}
        for name in values.keys() & self.starts.keys():  # which only now has them all
            values[name] = Name(self.starts[name])
        return list(values.values())

    def _current_value(self, name: str) -> Expression:
        if name == TIME:
            return Name(self.clock)
        if name in self.variables:
            return Name(name)
        if name.startswith(_RATE):
            return self.value(self._derivative(name.removeprefix(_RATE)), self.current)
        if name not in self._contents.rules:
            return self.initial[name]
        value = self.value(self._contents.rules[name], self.current)
        if self._is_fixed_by_rule(name):
            return self._parameter(name, value)
        return value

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
            if self._is_fixed_by_rule(name):
                return self.current[name]
            return self.value(contents.rules[name], self.initial)
        if name not in contents.elements:
            raise InputError(f"{quoted(name)} is not declared, or is a reaction without a kinetic law")
        id_ = name
        if is_local(name):
            id_ = claimed_name(name.replace(" ", "_"), self.taken)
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
        """The value at time 0 that the file states, or else a default."""
        if name in self._contents.starts:
            return self.value(self._contents.starts[name], self.initial)
        if self._is_compartment(name):
            self.defaults.setdefault("size, so 1,", {})[name] = None
            return ONE
        self.defaults.setdefault("initial value, so 0,", {})[name] = None
        return ZERO

    def _parameter(self, name: str, value: Expression) -> Name:
        self.parameters[name] = value
        return Name(name)

    def scale(self, change: Change) -> list[Expression]:
        """The factors that turn a reaction's rate into that of a variable, besides the stoichiometry."""
        compartment, is_concentration = self._contents.species[change.species]
        factors: list[Expression] = []
        if change.factor:
            factors.append(Name(change.factor))
        if is_concentration and change.species not in self.amounts:
            factors.append(tree.invert(Name(compartment)))
        return factors

    def dilution(self, name: str) -> Formula | None:
        """How fast a variable that is a concentration falls, where a rate rule grows its compartment."""
        contents = self._contents
        if name not in contents.species or name in contents.rates:
            return None
        compartment, is_concentration = contents.species[name]
        if not is_concentration or compartment not in contents.rates:
            return None
        growth = contents.rates[compartment]
        factors = [Name(name), growth.expression, tree.invert(Name(compartment))]
        return Formula(tree.multiply(factors), growth.line)

    def _derivative(self, name: str) -> Formula:
        """What ``rateOf`` gives for an id."""
        contents = self._contents
        if name in contents.rates:
            return contents.rates[name]
        if name in self.amounts:
            return Formula(self._derivative_by_amount(name), _NO_LINE)
        if name in contents.rules and name in self._moving:
            raise InputError(f"SBML does not define rateOf for {quoted(name)}, which an assignment rule sets")
        if name == TIME:
            return Formula(ONE, _NO_LINE)
        if name not in self.taken:
            raise InputError(f"{quoted(name)} is not declared")
        terms = self._reaction_terms.get(self.variables.get(name, name), [])
        if dilution := self.dilution(name):
            terms = [*terms, tree.negate(dilution.expression)]
        return Formula(tree.add(terms), _NO_LINE)

    def _derivative_by_amount(self, species: str) -> Expression:
        """That of a concentration c = amount/size, which is (amount' - c*size')/size."""
        size = Name(self._contents.species[species].compartment)
        gain = tree.call(RATE_OF, [Name(self.amounts[species])])
        growth = tree.call(RATE_OF, [size])
        net = tree.add([gain, tree.term(-ONE, [Name(species), growth])])
        return tree.multiply([net, tree.invert(size)])

    @cached_property
    def _reaction_terms(self) -> dict[str, list[Expression]]:
        """What each reaction adds to the derivative of each species."""
        terms: dict[str, list[Expression]] = {}
        for name, reaction in self._contents.reactions.items():
            for change in reaction.changes:
                term = tree.multiply([change.stoichiometry, Name(name), *self.scale(change)])
                if not change.is_product:
                    term = tree.negate(term)
                terms.setdefault(change.species, []).append(term)
        return terms


def _dependents(contents: Contents, names: set[str]) -> set[str]:
    """The names, and every id whose rule leads to one of them."""
    users: dict[str, list[str]] = {}
    for name, formula in contents.rules.items():
        for used in set(tree.names_in(formula.expression)):
            users.setdefault(used, []).append(name)
    found = set(names)
    pending = list(names)
    while pending:
        new = set(users.get(pending.pop(), ())) - found
        found |= new
        pending += new
    return found
