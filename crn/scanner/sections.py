"""Running the scan kernels over one section, and turning what they find into batches."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from crn.language.assembly import ReactionBatch
from crn.reactions import Flux, Rate
from crn.scanner import kernels
from crn.scanner.kernels import FIELD_0, FIELD_1, FIELD_2, FIELD_3, IS_PLAIN, LINE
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


class Scanned(NamedTuple):
    batch: Any
    line_count: int
    left_lines: Ints  # the lines that the grammar must read, counted from the section's first
    left_starts: Ints


class _Scan:
    """The bookkeeping that the three sections share."""

    def __init__(self, data: bytes, start: int, stop: int) -> None:
        self._data, self._start, self._stop = data, start, stop
        self._share_done = 1.0
        self._kept: dict[str, GrowingArray] = defaultdict(GrowingArray)
        self.line_count = 0

    def chunks(
        self, kernel: Kernel[..., Any], *entries: DTypeLike, **settings: bool
    ) -> Iterator[tuple[Any, list[int], list[Ints]]]:
        """For each, its plain rows, the kernel's other counts, and a filled array for each type of entry."""

        def scanned(chunk: tuple[int, int]) -> tuple[int, list[int], list[Ints]]:
            most = (chunk[1] - chunk[0]) // 2 + 1
            arrays = [np.empty(most, entry) for entry in ((np.int64, kernels.ROW_WIDTH), *entries)]
            counts = text_kernel(kernel, self._data)(self._data, *chunk, *settings.values(), *arrays)
            return chunk[1], counts, arrays

        chunks = list(line_chunks(self._data, self._start, self._stop))
        for end, (lines, used, *counts), (rows, *arrays) in on_threads(scanned, chunks):
            self._share_done = (end - self._start) / (self._stop - self._start)
            rows = rows[:used]
            is_plain = rows[:, IS_PLAIN] != 0
            self.keep(
                lines=(rows[:, LINE] + self.line_count).astype(np.int32),
                is_plain=is_plain.view(np.uint8),
            )
            self.line_count += lines
            yield rows if is_plain.all() else rows[is_plain], counts, arrays

    def keep(self, **arrays: Ints) -> None:
        for name, array in arrays.items():
            self._kept[name].extend(array, self._share_done)

    def joined(self, name: str) -> Ints:
        return self._kept.pop(name).values

    def finish(self, is_valid: Bools, first_line: int, build: Callable[[Ints, Bools], object]) -> Scanned:
        """``build`` gets the numbers of the lines that are taken, and marks for them among the plain rows."""
        lines, is_plain = self.joined("lines"), self.joined("is_plain").view(np.bool_)
        if is_plain.all() and is_valid.all():
            return Scanned(
                build(np.add(lines, first_line, out=lines), is_valid), self.line_count, lines[:0], lines[:0]
            )
        is_odd = ~is_plain
        is_odd[is_plain] = ~is_valid
        # An odd line may go on from the line before it, or into the next, so those go with it.
        is_left = is_odd.copy()
        is_left[1:] |= is_odd[:-1]
        is_left[:-1] |= is_odd[1:]
        batch = build(lines[~is_left] + first_line, ~is_left[is_plain])
        return Scanned(batch, self.line_count, lines[is_left], self._starts(lines[is_left]))

    def _starts(self, lines: Ints) -> Ints:
        """Where those lines start."""
        starts, codes = [np.array([self._start])], np.frombuffer(self._data, np.uint8)
        for start, stop in line_chunks(self._data, self._start, self._stop):
            starts.append(start + 1 + np.flatnonzero(codes[start:stop] == ord("\n")))
        return np.concatenate(starts)[lines]


def scan_reactions(data: bytes, start: int, stop: int, first_line: int, names: Interner) -> Scanned:
    scan = _Scan(data, start, stop)
    rate_texts, label_texts, count, entries = Interner(data), Interner(data), 0, 0
    scan.keep(offsets=int32s([0]))
    for rows, (size,), (spans, counts) in scan.chunks(kernels.scan_reactions, np.int64, np.int32):
        scan.keep(
            species=names.numbers(spans[:size]),
            counts=counts[:size],
            offsets=np.cumsum(rows[:, FIELD_0 : FIELD_1 + 1], dtype=np.int32) + np.int32(entries),
            rates=rate_texts.numbers(rows[:, FIELD_2].copy()),
        )
        labelled = np.flatnonzero(rows[:, FIELD_3])
        scan.keep(labelled=labelled + count, labels=label_texts.numbers(rows[labelled, FIELD_3]))
        count, entries = count + len(rows), entries + size
    sides = Multisets(scan.joined("offsets"), scan.joined("species"), scan.joined("counts"))
    rates: Column[Any] = Column(
        list(map(partial(_rate, QuickParser()), rate_texts.texts())), scan.joined("rates")
    )
    labels = Column(
        ["", *(" ".join(text.split()) for text in label_texts.texts())], np.zeros(count, np.int32)
    )
    labels.index[scan.joined("labelled")] = scan.joined("labels") + 1

    def build(lines: Ints, is_taken: Bools) -> ReactionBatch:
        if is_taken.all():
            return ReactionBatch(lines, names.texts(), sides, rates, labels)
        taken = sides.take(np.flatnonzero(np.repeat(is_taken, 2)))
        return ReactionBatch(
            lines, names.texts(), taken, rates.take(is_taken).compact(), labels.take(is_taken)
        )

    return scan.finish(rates.where(_is_read), first_line, build)


def scan_declarations(data: bytes, start: int, stop: int, first_line: int, names: Interner) -> Scanned:
    scan = _Scan(data, start, stop)
    value_texts = Interner(data)
    for rows, _, _ in scan.chunks(kernels.scan_declarations):
        values = value_texts.numbers(rows[:, FIELD_1].copy())
        scan.keep(
            names=names.numbers(rows[:, FIELD_0].copy()), values=values, original_names=rows[:, FIELD_2]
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
    numbers = Interner(data)
    chunks = scan.chunks(kernels.scan_equations, (np.int64, 3), np.int64, np.int32, is_bare=is_bare)
    for rows, (term_count, size), (terms, spans, counts) in chunks:
        texts, is_negative, lengths = terms[:term_count].T
        scan.keep(
            heads=names.numbers(rows[:, FIELD_0].copy()),
            term_counts=rows[:, FIELD_1].astype(np.int32),
            factors=names.numbers(spans[:size]),
            counts=counts[:size],
            lengths=lengths.astype(np.int32),
            numbers=numbers.numbers(texts.copy()),
            is_negative=is_negative.astype(np.int8),
        )
    monomials = Multisets.of_lengths(scan.joined("lengths"), scan.joined("factors"), scan.joined("counts"))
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
