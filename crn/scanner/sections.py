"""Running the scan kernels over one section, and turning what they find into batches.

A kernel only finds where rates, values and coefficients stand. Each distinct text is then parsed once,
here, and gives None if the grammar must read its lines after all.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from crn.language.assembly import ReactionBatch
from crn.reactions import Flux, Rate, side_rows
from crn.scanner import kernels
from idol.algebra.expression import Expression
from idol.arrays.column import Column
from idol.arrays.integers import Bools, GrowingArray, Ints, int32s
from idol.arrays.multisets import Multisets
from idol.arrays.spans import Interner, line_chunks, span_texts, text_kernel
from idol.language.draft import DeclarationBatch, EquationBatch
from idol.language.quick_parse import QuickParser
from idol.support.errors import LimitError
from idol.support.jit import Kernel
from idol.support.numbers import ONE, ZERO, parse_number
from idol.support.threads import on_threads

_ARBITRARY = re.compile(r"[ \t]*arbitrary\b")

# The entries of the arrays that the kernels fill.
_ROW = (np.int64, kernels.ROW_WIDTH)
_TERM = (np.int64, kernels.TERM_WIDTH)
_SPAN = np.int64
_COUNT = np.int32


class Scanned(NamedTuple):
    batch: Any
    line_count: int
    left_lines: Ints  # the lines that the grammar must read, counted from the section's first
    left_starts: Ints


class _Scan:
    """The bookkeeping that the three sections share: it runs a kernel by chunks, and joins named arrays."""

    def __init__(self, data: bytes, start: int, stop: int) -> None:
        self._data = data
        self._start = start
        self._stop = stop
        self._share_done = 1.0
        self._kept: dict[str, GrowingArray] = defaultdict(GrowingArray)
        self._line_count = 0

    def chunks(
        self, kernel: Kernel[..., Any], *entry_types: DTypeLike, **settings: bool
    ) -> Iterator[tuple[Ints, list[int], list[Ints]]]:
        """For each, its plain rows, the kernel's other counts, and a filled array for each type of entry."""

        def scanned(chunk: tuple[int, int]) -> tuple[int, list[int], list[Ints]]:
            start, stop = chunk
            most_entries = (stop - start) // 2 + 1  # each takes a byte and a separator
            arrays = [np.empty(most_entries, entry_type) for entry_type in (_ROW, *entry_types)]
            run = text_kernel(kernel, self._data)
            counts = run(self._data, start, stop, *settings.values(), *arrays)
            return stop, counts, arrays

        chunks = list(line_chunks(self._data, self._start, self._stop))
        for stop, (line_count, row_count, *counts), (rows, *arrays) in on_threads(scanned, chunks):
            self._share_done = (stop - self._start) / (self._stop - self._start)
            rows = rows[:row_count]
            is_plain = rows[:, kernels.IS_PLAIN] != 0
            self.keep(
                lines=(rows[:, kernels.LINE] + self._line_count).astype(np.int32),
                is_plain=is_plain.view(np.uint8),
            )
            self._line_count += line_count
            if not is_plain.all():
                rows = rows[is_plain]
            yield rows, counts, arrays

    def keep(self, **arrays: Ints) -> None:
        """Append each array to those that were kept under its name."""
        for name, array in arrays.items():
            self._kept[name].extend(array, self._share_done)

    def joined(self, name: str) -> Ints:
        """All that was kept under the name. It can be asked for once."""
        return self._kept.pop(name).values

    def finish(self, is_valid: Bools, first_line: int, build: Callable[[Ints, Bools], object]) -> Scanned:
        """Decide which lines are taken. ``is_valid`` marks the plain rows whose texts could be parsed.

        ``build`` gets the numbers of the lines that are taken, and marks for them among the plain rows.
        """
        lines = self.joined("lines")
        is_plain = self.joined("is_plain").view(np.bool_)
        if is_plain.all() and is_valid.all():
            lines += first_line
            no_lines = lines[:0]
            return Scanned(build(lines, is_valid), self._line_count, no_lines, no_lines)
        is_odd = ~is_plain
        is_odd[is_plain] = ~is_valid
        # An odd line may go on from the line before it, or into the next, so those go with it.
        is_left = is_odd.copy()
        is_left[1:] |= is_odd[:-1]
        is_left[:-1] |= is_odd[1:]
        batch = build(lines[~is_left] + first_line, ~is_left[is_plain])
        left_lines = lines[is_left]
        return Scanned(batch, self._line_count, left_lines, self._line_starts()[left_lines])

    def _line_starts(self) -> Ints:
        codes = np.frombuffer(self._data, np.uint8)
        starts = [np.array([self._start])]
        for start, stop in line_chunks(self._data, self._start, self._stop):
            line_ends = np.flatnonzero(codes[start:stop] == ord("\n"))
            starts.append(start + 1 + line_ends)
        return np.concatenate(starts)


