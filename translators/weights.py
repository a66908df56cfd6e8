"""The weights of an edge list."""

import re
from fractions import Fraction

from idol.arrays import Ints
from idol.column import Column
from idol.errors import InputError, quoted
from idol.numbers import parse_number
from idol.reporting import note
from idol.source import Source

_MAY_BE_THOUSANDS = re.compile(r"\+?[1-9][0-9]{0,2},[0-9]{3}")


def parse_weights(source: Source, texts: Column[str], lines: Ints) -> Column[Fraction]:
    texts = texts.compact()
    results = Column(list(map(_weight_or_error, texts.table)), texts.index)
    values = [value for value in results.table if isinstance(value, Fraction)]
    if len(values) < len(results.table):
        row = int(results.where(lambda value: isinstance(value, InputError)).argmax())
        error, line = results[row], int(lines[row])
        assert isinstance(error, InputError)
        raise type(error)(error.message, source.path, line, excerpt=source.excerpt(line))
    if any("," in text for text in texts.table):
        _check_decimal_commas(source, texts, lines)
    return Column(values, texts.index)


def _weight_or_error(text: str) -> Fraction | InputError:
    try:
        value = parse_number(text.replace(",", ".").replace("\u2212", "-"))
    except InputError as error:
        return error
    if value is None:
        return InputError(f"the weight {quoted(text)} is not a number" if text else "the weight is missing")
    return InputError(f"the weight {quoted(text)} is negative") if value.numerator < 0 else value


def _check_decimal_commas(source: Source, texts: Column[str], lines: Ints) -> None:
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
        note("commas in weights are read as decimal points", source.path)
        return
    raise source.error(message, int(lines[row]))
