"""Deciding which nodes or layers an edge list has, and in which order.

Integer ids are sorted by value. Other ids keep the order of the list that declares them, and then that in
which the rows name them.
"""

import re
from collections.abc import Mapping, Sequence
from typing import cast

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints, first_rows, int32s, ranked
from idol.support.errors import InputError, counted, listed, quoted
from idol.support.numbers import parse_number
from idol.support.reporting import note
from idol.support.source import Source
from translators.networks.names import Names, likeness

_MOST_DIGITS = 100  # of an id that is sorted by value
_INT64_DIGITS = 18
_INTEGERS = re.compile(rf"(?:-?[0-9]{{1,{_MOST_DIGITS}}}\n)*")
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
    """The nodes or layers, and the places among them of the ids in each column. Rows stand on ``lines``.

    With ``fill_range``, integer ids may be completed to a range.
    """
    count = len(columns)
    if isinstance(columns[0], Column):
        ids = _row_by_row(cast(Sequence[Column[str]], columns))
        names, places = _number_texts(source, ids, np.repeat(lines, count), kind, declared, fill_range)
        return names, [places[at::count] for at in range(count)]

    values = np.concatenate(cast(Sequence[Ints], columns))
    distinct, places = ranked(values)
    span = None
    if fill_range and not declared:
        span = _range_to_fill(int(distinct[0]), int(distinct[-1]), len(distinct), kind, _path_of(source))
    if span:
        names = Names.numbered(len(span), span.start)
        places = np.subtract(values, span.start, dtype=np.int32)
    elif declared:
        ids = Column(list(map(str, distinct.tolist())), places)
        names, places = _number_texts(source, ids, np.tile(lines, count), kind, declared, fill_range=False)
    else:
        names = Names.of(list(map(str, distinct.tolist())))
    return names, np.split(places, count)


def _row_by_row(columns: Sequence[Column[str]]) -> Column[str]:
    """The cells of all columns in reading order, with a table of just the ids that occur."""
    joined = Column.concatenated(columns)
    if all(column.table is columns[0].table for column in columns):
        joined = joined.compact()
    else:
        joined = joined.distinct()
    by_column = joined.index.reshape(len(columns), -1)
    return Column(joined.table, by_column.T.ravel())


def _number_texts(
    source: Source | None, ids: Column[str], lines: Ints, kind: str, declared: Names | None, fill_range: bool
) -> tuple[Names, Ints]:
    path = _path_of(source)
    _check_present(source, ids, lines, kind)
    texts = _without_float_notation(path, ids.table, kind)
    labels = {}
    if declared:
        labels = dict(zip(_without_float_notation(path, declared.ids, kind), declared.labels, strict=True))
        texts = _with_ids_for_labels(path, texts, labels, kind)
    uses = Column(texts, ids.index)
    undeclared = [text for text in _by_first_use(texts, ids.index) if text not in labels]
    if declared and undeclared:
        note(f"added {counted(len(undeclared), kind)} that the {kind} list lacks: {listed(undeclared)}", path)

    ordered = [*labels, *undeclared]
    if _are_integers(ordered):
        ordered = _sorted_by_value(source, ordered, kind, uses, lines)
        if fill_range:
            ordered = filled_range(ordered, kind, path)
    elif not declared:
        _note_stray_text(path, uses, lines, kind)
        _note_lookalikes(path, ordered, uses, lines, kind)

    place_of_id = dict(zip(ordered, range(len(ordered)), strict=True))
    places = int32s(map(place_of_id.__getitem__, texts))
    names = Names.with_labels(ordered, labels)
    return names, places[ids.index]


def _with_ids_for_labels(
    path: str | None, texts: Sequence[str], labels: Mapping[str, str], kind: str
) -> Sequence[str]:
    """The ids that the texts stand for, if all of them are labels of the list and none is an id."""
    id_of_label = {label: id_ for id_, label in labels.items()}
    are_labels_distinct = len(id_of_label) == len(labels)
    if are_labels_distinct and labels.keys().isdisjoint(texts) and id_of_label.keys() >= set(texts):
        note(f"the edges name {kind}s by the labels of the {kind} list", path)
        return [id_of_label[text] for text in texts]
    return texts


def _by_first_use(texts: Sequence[str], index: Ints) -> list[str]:
    """Each text once, in the order in which the rows first have it."""
    order = np.argsort(first_rows(index)).tolist()
    return list(dict.fromkeys([texts[place] for place in order]))


def natural_order(ids: list[str]) -> list[str]:
    """The ids sorted by value if all are integers, and else as they come."""
    if ids and _are_integers(ids):
        return sorted(ids, key=int)
    return ids


def filled_range(ordered: list[str], kind: str, path: str | None) -> list[str]:
    """The ids with the gaps between them filled, if they are integers and the gaps are few."""
    if not ordered or not _are_integers(ordered):
        return ordered
    spelling = dict(zip(map(int, ordered), ordered, strict=True))
    if len(spelling) < len(ordered):
        return ordered
    span = _range_to_fill(min(spelling), max(spelling), len(spelling), kind, path)
    if span is None:
        return ordered
    return [spelling.get(value) or str(value) for value in span]


