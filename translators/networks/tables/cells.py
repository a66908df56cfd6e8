"""Cutting an edge list's rows into columns of text, and dealing with the rows that do not fit."""

from collections.abc import Sequence

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Bools, Ints, offsets_of
from idol.arrays.tables import Values
from idol.support.errors import InputError, counted, quoted
from idol.support.reporting import note, warn
from idol.support.source import Source
from translators.networks.options import NetworkOptions
from translators.networks.tables.columns import SKIP, TYPE, Plan, option_for
from translators.networks.tables.fields import WHITESPACE, Rows, is_comment, split_line, split_rows
from translators.networks.tables.layout import Layout
from translators.networks.tables.sample import looks_numeric

_MOST_COMMENTS = 100  # that are examined


def text_columns(
    source: Source, layout: Layout, plan: Plan, options: NetworkOptions
) -> tuple[dict[int, Column[str]], Ints]:
    """The columns that have a role, by their places and with one table; and each row's line."""
    roles, first = plan.roles, layout.first
    rows = split_rows(source.data, first.start, first.number, layout.separator, marks=layout.marks)
    starts = offsets_of(rows.widths)[:-1]
    _check_short_rows(source, layout, rows, roles)
    if not plan.is_open:
        _check_long_rows(source, layout, rows, starts, roles)
    _report_comments(source, layout, rows, options.get("comments"))
    texts = rows.fields.table
    table = Values([*texts, *(text for text in ("", "1") if text not in texts)])
    blank = table.index("")
    columns = {
        at: Column(table, np.where(rows.widths > at, rows.fields.index.take(starts + at, mode="clip"), blank))
        for at, role in enumerate(roles)
        if role != SKIP
    }
    lines, is_edge = rows.lines, ~_rows_to_skip(source, layout, columns, roles, rows.lines)
    if not is_edge.all():
        columns, lines = {at: column.take(is_edge) for at, column in columns.items()}, lines[is_edge]
    if "weight" in roles and (is_blank := columns[roles.index("weight")].index == blank).any():
        columns[roles.index("weight")].index[is_blank] = table.index("1")
        if not options.get("unweighted"):
            problem = f"{counted(int(is_blank.sum()), 'row')} without a weight got the weight 1"
            warn(f"{problem}; --unweighted gives that to all", source.path, int(lines[is_blank.argmax()]))
    return columns, lines


def _rows_to_skip(
    source: Source, layout: Layout, columns: dict[int, Column[str]], roles: Sequence[str], lines: Ints
) -> Bools:
    """Marks the few rows that lack an end, and those that repeat the header, as in files that were joined."""
    table = columns[roles.index("source")].table

    def holds(at: int, text: str) -> Bools:
        return np.asarray(columns[at].index == (table.index(text) if text in table else -1))

    is_skipped = holds(roles.index("source"), "") | holds(roles.index("target"), "")
    if 2 * is_skipped.sum() >= len(lines):
        return np.zeros(len(lines), np.bool_)  # these are hardly the ends, so the rows are refused
    if is_skipped.any():
        problem = f"skipped {counted(int(is_skipped.sum()), 'row')} without a source or a target"
        warn(f"{problem}; --columns chooses other ends", source.path, int(lines[is_skipped.argmax()]))
    if layout.has_header and max(columns) < len(layout.headings):
        is_header = np.all([holds(at, layout.headings[at]) for at in columns], axis=0)
        if is_header.any() and not (is_header | is_skipped).all():
            note("skipped the header where it is repeated", source.path, int(lines[is_header.argmax()]))
            is_skipped |= is_header
    return is_skipped


def _check_short_rows(source: Source, layout: Layout, rows: Rows, roles: Sequence[str]) -> None:
    """Refuses rows that lack a field. Between separators, it may be there but empty."""
    is_spaced = layout.separator == WHITESPACE
    needed = max(at for at, role in enumerate(roles, 1) if role != SKIP or is_spaced)
    filled = max(at for at, role in enumerate(roles, 1) if role not in (SKIP, TYPE, "weight"))
    short = np.flatnonzero(rows.widths < needed)
    texts = source.data.split(b"\n") if len(short) else []
    for row, line in zip(short.tolist(), rows.lines[short].tolist(), strict=True):
        width = int(rows.widths[row])
        if is_spaced or texts[line - 1].count(layout.separator.encode()) < needed - 1:
            if row == 0 and not layout.has_header and not looks_numeric(rows.fields[0]):
                remedy = "if this line is a title, start it with # or give --header"
            elif width >= filled:
                remedy = f"{option_for(roles[:filled])} reads only what every row has"
            else:
                remedy = "complete it, or give --columns, or --format adjacency-list"
            raise _misfit(source, roles, width, line, remedy)


def _check_long_rows(source: Source, layout: Layout, rows: Rows, starts: Ints, roles: Sequence[str]) -> None:
    """Warns of fields past the last column, and refuses them where the columns may have shifted."""
    width = max(len(roles), len(layout.headings))
    long = np.flatnonzero(rows.widths > width)
    if not len(long):
        return
    extras = rows.fields.take(starts[long] + width).compact()
    may_be_shifted = extras.where(looks_numeric) | (roles[-1] not in ("weight", SKIP))
    remedy = f"{option_for(roles)} ignores further fields"
    if len(long) < len(starts) and roles[-1] != SKIP and may_be_shifted.any():
        row = long[may_be_shifted.argmax()]
        raise _misfit(source, roles, int(rows.widths[row]), int(rows.lines[row]), remedy)
    problem = (
        f"ignored the fields past column {width} in {counted(len(long), 'row')}, such as {quoted(extras[0])}"
    )
    warn(f"{problem}; {option_for(roles)} confirms that", source.path, int(rows.lines[long[0]]))


def _misfit(source: Source, roles: Sequence[str], width: int, line: int, remedy: str) -> InputError:
    shown = " ".join(roles[:12]) + " ..." * (len(roles) > 12)
    return source.error(f"expected {len(roles)} fields ({shown}), found {width}; {remedy}", line)


def _report_comments(source: Source, layout: Layout, rows: Rows, stated: bool | None) -> None:
    """Notes the comments among the rows, and warns of one that looks like a row."""
    after = layout.lines[0].number if layout.has_header else 0
    lines = [*range(max(after + 1, layout.first.number - 3), layout.first.number)]
    lines += rows.comment_lines[:_MOST_COMMENTS].tolist()
    texts = source.data.split(b"\n", lines[-1]) if lines and stated is None and layout.marks else []
    for line in lines if texts else ():
        text = texts[line - 1].decode()
        if is_comment(text) and not is_comment(text, marks=False) and _is_like_row(text, layout):
            remedy = "--no-comments reads such lines as edges, and --comments skips them"
            warn(f"skipped a comment that looks like an edge; {remedy}", source.path, line)
            break
    if len(rows.comment_lines):
        comments = counted(len(rows.comment_lines), "comment line")
        note(f"skipped {comments} among the edges", source.path, int(rows.comment_lines[0]))


def _is_like_row(comment: str, layout: Layout) -> bool:
    """Whether its fields are like those of the first row, which starts with a word as the comment would."""
    cells, first = split_line("x" + comment.strip()[:10_000], layout.separator), layout.sample.rows[0]
    is_header = not layout.has_header and layout.headings
    return not is_header and list(map(looks_numeric, cells)) == list(map(looks_numeric, first))
