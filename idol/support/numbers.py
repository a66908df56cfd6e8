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

_NUMBER = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*+)(?:\.([0-9]*+))?(?:[eE]([+-]?)([0-9]++))?")
_SHORT = 40  # digits; a network may bring a million different weights, and they need no further checks
_TOO_LARGE = 10**MAX_DIGITS
_LIMIT = f"the limit of {MAX_DIGITS:,} digits"


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def parse_number(text: str) -> Fraction | None:
    """The rational that a decimal or a ratio ``a/b`` of decimals spells, or None for any other text."""
    whole, _, decimals = text.partition(".")
    if len(digits := whole + decimals) < _SHORT and digits.isdigit() and digits.isascii():
        return Fraction(int(digits), 10 ** len(decimals))
    top, slash, bottom = text.partition("/")
    if not slash:
        return _parse_decimal(text)
    numerator, denominator = _parse_decimal(top), _parse_decimal(bottom)
    return None if numerator is None or not denominator else within_limit(numerator / denominator)


def _parse_decimal(text: str) -> Fraction | None:
    match = _NUMBER.fullmatch(text)
    if match is None:
        return None
    sign, whole, decimals, exponent_sign, exponent = match.groups("")
    exponent = exponent.lstrip("0") or "0"
    if len(whole) + len(decimals) > MAX_DIGITS or len(exponent) > 6 or int(exponent) > MAX_DIGITS:
        raise LimitError(f"the number {quoted(text)} is past {_LIMIT}")
    digits, shift = int(sign + whole + decimals), int(exponent_sign + exponent) - len(decimals)
    return within_limit(from_digits(digits, shift))


def decimal_of(value: float) -> Fraction:
    """The decimal that a finite float prints as."""
    return from_digits(*digits_of(value))


def digits_of(value: float) -> tuple[int, int]:
    """The digits that a finite float prints as, and their power of ten."""
    mantissa, _, exponent = repr(value).partition("e")
    whole, _, decimals = mantissa.partition(".")
    return int(whole + decimals), int(exponent or 0) - len(decimals)


def from_digits(digits: int, exponent: int) -> Fraction:
    return Fraction(digits * 10**exponent) if exponent >= 0 else Fraction(digits, 10**-exponent)


def as_float(value: Fraction) -> float:
    try:
        return value.numerator / value.denominator
    except OverflowError:
        raise InputError("a number is too large for floating point") from None


def within_limit(value: Fraction) -> Fraction:
    if abs(value.numerator) >= _TOO_LARGE or value.denominator >= _TOO_LARGE:
        raise LimitError(f"a number is past {_LIMIT}")
    return value


def exact_power(base: Fraction, exponent: int) -> Fraction:
    if base == 0 and exponent < 0:
        raise InputError("division by zero")
    bits = max(abs(base.numerator), base.denominator).bit_length() - 1
    if bits * abs(exponent) > _TOO_LARGE.bit_length():
        raise LimitError(f"a power is past {_LIMIT}")
    return within_limit(base**exponent)


def format_number(value: Fraction) -> str:
    """An integer, a decimal where one is exact, else ``p/q``."""
    numerator, denominator = value.as_integer_ratio()
    places, factor = _decimal_scale(denominator)
    scaled = abs(numerator) * factor
    if not 0 < scaled < _TOO_LARGE:
        within_limit(value)
        return str(numerator) if denominator == 1 else f"{numerator}/{denominator}"
    if denominator == 1:
        return str(numerator)
    digits = str(scaled).zfill(places + 1)
    whole, decimals = digits[:-places], digits[-places:].rstrip("0")
    sign = "-" if numerator < 0 else ""
    if whole == "0" and decimals.startswith("000000"):
        significant = decimals.lstrip("0")
        return f"{sign}{significant[0]}.{significant[1:] or 0}e-{len(decimals) - len(significant) + 1}"
    return f"{sign}{whole}.{decimals}"


def format_literal(value: Fraction) -> str:
    """The number as ERODE takes it, which fails on an integer past 32 bits unless it has an exponent."""
    text = format_number(value)
    return text if len(text) < 10 or "." in text else re.sub("[0-9]{10,}", _with_exponent, text)


def _with_exponent(match: re.Match[str]) -> str:
    digits = match[0]
    return digits if int(digits) < 2**31 else f"{digits[0]}.{digits[1:].rstrip('0') or 0}e{len(digits) - 1}"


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
        if (common := math.lcm(common, denominator)) > most:
            return None
    return common