def scan_reactions(data: bytes, start: int, stop: int, first_line: int, names: Interner) -> Scanned:
    scan = _Scan(data, start, stop)
    rate_texts = Interner(data)
    label_texts = Interner(data)
    reaction_count = entry_count = 0
    scan.keep(offsets=int32s([0]))
    for rows, (size,), (spans, counts) in scan.chunks(kernels.scan_reactions, _SPAN, _COUNT):
        side_lengths = rows[:, kernels.REACTANT_COUNT : kernels.PRODUCT_COUNT + 1]
        scan.keep(
            species=names.numbers(spans[:size]),
            counts=counts[:size],
            offsets=np.cumsum(side_lengths, dtype=np.int32) + np.int32(entry_count),
            rates=_numbered(rows, kernels.RATE, rate_texts),
        )
        labelled = np.flatnonzero(rows[:, kernels.LABEL])
        scan.keep(
            labelled=labelled + reaction_count,
            labels=label_texts.numbers(rows[labelled, kernels.LABEL]),
        )
        reaction_count += len(rows)
        entry_count += size
    sides = Multisets(scan.joined("offsets"), scan.joined("species"), scan.joined("counts"))
    read_rate = partial(_rate, QuickParser())
    rates: Column[Any] = Column(list(map(read_rate, rate_texts.texts())), scan.joined("rates"))
    label_table = ["", *(" ".join(text.split()) for text in label_texts.texts())]
    labels = Column(label_table, np.zeros(reaction_count, np.int32))
    labels.index[scan.joined("labelled")] = scan.joined("labels") + 1

    def build(lines: Ints, is_taken: Bools) -> ReactionBatch:
        if is_taken.all():
            return ReactionBatch(lines, names.texts(), sides, rates, labels)
        taken_sides = sides.take(side_rows(np.flatnonzero(is_taken)))
        taken_rates = rates.take(is_taken).compact()
        return ReactionBatch(lines, names.texts(), taken_sides, taken_rates, labels.take(is_taken))

    return scan.finish(rates.where(_is_read), first_line, build)


def scan_declarations(data: bytes, start: int, stop: int, first_line: int, names: Interner) -> Scanned:
    scan = _Scan(data, start, stop)
    value_texts = Interner(data)
    for rows, _, _ in scan.chunks(kernels.scan_declarations):
        scan.keep(
            names=_numbered(rows, kernels.DECLARED_NAME, names),
            values=_numbered(rows, kernels.VALUE, value_texts),
            original_names=rows[:, kernels.ORIGINAL_NAME],
        )
    read_value = partial(_initial_value, QuickParser())
    initial: Column[Any] = Column(list(map(read_value, value_texts.texts())), scan.joined("values"))

    def build(lines: Ints, is_taken: Bools) -> DeclarationBatch:
        original_names = span_texts(data, scan.joined("original_names")[is_taken])
        taken_names = Column(names.texts(), scan.joined("names")[is_taken]).tolist()
        return DeclarationBatch(lines, taken_names, initial.take(is_taken).compact(), original_names)

    return scan.finish(initial.where(_is_read), first_line, build)


def scan_equations(
    data: bytes, start: int, stop: int, first_line: int, names: Interner, is_bare: bool = False
) -> Scanned:
    scan = _Scan(data, start, stop)
    coefficient_texts = Interner(data)
    chunks = scan.chunks(kernels.scan_equations, _TERM, _SPAN, _COUNT, is_bare=is_bare)
    for rows, (term_count, size), (terms, spans, counts) in chunks:
        terms = terms[:term_count]
        scan.keep(
            heads=_numbered(rows, kernels.VARIABLE, names),
            term_counts=rows[:, kernels.TERM_COUNT].astype(np.int32),
            factors=names.numbers(spans[:size]),
            counts=counts[:size],
            lengths=terms[:, kernels.FACTOR_COUNT].astype(np.int32),
            magnitudes=_numbered(terms, kernels.COEFFICIENT, coefficient_texts),
            is_negative=terms[:, kernels.IS_NEGATIVE].astype(np.int8),
        )
    monomials = Multisets.of_lengths(scan.joined("lengths"), scan.joined("factors"), scan.joined("counts"))
    magnitudes = Column(list(map(_magnitude, coefficient_texts.texts())), scan.joined("magnitudes"))
    coefficients = magnitudes.combine(Column([False, True], scan.joined("is_negative")), _signed)
    term_counts = scan.joined("term_counts")
    unread_terms = np.flatnonzero(~magnitudes.where(_is_read))
    unread_rows = np.searchsorted(np.cumsum(term_counts), unread_terms, "right")
    is_valid = np.ones(len(term_counts), np.bool_)
    is_valid[unread_rows] = False

    def build(lines: Ints, is_taken: Bools) -> EquationBatch:
        heads = scan.joined("heads")[is_taken]
        taken_terms = np.flatnonzero(np.repeat(is_taken, term_counts))
        taken_monomials = monomials
        if not is_taken.all():
            taken_monomials = monomials.take(taken_terms)
        taken_coefficients = coefficients.take(taken_terms)
        return EquationBatch(
            lines, names.texts(), heads, term_counts[is_taken], taken_monomials, taken_coefficients, trees={}
        )

    return scan.finish(is_valid, first_line, build)


def _numbered(rows: Ints, column: int, texts: Interner) -> Ints:
    """The numbers of the texts whose spans are in that column."""
    return texts.numbers(rows[:, column].copy())  # its kernel is compiled for contiguous arrays


def _is_read(value: object) -> bool:
    return value is not None


def _signed(magnitude: Fraction | None, is_negative: bool) -> Fraction:
    if magnitude is None:  # its line is not taken
        return ZERO
    if is_negative:
        return -magnitude
    return magnitude


def _number(text: str) -> Fraction | None:
    try:
        return parse_number(text.strip(" \t"))
    except LimitError:  # the grammar reads the line again and says where
        return None


def _magnitude(text: str) -> Fraction | None:
    if not text:
        return ONE
    return _number(text)


def _rate(parser: QuickParser, text: str) -> Rate | None:
    number = _number(text)
    if number is not None:
        return number
    arbitrary = _ARBITRARY.match(text)
    if arbitrary is None:
        return parser.parse(text)
    flux = parser.parse(text[arbitrary.end() :])
    if flux is None:
        return None
    return Flux(flux)


def _initial_value(parser: QuickParser, text: str) -> Expression | None:
    if not text:
        return ZERO
    return parser.parse(text.removeprefix("="))
