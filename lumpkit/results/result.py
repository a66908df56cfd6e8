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
        shown = {name: _plain(value) for name, value in self._shown_fields().items()}
        return shown | {"notes": list(self.notes), "warnings": list(self.warnings)}

    def to_frame(self) -> Any:
        """Its table as a pandas data frame, or else its figures as one row."""
        table = self._table()
        if table is None:
            facts = self._facts()
            table = list(facts), [list(facts.values())]
        header, rows = table
        return required("pandas").DataFrame(list(map(tuple, rows)), columns=list(header))

    def _table(self) -> Table | None:
        return None

    def _facts(self) -> dict[str, Any]:
        """The shown fields that hold a single value."""
        values = self._shown_fields().items()
        return {name: value for name, value in values if not isinstance(value, list | tuple | dict | None)}

    def _shown_fields(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self) if each.repr}

    def _repr_html_(self) -> str:
        parts = [f"<b>{type(self).__name__}</b>", html_table([], self._facts().items())]
        table = self._table()
        if table is not None:
            header, rows = table
            first_rows = list(islice(rows, _NOTEBOOK_ROWS + 1))
            parts.append(html_table(header, first_rows[:_NOTEBOOK_ROWS]))
            if len(first_rows) > _NOTEBOOK_ROWS:
                parts.append("<p>... to_frame() has all rows</p>")
        parts += [f"<p><small>note: {html_text(note)}</small></p>" for note in self.notes]
        return "".join(parts)


def keyed(pairs: Sequence[tuple[str, T]]) -> dict[str, T]:
    """The pairs as a dict. A label that occurs twice is refused."""
    found = dict(pairs)
    if len(found) < len(pairs):
        [(label, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"several have the label {quoted(label)}; use by='id'")
    return found


def html_text(value: object) -> str:
    """The value as HTML, in which a notebook does not take text between dollar signs for a formula."""
    if isinstance(value, float):
        value = f"{value:.8g}"
    return escape(str(value)).replace("$", "<span>$</span>")


def html_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = []
    if header:
        lines.append("".join(f"<th>{html_text(name)}</th>" for name in header))
    for row in rows:
        lines.append("".join(f"<td>{html_text(cell)}</td>" for cell in row))
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def _plain(value: Any) -> Any:
    if hasattr(value, "to_json"):
        return value.to_json()
    if hasattr(value, "_asdict"):
        return value._asdict()
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    return value


P = ParamSpec("P")
R = TypeVar("R", bound=Result)


def with_notes(job: Callable[P, R]) -> Callable[P, R]:
    """Makes a public function put the notes and warnings that arise into its result."""

    @wraps(job)
    def noting(*args: P.args, **kwargs: P.kwargs) -> R:
        with collected_notes() as notes, collected_notes("warning") as warnings:
            result = job(*args, **kwargs)
        return replace(result, notes=tuple(notes), warnings=tuple(warnings))

    return noting
