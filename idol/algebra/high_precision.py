"""Evaluating functions that are not rational, in enough digits to tell a value from rounding noise."""

import random
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.expression import RECIPROCAL
from idol.algebra.functions import CONDITIONS, FACTORIAL
from idol.algebra.gradients import SPELLED

_DIGITS = (60, 120)
_AGREEMENT = 1e-20
_TRIES = 24
_TRIES_AT_SWITCHES = 50
_NEAR = 1e-12
_LARGEST_ARGUMENT = 1e6  # beyond it, a tower of exponentials would not end
_JUMPS = ("floor", "ceil", "round", "signum", "mod")
_DERIVATIVE = re.compile(r"d([0-9]+)_(.+)")


def constant_value(items: Items, polynomial: Polynomial) -> Fraction | float | None:
    """The polynomial's value, or None if it holds a variable or a symbol, or is not defined."""
    if (exact := arithmetic.value_of(polynomial)) is not None:
        return exact
    if items.reached(arithmetic.items_in(polynomial)) - items.atoms.keys():
        return None
    value = _trusted_value(_contexts(), items, polynomial, {})
    return None if value is None else float(value)


def is_not_zero_somewhere(items: Items, polynomial: Polynomial) -> bool:
    """Whether it is not 0 at one of a few points. False proves nothing."""
    contexts = _contexts()
    return any(_trusted_value(contexts, items, polynomial, point) for point in _points(items, polynomial))


def _points(items: Items, polynomial: Polynomial) -> Iterator[dict[int, float]]:
    """Positive points, then points of either sign, then points on both sides of where a sign changes."""
    held, draw = sorted(items.reached(arithmetic.items_in(polynomial))), random.Random(0)
    leaves = [item for item in held if item not in items.atoms]
    for attempt in range(_TRIES if leaves else 1):
        scale, lowest = (1, 10, 0.1)[attempt % 3], 0 if attempt < _TRIES / 2 else -1
        yield {leaf: scale * draw.uniform(lowest, 1) for leaf in leaves}
    sides: dict[int, list[float]] = {leaf: [] for leaf in leaves}
    for function, arguments in (items.atoms[item] for item in held if item in items.atoms):
        line = arguments[0] if function == "signum" else {}
        for leaf in arithmetic.items_in(line) & sides.keys():
            if line.keys() == {(), ((leaf, 1),)} and abs(root := -line[()] / line[((leaf, 1),)]) < 1e300:
                sides[leaf] += [float(root) * (1 - _NEAR), float(root) * (1 + _NEAR)]
    for attempt in range(min(2 * sum(map(len, sides.values())), _TRIES_AT_SWITCHES)):
        yield {leaf: each[attempt % len(each)] if each else draw.random() for leaf, each in sides.items()}
        yield {leaf: draw.choice(each) if each else draw.random() for leaf, each in sides.items()}


def _contexts() -> list[Any]:
    """Arithmetic in fewer and in more digits, apart from mpmath's global state."""
    import mpmath

    contexts = [mpmath.MPContext() for _ in _DIGITS]
    for context, digits in zip(contexts, _DIGITS, strict=True):
        context.dps = digits
    return contexts


def _trusted_value(
    contexts: list[Any], items: Items, polynomial: Polynomial, point: Mapping[int, float]
) -> Any:
    """The value at a point: None if undefined, and 0 for noise, which changes with the number of digits."""
    try:
        rough, fine = (_evaluated(context, items, polynomial, point) for context in contexts)
    except (ArithmeticError, ValueError):
        return None
    return fine if abs(fine - rough) <= _AGREEMENT * abs(fine) else 0


def _evaluated(mp: Any, items: Items, polynomial: Polynomial, point: Mapping[int, float]) -> Any:
    values = {item: mp.mpf(value) for item, value in point.items()}

    def value_of(each: Polynomial) -> Any:
        return mp.fsum(
            mp.fprod([mp.mpf(value.numerator) / value.denominator, *(values[i] ** n for i, n in monomial)])
            for monomial, value in each.items()
        )

    for atom in sorted(items.reached(arithmetic.items_in(polynomial)) & items.atoms.keys()):
        function, arguments = items.atoms[atom]
        values[atom] = _applied(mp, SPELLED.get(function, function), list(map(value_of, arguments)))
        if not isinstance(values[atom], mp.mpf) or not mp.isfinite(values[atom]):
            raise ValueError
    return value_of(polynomial)


def _applied(mp: Any, function: str, arguments: Sequence[Any]) -> Any:
    if derivative := _DERIVATIVE.fullmatch(function):
        if derivative[2] in CONDITIONS:  # which are flat wherever they do not jump
            return mp.zero
        place = int(derivative[1]) - 1

        def along(value: Any) -> Any:
            return _applied(mp, derivative[2], [*arguments[:place], value, *arguments[place + 1 :]])

        return mp.diff(along, arguments[place])
    grows = function in ("exp", "expm1", "sinh", "cosh", "pow", "sin", "cos", "tan", FACTORIAL)
    if grows and abs(arguments[-1]) > _LARGEST_ARGUMENT:
        raise OverflowError
    if function in _JUMPS:
        doubled = 2 * (arguments[0] / arguments[1] if function == "mod" else arguments[0])
        if abs(doubled - mp.nint(doubled)) < _AGREEMENT:  # rounding decides the side
            raise ValueError
    special: dict[str, Callable[..., Any]] = {
        RECIPROCAL: lambda value: 1 / value,
        "pow": mp.power,
        "mod": lambda top, bottom: mp.sign(top) * mp.fmod(abs(top), abs(bottom)),
        "min": min,
        "max": max,
        "abs": abs,
        "cbrt": lambda value: mp.sign(value) * mp.cbrt(abs(value)),
        "round": mp.nint,
        "signum": mp.sign,
        "E": lambda: +mp.e,
        "PI": lambda: +mp.pi,
        "Euler": lambda: +mp.euler,
        "LN2": lambda: +mp.ln2,
        "LN10": lambda: +mp.ln10,
        "LOG2E": lambda: 1 / mp.ln2,
        "LOG10E": lambda: 1 / mp.ln10,
        "PHI": lambda: +mp.phi,
    }
    if not callable(evaluate := special.get(function) or getattr(mp, function, None)):
        raise ValueError
    return evaluate(*arguments)
