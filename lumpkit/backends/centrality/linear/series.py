"""exp(beta A) and (I - A)^-1 by sums in which nothing cancels; scipy's methods lose the small entries."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from idol.arrays.integers import Floats, Ints
from lumpkit.backends.centrality.accuracy import FLOOR, NOISE, ROUNDING, Checked, finite, largest
from lumpkit.backends.centrality.linear.operator import Operator

_LEAST_TERM = 1e-300
_STRIDE, _STRIDES = 4, 5  # the dense series has their product as its number of terms


@np.errstate(over="ignore", invalid="ignore")
def exponential(
    operator: Operator,
    beta: float,
    right: Floats,
    needed: Callable[[Floats], float] = lambda _: ROUNDING,
    least_order: int = 1,
) -> Checked:
    """exp(beta A) b, up to terms below ``needed(sum)``. The rest adds less than that times exp(beta A) 1."""
    total, term, order = right.copy(), right.copy(), 0
    while order < least_order or needed(total) < max(float(term.max()), -float(term.min())) < np.inf:
        order += 1
        term *= beta / order
        term = operator @ term
        total += term
    return Checked(finite(total), NOISE * (order + 1))


def chosen_entries(operator: Operator, beta: float, pairs: Sequence[tuple[int, int]]) -> Checked:
    """Entries of exp(beta A), each by its row and column."""
    rows, columns = np.array(pairs).T
    values, errors = np.empty((2, len(pairs)))
    growth = exponential(operator, beta, np.ones(operator.size)).values.max()
    for column in np.unique(columns):
        own, unit = columns == column, np.eye(1, operator.size, column)[0]

        def needed(total: Floats, wanted: Ints = rows[own]) -> float:
            return max(ROUNDING * float(total[wanted].min() / growth), _LEAST_TERM)

        images, errors[own] = exponential(operator, beta, unit, needed)
        values[own] = images[rows[own]]
    return Checked(values, largest(errors + _LEAST_TERM * growth / (values + FLOOR)))


def closed_walk_order(reach: float) -> int:
    """How long a closed walk can matter, if beta times the radius is ``reach``.

    The size of a term does not tell, since a walk over light arcs may go on over heavy ones. But no
    diagonal entry of A^k is above the k-th power of the radius.
    """
    order, log_term = 0, 0.0
    while reach and log_term > math.log(ROUNDING / 2):
        order += 1
        log_term += math.log(reach / order)
    return order


def dense_exponential(stack: Floats, order: int) -> Floats:
    """exp of each matrix by scaling and squaring, right to rounding in all walks up to that length."""
    squarings, size = max(order - 1, 0).bit_length(), stack.shape[-1]
    powers = [np.eye(size), stack / 2**squarings]
    while len(powers) <= _STRIDE:
        powers.append(powers[-1] @ powers[1])
    total = np.zeros_like(stack)
    for stride in reversed(range(_STRIDES)):  # Horner's rule in the highest power
        total = total @ powers[_STRIDE] if total.any() else total
        for place in range(_STRIDE):
            total += powers[place] / math.factorial(stride * _STRIDE + place)
    del powers
    for _ in range(squarings):
        total = total @ total
    return total


def dense_resolvent(stack: Floats) -> Floats:
    """(I - A)^-1 of each matrix, by halves. The only differences are the pivots."""
    if stack.shape[-1] == 1:
        return 1 / (1 - stack)
    head, tail = slice(stack.shape[-1] // 2), slice(stack.shape[-1] // 2, None)
    first = dense_resolvent(stack[:, head, head])
    out, back = first @ stack[:, head, tail], stack[:, tail, head] @ first
    second = dense_resolvent(stack[:, tail, tail] + stack[:, tail, head] @ out)
    out = out @ second
    return np.block([[first + out @ back, out], [second @ back, second]])
