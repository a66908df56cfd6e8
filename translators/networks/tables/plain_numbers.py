"""The fast path for large lists of plain numbers. It declines whatever is in the least unusual."""

import io
import re
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Bytes, Ints
from idol.support.jit import Kernel
from translators.networks.tables.columns import SKIP, TYPE
from translators.networks.tables.sample import Sample

FROM_BYTES = 20_000
_LONGEST_WEIGHT = 26
_CUTS_DECIMALS = np.lib.NumpyVersion(np.__version__) < "2.3.0"  # its loadtxt takes 2.5 for the integer 2
_ZERO, _NINE, _POINT, _MINUS, _E = b"09.-e"


def plain_columns(
    body: bytes, separator: str, roles: Sequence[str], sample: Sample
) -> tuple[dict[int, Ints], Column[Fraction] | None] | None:
    """The columns of integers that have a role, by their places; and the weights."""
    if len(body) < FROM_BYTES or TYPE in roles or len(roles) != sample.width:
        return None
    others = body.translate(None, b"0123456789\n" + (b" \t" if separator in " \t" else separator.encode()))
    if others.translate(None, b".e-") or b"-" in others.replace(b"e-", b""):
        return None
    if others and _CUTS_DECIMALS and not _has_whole_ids(body, separator, roles):
        return None
    codes = np.frombuffer(body, np.uint8)
    if _has_leading_zero(codes, bool(others)):
        return None
    is_long = bool(others) and _has_long_number(codes, separator)
    kinds = {"weight": f"S{_LONGEST_WEIGHT}" if is_long else "f8", SKIP: "f8"} if others else {}
    fields = [(f"c{at}", kinds.get(role, "i8")) for at, role in enumerate(roles)]
    try:
        table = np.loadtxt(io.BytesIO(body), fields, None, None if separator == " " else separator, ndmin=1)
    except ValueError:
        return None
    columns = {at: table[f"c{at}"] for at, role in enumerate(roles) if role != SKIP}
    if "weight" not in roles:
        return columns, None
    if not others:
        return columns, Column.of_integers(columns[roles.index("weight")])
    values = columns.pop(roles.index("weight"))
    if is_long:
        return (columns, weights) if (weights := _long_weights(values)) else None
    return (columns, Column.of_floats(values)) if values.min() > 1e-300 and values.max() < 1e300 else None


def _has_whole_ids(body: bytes, separator: str, roles: Sequence[str]) -> bool:
    """Whether one separator parts the fields, and the ids have only digits."""
    between = rb"[ \t]" if separator in " \t" else re.escape(separator.encode())
    line = between.join(rb"[.e-]*+" if role in ("weight", SKIP) else b"" for role in roles)
    return re.fullmatch(rb"(?:%b\n|\n)*+" % line, body.translate(None, b"0123456789")) is not None


def _has_leading_zero(codes: Bytes, has_decimals: bool) -> bool:
    """Whether a number is like 007, which is another id than 7."""
    is_digit = codes - _ZERO < 10
    found = codes[1:-1] == _ZERO
    found &= is_digit[2:]
    found &= ~is_digit[:-2]
    if has_decimals:
        found &= (codes[:-2] != _POINT) & (codes[:-2] != _MINUS)
    return bool(found.any() or (codes[0] == _ZERO and is_digit[1]))


def _has_long_number(codes: Bytes, separator: str) -> bool:
    """Whether a number has more than the 15 digits that are sure to survive as a float."""
    is_inside = (codes >= _MINUS) & (codes != ord(separator))
    for shift in (1, 2, 4, 8):  # leaves a mark where 16 in a row start
        is_inside = is_inside[shift:] & is_inside[:-shift]
    return bool(is_inside.any())


def _long_weights(texts: np.ndarray) -> Column[Fraction] | None:
    codes = np.ascontiguousarray(texts).view(np.uint8).reshape(len(texts), _LONGEST_WEIGHT)
    digits, exponents = np.empty(len(texts), np.int64), np.empty(len(texts), np.int64)
    if codes[:, -1].any() or not _spell_out.for_size(codes.size)(codes, digits, exponents):
        return None
    return Column.of_digits(digits, exponents)


@Kernel
def _spell_out(codes: Bytes, digits: Ints, exponents: Ints) -> bool:
    """Writes each row as digits times a power of ten. False if one is no such decimal, or too long."""
    for row in range(len(codes)):
        value = places = count = at = 0
        has_point = False
        while _ZERO <= codes[row, at] <= _NINE or (codes[row, at] == _POINT and not has_point):
            if codes[row, at] == _POINT:
                has_point = True
            elif value >= 10**17:
                return False
            else:
                value, places, count = 10 * value + int(codes[row, at]) - _ZERO, places + has_point, count + 1
            at += 1
        power, sign = 0, 1
        if codes[row, at] == _E:
            sign = -1 if codes[row, at + 1] == _MINUS else 1
            at = start = at + 1 + (sign < 0)
            while _ZERO <= codes[row, at] <= _NINE and at < start + 3:
                power, at = 10 * power + int(codes[row, at]) - _ZERO, at + 1
            count *= at > start
        if codes[row, at] or not count:
            return False
        while value and value % 10 == 0:
            value, places = value // 10, places - 1
        digits[row], exponents[row] = value, sign * power - places if value else 0
    return True
