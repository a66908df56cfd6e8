"""Cutting an edge list's rows into columns of text, and dealing with the rows that do not fit."""

from collections.abc import Mapping, Sequence

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Bools, Ints
from idol.arrays.tables import Values
from idol.support.errors import InputError, counted, quoted
from idol.support.reporting import note, warn
from idol.support.source import Source
from translators.networks.options import NetworkOptions
from translators.networks.tables.columns import SKIP, TYPE, Plan, end_places, option_for
from translators.networks.tables.fields import WHITESPACE, Rows, is_comment, split_line, split_rows
from translators.networks.tables.layout import Layout
from translators.networks.tables.sample import looks_numeric

_MOST_ROLES_SHOWN = 12
# The comments that are examined for an edge: those just above the first row, and the first among the rows.
_LINES_ABOVE = 3
_MOST_COMMENTS = 100
_MOST_CHARACTERS = 10_000


def text_columns(
    source: Source, layout: Layout, plan: Plan, options: NetworkOptions
) -> tuple[dict[int, Column[str]], Ints]:
    """The columns that have a role, by their places and with one table; and each row's line."""
    roles = plan.roles
    first = layout.first
    rows = split_rows(source.data, first.start, first.number, layout.separator, marks=layout.marks)
    starts = rows.starts()
    _check_short_rows(source, layout, rows, roles)
    if not plan.is_open:
        _check_long_rows(source, layout, rows, starts, roles)
    if layout.marks and options.get("comments") is None:
        _warn_of_commented_edge(source, layout, rows)
    if len(rows.comment_lines):
        comments = counted(len(rows.comment_lines), "comment line")
        note(f"skipped {comments} among the edges", source.path, int(rows.comment_lines[0]))

    columns = _cut_into_columns(rows, starts, roles)
    lines = rows.lines
    is_edge = ~_rows_to_skip(source, layout, columns, roles, lines)
    if not is_edge.all():
        columns = {at: column.take(is_edge) for at, column in columns.items()}
        lines = lines[is_edge]
    if "weight" in roles:
        _fill_blank_weights(source, columns[roles.index("weight")], lines, options)
    return columns, lines


def _cut_into_columns(rows: Rows, starts: Ints, roles: Sequence[str]) -> dict[int, Column[str]]:
    """The columns that have a role. Their table also holds "" for a missing cell and "1" for a weight."""
    texts = rows.fields.table
    defaults = [text for text in ("", "1") if text not in texts]
    table = Values([*texts, *defaults])
    blank = table.index("")

    def column(at: int) -> Column[str]:
        cells = rows.fields.index.take(starts + at, mode="clip")
        return Column(table, np.where(rows.widths > at, cells, blank))

    return {at: column(at) for at, role in enumerate(roles) if role != SKIP}


def _fill_blank_weights(source: Source, weights: Column[str], lines: Ints, options: NetworkOptions) -> None:
    is_blank = weights.index == weights.table.index("")
    if not is_blank.any():
        return
    weights.index[is_blank] = weights.table.index("1")
    if not options.get("unweighted"):
        problem = f"{counted(int(is_blank.sum()), 'row')} without a weight got the weight 1"
        warn(f"{problem}; --unweighted gives that to all", source.path, int(lines[is_blank.argmax()]))


def _rows_to_skip(
    source: Source, layout: Layout, columns: Mapping[int, Column[str]], roles: Sequence[str], lines: Ints
) -> Bools:
    """Marks the few rows that lack an end, and those that repeat the header, as in files that were joined."""
    source_at, target_at = end_places(roles)
    is_skipped = _holds(columns[source_at], "") | _holds(columns[target_at], "")
    if 2 * is_skipped.sum() >= len(lines):
        return np.zeros(len(lines), np.bool_)  # these are hardly the ends, so the rows are refused
    if is_skipped.any():
        problem = f"skipped {counted(int(is_skipped.sum()), 'row')} without a source or a target"
        warn(f"{problem}; --columns chooses other ends", source.path, int(lines[is_skipped.argmax()]))
    if layout.has_header and max(columns) < len(layout.headings):
        is_header = np.all([_holds(column, layout.headings[at]) for at, column in columns.items()], axis=0)
        if is_header.any() and not (is_header | is_skipped).all():
            note("skipped the header where it is repeated", source.path, int(lines[is_header.argmax()]))
            is_skipped |= is_header
    return is_skipped


