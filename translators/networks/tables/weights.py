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

_Refuse = Callable[[InputError, int], InputError]  # places an error at a row


def parse_weights(
    source: Source | None, texts: Column[str], lines: Ints, unweighted: bool | None = None, remedy: str = ""
) -> Column[Fraction]:
    """The exact weights that texts spell. Without a source, ``lines`` count the edges.

    ``unweighted`` is that option, or None where it does not apply. With it, all but a zero is an edge.
    """

    def refuse(error: InputError, row: int) -> InputError:
        error.message += f"; or {remedy}" if remedy and "not a number" in error.message else ""
        if source is None:
            return type(error)(f"edge {lines[row]}: {error.message}")
        return type(error)(
            error.message, source.path, int(lines[row]), excerpt=source.excerpt(int(lines[row]))
        )

    return _parsed(texts.compact(), refuse, source.path if source else None, unweighted)


def number_weights(
    values: Any, place: Callable[[int], str], unweighted: bool | None = None
) -> Column[Fraction]:
    """The exact weights in a numpy array of any kind. A float means its shortest decimal text."""
    if unweighted and values.dtype.kind in "if":
        values = np.abs(values)
    if values.dtype == np.float64 and np.isfinite(values).all() and (values >= 0).all():
        return Column.of_floats(values)
    if values.dtype == object:
        texts = Column.of(str(int(value) if isinstance(value, bool) else value) for value in values)
    else:
        distinct, index = np.unique(
            values.view(np.uint8) if values.dtype == bool else values, return_inverse=True
        )
        texts = Column(list(map(str, distinct)), index.astype(np.int32))
    return _parsed(
        texts,
        lambda error, row: type(error)(f"{place(row)}: {error.message}"),
        None,
        None if unweighted else unweighted,
    )


def _parsed(
    texts: Column[str], refuse: _Refuse, path: str | None, unweighted: bool | None
) -> Column[Fraction]:
    if unweighted:
        return texts.map(lambda text: ZERO if is_zero(text) and not is_missing(text) else ONE)
    results = Column(list(map(_weight_or_error, texts.table)), texts.index)
    values = [value for value in results.table if type(value) is Fraction]
    if len(values) < len(results.table):
        row = int(results.where(lambda value: isinstance(value, InputError)).argmax())
        error = results[row]
        assert isinstance(error, InputError)
        error.message += "; --unweighted ignores the weights" * (unweighted is not None)
        raise refuse(error, row)
    if any("," in text for text in texts.table):
        _check_decimal_commas(texts, refuse)
        note("commas in weights are read as decimal points", path)
    return Column(values, texts.index)


def _weight_or_error(text: str) -> Fraction | InputError:
    try:
        value = parse_number(text.replace(",", ".").replace("\u2212", "-"))
    except InputError as error:
        return error
    if value is None:
        return InputError(f"the weight {quoted(text)} is not a number" if text else "the weight is missing")
    return InputError(f"the weight {quoted(text)} is negative") if value.numerator < 0 else value


def _check_decimal_commas(texts: Column[str], refuse: _Refuse) -> None:
    row = int(texts.where(lambda text: "," in text).argmax())
    with_point = next((text for text in texts.table if "." in text), None)
    if with_point is not None:
        message = (
            f"the weight {quoted(texts[row])} has a comma, but {quoted(with_point)} has a point; use one"
        )
    elif all(_MAY_BE_THOUSANDS.fullmatch(text) for text in texts.table if "," in text):
        message = (
            f"the comma in {quoted(texts[row])} may mark decimals or thousands; write a point or nothing"
        )
    else:
        return
    raise refuse(InputError(message), row)
