"""Deciding which nodes or layers an edge list has, and in which order."""

import re
from collections.abc import Sequence
from typing import cast

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints, first_rows, int32s, ranked
from idol.support.errors import InputError, counted, listed, quoted
from idol.support.numbers import parse_number
from idol.support.reporting import note
from idol.support.source import Source
from translators.networks.names import Names, likeness

_INTEGERS = re.compile(r"(?:-?[0-9]{1,100}\n)*")
# How MATLAB, numpy and data frames write whole numbers.
_WHOLE_FLOAT = re.compile(r"-?[0-9]{1,30}(?:\.0+|\.[0-9]{1,30}[eE]\+?[0-9]{1,2})")


Ids = Column[str] | Ints  # as text, or as integers in their plain spelling


def number_ids(
    source: Source | None,
    columns: Sequence[Ids],
    lines: Ints,
    kind: str,
    declared: Names | None,
    fill_range: bool,
) -> tuple[Names, list[Ints]]:
    """The nodes or layers, and the places among them of the ids in each column. Rows stand on ``lines``."""
    path = source.path if source else None
    if texts := [column for column in columns if isinstance(column, Column)]:
        both = Column.concatenated(texts)
        both = both.compact() if all(each.table is texts[0].table for each in texts) else both.distinct()
        ids = Column(both.table, both.index.reshape(len(texts), -1).T.ravel())
        names, places = _number_texts(source, ids, np.repeat(lines, len(texts)), kind, declared, fill_range)
        return names, [places[at :: len(texts)] for at in range(len(texts))]
    values = np.concatenate(cast(Sequence[Ints], columns))
    distinct, places = ranked(values)
    if declared:
        ids = Column(list(map(str, distinct.tolist())), places)
        names, places = _number_texts(source, ids, np.tile(lines, len(columns)), kind, declared, False)
    elif span := fill_range and _range_of(int(distinct[0]), int(distinct[-1]), len(distinct), kind, path):
        names, places = Names.numbered(len(span), span.start), np.subtract(values, span.start, dtype=np.int32)
    else:
        names = Names.of(list(map(str, distinct.tolist())))
    return names, np.split(places, len(columns))


def _number_texts(
    source: Source | None, ids: Column[str], lines: Ints, kind: str, declared: Names | None, fill_range: bool
) -> tuple[Names, Ints]:
    path = source.path if source else None
    _check_present(source, ids, lines, kind)
    texts = _without_float_notation(path, ids.table, kind)
    labels = {}
    if declared:
        labels = dict(zip(_without_float_notation(path, declared.ids, kind), declared.labels, strict=True))
        by_label = {label: id_ for id_, label in labels.items()}
        if len(by_label) == len(labels) and labels.keys().isdisjoint(texts) and by_label.keys() >= set(texts):
            note(f"the edges name {kind}s by the labels of the {kind} list", path)
            texts = [by_label[text] for text in texts]
    occurring = dict.fromkeys([texts[place] for place in np.argsort(first_rows(ids.index)).tolist()])
    extra = [text for text in occurring if text not in labels]
    if declared and extra:
        note(f"added {counted(len(extra), kind)} that the {kind} list lacks: {listed(extra)}", path)
    ordered, uses = [*labels, *extra], Column(texts, ids.index)
    if _are_integers(ordered):
        ordered = _by_value(source, ordered, kind, uses, lines)
        ordered = filled_range(ordered, kind, path) if fill_range else ordered
    elif not declared:
        _note_stray_text(path, uses, lines, kind)
        _note_lookalikes(path, ordered, uses, lines, kind)
    places = dict(zip(ordered, range(len(ordered)), strict=True))
    names = Names(ordered, [labels.get(text, "") for text in ordered])
    return names, int32s(map(places.__getitem__, texts))[ids.index]


def natural_order(ids: list[str]) -> list[str]:
    """The ids sorted by value if all are integers, and else as they come."""
    return sorted(ids, key=int) if ids and _are_integers(ids) else ids


def filled_range(ordered: list[str], kind: str, path: str | None) -> list[str]:
    if not ordered or not _are_integers(ordered):
        return ordered
    spelling = dict(zip(map(int, ordered), ordered, strict=True))
    span = len(spelling) == len(ordered) and _range_of(
        min(spelling), max(spelling), len(spelling), kind, path
    )
    return [spelling.get(value) or str(value) for value in span] if span else ordered


