"""The reactions section of a .net file, as arrays. Only unusual reactions are handled one by one."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import repeat
from typing import cast

import numpy as np

from crn.collector import ReactionCollector, Side
from crn.reactions import Rate, Reactions
from idol.algebra import expression as tree
from idol.algebra.expression import Expression
from idol.arrays.column import Column
from idol.arrays.integers import Bools, Ints, first_rows, int32s, offsets_of
from idol.arrays.multisets import Multisets
from idol.support.errors import InputError, located, quoted
from idol.support.limits import MAX_DEGREE
from translators.bionetgen.sections import NAME, Row

FluxOf = Callable[[Sequence[int]], Expression]  # of the reactants, in the file's order

_NOTHING, _UNKNOWN = -1, -2


class ReactionTable:
    """``places`` gives each species' variable by its number, and ``rate_of`` reads the text of a rate."""

    def __init__(
        self,
        rows: Sequence[Row],
        places: Mapping[str, int],
        is_fixed: Bools,
        rate_of: Callable[[str], Expression | FluxOf],
    ) -> None:
        self._lines = int32s(row[0] for row in rows)
        self._read_sides([side for _, fields, _ in rows for side in fields[:2]], places)
        self._sides = self._normal_sides(is_fixed)
        self._labels = Column.of(row[2] for row in rows).map(_label)
        texts, rates = Column.of(row[1][2] for row in rows), []
        for text, line in zip(texts.table, self._lines[first_rows(texts.index)].tolist(), strict=True):
            with located(line=line):
                rates.append(rate_of(text))
        self._rates: Column[Expression | FluxOf] = Column(rates, texts.index)

    def _read_sides(self, sides: list[str], places: Mapping[str, int]) -> None:
        """Finds each molecule's species and side. Side 2r holds the reactants of reaction r."""
        numbers = ",".join(sides).split(",") if sides else []
        species = int32s(map({**places, "0": _NOTHING}.get, numbers, repeat(_UNKNOWN)))
        side_of = np.repeat(np.arange(len(sides)), int32s(map(str.count, sides, repeat(","))) + 1)
        if species.min(initial=0) == _UNKNOWN:
            line = int(self._lines[side_of[species.argmin()] // 2])
            raise InputError(f"there is no species {quoted(numbers[species.argmin()])}", line=line)
        self._species, self._side_of = species[species >= 0], side_of[species >= 0]
        self._starts = offsets_of(np.bincount(self._side_of, minlength=len(sides)))

    def _normal_sides(self, is_fixed: Bools) -> Multisets:
        """The sides, with each fixed species given back as it was taken."""
        size, is_product, is_kept = len(is_fixed), self._side_of % 2 == 1, is_fixed[self._species]
        keys = self._side_of * size + self._species
        keys = np.concatenate([keys[~(is_kept & is_product)], keys[is_kept & ~is_product] + size])
        keys, counts = np.unique(keys, return_counts=True)
        offsets = np.searchsorted(keys, np.arange(len(self._starts)) * size)
        return Multisets(offsets, (keys % size).astype(np.int32), counts.astype(np.int32))

    def reactions(self, collector: ReactionCollector, adds_sink: bool) -> Reactions:
        """Those that change something, in the file's order, and then any that the collector already has."""
        sides, keys, extra = self._sides, self._sides.keys(), len(collector.reactions())
        rows = np.flatnonzero(keys[::2] != keys[1::2])
        is_usual = ~self._rates.where(callable) & (sides.totals()[::2] <= MAX_DEGREE)
        is_usual &= sides.lengths.reshape(-1, 2).all(axis=1)
        unusual = rows[~is_usual[rows]]
        entries = sides.take(_sides_of(unusual)).tolist()
        for row, reactants, products in zip(unusual.tolist(), entries[::2], entries[1::2], strict=True):
            with located(line=int(self._lines[row])):
                self._collect(collector, row, Counter(dict(reactants)), Counter(dict(products)), adds_sink)
        collected, order = collector.reactions(), np.arange(len(is_usual))
        order[unusual] = len(order) + extra + np.arange(len(unusual))
        order = np.concatenate([order[rows], len(order) + np.arange(extra)])
        if len(order) < len(is_usual) or len(collected):
            sides = Multisets.concatenated([sides, collected.sides]).take(_sides_of(order))
        rates = Column.concatenated([self._rates, collected.rates]).take(order).distinct()
        labels = Column.concatenated([self._labels, collected.labels]).take(order).distinct()
        return Reactions(collected.size, sides, cast(Column[Rate], rates), labels)

    def _collect(
        self, collector: ReactionCollector, row: int, reactants: Side, products: Side, adds_sink: bool
    ) -> None:
        rate, label = self._rates[row], self._labels[row]
        if callable(rate):
            written = self._species[self._starts[2 * row] : self._starts[2 * row + 1]].tolist()
            collector.add_flux(reactants, products, rate(written), label)
        elif products or adds_sink:
            collector.add_mass_action(reactants, products, rate, label)
        else:
            collector.add_mass_action(reactants, reactants + reactants, tree.negate(rate), label)


def _label(comment: str) -> str:
    return " ".join(re.findall(NAME, comment.partition(" unit")[0]))


def _sides_of(reactions: Ints) -> Ints:
    return np.stack([2 * reactions, 2 * reactions + 1], axis=1).ravel()
