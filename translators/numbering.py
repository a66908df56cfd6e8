"""Deciding which nodes or layers an edge list has, and in which order."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from idol.arrays import Ints, first_rows, int32s
from idol.column import Column
from idol.errors import counted, listed, quoted
from idol.numbers import parse_number
from idol.reporting import note
from idol.source import Source
from translators.network import Names

_INTEGERS = re.compile(r"(?:-?[0-9]{1,100}\n)*")
# How MATLAB, numpy and data frames write whole numbers.
_WHOLE_FLOAT = re.compile(r"-?[0-9]{1,30}(?:\.0+|\.[0-9]{1,30}[eE]\+?[0-9]{1,2})")


def number_ids(
    source: Source, ids: Column[str], lines: Ints, kind: str, declared: Names | None, fill_range: bool
) -> tuple[Names, Ints]:
    """The nodes or layers, and the place among them of each of ``ids``, which stands on ``lines``."""
    ids = ids.compact()
    _check_present(source, ids, lines, kind)
    texts = _without_float_notation(source, ids.table, kind)
    in_order = np.argsort(first_rows(ids.index)).tolist()
    occurring = dict.fromkeys([texts[place] for place in in_order], "")
    labels = occurring
    if declared:
        labels = dict(zip(_without_float_notation(source, declared.ids, kind), declared.labels, strict=True))
        if extra := [text for text in occurring if text not in labels]:
            note(
                f"added {counted(len(extra), kind)} that the {kind} list lacks: {listed(extra)}", source.path
            )
            labels |= dict.fromkeys(extra, "")
    ordered = list(labels)
    if _are_integers(ordered):
        ordered = _by_value(
            source, ordered, kind, fill_range and not declared, Column(texts, ids.index), lines
        )
    elif not declared:
        _note_stray_text(source, Column(texts, ids.index), lines, kind)
        _note_lookalikes(source, ordered, Column(texts, ids.index), lines, kind)
    places = dict(zip(ordered, range(len(ordered)), strict=True))
    names = Names(ordered, [labels.get(text, "") for text in ordered])
    return names, int32s(map(places.__getitem__, texts))[ids.index]


def _check_present(source: Source, ids: Column[str], lines: Ints, kind: str) -> None:
    faulty = [text for text in ids.table if not text or (text[0] == '"' and text.count('"') % 2)]
    if faulty:
        row = int(ids.where(set(faulty).__contains__).argmax())
        problem = f"the quote in {quoted(ids[row])} is never closed" if ids[row] else f"a {kind} is missing"
        raise source.error(problem, int(lines[row]))


def _are_integers(texts: Sequence[str]) -> bool:
    joined = "".join(texts)
    if joined.isascii() and joined.isdigit():
        return max(map(len, texts)) <= 100
    return _INTEGERS.fullmatch("\n".join(texts) + "\n") is not None


def _without_float_notation(source: Source, texts: Sequence[str], kind: str) -> Sequence[str]:
    """``2.0`` is node 2, but only where every id is a whole number."""
    if "." not in "".join(texts):
        return texts
    values = [parse_number(text) if _WHOLE_FLOAT.fullmatch(text) else None for text in texts]
    plain = [text if value is None else str(value) for text, value in zip(texts, values, strict=True)]
    if not _are_integers(plain):
        return texts
    example = next(text for text, value in zip(texts, values, strict=True) if value is not None)
    note(f"{kind} ids like {quoted(example)} are read as integers", source.path)
    return plain


def _by_value(
    source: Source, texts: Sequence[str], kind: str, fill_range: bool, uses: Column[str], lines: Ints
) -> list[str]:
    spelling = dict(zip(map(int, texts), texts, strict=True))
    if len(spelling) < len(texts):
        text = next(text for text in texts if spelling[int(text)] != text)
        pair = (text, spelling[int(text)])
        line = max(int(lines[uses.where(each.__eq__).argmax()]) for each in pair)
        raise source.error(
            f"{quoted(pair[0])} and {quoted(pair[1])} may be one {kind} or two; spell it one way", line
        )
    lowest, highest = min(spelling), max(spelling)
    first = 0 if lowest == 0 else 1
    missing = highest - first + 1 - len(spelling)
    if fill_range and lowest >= 0 and missing and 2 * (len(spelling) - (lowest == 0)) >= highest:
        note(
            f"the {kind}s are {first}..{highest}, of which {missing:,} have no edge in the file", source.path
        )
        return [spelling.get(value) or str(value) for value in range(first, highest + 1)]
    return [spelling[value] for value in sorted(spelling)]


def _note_stray_text(source: Source, ids: Column[str], lines: Ints, kind: str) -> None:
    """A word among numbers is more often a slip than a name."""
    rows = np.flatnonzero(ids.where(lambda text: not text.lstrip("-").isdigit()))
    if 0 < len(rows) <= len(ids) // 4:
        note(
            f"most {kind} ids are integers, but {quoted(ids[rows[0]])} is not",
            source.path,
            int(lines[rows[0]]),
        )


def _note_lookalikes(
    source: Source, distinct: Sequence[str], ids: Column[str], lines: Ints, kind: str
) -> None:
    """They stay apart, as genes may differ by case alone."""
    spellings: dict[str, str] = {}
    for text in distinct:
        first = spellings.setdefault(unicodedata.normalize("NFKC", text).casefold().rstrip(".,;"), text)
        if first != text:
            line = int(lines[ids.where(text.__eq__).argmax()])
            note(
                f"{quoted(text)} looks like {quoted(first)}, but is read as another {kind}", source.path, line
            )
            return
