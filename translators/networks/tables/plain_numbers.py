"""The fast path for large lists of plain numbers. It declines whatever is in the least unusual."""

import io
import warnings
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints
from translators.networks.tables.header import SKIP, TYPE

FROM_BYTES = 20_000
_ZERO = ord("0")


def plain_columns(
    body: bytes, separator: str, roles: Sequence[str]
) -> tuple[dict[str, Ints], Column[Fraction] | None] | None:
    """The ids by role, and the weights."""
    if len(body) < FROM_BYTES or TYPE in roles:
        return None
    others = body.translate(None, b"0123456789\n" + (b" \t" if separator in " \t" else separator.encode()))
    if others.translate(None, b".e-") or b"-" in others.replace(b"e-", b""):
        return None
    codes = np.frombuffer(body, np.uint8)
    is_digit = codes - _ZERO < 10
    if _has_leading_zero(codes, is_digit, bool(others)) or (
        others and _has_long_number(codes >= ord("-"), codes, separator)
    ):
        return None
    kinds = [
        (f"c{at}", np.float64 if others and role in ("weight", SKIP) else np.int64)
        for at, role in enumerate(roles)
    ]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            table = np.loadtxt(
                io.BytesIO(body), kinds, None, None if separator == " " else separator, ndmin=1
            )
    except (ValueError, Warning):
        return None
    columns = {role: table[name] for (name, _), role in zip(kinds, roles, strict=True) if role != SKIP}
    weights = columns.pop("weight", None)
    if weights is None or not others:
        return columns, None if weights is None else Column.of_integers(weights)
    return (columns, Column.of_floats(weights)) if weights.min() > 1e-300 and weights.max() < 1e300 else None


def _has_leading_zero(codes: np.ndarray, is_digit: np.ndarray, has_decimals: bool) -> bool:
    """007 is another id than 7."""
    found = codes[1:-1] == _ZERO
    found &= is_digit[2:]
    found &= ~is_digit[:-2]
    if has_decimals:
        found &= (codes[:-2] != ord(".")) & (codes[:-2] != ord("-"))
    return bool(found.any() or (codes[0] == _ZERO and is_digit[1]))


def _has_long_number(is_inside: np.ndarray, codes: np.ndarray, separator: str) -> bool:
    """A float keeps 15 digits, so its shortest text then has the value of the file's."""
    is_inside &= codes != ord(separator)
    for shift in (1, 2, 4, 8):  # leaves a mark where 16 in a row start
        is_inside = is_inside[shift:] & is_inside[:-shift]
    return bool(is_inside.any())
