"""Joining sparse rows that lie within a distance in the 1-norm, without comparing all pairs."""

from typing import NamedTuple

from idol.arrays.integers import Ints
from idol.support.jit import Kernel, helper


class SparseRows(NamedTuple):
    """Sparse rows, by block and then by norm. Blocks share no column, and rare columns come first."""

    offsets: Ints
    columns: Ints
    values: Ints
    window_ends: Ints  # the first row that is of another block, or whose norm is too large
    user_offsets: Ints  # by column, in ``users``
    users: Ints
    parents: Ints  # the result: a forest
    run_ends: Ints  # from a row up to here, all are known to be joined


@helper
def _root(parents: Ints, row: int) -> int:
    while parents[row] != row:
        parents[row] = parents[parents[row]]
        row = parents[row]
    return row


@helper
def _is_near(rows: SparseRows, first: int, second: int, reach: int) -> bool:
    """Whether two rows are at most ``reach`` apart. Their columns are merged until the reach is used up."""
    a, a_end = rows.offsets[first], rows.offsets[first + 1]
    b, b_end = rows.offsets[second], rows.offsets[second + 1]
    while reach >= 0 and (a < a_end or b < b_end):
        if b == b_end or (a < a_end and rows.columns[a] < rows.columns[b]):
            reach -= abs(rows.values[a])
            a += 1
        elif a == a_end or rows.columns[b] < rows.columns[a]:
            reach -= abs(rows.values[b])
            b += 1
        else:
            reach -= abs(rows.values[a] - rows.values[b])
            a += 1
            b += 1
    return reach >= 0


@helper
def _prefix(rows: SparseRows, row: int, reach: int) -> tuple[int, int]:
    """The end of the first columns, of which a near row must have one, and how many rows use them.

    They are those whose values add up to more than the reach. If all do not, every row counts as a user.
    """
    users = 0
    for entry in range(rows.offsets[row], rows.offsets[row + 1]):
        column = rows.columns[entry]
        users += rows.user_offsets[column + 1] - rows.user_offsets[column]
        reach -= abs(rows.values[entry])
        if reach < 0:
            return entry + 1, users
    return 0, len(rows.parents)


@helper
def _join_if_near(rows: SparseRows, first: int, second: int, reach: int) -> bool:
    root, other = _root(rows.parents, first), _root(rows.parents, second)
    if root != other and not _is_near(rows, first, second, reach):
        return False
    rows.parents[root] = other
    return True


@helper
def _join_users(rows: SparseRows, row: int, prefix_end: int, reach: int) -> None:
    """Try the later rows of the window that have one of the row's first columns."""
    for entry in range(rows.offsets[row], prefix_end):
        column = rows.columns[entry]
        for use in range(rows.user_offsets[column], rows.user_offsets[column + 1]):
            other = int(rows.users[use])
            if row < other < rows.window_ends[row]:
                _join_if_near(rows, row, other, reach)


@helper
def _join_window(rows: SparseRows, row: int, reach: int) -> None:
    """Try all later rows of the window. Once one is joined, the rest of its run is too, and is skipped."""
    other = row + 1
    while other < rows.window_ends[row]:
        if _join_if_near(rows, row, other, reach):
            if rows.run_ends[row] == other:
                rows.run_ends[row] = rows.run_ends[other]
            other = int(rows.run_ends[other])
        else:
            other += 1


@Kernel
def join_near_rows(rows: SparseRows, reach: int) -> None:
    """Join near rows. Each tries those of like norm, or those that share a rare column if they are fewer."""
    for row in range(len(rows.parents) - 1, -1, -1):
        prefix_end, users = _prefix(rows, row, reach)
        if users < rows.window_ends[row] - row:
            _join_users(rows, row, prefix_end, reach)
        else:
            _join_window(rows, row, reach)
    for row in range(len(rows.parents)):
        rows.parents[row] = _root(rows.parents, row)
