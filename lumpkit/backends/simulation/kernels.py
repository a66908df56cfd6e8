"""The instructions of a program, and the kernels that run them at a point or over a span of time.

An instruction writes one slot of ``values``. Row s of ``code`` has the operation and the operands of slot s.
A trace lists instructions in the order in which they run, as rows of slot, operation and two operands.
"""

import math
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Bools, Floats, Ints
from idol.support.jit import Kernel, helper

ADD, SUBTRACT, MULTIPLY, DIVIDE, COPY, LESS, IS_ZERO, GIVEN, IF = range(9)
LOG, LOG10, LOG1P, EXPM1, SIN, COS, TAN, ASIN, ACOS, SINH, ASINH, ACOSH, ATANH, CBRT, FACTORIAL = range(9, 24)
# A pulse without a jump is made of these. It has its peak or its edge where their operand changes sign.
MIN, MAX, ABS, SQUARE, POWER, EXP, TANH, ATAN, COSH = range(24, 33)
SIGN, FLOOR = range(33, 35)  # the switches; SIGN is that of the first operand minus the second

FIXED, TIMED, FREE = range(3)  # between two stops a slot follows nothing, the clocks, or the solver's state

_ROUNDING = 4.5e-16
_SHORTEST = 1e-60  # times that are closer than this are not told apart
_LOWEST_FACTORIAL_AT = 0.46163214496836236


class Clocks(NamedTuple):
    """Slot ``slots[k]`` holds ``origins[k] + rates[k] * (t - since[k])``."""

    slots: Ints
    origins: Floats
    rates: Floats
    since: Floats


class Switches(NamedTuple):
    """A trace that leads to switches, the values that its slots had at the last stop, and room for bounds."""

    trace: Ints
    levels: Ints
    held: Floats
    low: Floats
    high: Floats


@helper
def applied(operation: int, a: float, b: float) -> float:
    """One operation. ``math`` rounds as compiled code does, and numpy serves where it would raise."""
    if operation == MULTIPLY:
        return a * b
    if operation == ADD:
        return a + b
    if operation == SUBTRACT:
        return a - b
    if operation == DIVIDE:
        return a / b if b != 0 else a * math.copysign(math.inf, b)
    if operation == COPY:
        return a
    if operation == SQUARE:
        return a * a
    if operation == POWER:
        return float(np.float64(a) ** b)
    if operation == SIGN:
        return 1.0 if a > b else -1.0 if a < b else 0.0 if a == b else math.nan
    if operation == LESS:
        return 1.0 if a < b else 0.0
    if operation == IS_ZERO:
        return 1.0 if a == 0 else 0.0
    if operation == FLOOR:  # 0.29 / 0.01 is 29, though it rounds to less
        return float(np.rint(a) if abs(a - np.rint(a)) <= _ROUNDING * abs(a) else np.floor(a))
    if operation == MIN:
        return a if a <= b or math.isnan(a) else b
    if operation == MAX:
        return a if a >= b or math.isnan(a) else b
    if operation == ABS:
        return abs(a)
    if operation == EXP:
        return math.exp(a) if a < 709 else float(np.exp(a))
    if operation == EXPM1:
        return math.expm1(a) if a < 709 else float(np.expm1(a))
    if operation == LOG:
        return math.log(a) if a > 0 else float(np.log(a))
    if operation == LOG10:
        return math.log10(a) if a > 0 else float(np.log10(a))
    if operation == LOG1P:
        return math.log1p(a) if a > -1 else float(np.log1p(a))
    if operation == SIN:
        return math.sin(a) if math.isfinite(a) else math.nan
    if operation == COS:
        return math.cos(a) if math.isfinite(a) else math.nan
    if operation == TAN:
        return math.tan(a) if math.isfinite(a) else math.nan
    if operation == ASIN:
        return math.asin(a) if abs(a) <= 1 else math.nan
    if operation == ACOS:
        return math.acos(a) if abs(a) <= 1 else math.nan
    if operation == ATAN:
        return math.atan(a)
    if operation == SINH:
        return math.sinh(a) if abs(a) < 710 else float(np.sinh(a))
    if operation == COSH:
        return math.cosh(a) if abs(a) < 710 else float(np.cosh(a))
    if operation == TANH:
        return math.tanh(a)
    if operation == ASINH:
        return math.asinh(a)
    if operation == ACOSH:
        return math.acosh(a) if a >= 1 else math.nan
    if operation == ATANH:
        return math.atanh(a) if abs(a) < 1 else float(np.arctanh(a))
    if operation == CBRT:
        return math.copysign(abs(a) ** (1 / 3), a)
    return math.inf if a > 170.6 else math.gamma(a + 1) if a > -1 else math.nan


@Kernel
def evaluate(
    roots: Ints, code: Ints, values: Floats, levels: Ints, is_done: Bools, stack: Ints, trace: Ints
) -> int:
    """Compute the roots with every switch afresh, and return the length of the trace that this took.

    Of a choice only the branch taken is computed. ``is_done`` marks the slots that are given.
    """
    length = 0
    for root in roots:
        stack[0], depth = root, 0 if is_done[root] else 1
        while depth:
            slot = stack[depth - 1]
            operation, a, b = code[slot, 0], code[slot, 1], code[slot, 2]
            if operation == IF and is_done[a]:
                operation = COPY
                a = b = b if values[a] else code[slot, 3]
            if is_done[a] and is_done[b]:
                values[slot] = applied(operation, values[a], values[b])
                levels[slot] = FIXED if operation >= SIGN else max(levels[a], levels[b])
                trace[length, 0], trace[length, 1], trace[length, 2], trace[length, 3] = slot, operation, a, b
                is_done[slot] = True
                length, depth = length + 1, depth - 1
            else:
                stack[depth] = b if is_done[a] else a
                depth += 1
    for row in range(length):
        is_done[trace[row, 0]] = False
    return length


