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

_LACKING = {*SPELLINGS, FACTORIAL, INFINITY, NOT_A_NUMBER}
_PARTIAL = {RECIPROCAL, POWER, REMAINDER, "sqrt", "log", "ln", "log10", "log1p", "asin", "acos"}
_NEARLY_INFINITE = Fraction(10**300)


def in_erode_functions(model: CoreModel, kept: frozenset[str] = frozenset()) -> CoreModel:
    """The model without conditions and the functions that ERODE lacks, except for the operators ``kept``."""
    lacking = _LACKING - kept
    if all(lacking.isdisjoint(tree.operators_in(each)) for each in model.trees()):
        return _checked_for_division(model)
    model = _without_idle_infinities(model)
    scope = model.scope()
    evaluated: list[Expression] = []

    def number(expression: Expression) -> Fraction | None:
        return arithmetic.value_of(scope.expand_leniently(expression))

    def may_be_undefined(part: Expression) -> bool:
        if type(part) is not Operation or part.operator not in _PARTIAL:
            return False
        if part.operator == POWER and (times := number(part.operands[1])) and times > 0:
            return times.denominator != 1
        return number(part) is None

    def rewrite(expression: Expression) -> Expression:
        if type(expression) is not Operation:
            return expression
        operator, operands = expression.operator, expression.operands
        if operator == IF and operator in lacking:
            operands = tuple(map(rewrite, operands))
            if any(may_be_undefined(part) for branch in operands[1:] for part in tree.parts_of(branch)):
                if (holds := number(operands[0])) is not None:
                    note("a choice that depends on parameters alone was replaced by the branch that it takes")
                    evaluated.append(operands[0])
                    return operands[1 if holds else 2]
                warn(
                    "this format has no choice, so both branches are evaluated, and one may be undefined "
                    "where it is not taken; write SBML to keep the choice"
                )
            return SPELLINGS[IF](*operands)
        result = tree.rebuilt(expression, list(map(rewrite, operands)))
        if operator not in lacking or type(result) is not Operation:
            return result
        if operator == INFINITY:
            warn("this format has no infinity, so 1e300 stands for it; write SBML to keep it")
            return _NEARLY_INFINITE
        if operator in SPELLINGS:
            return respelled(result)
        if (value := number(result)) is None:
            what = "the factorial of a variable" if operator == FACTORIAL else "NaN"
            raise InputError(f"this format cannot hold {what}; write SBML", model.path)
        note("factorials were replaced by their values")
        evaluated.append(result)
        return value

    return _checked_for_division(with_fixed(model.rewritten(rewrite), evaluated))


def _checked_for_division(model: CoreModel) -> CoreModel:
    """The model. A division by a constant 0 is refused, or gets a warning if no equation needs it."""
    if model.origin is None:
        return model
    scope, parts = model.scope(), (part for each in model.trees() for part in tree.parts_of(each))
    divisors = dict.fromkeys(each for part in parts for each in tree.operands_of(part, RECIPROCAL))
    constants = (each for each in divisors if model.index.keys().isdisjoint(tree.names_in(each)))
    if zeros := [tree.format_expression(each) for each in constants if not scope.expand(each)]:
        message = f"the model divides by {listed(zeros)}, with the value 0, as only SBML may; write SBML"
        try:
            _ = replace(model, origin=None).lifted
        except InputError:
            raise InputError(message, model.path) from None
        warn(message)
    return model


def _without_idle_infinities(model: CoreModel) -> CoreModel:
    """The model without the parameters that are infinite or NaN and that nothing uses."""
    used = {name for each in model.trees() for name in tree.names_in(each)}
    idle = [
        name
        for name, value in model.parameters.items()
        if name not in used and not {INFINITY, NOT_A_NUMBER}.isdisjoint(tree.operators_in(value))
    ]
    if idle:
        note(f"left out unused parameters that are not finite: {listed(idle)}")
    return replace(
        model, parameters={name: each for name, each in model.parameters.items() if name not in idle}
    )
