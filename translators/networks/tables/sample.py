"""The first rows of a table, from which its meaning is worked out."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from idol.support.errors import quoted
from idol.support.numbers import is_number

Kind = Literal["integer", "decimal", "time", "word", "empty"]
TextRows = Sequence[Sequence[str]]

SAMPLE_ROWS = 200
FEWEST_SAMPLE_ROWS = 12  # however long they are
_MISSING = frozenset(["", "na", "n/a", "nan", "null", "-"])
# With commas, several points or a typeset minus, or infinite: meant as a number, even if it is refused later.
_OTHER_NUMBER = re.compile(r"[+\u2212-]?(?:[0-9]+(?:[.,/][0-9]+)*|,[0-9]+|inf)(?:[eE][+-]?[0-9]+)?")
# Also as 2.0, or as numpy's 2.000000000000000000e+00.
_INTEGER = re.compile(r"-?[0-9]+(?:\.0+)?|[0-9]\.[0-9]*0{8}e\+[0-9]+")
# Unix times from 1989 to 2039, in seconds or milliseconds; dates; times of day.
_TIME = re.compile(
    r"(?:[6-9]|1[0-9]|2[01])[0-9]{8}(?:[0-9]{3}|\.[0-9]+)?"
    r"|[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}(?:[ T].*)?|[0-9]{1,2}:[0-9]{2}(?::[0-9.]+)?"
)


def looks_numeric(text: str) -> bool:
    return is_number(text) or _OTHER_NUMBER.fullmatch(text) is not None


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def is_zero(text: str) -> bool:
    """Whether the cell of a matrix gives no edge."""
    lowered = text.lower()
    if lowered in _MISSING or lowered == "false":
        return True
    digits, _, _ = lowered.partition("e")
    return "0" in digits and not digits.strip("+-0.,")


def kind_of(text: str) -> Kind:
    if _TIME.fullmatch(text):
        return "time"
    if _INTEGER.fullmatch(text):
        return "integer"
    if looks_numeric(text):
        return "decimal"
    return "word"


def is_counting(texts: Sequence[str]) -> bool:
    """Whether they run 0, 1, 2, ... or 1, 2, 3, ..."""
    if len(texts) < 2 or texts[0] not in ("0", "1"):
        return False
    return all(text == str(number) for number, text in enumerate(texts, int(texts[0])))


@dataclass(frozen=True)
class Sample:
    """The headings, which are empty without a header, and the first rows below them."""

    path: str | None
    headings: Sequence[str]
    rows: TextRows
    width: int

    @cached_property
    def columns(self) -> list[list[str]]:
        """The cells of each column, less the empty ones."""
        return [[row[at] for row in self.rows if at < len(row) and row[at]] for at in range(self.width)]

    @cached_property
    def kinds(self) -> list[Kind]:
        return list(map(_kind_of_column, self.columns))

    def is_numeric(self, at: int) -> bool:
        return self.kinds[at] in ("integer", "decimal")

    def may_be_ids(self, at: int) -> bool:
        return self.kinds[at] in ("integer", "word")

    def variety(self, *places: int) -> int:
        """How many different values the columns hold."""
        return len({cell for at in places for cell in self.columns[at]})

    def share_ids(self, first: int, second: int) -> bool:
        """Whether the columns look like two ends: one's values recur in the other, in other rows."""
        ones = self.columns[first]
        others = self.columns[second]
        return (
            self.kinds[first] == self.kinds[second]
            and self.may_be_ids(first)
            and ones != others
            and self.variety(first, second) > 2
            and not set(ones).isdisjoint(others)
        )

    def name(self, at: int) -> str:
        """The column as a message calls it."""
        if self.headings and self.headings[at]:
            return quoted(self.headings[at])
        return f"column {at + 1}"

    def names(self, first: int, second: int) -> str:
        return f"{self.name(first)} and {self.name(second)}"


def _kind_of_column(cells: Sequence[str]) -> Kind:
    """The kind of most cells, so that a slip does not change what the column is."""
    counts = Counter(kind_of(cell) for cell in cells if not is_missing(cell))
    total = counts.total()
    if not total:
        return "empty"
    if 2 * counts["word"] > total:
        return "word"
    if counts["time"] > 0.9 * total:
        return "time"
    if counts["decimal"]:
        return "decimal"
    return "integer"
