"""Conditions, and the other functions that ERODE lacks, written in those that it has."""

from collections.abc import Sequence

from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression, Operation
from idol.algebra.functions import ARITIES, CONSTANTS, REMAINDER
from idol.algebra.rewrites import ARITHMETIC, formula_of, fully_rewritten, rewrites_for

NATIVE = ARITHMETIC | {*ARITIES, *CONSTANTS, REMAINDER}
SPELLINGS = rewrites_for(NATIVE)


def respelled(operation: Operation) -> Expression:
    """The operation in ERODE's functions, given that its operands are. A choice then needs both branches."""
    return fully_rewritten(operation, SPELLINGS, finished=operation.operands)


def respelled_polynomial(items: Items, function: str, arguments: Sequence[Polynomial]) -> Polynomial:
    """One of ``SPELLINGS`` applied to polynomials, so that it compares equal to what a file holds for it."""
    scope = Scope({}, items)
    formula, scope.parameters = formula_of(function, arguments)
    return scope.expand(fully_rewritten(formula, SPELLINGS))
