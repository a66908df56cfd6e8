"""The instructions of a program, and the kernels that run them at a point or over a span of time.

An instruction writes one slot of ``values``. Row s of ``code`` has the operation and the operands of slot s.
A trace lists instructions in the order in which they run, as rows of slot, operation and two operands.

All kernels that call ``applied`` are in this file, since numba's cache watches only a kernel's own.
"""

import math
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Bools, Floats, Ints
from idol.support.jit import Kernel, helper

# The columns of ``code`` and of a trace. Only IF has a third operand: it gives b if a holds, and else c.
CODE_OPERATION, CODE_A, CODE_B, CODE_C = range(4)
TRACE_SLOT, TRACE_OPERATION, TRACE_A, TRACE_B = range(4)

# The operations. Their order matters: the switches come last, after the makings of a pulse.
ADD, SUBTRACT, MULTIPLY, DIVIDE, COPY, LESS, IS_ZERO, GIVEN, IF = range(9)
LOG, LOG10, LOG1P, EXPM1, SIN, COS, TAN, ASIN, ACOS, SINH, ASINH, ACOSH, ATANH, CBRT, FACTORIAL = range(9, 24)
# A pulse without a jump is made of these. It has its peak or its edge where their operand changes sign.
MIN, MAX, ABS, SQUARE, POWER, EXP, TANH, ATAN, COSH = range(24, 33)
SIGN, FLOOR = range(33, 35)  # the switches; SIGN is that of the first operand minus the second
FIRST_PULSE = MIN
FIRST_SWITCH = SIGN

# The levels of slots. Between two stops a slot follows nothing, the clocks, or the solver's state.
FIXED, TIMED, FREE = range(3)

_ROUNDING = 4.5e-16
_SHORTEST = 1e-60  # times that are closer than this are not told apart
_LOWEST_FACTORIAL_AT = 0.46163214496836236
_EXP_FINITE_BELOW = 709
_COSH_FINITE_BELOW = 710
_FACTORIAL_FINITE_UP_TO = 170.6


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
    """One operation. It uses ``math``, which rounds as compiled code does, wherever that does not raise."""
    if operation == MULTIPLY:
        return a * b
    if operation == ADD:
        return a + b
    if operation == SUBTRACT:
        return a - b
    if operation == DIVIDE:
        if b == 0:
            return a * math.copysign(math.inf, b)
        return a / b
    if operation == COPY:
        return a
    if operation == SQUARE:
        return a * a
    if operation == POWER:
        return float(np.float64(a) ** b)
    if operation == SIGN:
        return _sign(a, b)
    if operation == LESS:
        return 1.0 if a < b else 0.0
    if operation == IS_ZERO:
        return 1.0 if a == 0 else 0.0
    if operation == FLOOR:
        return _floor(a)
    if operation == MIN:
        if a <= b or math.isnan(a):
            return a
        return b
    if operation == MAX:
        if a >= b or math.isnan(a):
            return a
        return b
    if operation == ABS:
        return abs(a)
    if operation == EXP and a < _EXP_FINITE_BELOW:
        return math.exp(a)
    if operation == EXPM1 and a < _EXP_FINITE_BELOW:
        return math.expm1(a)
    if operation == LOG and a > 0:
        return math.log(a)
    if operation == LOG10 and a > 0:
        return math.log10(a)
    if operation == LOG1P and a > -1:
        return math.log1p(a)
    if operation == SIN and math.isfinite(a):
        return math.sin(a)
    if operation == COS and math.isfinite(a):
        return math.cos(a)
    if operation == TAN and math.isfinite(a):
        return math.tan(a)
    if operation == ASIN and abs(a) <= 1:
        return math.asin(a)
    if operation == ACOS and abs(a) <= 1:
        return math.acos(a)
    if operation == ATAN:
        return math.atan(a)
    if operation == SINH and abs(a) < _COSH_FINITE_BELOW:
        return math.sinh(a)
    if operation == COSH and abs(a) < _COSH_FINITE_BELOW:
        return math.cosh(a)
    if operation == TANH:
        return math.tanh(a)
    if operation == ASINH:
        return math.asinh(a)
    if operation == ACOSH and a >= 1:
        return math.acosh(a)
    if operation == ATANH and abs(a) < 1:
        return math.atanh(a)
    if operation == CBRT:
        return math.copysign(abs(a) ** (1 / 3), a)
    if operation == FACTORIAL and -1 < a <= _FACTORIAL_FINITE_UP_TO:
        return math.gamma(a + 1)
    return _applied_at_extremes(operation, a)


