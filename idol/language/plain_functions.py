"""Rewriting a model for a format that has only ERODE's functions."""

from dataclasses import replace
from fractions import Fraction

from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.erode_functions import SPELLINGS, respelled
from idol.algebra.expression import POWER, RECIPROCAL, Expression, Operation
from idol.algebra.functions import FACTORIAL, IF, INFINITY, NOT_A_NUMBER, REMAINDER
from idol.inlined_parameters import with_fixed
from idol.model import CoreModel
from idol.support.errors import InputError, listed
from idol.support.reporting import note, warn

_NOT_FINITE = frozenset([INFINITY, NOT_A_NUMBER])
_LACKING = {*SPELLINGS, FACTORIAL, *_NOT_FINITE}
_SOMETIMES_UNDEFINED = {RECIPROCAL, POWER, REMAINDER, "sqrt", "log", "ln", "log10", "log1p", "asin", "acos"}
_NEARLY_INFINITE = Fraction(10**300)


def in_erode_functions(model: CoreModel, kept: frozenset[str] = frozenset()) -> CoreModel:
    """The model without conditions and the functions that ERODE lacks, except for the operators ``kept``."""
    lacking = _LACKING - kept
    if any(not lacking.isdisjoint(tree.operators_in(each)) for each in model.trees()):
        model = _without_idle_infinities(model)
        replacer = _FunctionReplacer(model, lacking)
        rewritten = model.rewritten(replacer.rewritten)
        model = with_fixed(rewritten, replacer.evaluated)
    _check_divisions(model)
    return model


class _FunctionReplacer:
    """Replaces what a format lacks: by its formula if it has one, and else by a number."""

    def __init__(self, model: CoreModel, lacking: set[str]) -> None:
        self._path = model.path
        self._scope = model.scope()
        self._lacking = lacking
        # The result holds only while the parameters in these keep their values.
        self.evaluated: list[Expression] = []

    def rewritten(self, expression: Expression) -> Expression:
        if type(expression) is not Operation:
            return expression
        operator = expression.operator
        operands = [self.rewritten(operand) for operand in expression.operands]
        result = tree.rebuilt(expression, operands)
        if operator not in self._lacking or type(result) is not Operation:
            return result
        if operator == IF:
            return self._without_choice(result)
        if operator == INFINITY:
            warn("this format has no infinity, so 1e300 stands for it; write SBML to keep it")
            return _NEARLY_INFINITE
        if operator == NOT_A_NUMBER:
            raise InputError("this format cannot hold NaN; write SBML", self._path)
        if operator == FACTORIAL:
            return self._value_of_factorial(result)
        return respelled(result)

    def _without_choice(self, choice: Operation) -> Expression:
        """The formula for a choice needs both branches, so it is avoided where one may have no value."""
        condition, then, otherwise = choice.operands
        if not self._may_be_undefined(then) and not self._may_be_undefined(otherwise):
            return respelled(choice)
        holds = self._number(condition)
        if holds is None:
            warn(
                "this format has no choice, so both branches are evaluated, and one may be undefined "
                "where it is not taken; write SBML to keep the choice"
            )
            return respelled(choice)
        note("a choice that depends on parameters alone was replaced by the branch that it takes")
        self.evaluated.append(condition)
        if holds:
            return then
        return otherwise

    def _value_of_factorial(self, factorial: Operation) -> Fraction:
        value = self._number(factorial)
        if value is None:
            raise InputError("this format cannot hold the factorial of a variable; write SBML", self._path)
        note("factorials were replaced by their values")
        self.evaluated.append(factorial)
        return value

    def _may_be_undefined(self, expression: Expression) -> bool:
        return any(self._may_fail(part) for part in tree.parts_of(expression))

    def _may_fail(self, part: Expression) -> bool:
        """Whether the outermost operation may have no value, although its operands have one."""
        if type(part) is not Operation or part.operator not in _SOMETIMES_UNDEFINED:
            return False
        if part.operator == POWER:
            exponent = self._number(part.operands[1])
            if exponent is not None and exponent > 0:
                return exponent.denominator != 1
        return self._number(part) is None

    def _number(self, expression: Expression) -> Fraction | None:
        """Its value, if that is rational and the parameters settle it."""
        return arithmetic.value_of(self._scope.expand_leniently(expression))


def _check_divisions(model: CoreModel) -> None:
    """SBML's division by a constant 0 is refused, or gets a warning if no equation needs it."""
    if model.origin is None:
        return
    scope = model.scope()
    zeros = [tree.format_expression(each) for each in _constant_divisors(model) if not scope.expand(each)]
    if not zeros:
        return
    message = f"the model divides by {listed(zeros)}, with the value 0, as only SBML may; write SBML"
    try:
        _ = replace(model, origin=None).lifted  # multiplies the equations out, without SBML's leniency
    except InputError:
        raise InputError(message, model.path) from None
    warn(message)


def _constant_divisors(model: CoreModel) -> list[Expression]:
    divisors: dict[Expression, None] = {}
    for each in model.trees():
        for part in tree.parts_of(each):
            for divisor in tree.operands_of(part, RECIPROCAL):
                divisors[divisor] = None
    return [each for each in divisors if model.index.keys().isdisjoint(tree.names_in(each))]


def _without_idle_infinities(model: CoreModel) -> CoreModel:
    """The model without the parameters that are infinite or NaN and that nothing uses."""
    used = {name for each in model.trees() for name in tree.names_in(each)}
    idle = [
        name
        for name, value in model.parameters.items()
        if name not in used and not _NOT_FINITE.isdisjoint(tree.operators_in(value))
    ]
    if idle:
        note(f"left out unused parameters that are not finite: {listed(idle)}")
    parameters = {name: value for name, value in model.parameters.items() if name not in idle}
    return replace(model, parameters=parameters)
