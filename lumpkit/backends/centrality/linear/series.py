"""exp(beta A) and (I - A)^-1 by sums in which nothing cancels; scipy's methods lose the small entries."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from idol.arrays.integers import Floats, Ints
from lumpkit.backends.centrality.accuracy import FLOOR, NOISE, ROUNDING, Checked, finite, largest
from lumpkit.backends.centrality.linear.operator import Operator

_LEAST_TERM = 1e-300

# The dense series is summed in strides of several terms, which spares products.
_STRIDE = 4
_STRIDES = 5


@np.errstate(over="ignore", invalid="ignore")
def exponential(
    operator: Operator,
    beta: float,
    right: Floats,
    needed: Callable[[Floats], float] = lambda _: ROUNDING,
    least_order: int = 1,
) -> Checked:
    """exp(beta A) b, up to terms below ``needed(sum)``. The rest adds less than that times exp(beta A) 1."""
    total = right.copy()
    term = right.copy()
    order = 0
    while order < least_order or needed(total) < _largest_size(term) < np.inf:
        order += 1
        term *= beta / order
        term = operator @ term
        total += term
    return Checked(finite(total), NOISE * (order + 1))


def _largest_size(values: Floats) -> float:
    """The largest absolute value, without an array of them all."""
    return max(float(values.max()), -float(values.min()))


def chosen_entries(operator: Operator, beta: float, pairs: Sequence[tuple[int, int]]) -> Checked:
    """Entries of exp(beta A), each by its row and column."""
    rows, columns = np.array(pairs).T
    values = np.empty(len(pairs))
    errors = np.empty(len(pairs))
    growth = exponential(operator, beta, np.ones(operator.size)).values.max()  # of a term that is left out
    for column in np.unique(columns):
        in_column = columns == column
        values[in_column], errors[in_column] = _column_entries(
            operator, beta, rows[in_column], column, growth
        )
    truncation = _LEAST_TERM * growth / (values + FLOOR)
    return Checked(values, largest(errors + truncation))


def _column_entries(operator: Operator, beta: float, rows: Ints, column: int, growth: float) -> Checked:
    """The series goes on until the rest cannot change the least of these entries."""

    def needed(total: Floats) -> float:
        return max(ROUNDING * float(total[rows].min() / growth), _LEAST_TERM)

    unit = np.zeros(operator.size)
    unit[column] = 1
    image, error = exponential(operator, beta, unit, needed)
    return Checked(image[rows], error)


def closed_walk_order(reach: float) -> int:
    """How long a closed walk can matter, if beta times the radius is ``reach``.

    The size of a term does not tell, since a walk over light arcs may go on over heavy ones. But no
    diagonal entry of A^k is above the k-th power of the radius.
    """
    order = 0
    log_term = 0.0  # of reach^order / order!
    while reach and log_term > math.log(ROUNDING / 2):
        order += 1
        log_term += math.log(reach / order)
    return order


def dense_exponential(stack: Floats, order: int) -> Floats:
    """exp of each matrix by scaling and squaring, right to rounding in all walks up to that length."""
    squarings = max(order - 1, 0).bit_length()
    powers = [np.eye(stack.shape[-1]), stack / 2**squarings]
    while len(powers) <= _STRIDE:
        powers.append(powers[-1] @ powers[1])
    total = np.zeros_like(stack)
    for stride in reversed(range(_STRIDES)):  # Horner's rule in the highest power
        if total.any():
            total = total @ powers[_STRIDE]
        for place in range(_STRIDE):
            total += powers[place] / math.factorial(stride * _STRIDE + place)
    del powers
    for _ in range(squarings):
        total = total @ total
    return total


def dense_resolvent(stack: Floats) -> Floats:
    """(I - A)^-1 of each matrix, by halves. The only differences are the pivots.

    It counts walks: those within the head, and those in the tail, which may take detours through the head.
    """
    if stack.shape[-1] == 1:
        return 1 / (1 - stack)
    middle = stack.shape[-1] // 2
    head, tail = slice(middle), slice(middle, None)
    within_head = dense_resolvent(stack[:, head, head])
    head_to_tail = within_head @ stack[:, head, tail]
    tail_to_head = stack[:, tail, head] @ within_head
    tail_to_tail = dense_resolvent(stack[:, tail, tail] + stack[:, tail, head] @ head_to_tail)
    head_to_tail = head_to_tail @ tail_to_tail  # the walks go on from where they first enter the tail
    return np.block(
        [
            [within_head + head_to_tail @ tail_to_head, head_to_tail],
            [tail_to_tail @ tail_to_head, tail_to_tail],
        ]
    )
