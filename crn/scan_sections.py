"""Running the scan kernels over one section, and turning what they find into batches."""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from crn import scan_kernels as kernels
from crn.assembly import ReactionBatch
from crn.reactions import Flux, Rate
from crn.scan_kernels import FIELD_0, FIELD_1, FIELD_2, FIELD_3, IS_PLAIN, LINE, START
from idol.arrays import Bools, Ints, offsets_of
from idol.column import Column
from idol.draft import DeclarationBatch, EquationBatch
from idol.errors import LimitError
from idol.expression import Expression
from idol.multisets import Multisets
from idol.numbers import ONE, ZERO, parse_number
from idol.quick_parse import QuickParser
from idol.spans import Interner, line_chunks, span_texts, text_kernel

_ARBITRARY = re.compile(r"[ \t]*arbitrary\b")


class Scanned(NamedTuple):
    batch: Any
    line_count: int
    left_lines: Ints  # the lines that the grammar must read, counted from the section's first
    left_starts: Ints


class _Scan:
    """The bookkeeping that the three sections share."""

    def __init__(self, data: bytes, start: int, stop: int) -> None:
        self._chunks = list(line_chunks(data, start, stop))
        self.most_entries = max(stop - start for start, stop in self._chunks) // 2 + 1
        self.rows = np.empty((self.most_entries, kernels.ROW_WIDTH), np.int64)
        self.line_count = 0
        self._parts: dict[str, list[Ints]] = {}

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return iter(self._chunks)

    def plain_rows(self, lines: int, used: int) -> Ints:
        rows = self.rows[:used]
        is_plain = rows[:, IS_PLAIN] != 0
        self.keep(lines=(rows[:, LINE] + self.line_count).astype(np.int32), starts=rows[:, START].copy())
        self._parts.setdefault("is_plain", []).append(is_plain.view(np.uint8))
        self.line_count += lines
        return rows if is_plain.all() else rows[is_plain]

    def keep(self, **arrays: Ints) -> None:
        for name, array in arrays.items():
            self._parts.setdefault(name, []).append(array)

    def joined(self, name: str) -> Ints:
        return np.concatenate(self._parts.pop(name))

    def finish(self, is_valid: Bools, first_line: int, build: Callable[[Ints, Bools], object]) -> Scanned:
        """``build`` gets the numbers of the lines that are taken, and marks for them among the plain rows."""
        lines, is_plain = self.joined("lines"), self.joined("is_plain").view(np.bool_)
        is_odd = ~is_plain
        is_odd[is_plain] = ~is_valid
        # An odd line may go on from the line before it, or into the next, so those go with it.
        is_left = is_odd.copy()
        is_left[1:] |= is_odd[:-1]
        is_left[:-1] |= is_odd[1:]
        batch = build(lines[~is_left] + first_line, ~is_left[is_plain])
        return Scanned(batch, self.line_count, lines[is_left], self.joined("starts")[is_left])


def scan_reactions(data: bytes, start: int, stop: int, first_line: int) -> Scanned:
    scan = _Scan(data, start, stop)
    names, rate_texts, label_texts = Interner(data), Interner(data), Interner(data)
    spans, counts = np.empty(scan.most_entries, np.int64), np.empty(scan.most_entries, np.int32)
    for begin, end in scan:
        lines, used, size = text_kernel(kernels.scan_reactions, data)(
            data, begin, end, scan.rows, spans, counts
        )
        rows = scan.plain_rows(lines, used)
        scan.keep(
            species=names.numbers(spans[:size]),
            counts=counts[:size].copy(),
            lengths=rows[:, FIELD_0 : FIELD_1 + 1].astype(np.int32).ravel(),
            rates=rate_texts.numbers(rows[:, FIELD_2].copy()),
            labels=label_texts.numbers(rows[:, FIELD_3].copy()),
        )
    sides = Multisets(offsets_of(scan.joined("lengths")), scan.joined("species"), scan.joined("counts"))
    rates: Column[Any] = Column(
        list(map(partial(_rate, QuickParser()), rate_texts.texts())), scan.joined("rates")
    )
    labels = Column([" ".join(text.split()) for text in label_texts.texts()], scan.joined("labels"))

    def build(lines: Ints, is_taken: Bools) -> ReactionBatch:
        if is_taken.all():
            return ReactionBatch(lines, names.texts(), sides, rates, labels)
        taken = sides.take(np.flatnonzero(np.repeat(is_taken, 2)))
        return ReactionBatch(
            lines, names.texts(), taken, rates.take(is_taken).compact(), labels.take(is_taken)
        )

    return scan.finish(rates.where(_is_read), first_line, build)