@Kernel
def derivatives(
    start: float,
    clocks: Clocks,
    free: Ints,
    trace: Ints,
    values: Floats,
    offsets: Ints,
    terms: Ints,
    weights: Floats,
    out: Floats,
    elapsed: float,
    state: Floats,
) -> Floats:
    """Run a trace at the time ``start + elapsed``, and return the weighted sums of the terms in ``out``."""
    for k in range(len(free)):
        values[free[k]] = state[k]
    for k in range(len(clocks.slots)):
        values[clocks.slots[k]] = clocks.origins[k] + clocks.rates[k] * (start + elapsed - clocks.since[k])
    for row in range(len(trace)):
        values[trace[row, 0]] = applied(trace[row, 1], values[trace[row, 2]], values[trace[row, 3]])
    for k in range(len(free)):
        total = 0.0
        for term in range(offsets[free[k]], offsets[free[k] + 1]):
            total += weights[term] * values[terms[term]]
        out[k] = total
    return out


@helper
def _passes(low: float, high: float, point: float, period: float) -> bool:
    return bool(np.floor((low - point) / period) != np.floor((high - point) / period))


@helper
def _bounds(operation: int, a_low: float, a_high: float, b_low: float, b_high: float) -> tuple[float, float]:
    """The range of an operation: not a number if it is undefined throughout, unbounded if it is in part."""
    low, high, undefined = math.inf, -math.inf, 0
    is_point = not (a_low < a_high or b_low < b_high)
    turn = _LOWEST_FACTORIAL_AT if operation == FACTORIAL else 0.0
    for corner in range(1 if is_point else 6):
        a = a_low if corner < 2 else turn if corner > 3 and a_low < turn < a_high else a_high
        value = applied(operation, a, b_high if corner % 2 else b_low)
        if math.isnan(value):
            undefined += 1
        else:
            low, high = min(low, value), max(high, value)
    if low > high:
        return math.nan, math.nan
    if is_point:
        return low, high
    if (
        undefined
        or (operation == DIVIDE and b_low <= 0 <= b_high)
        or (operation == POWER and a_low <= 0 <= a_high and b_low < 0)
        or (operation == TAN and _passes(a_low, a_high, math.pi / 2, math.pi))
    ):
        return -math.inf, math.inf
    if operation == SIN or operation == COS:  # noqa: SIM109 (numba would build the tuple)
        peak = math.pi / 2 if operation == SIN else 0.0
        high = 1.0 if _passes(a_low, a_high, peak, 2 * math.pi) else high
        low = -1.0 if _passes(a_low, a_high, peak + math.pi, 2 * math.pi) else low
    return low, high


@helper
def _path_bounds(path: Floats, left: float, right: float) -> tuple[float, float]:
    first, last, curvature = 0.0, 0.0, 0.0
    for power in range(len(path) - 1, -1, -1):
        first, last = first * left + path[power], last * right + path[power]
        curvature += power * (power - 1) * abs(path[power])
    margin = curvature * (right - left) * (right - left) / 8
    return min(first, last) - margin, max(first, last) + margin


@helper
def _may_change(switches: Switches) -> bool:
    """Whether a switch can leave the value that it holds, with the variables anywhere within their bounds."""
    trace, levels, held, low, high = switches
    for row in range(len(trace)):
        slot, operation, a, b = trace[row, 0], trace[row, 1], trace[row, 2], trace[row, 3]
        if operation >= SIGN or (operation >= MIN and levels[slot] == TIMED):
            test, scale = max(operation, SIGN), 0.0 if operation == POWER else 1.0
            for corner in range(3):
                bounds, others = (held, held) if corner == 0 else (low, high) if corner == 1 else (high, low)
                value = applied(test, bounds[a], others[b] * scale)
                if corner == 0:
                    side = value
                elif value != side and not (math.isnan(value) and math.isnan(side)):
                    return True
        if operation < SIGN:
            low[slot], high[slot] = _bounds(operation, low[a], high[a], low[b], high[b])
    return False


@Kernel
def first_change(
    start: float,
    end: float,
    stride: float,
    patience: int,
    clocks: Clocks,
    variables: Ints,
    paths: Floats,
    switches: Switches,
) -> tuple[float, bool]:
    """The first time up to ``end`` at which a switch has changed, or infinity, and whether that is certain.

    Spans in which bounds rule out a change are passed, and others are halved. If ``patience`` spans do not
    get one ``stride`` further, that stride is judged by its ends alone. On return, ``low`` holds the
    variables at the time found.
    """
    time, width, mark, tries, is_certain = start, 0.0, start, 0, True
    low, high = switches.low, switches.high
    while time < end:
        nearest = max(np.nextafter(time, math.inf), time + _SHORTEST)
        right = min(max(time + width, nearest), end)
        left = right if right <= nearest or tries > patience else time
        for k in range(len(clocks.slots)):
            first = clocks.origins[k] + clocks.rates[k] * (left - clocks.since[k])
            last = clocks.origins[k] + clocks.rates[k] * (right - clocks.since[k])
            low[clocks.slots[k]], high[clocks.slots[k]] = min(first, last), max(first, last)
        for k in range(len(variables)):
            bounds = _path_bounds(paths[k], (left - start) / (end - start), (right - start) / (end - start))
            low[variables[k]], high[variables[k]] = bounds
        if not _may_change(switches):
            time, width = right, end - start if time == start else 2 * width
        elif right <= nearest:
            return right, is_certain
        else:
            width = min(width, right - time) / 2
        tries += 1
        if time >= mark + stride:
            mark, tries = time, 0
        elif tries == patience + 1:
            width, is_certain = stride, False
    return math.inf, is_certain
