"""Exact numbers to and from text."""

import math
import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from idol.support.errors import InputError, LimitError, quoted
from idol.support.limits import MAX_DIGITS

ZERO = Fraction(0)
ONE = Fraction(1)

# Its groups are the sign, the whole part, the decimals, the exponent's sign and the exponent.
_NUMBER = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*+)(?:\.([0-9]*+))?(?:[eE]([+-]?)([0-9]++))?")
_SHORT = 40  # digits; a network may bring a million different weights, and they need no further checks
_MAX_EXPONENT_DIGITS = 6  # a longer exponent is refused before it is converted
_TOO_LARGE = 10**MAX_DIGITS
_LIMIT = f"the limit of {MAX_DIGITS:,} digits"

TINY_ZEROS = 6  # a number with so many zeros after "0." is written with an exponent
_TINY_START = "0" * TINY_ZEROS
_INT32_DIGITS = 10  # an integer with fewer digits fits in 32 bits
_LONG_INTEGER = re.compile(f"[0-9]{{{_INT32_DIGITS},}}")


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def parse_number(text: str) -> Fraction | None:
    """The rational that a decimal or a ratio ``a/b`` of decimals spells, or None for any other text."""
    whole, _, decimals = text.partition(".")
    digits = whole + decimals
    if len(digits) < _SHORT and digits.isdigit() and digits.isascii():
        return Fraction(int(digits), 10 ** len(decimals))
    top, slash, bottom = text.partition("/")
    if not slash:
        return _parse_decimal(text)
    numerator = _parse_decimal(top)
    denominator = _parse_decimal(bottom)
    if numerator is None or denominator is None or denominator == 0:
        return None
    return within_limit(numerator / denominator)


def _parse_decimal(text: str) -> Fraction | None:
    match = _NUMBER.fullmatch(text)
    if match is None:
        return None
    sign, whole, decimals, exponent_sign, exponent = match.groups("")
    exponent = exponent.lstrip("0") or "0"
    is_too_long = len(whole) + len(decimals) > MAX_DIGITS or len(exponent) > _MAX_EXPONENT_DIGITS
    if is_too_long or int(exponent) > MAX_DIGITS:
        raise LimitError(f"the number {quoted(text)} is past {_LIMIT}")
    digits = int(sign + whole + decimals)
    power_of_ten = int(exponent_sign + exponent) - len(decimals)
    return within_limit(from_digits(digits, power_of_ten))


def decimal_of(value: float) -> Fraction:
    """The decimal that a finite float prints as."""
    return from_digits(*digits_of(value))


def digits_of(value: float) -> tuple[int, int]:
    """The digits that a finite float prints as, and their power of ten."""
    mantissa, _, exponent = repr(value).partition("e")
    whole, _, decimals = mantissa.partition(".")
    return int(whole + decimals), int(exponent or 0) - len(decimals)


def from_digits(digits: int, exponent: int) -> Fraction:
    """The number ``digits * 10**exponent``."""
    if exponent >= 0:
        return Fraction(digits * 10**exponent)
    return Fraction(digits, 10**-exponent)


def as_float(value: Fraction) -> float:
    try:
        return value.numerator / value.denominator
    except OverflowError:
        raise InputError("a number is too large for floating point") from None


def within_limit(value: Fraction) -> Fraction:
    """The value itself. One with too many digits is refused."""
    if abs(value.numerator) >= _TOO_LARGE or value.denominator >= _TOO_LARGE:
        raise LimitError(f"a number is past {_LIMIT}")
    return value


def exact_power(base: Fraction, exponent: int) -> Fraction:
    """The power. One that is far past the limit is refused before it is computed."""
    if base == 0 and exponent < 0:
        raise InputError("division by zero")
    bits_per_factor = max(abs(base.numerator), base.denominator).bit_length() - 1  # rounded down
    if bits_per_factor * abs(exponent) > _TOO_LARGE.bit_length():
        raise LimitError(f"a power is past {_LIMIT}")
    return within_limit(base**exponent)


def format_number(value: Fraction) -> str:
    """An integer, a decimal where one is exact, else ``p/q``."""
    numerator, denominator = value.as_integer_ratio()
    if denominator == 1:
        within_limit(value)
        return str(numerator)
    places, factor = _decimal_scale(denominator)
    scaled = abs(numerator) * factor
    if not 0 < scaled < _TOO_LARGE:  # no decimal is exact, or it would be too long
        within_limit(value)
        return f"{numerator}/{denominator}"
    digits = str(scaled).zfill(places + 1)
    sign = "-" if numerator < 0 else ""
    whole = digits[:-places]
    decimals = digits[-places:].rstrip("0")
    if whole == "0" and decimals.startswith(_TINY_START):
        significant = decimals.lstrip("0")
        leading_zeros = len(decimals) - len(significant)
        return sign + _scientific(significant, -(leading_zeros + 1))
    return f"{sign}{whole}.{decimals}"


def format_literal(value: Fraction) -> str:
    """The number as ERODE takes it, which fails on an integer past 32 bits unless it has an exponent."""
    text = format_number(value)
    if len(text) < _INT32_DIGITS or "." in text:
        return text
    return _LONG_INTEGER.sub(_with_exponent, text)


def _with_exponent(match: re.Match[str]) -> str:
    digits = match[0]
    if int(digits) < 2**31:
        return digits
    return _scientific(digits, len(digits) - 1)


def _scientific(digits: str, exponent: int) -> str:
    """The digits with a point after the first, and the exponent, as in ``1.25e-7`` or ``3.0e12``."""
    decimals = digits[1:].rstrip("0") or "0"
    return f"{digits[0]}.{decimals}e{exponent}"


@lru_cache(maxsize=1024)
def _decimal_scale(denominator: int) -> tuple[int, int]:
    """Enough decimal places, and the factor that makes the denominator 10**places; 0 if none does."""
    places = denominator.bit_length() - 1  # no fewer than its factors 2, or its factors 5
    if places >= MAX_DIGITS or 10**places % denominator:
        return 0, 0
    return places, 10**places // denominator


def common_denominator(values: Iterable[Fraction], most: int) -> int | None:
    """The least common denominator, or None as soon as it is known to exceed ``most``."""
    common = 1
    for denominator in {value.denominator for value in values}:
        common = math.lcm(common, denominator)
        if common > most:
            return None
    return common
