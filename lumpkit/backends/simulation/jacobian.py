"""The Jacobian of a trace, by the chain rule on sparse gradients."""

import math
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from idol.arrays.integers import Bools, Floats, Ints, offsets_of, ranges
from idol.support.jit import Kernel, helper
from lumpkit.backends.simulation import kernels as op
from lumpkit.backends.simulation.late_compilation import warmed


@helper
def _slopes(operation: int, a: float, b: float, value: float) -> tuple[float, float]:
    """The derivatives of an operation by its operands, given its value."""
    if operation == op.MULTIPLY:
        return b, a
    if operation == op.ADD:
        return 1.0, 1.0
    if operation == op.SUBTRACT:
        return 1.0, -1.0
    if operation == op.DIVIDE:
        return np.divide(1.0, b), -np.divide(value, b)
    if operation == op.POWER:
        return b * np.power(a, b - 1), value * np.log(a)
    if operation == op.MIN or operation == op.MAX:
        return (1.0, 0.0) if value == a else (0.0, 1.0)
    top, bottom = 1.0, 1.0
    if operation == op.SQUARE:
        top = 2 * a
    elif operation == op.ABS:
        top = np.sign(a)
    elif operation == op.EXP:
        top = value
    elif operation == op.EXPM1:
        top = value + 1
    elif operation == op.LOG:
        bottom = a
    elif operation == op.LOG10:
        bottom = a * math.log(10)
    elif operation == op.LOG1P:
        bottom = 1 + a
    elif operation == op.SIN:
        top = math.cos(a)
    elif operation == op.COS:
        top = -math.sin(a)
    elif operation == op.TAN:
        top = 1 + value * value
    elif operation == op.ASIN:
        bottom = math.sqrt(1 - a * a)
    elif operation == op.ACOS:
        bottom = -math.sqrt(1 - a * a)
    elif operation == op.ATAN:
        bottom = 1 + a * a
    elif operation == op.SINH:
        top = math.sqrt(1 + value * value)
    elif operation == op.COSH:
        top = math.sinh(a)
    elif operation == op.TANH:
        top = 1 - value * value
    elif operation == op.ASINH:
        bottom = math.sqrt(a * a + 1)
    elif operation == op.ACOSH:
        bottom = math.sqrt(a * a - 1)
    elif operation == op.ATANH:
        bottom = 1 - a * a
    elif operation == op.CBRT:
        bottom = 3 * value * value
    elif operation == op.FACTORIAL:  # numba has no digamma function
        bottom = 2e-5 * (a + 1)
        top = value * (math.lgamma(a + 1 + bottom / 2) - math.lgamma(a + 1 - bottom / 2))
    return np.divide(top, bottom), 0.0


@Kernel
def _gradients(trace: Ints, values: Floats, first: int, spans: Ints, columns: Ints, slopes: Floats) -> bool:
    """Append the gradient of each slot from place ``first`` on, and say whether there was room.

    An infinite slope, as of a root at 0, is given as 0: a solver needs only an approximation.
    """
    place = first
    for row in range(len(trace)):
        slot, a, b = trace[row, 0], trace[row, 2], trace[row, 3]
        left, left_end, right, right_end = spans[a, 0], spans[a, 1], spans[b, 0], spans[b, 1]
        if place + (left_end - left) + (right_end - right) > len(columns):
            return False
        by_a, by_b = 0.0, 0.0
        if math.isfinite(values[slot]):
            by_a, by_b = _slopes(trace[row, 1], values[a], values[b], values[slot])
        spans[slot, 0] = place
        while left < left_end or right < right_end:
            is_left = right == right_end or (left < left_end and columns[left] <= columns[right])
            column, slope = columns[left] if is_left else columns[right], 0.0
            if is_left:
                slope, left = by_a * slopes[left], left + 1
            if right < right_end and columns[right] == column:
                slope, right = slope + by_b * slopes[right], right + 1
            columns[place], slopes[place] = column, slope if math.isfinite(slope) else 0.0
            place += 1
        spans[slot, 1] = place
    return True


class Jacobian:
    """The derivatives of ``matrix @ values`` by the ``free`` slots, given the values that the trace left."""

    def __init__(self, trace: Ints, free: Ints, matrix: csr_array, values: Floats) -> None:
        self._trace, self._size = trace, (size := len(free))
        self._spans = spans = np.zeros((len(values), 2), np.int64)
        spans[free] = np.arange(size)[:, None] + [0, 1]
        room = size + 4 * len(trace)
        while True:
            self._columns, self._slopes = np.arange(room), np.ones(room)
            if self._differentiate(values):
                break
            room *= 4
        terms = ranges(matrix.indptr[free], counts := np.diff(matrix.indptr)[free])
        starts, ends = spans[matrix.indices[terms]].T
        self._places = ranges(starts, ends - starts)
        self._weights = np.repeat(matrix.data[terms], ends - starts)
        self._cells = np.repeat(np.repeat(np.arange(size) * size, counts), ends - starts)
        self._cells += self._columns[self._places]

    def keep_columns(self, kept: Bools | bool) -> None:
        self._slopes[: self._size] = kept

    def dense(self, values: Floats) -> Floats:
        return self._summed(values, self._cells, self._size**2).reshape(self._size, self._size)

    def sparse(self, values: Floats) -> csr_array:
        entries, columns, offsets = self._pattern
        data = self._summed(values, entries, len(columns))
        return csr_array((data, columns, offsets), shape=(self._size, self._size), copy=True)

    @cached_property
    def _pattern(self) -> tuple[Ints, Ints, Ints]:
        cells, entries = np.unique(self._cells, return_inverse=True)
        rows, columns = np.divmod(cells, self._size)
        offsets = offsets_of(np.bincount(rows, minlength=self._size))
        return entries, columns.astype(np.int32), offsets.astype(np.int32)

    def _differentiate(self, values: Floats) -> bool:
        arguments = self._trace, values, self._size, self._spans, self._columns, self._slopes
        return warmed(_gradients, len(self._columns))(*arguments)

    def _summed(self, values: Floats, bins: Ints, count: int) -> Floats:
        self._differentiate(values)
        return np.bincount(bins, self._weights * self._slopes[self._places], count).astype(float, copy=False)