def _holds(column: Column[str], text: str) -> Bools:
    if text not in column.table:
        return np.zeros(len(column), np.bool_)
    return np.asarray(column.index == column.table.index(text))


def _check_short_rows(source: Source, layout: Layout, rows: Rows, roles: Sequence[str]) -> None:
    """Refuses rows that lack a field. Between separators, it may be there but empty."""
    is_spaced = layout.separator == WHITESPACE
    needed = max(number for number, role in enumerate(roles, 1) if role != SKIP or is_spaced)
    short = np.flatnonzero(rows.widths < needed)
    if not len(short):
        return
    texts = source.data.split(b"\n")
    separator = layout.separator.encode()
    for row, line in zip(short.tolist(), rows.lines[short].tolist(), strict=True):
        if is_spaced or texts[line - 1].count(separator) < needed - 1:
            remedy = _remedy_for_short_row(layout, rows, row, roles)
            raise _wrong_width(source, roles, int(rows.widths[row]), line, remedy)


def _remedy_for_short_row(layout: Layout, rows: Rows, row: int, roles: Sequence[str]) -> str:
    if row == 0 and not layout.has_header and not looks_numeric(rows.fields[0]):
        return "if this line is a title, start it with # or give --header"
    last_id = max(number for number, role in enumerate(roles, 1) if role not in (SKIP, TYPE, "weight"))
    if rows.widths[row] >= last_id:
        return f"{option_for(roles[:last_id])} reads only what every row has"
    return "complete it, or give --columns, or --format adjacency-list"


def _check_long_rows(source: Source, layout: Layout, rows: Rows, starts: Ints, roles: Sequence[str]) -> None:
    """Warns of fields past the last column, and refuses them where the columns may have shifted."""
    width = max(len(roles), len(layout.headings))
    long = np.flatnonzero(rows.widths > width)
    if not len(long):
        return
    extras = rows.fields.take(starts[long] + width).compact()
    if len(long) < len(starts) and roles[-1] != SKIP:
        # A word after a weight is a remark. Anything else may have been pushed there by a separator in an id.
        may_be_shifted = extras.where(looks_numeric) | (roles[-1] != "weight")
        if may_be_shifted.any():
            row = long[may_be_shifted.argmax()]
            remedy = f"{option_for(roles)} ignores further fields"
            raise _wrong_width(source, roles, int(rows.widths[row]), int(rows.lines[row]), remedy)
    problem = f"ignored the fields past column {width} in {counted(len(long), 'row')}"
    line = int(rows.lines[long[0]])
    warn(f"{problem}, such as {quoted(extras[0])}; {option_for(roles)} confirms that", source.path, line)


def _wrong_width(source: Source, roles: Sequence[str], width: int, line: int, remedy: str) -> InputError:
    shown = " ".join(roles[:_MOST_ROLES_SHOWN])
    if len(roles) > _MOST_ROLES_SHOWN:
        shown += " ..."
    return source.error(f"expected {len(roles)} fields ({shown}), found {width}; {remedy}", line)


def _warn_of_commented_edge(source: Source, layout: Layout, rows: Rows) -> None:
    """Warns of the first comment that may be an edge whose source is like ``#cats``."""
    if layout.headings and not layout.has_header:
        return  # a comment is the header, so the marks do start comments
    first_examined = max(1, layout.first.number - _LINES_ABOVE)
    if layout.has_header:
        first_examined = max(first_examined, layout.lines[0].number + 1)
    lines = [*range(first_examined, layout.first.number), *rows.comment_lines[:_MOST_COMMENTS].tolist()]
    if not lines:
        return
    texts = source.data.split(b"\n", lines[-1])
    for line in lines:
        text = texts[line - 1].decode()
        may_be_id = is_comment(text) and not is_comment(text, marks=False)
        if may_be_id and _is_like_row(text, layout):
            remedy = "--no-comments reads such lines as edges, and --comments skips them"
            warn(f"skipped a comment that looks like an edge; {remedy}", source.path, line)
            return


def _is_like_row(comment: str, layout: Layout) -> bool:
    """Whether it has numbers and words in the same places as the first row."""
    uncommented = "x" + comment.strip()[:_MOST_CHARACTERS]
    cells = split_line(uncommented, layout.separator)
    first_row = layout.sample.rows[0]
    return list(map(looks_numeric, cells)) == list(map(looks_numeric, first_row))
