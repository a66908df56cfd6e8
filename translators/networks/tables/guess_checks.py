"""Checking a guess at an edge list's columns against all its rows."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from idol.arrays.integers import Ints
from idol.support.errors import InputError, quoted
from idol.support.reporting import warn
from translators.networks.tables.columns import option_for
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
_PUNCTUATION = re.compile(r"[,;|\t()\[\]]|:$|->| [0-9.]+$")

Keys = Mapping[int, Ints]  # by column: numbers that are equal where the cells are


def check_guess(sample: Sample, roles: Sequence[str], keys: Keys) -> None:
    """Warns of the first sign that the columns hold something else."""
    if doubt := next(_doubts(sample, roles, keys), None):
        warn(f"{doubt} (it was read with {option_for(roles)})", sample.path)


def _doubts(sample: Sample, roles: Sequence[str], keys: Keys) -> Iterator[str]:
    source, target = roles.index("source"), roles.index("target")
    ends = f"{sample.name(source)} and {sample.name(target)}"
    sets = {at: _distinct(column) for at, column in keys.items()}
    overlap = _overlap(sets[source], sets[target])[0]
    for other in _OTHER_ROLES.get(sample.width, []):
        first, second = other.index("source"), other.index("target")
        if {first, second} <= sets.keys() and {first, second} != {source, target}:
            share, count = _overlap(sets[first], sets[second])
            is_clear = overlap <= 1 / 3 and share >= max(0.2, 2 * overlap) and count > 1
            if (is_clear and min(len(sets[first]), len(sets[second])) > 2) or (
                count > 50 and share > 1.2 * overlap
            ):
                better = f"{sample.name(first)} and {sample.name(second)}"
                yield f"{better} look more like the ends than {ends}; if they are, give {option_for(other)}"
    settle = "--columns or --format settles it"
    if len({sample.kinds[source], sample.kinds[target]} - {"time"}) > 1 or sample.kinds[source] == "decimal":
        yield f"{ends} do not look like ids of one kind, so they may not be the ends; {settle}"
    for cells in (sample.columns[source], sample.columns[target]):
        marked = list(filter(_PUNCTUATION.search, cells))
        if not overlap and 2 * len(marked) > len(cells):
            yield f"ids like {quoted(marked[0])} may be several fields; use one separator, or give --columns"
    rows = len(keys[source])
    if not overlap and len(sets[source]) == len(sets[target]) == rows >= _FEW_ROWS // 2:
        yield f"no two rows share a node, so this may be a list of names; {settle}"
    if "layer" in roles and 2 * len(sets[roles.index("layer")]) > rows >= 2 * _FEW_ROWS:
        yield f"most rows have a layer of their own; {settle}"
    if "weight" in roles and (problem := _unlike_weights(sample.columns[at := roles.index("weight")])):
        yield f"the weights in {sample.name(at)} {problem}; {settle}"


def _distinct(keys: Ints) -> Ints:
    if (bound := int(keys.max(initial=0)) + 1) > 4 * len(keys):
        return np.unique(keys)
    is_present = np.zeros(bound, np.bool_)
    is_present[keys] = True
    return np.flatnonzero(is_present)


def _overlap(first: Ints, second: Ints) -> tuple[float, int]:
    """The share of all their values that both sets have, and the number of those."""
    fewer, more = sorted((first, second), key=len)
    count = int(np.count_nonzero(more.take(np.searchsorted(more, fewer), mode="clip") == fewer))
    return count / (len(first) + len(second) - count), count


def _unlike_weights(texts: Sequence[str]) -> str | None:
    if sum(is_zero(text) and not is_missing(text) for text in texts) >= max(2, len(texts) / 4):
        return "are often 0, which gives no edge, so they may be classes or a matrix's entries"
    if not texts or not all(re.fullmatch("[0-9]{1,18}", text) for text in texts):
        return None
    values = list(map(int, texts))
    if len(values) > 2 and min(values) > 1800 and max(values) < 2100:
        return "look like years"
    if len(set(values)) >= _FEW_ROWS and values == sorted(values):
        return "only rise, as times or row numbers do"
    return None


def check_first_row(sample: Sample, roles: Sequence[str], keys: Keys, line: int) -> None:
    """Refuses, or warns of, a first row that may be a header which was not recognised."""
    places = [roles.index("source"), roles.index("target")]
    top, below = sample.rows[0], sample.rows[1:]
    if len(below) < 2 or any(len(row) <= max(places) for row in sample.rows):
        return
    remedy = "pass --header to skip it or --no-header to keep it"
    others = {row[at] for row in below for at in places}
    for at in (at for at, role in enumerate(roles) if role in ("source", "target", "layer")):
        column = [cell for row in below for cell in row[at : at + 1]]
        is_word = not looks_numeric(top[at]) and all(map(looks_numeric, (*others, *column)))
        if is_word and not any((keys[each][1:] == keys[at][0]).any() for each in (*places, at)):
            problem = f"only this line has a word, {quoted(top[at])}, for its {roles[at]}"
            raise InputError(f"{problem}; {remedy}", line=line)
    ends = [top[at] for at in places]
    if all(map(looks_numeric, ends)) and any(map(looks_numeric, others)):
        return
    if any((keys[at][1:] == keys[other][0]).any() for at in places for other in places):
        return
    counts = np.bincount(np.concatenate([keys[at] for at in places]))
    lone_rows = int(np.count_nonzero((counts[keys[places[0]]] == 1) & (counts[keys[places[1]]] == 1)))
    is_odd = any(map(is_heading_word, ends)) or set(map(_style, others)).isdisjoint(map(_style, ends))
    if is_odd or (len(below) >= _FEW_ROWS // 2 and lone_rows <= 1 + len(keys[places[0]]) // 50):
        warn(
            f"{' and '.join(map(quoted, ends))} occur in no other row, so this may be a header; {remedy}",
            sample.path,
            line,
        )


def _style(text: str) -> tuple[bool, ...]:
    return text.islower(), text.isupper(), text.isalpha(), text.isdigit(), len(text) == 1
