"""Evaluating functions that are not rational, in enough digits to tell a value from rounding noise."""

import math
import random
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.expression import NEGATION, POWER, PRODUCT, RECIPROCAL, SPELLED, SUM, Expression, Name
from idol.algebra.functions import (
    CONDITIONS,
    FACTORIAL,
    HYPERBOLIC,
    IF,
    INVERSE_HYPERBOLIC,
    REMAINDER,
    TRIGONOMETRIC,
)
from idol.algebra.rewrites import REWRITES, formula_of

Point = dict[int, float]  # a value for each leaf, which is an item other than an atom

_DIGITS = (60, 120)
_AGREEMENT = 1e-20
_TRIES = 24
_SCALES = (1, 10, 0.1)
_TRIES_AT_SWITCHES = 50
_NEAR = 1e-12  # how far from a switch a point lies, relative to its size
_LARGEST_SWITCH = 1e300  # so that it fits a float
_LARGEST_ARGUMENT = 1e6  # beyond it, a tower of exponentials would not end
_SLOW_ON_LARGE_ARGUMENTS = ("exp", "expm1", "sinh", "cosh", POWER, "sin", "cos", "tan", FACTORIAL)
_JUMPS = ("floor", "ceil", "round", "signum", REMAINDER)
_DERIVATIVE = re.compile(r"d(?P<argument>[0-9]+)_(?P<function>.+)")
_OPERATOR_OF_WORD = {word: operator for operator, word in SPELLED.items()}

# What mpmath has, and ``REWRITES`` defines the rest. Its own expm1 and log1p keep their digits near 0.
_NAMED_ALIKE = ("exp", "expm1", "log", "log10", "log1p", "floor", "ceil", FACTORIAL)
_MPMATH_NAMES = {
    **{name: name for name in (*_NAMED_ALIKE, *TRIGONOMETRIC, *HYPERBOLIC, *INVERSE_HYPERBOLIC)},
    POWER: "power",
    "signum": "sign",
    "E": "e",
    "PI": "pi",
    "Euler": "euler",
}
_PYTHON_OPERATIONS: dict[str, Callable[..., Any]] = {
    SUM: lambda *terms: sum(terms),
    PRODUCT: lambda *factors: math.prod(factors),
    NEGATION: lambda value: -value,
    RECIPROCAL: lambda value: 1 / value,
    "min": min,
    "max": max,
    "abs": abs,
}


def constant_value(items: Items, polynomial: Polynomial) -> Fraction | float | None:
    """The polynomial's value, or None if it holds a variable or a symbol, or is not defined."""
    exact = arithmetic.value_of(polynomial)
    if exact is not None:
        return exact
    if _leaves(items, polynomial):
        return None
    value = _trusted_value(_contexts(), items, polynomial, {})
    if value is None:
        return None
    return float(value)


def is_not_zero_somewhere(items: Items, polynomial: Polynomial) -> bool:
    """Whether it is not 0 at one of a few points. False proves nothing."""
    contexts = _contexts()
    return any(_trusted_value(contexts, items, polynomial, point) for point in _points(items, polynomial))


def _leaves(items: Items, polynomial: Polynomial) -> list[int]:
    """The variables and symbols that it depends on."""
    return sorted(items.reached(arithmetic.items_in(polynomial)) - items.atoms.keys())


def _atoms(items: Items, polynomial: Polynomial) -> list[int]:
    """The atoms that it depends on, each after those in its arguments."""
    return sorted(items.reached(arithmetic.items_in(polynomial)) & items.atoms.keys())


def _points(items: Items, polynomial: Polynomial) -> Iterator[Point]:
    leaves = _leaves(items, polynomial)
    if not leaves:
        yield {}
        return
    draw = random.Random(0)
    yield from _random_points(leaves, draw)
    yield from _points_near_switches(_values_near_switches(items, polynomial), draw)