def _range_to_fill(lowest: int, highest: int, count: int, kind: str, path: str | None) -> range | None:
    """All of 1..highest, with 0 if that is an id, where the ids fill half of it but not all."""
    if lowest < 0:
        return None
    span = range(min(lowest, 1), highest + 1)
    positive_count = count
    if lowest == 0:
        positive_count -= 1
    if 2 * positive_count < highest or len(span) == count:
        return None
    gaps = len(span) - count
    note(f"the {kind}s are {span.start}..{highest}, of which {gaps:,} have no edge in the file", path)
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
    numbers = ids.map(_number_or_zero)
    places = np.array(numbers.table, np.int64)[numbers.index] - 1
    faulty = np.flatnonzero((places < 0) | (places >= count))
    if len(faulty):
        row = faulty[0]
        raise source.error(f"{quoted(ids[row])} is not a number from 1 to {count:,}", int(lines[row]))
    return places


def _number_or_zero(text: str) -> int:
    if text.isascii() and text.isdigit() and len(text) <= _INT64_DIGITS:
        return int(text)
    return 0


def _path_of(source: Source | None) -> str | None:
    if source is None:
        return None
    return source.path


def _error(source: Source | None, message: str, line: int) -> InputError:
    """An error on that line, unless the rows come from no file or their lines are unknown."""
    if source and line:
        return source.error(message, line)
    return InputError(message)


def _first_line(ids: Column[str], lines: Ints, text: str) -> int:
    return int(lines[ids.where(lambda each: each == text).argmax()])


def _check_present(source: Source | None, ids: Column[str], lines: Ints, kind: str) -> None:
    """Refuses an empty id, and one whose quote is never closed."""
    faulty = {text for text in ids.table if not text or (text[0] == '"' and text.count('"') % 2)}
    if not faulty:
        return
    row = int(ids.where(lambda text: text in faulty).argmax())
    if ids[row]:
        problem = f"the quote in {quoted(ids[row])} is never closed"
    else:
        problem = f"a {kind} is missing; complete the row, or choose other --columns"
    raise _error(source, problem, int(lines[row]))


def _are_integers(texts: Sequence[str]) -> bool:
    joined = "".join(texts)
    if joined.isascii() and joined.isdigit():  # the usual case, and far quicker than the pattern
        return max(map(len, texts)) <= _MOST_DIGITS
    return _INTEGERS.fullmatch("\n".join(texts) + "\n") is not None


def _without_float_notation(path: str | None, texts: Sequence[str], kind: str) -> Sequence[str]:
    """The ids with ``2.0`` written as ``2``, if every id is a whole number."""
    if "." not in "".join(texts):
        return texts
    plain = list(texts)
    for place, text in enumerate(texts):
        if _WHOLE_FLOAT.fullmatch(text):
            plain[place] = str(parse_number(text))
    if not _are_integers(plain):
        return texts
    example = next(text for text in texts if _WHOLE_FLOAT.fullmatch(text))
    note(f"{kind} ids like {quoted(example)} are read as integers", path)
    return plain


def _sorted_by_value(
    source: Source | None, texts: Sequence[str], kind: str, uses: Column[str], lines: Ints
) -> list[str]:
    """The integer ids in order. Two spellings of one number, like 7 and 007, are refused."""
    spelling = dict(zip(map(int, texts), texts, strict=True))
    if len(spelling) < len(texts):
        one = next(text for text in texts if spelling[int(text)] != text)
        other = spelling[int(one)]
        line = max(_first_line(uses, lines, one), _first_line(uses, lines, other))
        problem = f"{quoted(one)} and {quoted(other)} may be one {kind} or two"
        raise _error(source, f"{problem}; spell it one way", line)
    return [spelling[value] for value in sorted(spelling)]


def _note_stray_text(path: str | None, ids: Column[str], lines: Ints, kind: str) -> None:
    """Notes a word among numbers, which is more often a slip than a name."""
    rows = np.flatnonzero(ids.where(lambda text: not text.lstrip("-").isdigit()))
    if 0 < len(rows) <= len(ids) // 4:
        note(f"most {kind} ids are integers, but {quoted(ids[rows[0]])} is not", path, int(lines[rows[0]]))


def _note_lookalikes(
    path: str | None, distinct: Sequence[str], ids: Column[str], lines: Ints, kind: str
) -> None:
    """Notes two ids that look alike. They stay apart, as genes may differ by case alone."""
    spellings: dict[str, str] = {}
    for text in distinct:
        first = spellings.setdefault(likeness(text), text)
        if first != text:
            line = _first_line(ids, lines, text)
            note(f"{quoted(text)} looks like {quoted(first)}, but is read as another {kind}", path, line)
            return