def _range_of(lowest: int, highest: int, count: int, kind: str, path: str | None) -> range | None:
    """All of 1..highest, if the ids fill half of it but not all."""
    span = range(0 if lowest == 0 else 1, highest + 1)
    if lowest < 0 or 2 * (count - (lowest == 0)) < highest or len(span) == count:
        return None
    note(
        f"the {kind}s are {span.start}..{highest}, of which {len(span) - count:,} have no edge in the file",
        path,
    )
    return span


def two_modes(
    rows: Sequence[str], columns: Sequence[str], path: str | None
) -> tuple[Sequence[str], Sequence[str]]:
    """The ids of two kinds of node, with the prefixes r and c if both kinds use the same."""
    if set(rows).isdisjoint(columns):
        return rows, columns
    note("the two kinds of node use the same ids, so these get the prefixes r and c", path)
    return [f"r{name}" for name in rows], [f"c{name}" for name in columns]


def vertex_numbers(source: Source, ids: Column[str], lines: Ints, count: int) -> Ints:
    """The places from 0 of ids that must lie in 1..count."""
    numbers = ids.map(lambda text: int(text) if text.isascii() and text.isdigit() and len(text) < 19 else 0)
    places = np.array(numbers.table, np.int64)[numbers.index] - 1
    if len(faulty := np.flatnonzero((places < 0) | (places >= count))):
        raise source.error(
            f"{quoted(ids[faulty[0]])} is not a number from 1 to {count:,}", int(lines[faulty[0]])
        )
    return places


def _error(source: Source | None, message: str, line: int) -> InputError:
    return source.error(message, line) if source and line else InputError(message)


def _check_present(source: Source | None, ids: Column[str], lines: Ints, kind: str) -> None:
    faulty = [text for text in ids.table if not text or (text[0] == '"' and text.count('"') % 2)]
    if faulty:
        row = int(ids.where(set(faulty).__contains__).argmax())
        problem = f"the quote in {quoted(ids[row])} is never closed" if ids[row] else f"a {kind} is missing"
        problem += "" if ids[row] else "; complete the row, or choose other --columns"
        raise _error(source, problem, int(lines[row]))


def _are_integers(texts: Sequence[str]) -> bool:
    joined = "".join(texts)
    if joined.isascii() and joined.isdigit():
        return max(map(len, texts)) <= 100
    return _INTEGERS.fullmatch("\n".join(texts) + "\n") is not None


def _without_float_notation(path: str | None, texts: Sequence[str], kind: str) -> Sequence[str]:
    """The ids with ``2.0`` written as ``2``, if every id is a whole number."""
    if "." not in "".join(texts):
        return texts
    values = [parse_number(text) if _WHOLE_FLOAT.fullmatch(text) else None for text in texts]
    plain = [text if value is None else str(value) for text, value in zip(texts, values, strict=True)]
    if not _are_integers(plain):
        return texts
    example = next(text for text, value in zip(texts, values, strict=True) if value is not None)
    note(f"{kind} ids like {quoted(example)} are read as integers", path)
    return plain


def _by_value(
    source: Source | None, texts: Sequence[str], kind: str, uses: Column[str], lines: Ints
) -> list[str]:
    spelling = dict(zip(map(int, texts), texts, strict=True))
    if len(spelling) < len(texts):
        text = next(text for text in texts if spelling[int(text)] != text)
        pair = (text, spelling[int(text)])
        line = max(int(lines[uses.where(each.__eq__).argmax()]) for each in pair)
        both = " and ".join(map(quoted, pair))
        raise _error(source, f"{both} may be one {kind} or two; spell it one way", line)
    return [spelling[value] for value in sorted(spelling)]


def _note_stray_text(path: str | None, ids: Column[str], lines: Ints, kind: str) -> None:
    """Note a word among numbers, which is more often a slip than a name."""
    rows = np.flatnonzero(ids.where(lambda text: not text.lstrip("-").isdigit()))
    if 0 < len(rows) <= len(ids) // 4:
        note(f"most {kind} ids are integers, but {quoted(ids[rows[0]])} is not", path, int(lines[rows[0]]))


def _note_lookalikes(
    path: str | None, distinct: Sequence[str], ids: Column[str], lines: Ints, kind: str
) -> None:
    """Note two ids that look alike. They stay apart, as genes may differ by case alone."""
    spellings: dict[str, str] = {}
    for text in distinct:
        first = spellings.setdefault(likeness(text), text)
        if first != text:
            line = int(lines[ids.where(text.__eq__).argmax()])
            note(f"{quoted(text)} looks like {quoted(first)}, but is read as another {kind}", path, line)
            return