def _random_points(leaves: Sequence[int], draw: random.Random) -> Iterator[Point]:
    """Positive points, and then as many of either sign."""
    for lowest in (0, -1):
        for attempt in range(_TRIES // 2):
            scale = _SCALES[attempt % len(_SCALES)]
            yield {leaf: scale * draw.uniform(lowest, 1) for leaf in leaves}


def _values_near_switches(items: Items, polynomial: Polynomial) -> dict[int, list[float]]:
    """For each leaf x, values on both sides of where a signum(a*x + b) in the polynomial jumps."""
    values: dict[int, list[float]] = {leaf: [] for leaf in _leaves(items, polynomial)}
    for atom in _atoms(items, polynomial):
        function, arguments = items.atoms[atom]
        if function != "signum":
            continue
        (line,) = arguments
        for leaf in arithmetic.items_in(line) & values.keys():
            constant, linear = (), ((leaf, 1),)
            if line.keys() != {constant, linear}:
                continue
            root = -line[constant] / line[linear]
            if abs(root) < _LARGEST_SWITCH:
                values[leaf] += [float(root) * (1 - _NEAR), float(root) * (1 + _NEAR)]
    return values


def _points_near_switches(near: Mapping[int, list[float]], draw: random.Random) -> Iterator[Point]:
    """Points that take each leaf's values in turn, alternating with points that take them at random."""

    def point(pick: Callable[[list[float]], float]) -> Point:
        return {leaf: pick(values) if values else draw.random() for leaf, values in near.items()}

    count = sum(map(len, near.values()))
    for attempt in range(min(2 * count, _TRIES_AT_SWITCHES)):
        yield point(partial(_in_turn, attempt))
        yield point(draw.choice)


def _in_turn(attempt: int, values: Sequence[float]) -> float:
    return values[attempt % len(values)]


def _contexts() -> list[Any]:
    """Arithmetic in fewer and in more digits, apart from mpmath's global state."""
    import mpmath

    contexts = [mpmath.MPContext() for _ in _DIGITS]
    for context, digits in zip(contexts, _DIGITS, strict=True):
        context.dps = digits
    return contexts


def _trusted_value(contexts: list[Any], items: Items, polynomial: Polynomial, point: Point) -> Any:
    """The value at a point: None if undefined, and 0 for noise, which changes with the number of digits."""
    try:
        rough, fine = (_evaluated(context, items, polynomial, point) for context in contexts)
    except (ArithmeticError, ValueError):
        return None
    if abs(fine - rough) <= _AGREEMENT * abs(fine):
        return fine
    return 0


def _evaluated(mp: Any, items: Items, polynomial: Polynomial, point: Point) -> Any:
    values = {item: mp.mpf(value) for item, value in point.items()}
    for atom in _atoms(items, polynomial):
        function, arguments = items.atoms[atom]
        value = _atom_value(mp, function, [_polynomial_value(mp, each, values) for each in arguments])
        if not isinstance(value, mp.mpf) or not mp.isfinite(value):
            raise ValueError
        values[atom] = value
    return _polynomial_value(mp, polynomial, values)


def _polynomial_value(mp: Any, polynomial: Polynomial, values: Mapping[int, Any]) -> Any:
    terms = []
    for monomial, coefficient in polynomial.items():
        powers = [values[item] ** count for item, count in monomial]
        terms.append(mp.fprod([_number(mp, coefficient), *powers]))
    return mp.fsum(terms)


def _number(mp: Any, value: Fraction) -> Any:
    return mp.mpf(value.numerator) / value.denominator


def _atom_value(mp: Any, function: str, arguments: Sequence[Any]) -> Any:
    """The value of a function or of its derivative. It raises where that is slow or cannot be trusted."""
    if derivative := _DERIVATIVE.fullmatch(function):
        inner = _OPERATOR_OF_WORD.get(derivative["function"], derivative["function"])
        return _slope(mp, inner, int(derivative["argument"]) - 1, arguments)
    if function in CONDITIONS or function == IF:  # rounding may decide them
        raise ValueError
    if function in _SLOW_ON_LARGE_ARGUMENTS and abs(arguments[-1]) > _LARGEST_ARGUMENT:
        raise OverflowError
    if function in _JUMPS and _may_jump(mp, function, arguments):
        raise ValueError
    return _applied(mp, function, arguments)


def _slope(mp: Any, function: str, place: int, arguments: Sequence[Any]) -> Any:
    """The partial derivative by the argument at that place."""
    if function in CONDITIONS:  # which are flat wherever they do not jump
        return mp.zero

    def along(value: Any) -> Any:
        return _atom_value(mp, function, [*arguments[:place], value, *arguments[place + 1 :]])

    return mp.diff(along, arguments[place])


def _may_jump(mp: Any, function: str, arguments: Sequence[Any]) -> bool:
    """Whether rounding may decide the side of a jump. All jumps lie at multiples of a half."""
    position = arguments[0]
    if function == REMAINDER:
        position = arguments[0] / arguments[1]
    halves = 2 * position
    return bool(abs(halves - mp.nint(halves)) < _AGREEMENT)


def _applied(mp: Any, function: str, arguments: Sequence[Any]) -> Any:
    if function in _PYTHON_OPERATIONS:
        return _PYTHON_OPERATIONS[function](*arguments)
    if function in _MPMATH_NAMES:
        return getattr(mp, _MPMATH_NAMES[function])(*arguments)
    if function in REWRITES:
        return _formula_value(mp, *formula_of(function, arguments))
    raise ValueError


def _formula_value(mp: Any, formula: Expression, values: Mapping[str, Any]) -> Any:
    if isinstance(formula, Name):
        return values[formula.text]
    if isinstance(formula, Fraction):
        return _number(mp, formula)
    return _applied(mp, formula.operator, [_formula_value(mp, each, values) for each in formula.operands])
