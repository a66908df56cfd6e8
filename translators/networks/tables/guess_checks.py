"""Checking a guess at an edge list's columns against all its rows."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Ints
from idol.support.errors import InputError, quoted
from idol.support.reporting import warn
from translators.networks.tables.columns import end_places, option_for
from translators.networks.tables.headings import is_heading_word
from translators.networks.tables.sample import Sample, is_missing, is_zero, looks_numeric

# The other orders in which people write so many columns.
_OTHER_ROLES: dict[int, list[tuple[str, ...]]] = {
    3: [("layer", "source", "target"), ("source", "layer", "target")],
    4: [
        ("source", "layer", "target", "target_layer"),
        ("source", "target", "layer", "weight"),
        ("skip", "skip", "source", "target"),
    ],
    5: [("source", "target", "weight"), ("layer", "source", "target", "weight")],
}
_FEW_ROWS = 10
_MANY_SHARED_IDS = 50
_ROWS_PER_LONE_EDGE = 50  # where edges that touch no other are rarer than this, one in the first row is odd
_YEARS = range(1801, 2100)
_PUNCTUATION = re.compile(r"[,;|\t()\[\]]|:$|->| [0-9.]+$")
_SETTLE = "--columns or --format settles it"
_HEADER_REMEDY = "pass --header to skip it or --no-header to keep it"

Keys = Mapping[int, Ints]  # by column: numbers that are equal where the cells are


class _Overlap(NamedTuple):
    """The values that two columns have in common."""

    size: int
    share: float  # of the values that either has


def check_guess(sample: Sample, roles: Sequence[str], keys: Keys) -> None:
    """Warns of the first sign that the columns hold something else."""
    if doubt := next(_doubts(sample, roles, keys), None):
        warn(f"{doubt} (it was read with {option_for(roles)})", sample.path)


def _doubts(sample: Sample, roles: Sequence[str], keys: Keys) -> Iterator[str]:
    source, target = end_places(roles)
    ends = sample.names(source, target)
    row_count = len(keys[source])
    values = {at: _distinct(column) for at, column in keys.items()}
    overlap = _overlap(values[source], values[target])

    for other_roles in _OTHER_ROLES.get(sample.width, []):
        first, second = end_places(other_roles)
        if first not in values or second not in values or {first, second} == {source, target}:
            continue
        if _are_better_ends(values[first], values[second], overlap):
            better = sample.names(first, second)
            yield f"{better} look more like the ends than {ends}; if they are, give {option_for(other_roles)}"

    kinds = {sample.kinds[source], sample.kinds[target]} - {"time"}  # long ids may look like times
    if len(kinds) > 1 or sample.kinds[source] == "decimal":
        yield f"{ends} do not look like ids of one kind, so they may not be the ends; {_SETTLE}"

    if not overlap.size:
        for cells in (sample.columns[source], sample.columns[target]):
            marked = [cell for cell in cells if _PUNCTUATION.search(cell)]
            if 2 * len(marked) > len(cells):
                remedy = "use one separator, or give --columns"
                yield f"ids like {quoted(marked[0])} may be several fields; {remedy}"
        has_no_repeats = len(values[source]) == len(values[target]) == row_count
        if has_no_repeats and row_count >= _FEW_ROWS // 2:
            yield f"no two rows share a node, so this may be a list of names; {_SETTLE}"

    if "layer" in roles:
        layer_count = len(values[roles.index("layer")])
        if 2 * layer_count > row_count and row_count >= 2 * _FEW_ROWS:
            yield f"most rows have a layer of their own; {_SETTLE}"

    if "weight" in roles:
        weight = roles.index("weight")
        if problem := _unlike_weights(sample.columns[weight]):
            yield f"the weights in {sample.name(weight)} {problem}; {_SETTLE}"


def _distinct(keys: Ints) -> Ints:
    """The keys, sorted and each once. Marking them is quicker than sorting, unless they are far apart."""
    bound = int(keys.max(initial=0)) + 1
    if bound > 4 * len(keys):
        return np.unique(keys)
    is_present = np.zeros(bound, np.bool_)
    is_present[keys] = True
    return np.flatnonzero(is_present)


def _overlap(first: Ints, second: Ints) -> _Overlap:
    """The overlap of two sorted sets."""
    fewer, more = sorted((first, second), key=len)
    nearest = more.take(np.searchsorted(more, fewer), mode="clip")
    size = int(np.count_nonzero(nearest == fewer))
    return _Overlap(size, size / (len(first) + len(second) - size))


def _are_better_ends(first: Ints, second: Ints, chosen: _Overlap) -> bool:
    """Whether two sets of values overlap clearly more than those of the chosen ends."""
    overlap = _overlap(first, second)
    if overlap.size > _MANY_SHARED_IDS and overlap.share > 1.2 * chosen.share:
        return True
    # A few values may overlap by chance, so the difference has to be large.
    is_far_better = chosen.share <= 1 / 3 and overlap.share >= max(0.2, 2 * chosen.share)
    return is_far_better and overlap.size > 1 and min(len(first), len(second)) > 2


def _unlike_weights(texts: Sequence[str]) -> str | None:
    """Why these are hardly weights, as the end of a sentence about them."""
    zeros = [text for text in texts if is_zero(text) and not is_missing(text)]
    if len(zeros) >= max(2, len(texts) / 4):
        return "are often 0, which gives no edge, so they may be classes or a matrix's entries"
    if not texts or not all(re.fullmatch("[0-9]{1,18}", text) for text in texts):
        return None
    values = list(map(int, texts))
    if len(values) > 2 and all(value in _YEARS for value in values):
        return "look like years"
    if len(set(values)) >= _FEW_ROWS and values == sorted(values):
        return "only rise, as times or row numbers do"
    return None


def check_first_row(sample: Sample, roles: Sequence[str], keys: Keys, line: int) -> None:
    """Refuses, or warns of, a first row that may be a header which was not recognised."""
    ends = end_places(roles)
    top, *below = sample.rows
    if len(below) < 2 or any(len(row) <= max(ends) for row in sample.rows):
        return
    top_ids = [top[at] for at in ends]
    other_ids = {row[at] for row in below for at in ends}
    _refuse_lone_word(sample, roles, keys, other_ids, line)

    if all(map(looks_numeric, top_ids)) and any(map(looks_numeric, other_ids)):
        return
    if any(_recurs(keys, at, ends) for at in ends):
        return
    lone_rows = _count_lone_rows(keys, ends)
    row_count = len(keys[ends[0]])
    is_rare = len(below) >= _FEW_ROWS // 2 and lone_rows <= 1 + row_count // _ROWS_PER_LONE_EDGE
    has_own_style = set(map(_style, other_ids)).isdisjoint(map(_style, top_ids))
    if is_rare or has_own_style or any(map(is_heading_word, top_ids)):
        problem = f"{' and '.join(map(quoted, top_ids))} occur in no other row, so this may be a header"
        warn(f"{problem}; {_HEADER_REMEDY}", sample.path, line)


def _refuse_lone_word(
    sample: Sample, roles: Sequence[str], keys: Keys, other_ids: set[str], line: int
) -> None:
    """Refuses a word in the first row that heads a column of numbered nodes or layers, and never recurs."""
    top, *below = sample.rows
    for at, role in enumerate(roles):
        if role not in ("source", "target", "layer") or looks_numeric(top[at]):
            continue
        column = [row[at] for row in below if at < len(row)]
        are_others_numbers = all(map(looks_numeric, (*other_ids, *column)))
        if are_others_numbers and not _recurs(keys, at, (*end_places(roles), at)):
            problem = f"only this line has a word, {quoted(top[at])}, for its {role}"
            raise InputError(f"{problem}; {_HEADER_REMEDY}", line=line)


def _recurs(keys: Keys, at: int, columns: Sequence[int]) -> bool:
    """Whether the first row's cell in column ``at`` occurs in a later row, in one of these columns."""
    first_key = keys[at][0]
    return any((keys[column][1:] == first_key).any() for column in columns)


def _count_lone_rows(keys: Keys, ends: tuple[int, int]) -> int:
    """How many edges touch no other."""
    sources, targets = (keys[at] for at in ends)
    degrees = np.bincount(np.concatenate([sources, targets]))
    return int(np.count_nonzero((degrees[sources] == 1) & (degrees[targets] == 1)))


def _style(text: str) -> tuple[bool, ...]:
    return text.islower(), text.isupper(), text.isalpha(), text.isdigit(), len(text) == 1