@helper
def _applied_at_extremes(operation: int, a: float) -> float:
    """A function where ``math`` may raise: at a pole, outside its domain, or close to overflow."""
    if operation == EXP:
        return float(np.exp(a))
    if operation == EXPM1:
        return float(np.expm1(a))
    if operation == LOG:
        return float(np.log(a))
    if operation == LOG10:
        return float(np.log10(a))
    if operation == LOG1P:
        return float(np.log1p(a))
    if operation == SINH:
        return float(np.sinh(a))
    if operation == COSH:
        return float(np.cosh(a))
    if operation == ATANH:
        return float(np.arctanh(a))
    if operation == FACTORIAL and a > _FACTORIAL_FINITE_UP_TO:
        return math.inf
    return math.nan


@helper
def _sign(a: float, b: float) -> float:
    """The sign of a - b, which is 0 for two equal infinities too."""
    if a > b:
        return 1.0
    if a < b:
        return -1.0
    if a == b:
        return 0.0
    return math.nan


@helper
def _floor(a: float) -> float:
    nearest = np.rint(a)
    if abs(a - nearest) <= _ROUNDING * abs(a):  # 0.29 / 0.01 is 29, though it rounds to less
        return float(nearest)
    return float(np.floor(a))


@Kernel
def evaluate(
    roots: Ints, code: Ints, values: Floats, levels: Ints, is_done: Bools, stack: Ints, trace: Ints
) -> int:
    """Compute the roots with every switch afresh, and return the length of the trace that this took.

    The search is depth first: a slot stays on the stack until its operands are done. Of a choice only the
    branch taken is computed. ``is_done`` marks the slots that are given, before and afterwards.
    """
    length = 0
    for root in roots:
        if is_done[root]:
            continue
        stack[0] = root
        depth = 1
        while depth:
            slot = stack[depth - 1]
            operation = code[slot, CODE_OPERATION]
            a, b = code[slot, CODE_A], code[slot, CODE_B]
            if operation == IF and is_done[a]:  # the choice becomes a copy of the branch taken
                operation = COPY
                if not values[a]:
                    b = code[slot, CODE_C]
                a = b
            if not is_done[a]:
                stack[depth] = a
                depth += 1
            elif not is_done[b]:
                stack[depth] = b
                depth += 1
            else:
                values[slot] = applied(operation, values[a], values[b])
                if operation >= FIRST_SWITCH:
                    levels[slot] = FIXED
                else:
                    levels[slot] = max(levels[a], levels[b])
                is_done[slot] = True
                trace[length, TRACE_SLOT] = slot
                trace[length, TRACE_OPERATION] = operation
                trace[length, TRACE_A] = a
                trace[length, TRACE_B] = b
                length += 1
                depth -= 1
    for row in range(length):
        is_done[trace[row, TRACE_SLOT]] = False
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
        a, b = values[trace[row, TRACE_A]], values[trace[row, TRACE_B]]
        values[trace[row, TRACE_SLOT]] = applied(trace[row, TRACE_OPERATION], a, b)
    for k in range(len(free)):
        total = 0.0
        for term in range(offsets[free[k]], offsets[free[k] + 1]):
            total += weights[term] * values[terms[term]]
        out[k] = total
    return out


@helper
def _passes(low: float, high: float, point: float, period: float) -> bool:
    """Whether a point that recurs with this period lies between the bounds."""
    return bool(np.floor((low - point) / period) != np.floor((high - point) / period))


@helper
def _has_pole(operation: int, a_low: float, a_high: float, b_low: float, b_high: float) -> bool:
    if operation == DIVIDE:
        return b_low <= 0 <= b_high
    if operation == POWER:
        return a_low <= 0 <= a_high and b_low < 0
    if operation == TAN:
        return _passes(a_low, a_high, math.pi / 2, math.pi)
    return False


