"""The weights of an edge list."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints
from idol.support.errors import InputError, quoted
from idol.support.numbers import ONE, ZERO, parse_number
from idol.support.reporting import note
from idol.support.source import Source
from translators.networks.tables.sample import is_missing, is_zero

_MAY_BE_THOUSANDS = re.compile(r"\+?[1-9][0-9]{0,2},[0-9]{3}")
_TYPESET_MINUS = "\u2212"

_AtRow = Callable[[InputError, int], InputError]  # gives an error the place of a row


def parse_weights(
    source: Source | None, texts: Column[str], lines: Ints, unweighted: bool | None = None, remedy: str = ""
) -> Column[Fraction]:
    """The exact weights that texts spell. Without a source, ``lines`` count the edges.

    ``unweighted`` is that option, or None where it does not apply. With it, all but a zero is an edge.
    """
    if unweighted:
        return texts.map(_one_unless_zero)

    def at_row(error: InputError, row: int) -> InputError:
        if remedy and "not a number" in error.message:
            error.message += f"; or {remedy}"
        line = int(lines[row])
        if source is None:
            return type(error)(f"edge {line}: {error.message}")
        return type(error)(error.message, source.path, line, excerpt=source.excerpt(line))

    path = source.path if source else None
    return _parsed(texts.compact(), at_row, path, offers_unweighted=unweighted is not None)


def _one_unless_zero(text: str) -> Fraction:
    if is_zero(text) and not is_missing(text):
        return ZERO
    return ONE


def number_weights(
    values: Any, place: Callable[[int], str], unweighted: bool | None = None
) -> Column[Fraction]:
    """The exact weights in a numpy array of any kind. A float means its shortest decimal text."""
    if unweighted and values.dtype.kind in "if":
        values = np.abs(values)
    if values.dtype == np.float64 and np.isfinite(values).all() and (values >= 0).all():
        return Column.of_floats(values)

    def at_row(error: InputError, row: int) -> InputError:
        return type(error)(f"{place(row)}: {error.message}")

    offers_unweighted = unweighted is not None and not unweighted
    return _parsed(_as_texts(values), at_row, None, offers_unweighted)


def _as_texts(values: Any) -> Column[str]:
    """The values of an array as text, with 0 and 1 for truth values."""
    if values.dtype == object:
        return Column.of(str(int(value) if isinstance(value, bool) else value) for value in values)
    if values.dtype == bool:
        values = values.view(np.uint8)
    distinct, index = np.unique(values, return_inverse=True)
    return Column(list(map(str, distinct)), index.astype(np.int32))


def _parsed(
    texts: Column[str], at_row: _AtRow, path: str | None, offers_unweighted: bool
) -> Column[Fraction]:
    """The weights. Each distinct text is parsed once, and the error raised is that of the earliest row."""
    results = Column(list(map(_weight_or_error, texts.table)), texts.index)
    values = [value for value in results.table if type(value) is Fraction]
    if len(values) < len(results.table):
        row = int(results.where(lambda value: isinstance(value, InputError)).argmax())
        error = results[row]
        assert isinstance(error, InputError)
        if offers_unweighted:
            error.message += "; --unweighted ignores the weights"
        raise at_row(error, row)
    if any("," in text for text in texts.table):
        _check_decimal_commas(texts, at_row)
        note("commas in weights are read as decimal points", path)
    return Column(values, texts.index)


def _weight_or_error(text: str) -> Fraction | InputError:
    if not text:
        return InputError("the weight is missing")
    try:
        value = parse_number(text.replace(",", ".").replace(_TYPESET_MINUS, "-"))
    except InputError as error:
        return error
    if value is None:
        return InputError(f"the weight {quoted(text)} is not a number")
    if value.numerator < 0:
        return InputError(f"the weight {quoted(text)} is negative")
    return value


def _check_decimal_commas(texts: Column[str], at_row: _AtRow) -> None:
    """Refuses commas that may mark thousands: beside points, or if three digits follow every one."""
    row = int(texts.where(lambda text: "," in text).argmax())
    with_comma = quoted(texts[row])
    with_point = next((text for text in texts.table if "." in text), None)
    if with_point is not None:
        problem = f"the weight {with_comma} has a comma, but {quoted(with_point)} has a point"
        raise at_row(InputError(f"{problem}; use one"), row)
    if all(_MAY_BE_THOUSANDS.fullmatch(text) for text in texts.table if "," in text):
        problem = f"the comma in {with_comma} may mark decimals or thousands"
        raise at_row(InputError(f"{problem}; write a point or nothing"), row)
