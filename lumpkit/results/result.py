"""What the results of all jobs share."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import wraps
from html import escape
from itertools import islice
from typing import Any, ParamSpec, TypeVar

from idol.support.errors import InputError, quoted
from idol.support.optional import required
from idol.support.reporting import collected_notes

Table = tuple[Sequence[str], Iterable[Sequence[object]]]  # a header, and rows
_NOTEBOOK_ROWS = 10
T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Result:
    """What a job returns. ``notes`` lists the choices that were made for the user, one line each.

    ``warnings`` repeats those of them which say that the result may not be what the user meant.
    """

    notes: tuple[str, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints with ``--json``."""
        shown = {each.name: _plain(getattr(self, each.name)) for each in fields(self) if each.repr}
        return shown | {"notes": list(self.notes), "warnings": list(self.warnings)}

    def to_frame(self) -> Any:
        """Its table as a pandas data frame, or else its figures as one row."""
        facts = self._facts()
        header, rows = self._table() or (list(facts), [list(facts.values())])
        return required("pandas").DataFrame(list(map(tuple, rows)), columns=list(header))

    def _table(self) -> Table | None:
        return None

    def _facts(self) -> dict[str, Any]:
        values = {each.name: getattr(self, each.name) for each in fields(self) if each.repr}
        return {
            name: value for name, value in values.items() if not isinstance(value, list | tuple | dict | None)
        }

    def _repr_html_(self) -> str:
        parts = [f"<b>{type(self).__name__}</b>", html_table([], self._facts().items())]
        if table := self._table():
            rows = list(islice(table[1], _NOTEBOOK_ROWS + 1))
            parts += (
                html_table(table[0], rows[:_NOTEBOOK_ROWS]),
                "<p>... to_frame() has all rows</p>" * (len(rows) > _NOTEBOOK_ROWS),
            )
        return "".join([*parts, *(f"<p><small>note: {html_text(note)}</small></p>" for note in self.notes)])


def keyed(pairs: Sequence[tuple[str, T]]) -> dict[str, T]:
    found = dict(pairs)
    if len(found) < len(pairs):
        label = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"several have the label {quoted(label)}; use by='id'")
    return found


def html_text(value: object) -> str:
    """The value as HTML, in which a notebook does not take text between dollar signs for a formula."""
    return escape(f"{value:.8g}" if isinstance(value, float) else str(value)).replace("$", "<span>$</span>")


def html_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ["".join(f"<th>{html_text(name)}</th>" for name in header)] * bool(header)
    lines += ("".join(f"<td>{html_text(cell)}</td>" for cell in row) for row in rows)
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def _plain(value: Any) -> Any:
    if hasattr(value, "to_json"):
        return value.to_json()
    if hasattr(value, "_asdict"):
        return value._asdict()
    return list(map(_plain, value)) if isinstance(value, tuple | list) else value


P = ParamSpec("P")
R = TypeVar("R", bound=Result)


def with_notes(job: Callable[P, R]) -> Callable[P, R]:
    @wraps(job)
    def noting(*args: P.args, **kwargs: P.kwargs) -> R:
        with collected_notes() as notes, collected_notes("warning") as warnings:
            result = job(*args, **kwargs)
        return replace(result, notes=tuple(notes), warnings=tuple(warnings))

    return noting