@helper
def _bounds(operation: int, a_low: float, a_high: float, b_low: float, b_high: float) -> tuple[float, float]:
    """The range of an operation: not a number if it is undefined throughout, unbounded if it is in part.

    Most operations are monotone on either side of one turning point. So it is enough to try both ends of b
    with both ends of a, and with that point.
    """
    is_point = not (a_low < a_high or b_low < b_high)
    corners = 1 if is_point else 6
    turn = 0.0
    if operation == FACTORIAL:
        turn = _LOWEST_FACTORIAL_AT
    low = math.inf
    high = -math.inf
    is_partly_undefined = False
    for corner in range(corners):
        if corner < 2:
            a = a_low
        elif corner >= 4 and a_low < turn < a_high:
            a = turn
        else:
            a = a_high
        b = b_high if corner % 2 else b_low
        value = applied(operation, a, b)
        if math.isnan(value):
            is_partly_undefined = True
        else:
            low = min(low, value)
            high = max(high, value)
    if low > high:
        return math.nan, math.nan
    if is_point:
        return low, high
    if is_partly_undefined or _has_pole(operation, a_low, a_high, b_low, b_high):
        return -math.inf, math.inf
    if operation == SIN or operation == COS:  # noqa: SIM109 (numba would build the tuple)
        peak = 0.0
        if operation == SIN:
            peak = math.pi / 2
        if _passes(a_low, a_high, peak, 2 * math.pi):
            high = 1.0
        if _passes(a_low, a_high, peak + math.pi, 2 * math.pi):
            low = -1.0
    return low, high


@helper
def _path_bounds(path: Floats, left: float, right: float) -> tuple[float, float]:
    """Bounds of a polynomial on a part of [0, 1]: its values at the ends, and room for it to bend between."""
    at_left = 0.0
    at_right = 0.0
    curvature = 0.0  # a bound on the second derivative
    for power in range(len(path) - 1, -1, -1):
        at_left = at_left * left + path[power]
        at_right = at_right * right + path[power]
        curvature += power * (power - 1) * abs(path[power])
    margin = curvature * (right - left) * (right - left) / 8
    return min(at_left, at_right) - margin, max(at_left, at_right) + margin


@helper
def _side(operation: int, a: float, b: float) -> float:
    """The value of a switch. For the making of a pulse, the side of its peak or edge on which it is."""
    if operation == FLOOR:
        return _floor(a)
    if operation == POWER:  # the sign of the base, or no number if the exponent has no bound
        return _sign(a, b * 0.0)
    return _sign(a, b)


@helper
def _differ(first: float, second: float) -> bool:
    return first != second and not (math.isnan(first) and math.isnan(second))


@helper
def _may_change(switches: Switches) -> bool:
    """Whether a switch can leave the value that it holds, with the variables anywhere within their bounds.

    The bounds are carried along the trace. A pulse in time counts as a switch, so that no solver skips it.
    """
    trace, levels, held, low, high = switches
    for row in range(len(trace)):
        slot = trace[row, TRACE_SLOT]
        operation = trace[row, TRACE_OPERATION]
        a, b = trace[row, TRACE_A], trace[row, TRACE_B]
        is_switch = operation >= FIRST_SWITCH
        if is_switch or (operation >= FIRST_PULSE and levels[slot] == TIMED):
            side = _side(operation, held[a], held[b])
            if _differ(_side(operation, low[a], high[b]), side):
                return True
            if _differ(_side(operation, high[a], low[b]), side):
                return True
        if not is_switch:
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
    low, high = switches.low, switches.high
    duration = end - start
    time = start  # no switch changes up to here
    width = 0.0  # of the next span
    stride_start = start
    tries = 0  # in this stride
    is_certain = True
    while time < end:
        nearest = max(np.nextafter(time, math.inf), time + _SHORTEST)
        right = min(max(time + width, nearest), end)
        left = time
        if right <= nearest or tries > patience:
            left = right

        for k in range(len(clocks.slots)):
            at_left = clocks.origins[k] + clocks.rates[k] * (left - clocks.since[k])
            at_right = clocks.origins[k] + clocks.rates[k] * (right - clocks.since[k])
            low[clocks.slots[k]] = min(at_left, at_right)
            high[clocks.slots[k]] = max(at_left, at_right)
        for k in range(len(variables)):
            bounds = _path_bounds(paths[k], (left - start) / duration, (right - start) / duration)
            low[variables[k]], high[variables[k]] = bounds

        if not _may_change(switches):
            if time == start:  # the first instant has passed, so try all the rest at once
                width = duration
            else:
                width *= 2
            time = right
        elif right <= nearest:
            return right, is_certain
        else:
            width = min(width, right - time) / 2

        tries += 1
        if time >= stride_start + stride:
            stride_start = time
            tries = 0
        elif tries == patience + 1:
            width = stride
            is_certain = False
    return math.inf, is_certain
