"""The Jacobian of a trace, by the chain rule on sparse gradients."""

import math
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from idol.arrays.integers import Bools, Floats, Ints, offsets_of, ranges
from idol.support.jit import Kernel, helper
from lumpkit.backends.simulation import kernels as op
from lumpkit.backends.simulation.late_compilation import warmed

_START, _END = range(2)  # the columns of ``spans``
_FACTORIAL_STEP = 2e-5  # of a central difference, relative to the argument of the gamma function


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
        if value == a:
            return 1.0, 0.0
        return 0.0, 1.0

    # The rest have one operand. Their slope is top / bottom, which numpy divides even where bottom is 0.
    top = 1.0
    bottom = 1.0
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
        bottom = _FACTORIAL_STEP * (a + 1)
        top = value * (math.lgamma(a + 1 + bottom / 2) - math.lgamma(a + 1 - bottom / 2))
    return np.divide(top, bottom), 0.0


@Kernel
def _gradients(trace: Ints, values: Floats, first: int, spans: Ints, columns: Ints, slopes: Floats) -> bool:
    """Append the gradient of each slot from place ``first`` on, and say whether there was room.

    The gradient of a slot is a span of ``columns`` and ``slopes``, sorted by column. It is merged from those
    of the two operands. An infinite slope, as of a root at 0, is given as 0: a solver needs only an
    approximation.
    """
    place = first
    for row in range(len(trace)):
        slot = trace[row, op.TRACE_SLOT]
        a, b = trace[row, op.TRACE_A], trace[row, op.TRACE_B]
        left, left_end = spans[a, _START], spans[a, _END]
        right, right_end = spans[b, _START], spans[b, _END]
        if place + (left_end - left) + (right_end - right) > len(columns):
            return False
        by_a = 0.0
        by_b = 0.0
        if math.isfinite(values[slot]):
            by_a, by_b = _slopes(trace[row, op.TRACE_OPERATION], values[a], values[b], values[slot])
        spans[slot, _START] = place
        while left < left_end or right < right_end:
            if right == right_end or (left < left_end and columns[left] <= columns[right]):
                column = columns[left]
                slope = by_a * slopes[left]
                left += 1
            else:
                column = columns[right]
                slope = 0.0
            if right < right_end and columns[right] == column:
                slope += by_b * slopes[right]
                right += 1
            if not math.isfinite(slope):
                slope = 0.0
            columns[place] = column
            slopes[place] = slope
            place += 1
        spans[slot, _END] = place
    return True


class Jacobian:
    """The derivatives of ``matrix @ values`` by the ``free`` slots, given the values that the trace left.

    The trace fixes where the slopes of each gradient lie. So it is worked out once which slopes, with which
    weights, add up to each cell of the Jacobian.
    """

    def __init__(self, trace: Ints, free: Ints, matrix: csr_array, values: Floats) -> None:
        size = len(free)
        self._trace = trace
        self._size = size

        # The gradients of the free variables come first. Each is a single 1 in the variable's own column.
        self._spans = np.zeros((len(values), 2), np.int64)
        self._spans[free, _START] = np.arange(size)
        self._spans[free, _END] = np.arange(size) + 1
        room = size + 4 * len(trace)
        while True:
            self._columns = np.arange(room)
            self._slopes = np.ones(room)
            if self._differentiate(values):
                break
            room *= 4

        term_counts = np.diff(matrix.indptr)[free]
        terms = ranges(matrix.indptr[free], term_counts)
        starts, ends = self._spans[matrix.indices[terms]].T
        lengths = ends - starts
        self._places = ranges(starts, lengths)
        self._weights = np.repeat(matrix.data[terms], lengths)
        row_starts = np.repeat(np.arange(size) * size, term_counts)
        self._cells = np.repeat(row_starts, lengths)
        self._cells += self._columns[self._places]

    def keep_columns(self, kept: Bools) -> None:
        """From now on, the other columns are 0."""
        self._slopes[: self._size] = kept

    def dense(self, values: Floats) -> Floats:
        return self._summed(values, self._cells, self._size**2).reshape(self._size, self._size)

    def sparse(self, values: Floats) -> csr_array:
        entries, columns, offsets = self._pattern
        data = self._summed(values, entries, len(columns))
        return csr_array((data, columns, offsets), shape=(self._size, self._size), copy=True)

    @cached_property
    def _pattern(self) -> tuple[Ints, Ints, Ints]:
        """The sparse matrix's entry to which each slope adds, the entries' columns, and the rows' offsets."""
        cells, entries = np.unique(self._cells, return_inverse=True)
        rows, columns = np.divmod(cells, self._size)
        offsets = offsets_of(np.bincount(rows, minlength=self._size))
        return entries, columns.astype(np.int32), offsets.astype(np.int32)

    def _differentiate(self, values: Floats) -> bool:
        arguments = self._trace, values, self._size, self._spans, self._columns, self._slopes
        return warmed(_gradients, len(self._columns))(*arguments)

    def _summed(self, values: Floats, bins: Ints, count: int) -> Floats:
        self._differentiate(values)
        weighted = self._weights * self._slopes[self._places]
        return np.bincount(bins, weighted, count).astype(float, copy=False)