def scan_declarations(data: bytes, start: int, stop: int, first_line: int) -> Scanned:
    scan = _Scan(data, start, stop)
    value_texts = Interner(data)
    for begin, end in scan:
        rows = scan.plain_rows(*text_kernel(kernels.scan_declarations, data)(data, begin, end, scan.rows))
        values = value_texts.numbers(rows[:, FIELD_1].copy())
        scan.keep(names=rows[:, FIELD_0].copy(), values=values, original_names=rows[:, FIELD_2].copy())
    read_value = partial(_initial_value, QuickParser())
    initial: Column[Any] = Column(list(map(read_value, value_texts.texts())), scan.joined("values"))
    names = span_texts(data, scan.joined("names"))

    def build(lines: Ints, is_taken: Bools) -> DeclarationBatch:
        original_names = span_texts(data, scan.joined("original_names")[is_taken])
        taken_names = list(compress(names, is_taken.tolist()))
        return DeclarationBatch(lines, taken_names, initial.take(is_taken).compact(), original_names)

    return scan.finish(initial.where(_is_read), first_line, build)


def scan_equations(data: bytes, start: int, stop: int, first_line: int, is_bare: bool = False) -> Scanned:
    scan = _Scan(data, start, stop)
    names, numbers = Interner(data), Interner(data)
    spans, counts = np.empty(scan.most_entries, np.int64), np.empty(scan.most_entries, np.int32)
    terms = np.empty((scan.most_entries, 3), np.int64)
    for begin, end in scan:
        lines, used, term_count, size = text_kernel(kernels.scan_equations, data)(
            data, begin, end, is_bare, scan.rows, terms, spans, counts
        )
        rows = scan.plain_rows(lines, used)
        texts, is_negative, lengths = terms[:term_count].T
        scan.keep(
            heads=names.numbers(rows[:, FIELD_0].copy()),
            term_counts=rows[:, FIELD_1].astype(np.int32),
            factors=names.numbers(spans[:size]),
            counts=counts[:size].copy(),
            lengths=lengths.astype(np.int32),
            numbers=numbers.numbers(texts.copy()),
            is_negative=is_negative.astype(np.int8),
        )
    monomials = Multisets(offsets_of(scan.joined("lengths")), scan.joined("factors"), scan.joined("counts"))
    sizes = Column([_number(text) if text else ONE for text in numbers.texts()], scan.joined("numbers"))
    coefficients = sizes.combine(Column([False, True], scan.joined("is_negative")), _signed)
    term_counts = scan.joined("term_counts")
    is_valid = np.ones(len(term_counts), np.bool_)
    is_valid[np.searchsorted(np.cumsum(term_counts), np.flatnonzero(~sizes.where(_is_read)), "right")] = False

    def build(lines: Ints, is_taken: Bools) -> EquationBatch:
        heads, taken = scan.joined("heads")[is_taken], np.flatnonzero(np.repeat(is_taken, term_counts))
        factors = monomials if is_taken.all() else monomials.take(taken)
        return EquationBatch(
            lines, names.texts(), heads, term_counts[is_taken], factors, coefficients.take(taken), {}
        )

    return scan.finish(is_valid, first_line, build)


def _is_read(value: object) -> bool:
    return value is not None


def _signed(size: Fraction | None, is_negative: bool) -> Fraction:
    return ZERO if size is None else -size if is_negative else size


def _number(text: str) -> Fraction | None:
    try:
        return parse_number(text.strip(" \t"))
    except LimitError:  # the grammar reads the line again and says where
        return None


def _rate(parser: QuickParser, text: str) -> Rate | None:
    if (number := _number(text)) is not None:
        return number
    if arbitrary := _ARBITRARY.match(text):
        flux = parser.parse(text[arbitrary.end() :])
        return None if flux is None else Flux(flux)
    return parser.parse(text)


def _initial_value(parser: QuickParser, text: str) -> Expression | None:
    return parser.parse(text[1:]) if text else ZERO
