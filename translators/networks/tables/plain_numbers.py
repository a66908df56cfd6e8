"""The fast path for large lists of plain numbers. It declines whatever is in the least unusual.

numpy's ``loadtxt`` reads the ids as integers. A weight of up to 15 digits is read as a float, whose shortest
decimal is the number that was written. Longer weights are read as text, and a kernel takes their digits.
"""

import io
import re
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Bytes, Ints
from idol.support.jit import Kernel
from translators.networks.tables.columns import SKIP, TYPE
from translators.networks.tables.fields import WHITESPACE
from translators.networks.tables.sample import Sample

FROM_BYTES = 20_000
_LONGEST_WEIGHT = 26
_LONGEST_EXPONENT = 3
_FULL_DIGITS = 10**17  # one more digit might not fit in an int64
# Between these, a float has all its digits.
_SMALLEST_FLOAT = 1e-300
_LARGEST_FLOAT = 1e300
_CUTS_DECIMALS = np.lib.NumpyVersion(np.__version__) < "2.3.0"  # its loadtxt takes 2.5 for the integer 2
_DIGITS = b"0123456789"
_BLANKS = (" ", "\t")
_ZERO, _NINE, _POINT, _MINUS, _E = b"09.-e"


def plain_columns(
    body: bytes, separator: str, roles: Sequence[str], sample: Sample
) -> tuple[dict[int, Ints], Column[Fraction] | None] | None:
    """The columns of integers that have a role, by their places; and the weights. None if it declines."""
    if len(body) < FROM_BYTES or TYPE in roles or len(roles) != sample.width:
        return None
    signs = body.translate(None, _DIGITS + b"\n" + _separating_bytes(separator))
    if not _are_signs_of_decimals(signs):
        return None
    has_decimals = bool(signs)
    if has_decimals and _CUTS_DECIMALS and not _has_whole_ids(body, separator, roles):
        return None
    codes = np.frombuffer(body, np.uint8)
    if _has_leading_zero(codes, has_decimals):
        return None
    is_long = has_decimals and _has_long_number(codes, separator)
    types = [_numpy_type(role, has_decimals, is_long) for role in roles]
    try:
        loaded = _load_columns(body, separator, types)
    except ValueError:
        return None

    columns = {at: loaded[at] for at, role in enumerate(roles) if role != SKIP}
    if "weight" not in roles:
        return columns, None
    weight_at = roles.index("weight")
    if not has_decimals:
        return columns, Column.of_integers(columns[weight_at])
    if is_long:
        weights = _long_weights(columns.pop(weight_at))
    else:
        weights = _float_weights(columns.pop(weight_at))
    if weights is None:
        return None
    return columns, weights


def _separating_bytes(separator: str) -> bytes:
    if separator in _BLANKS:
        return b" \t"
    return separator.encode()


def _are_signs_of_decimals(signs: bytes) -> bool:
    """Whether they are only points and exponents, so that no number is negative."""
    return not signs.translate(None, b".e-") and b"-" not in signs.replace(b"e-", b"")


def _has_whole_ids(body: bytes, separator: str, roles: Sequence[str]) -> bool:
    """Whether one separator parts the fields, and the ids have only digits."""
    between = b"[%b]" % re.escape(_separating_bytes(separator))
    signs_by_role = dict.fromkeys(("weight", SKIP), rb"[.e-]*+")
    line = between.join(signs_by_role.get(role, b"") for role in roles)
    return re.fullmatch(rb"(?:%b\n|\n)*+" % line, body.translate(None, _DIGITS)) is not None


def _has_leading_zero(codes: Bytes, has_decimals: bool) -> bool:
    """Whether a number is like 007, which is another id than 7."""
    is_digit = codes - _ZERO < 10  # lower bytes wrap round
    # Marks each 0 that has a digit after it and none before it.
    is_leading = codes[1:-1] == _ZERO
    is_leading &= is_digit[2:]
    is_leading &= ~is_digit[:-2]
    if has_decimals:  # 0.05 and 1e-05 are plain
        is_leading &= (codes[:-2] != _POINT) & (codes[:-2] != _MINUS)
    return bool(is_leading.any() or (codes[0] == _ZERO and is_digit[1]))


def _has_long_number(codes: Bytes, separator: str) -> bool:
    """Whether a number has more than the 15 digits that are sure to survive as a float."""
    is_inside = (codes >= _MINUS) & (codes != ord(separator))
    for shift in (1, 2, 4, 8):  # leaves a mark where 16 in a row start
        is_inside = is_inside[shift:] & is_inside[:-shift]
    return bool(is_inside.any())


def _numpy_type(role: str, has_decimals: bool, is_long: bool) -> str:
    if role == "weight" and is_long:
        return f"S{_LONGEST_WEIGHT}"
    if role in ("weight", SKIP) and has_decimals:
        return "f8"
    return "i8"


def _load_columns(body: bytes, separator: str, types: Sequence[str]) -> list[np.ndarray]:
    """Each column as an array of its type. Raises ValueError if a row does not fit."""
    fields = [(f"c{at}", type_) for at, type_ in enumerate(types)]
    delimiter = None if separator == WHITESPACE else separator
    table = np.loadtxt(io.BytesIO(body), fields, comments=None, delimiter=delimiter, ndmin=1)
    return [table[name] for name, _ in fields]


def _float_weights(values: np.ndarray) -> Column[Fraction] | None:
    if values.min() > _SMALLEST_FLOAT and values.max() < _LARGEST_FLOAT:
        return Column.of_floats(values)
    return None


def _long_weights(texts: np.ndarray) -> Column[Fraction] | None:
    codes = np.ascontiguousarray(texts).view(np.uint8).reshape(len(texts), _LONGEST_WEIGHT)
    if codes[:, -1].any():  # a text that fills its row may have been cut
        return None
    digits = np.empty(len(texts), np.int64)
    exponents = np.empty(len(texts), np.int64)
    if not _spell_out.for_size(codes.size)(codes, digits, exponents):
        return None
    return Column.of_digits(digits, exponents)


@Kernel
def _spell_out(codes: Bytes, digits: Ints, exponents: Ints) -> bool:
    """Writes each row as digits times a power of ten. False if one is no such decimal, or too long."""
    for row in range(len(codes)):
        at = 0
        value = 0
        decimal_places = 0
        has_digit = False
        has_point = False
        while _ZERO <= codes[row, at] <= _NINE or (codes[row, at] == _POINT and not has_point):
            if codes[row, at] == _POINT:
                has_point = True
            elif value >= _FULL_DIGITS:
                return False
            else:
                value = 10 * value + int(codes[row, at]) - _ZERO
                has_digit = True
                if has_point:
                    decimal_places += 1
            at += 1

        power = 0
        if codes[row, at] == _E:
            at += 1
            is_negative = codes[row, at] == _MINUS
            if is_negative:
                at += 1
            start = at
            while _ZERO <= codes[row, at] <= _NINE and at < start + _LONGEST_EXPONENT:
                power = 10 * power + int(codes[row, at]) - _ZERO
                at += 1
            if at == start:
                return False
            if is_negative:
                power = -power
        if codes[row, at] != 0 or not has_digit:  # zero bytes pad the row
            return False

        # Without zeros at the end, equal numbers have equal digits and exponents.
        exponent = power - decimal_places
        if value == 0:
            exponent = 0
        while value != 0 and value % 10 == 0:
            value //= 10
            exponent += 1
        digits[row] = value
        exponents[row] = exponent
    return True
