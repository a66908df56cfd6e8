"""The reactions section of a .net file, as arrays. Only unusual reactions are handled one by one."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import repeat
from typing import cast

import numpy as np

from crn.collector import ReactionCollector, Side
from crn.reactions import Rate, Reactions, side_rows
from idol.algebra import expression as tree
from idol.algebra.expression import Expression
from idol.arrays.column import Column
from idol.arrays.integers import Bools, Ints, first_rows, int32s, offsets_of
from idol.arrays.multisets import Multisets
from idol.support.errors import InputError, located, quoted
from idol.support.limits import MAX_DEGREE
from translators.bionetgen.sections import NAME, Row

FluxOf = Callable[[Sequence[int]], Expression]  # of the reactants, in the file's order

# In the place of a species.
_NOTHING = -1
_UNKNOWN = -2


class ReactionTable:
    """``places`` gives each species' variable by its number, and ``rate_of`` reads the text of a rate."""

    def __init__(
        self,
        rows: Sequence[Row],
        places: Mapping[str, int],
        is_fixed: Bools,
        rate_of: Callable[[str], Expression | FluxOf],
    ) -> None:
        self._lines = int32s(line for line, _, _ in rows)
        self._read_sides([side for _, fields, _ in rows for side in fields[:2]], places)
        self._sides = self._normal_sides(is_fixed)
        self._labels = Column.of(comment for _, _, comment in rows).map(_label)
        self._rates = self._read_rates(Column.of(rate for _, (_, _, rate), _ in rows), rate_of)

    def _read_rates(
        self, texts: Column[str], rate_of: Callable[[str], Expression | FluxOf]
    ) -> Column[Expression | FluxOf]:
        """Reads each different text once. An error names the first line that has it."""
        first_lines = self._lines[first_rows(texts.index)].tolist()
        rates = []
        for text, line in zip(texts.table, first_lines, strict=True):
            with located(line=line):
                rates.append(rate_of(text))
        return Column(rates, texts.index)

    def _read_sides(self, sides: list[str], places: Mapping[str, int]) -> None:
        """Finds each molecule's species and side. Side 2r holds the reactants of reaction r."""
        numbers = ",".join(sides).split(",") if sides else []
        place_of = {**places, "0": _NOTHING}
        species = int32s(map(place_of.get, numbers, repeat(_UNKNOWN)))
        commas = int32s(map(str.count, sides, repeat(",")))
        side_of = np.repeat(np.arange(len(sides)), commas + 1)
        if species.min(initial=0) == _UNKNOWN:
            molecule = species.argmin()
            line = int(self._lines[side_of[molecule] // 2])
            raise InputError(f"there is no species {quoted(numbers[molecule])}", line=line)
        is_molecule = species != _NOTHING
        self._species = species[is_molecule]
        self._side_of = side_of[is_molecule]
        self._starts = offsets_of(np.bincount(self._side_of, minlength=len(sides)))

    def _normal_sides(self, is_fixed: Bools) -> Multisets:
        """The sides, with each fixed species given back as it was taken.

        A molecule's key is its side times the number of species, plus its species. So counting equal keys
        gives each side's multiset, and adding that number moves a reactant to the products.
        """
        size = len(is_fixed)
        is_product = self._side_of % 2 == 1
        of_fixed_species = is_fixed[self._species]
        keys = self._side_of * size + self._species
        given_back = keys[of_fixed_species & ~is_product] + size
        keys = np.concatenate([keys[~(of_fixed_species & is_product)], given_back])
        keys, counts = np.unique(keys, return_counts=True)
        offsets = np.searchsorted(keys, np.arange(len(self._starts)) * size)
        return Multisets(offsets, (keys % size).astype(np.int32), counts.astype(np.int32))

    def reactions(self, collector: ReactionCollector, adds_sink: bool) -> Reactions:
        """Those that change something, in the file's order, and then any that the collector already has.

        The unusual ones go through the collector. Its reactions are appended to the table's, and ``order``
        picks the result from both.
        """
        count = len(self._lines)
        earlier = len(collector.reactions())
        changing = self._changing_rows()
        unusual = changing[~self._is_usual()[changing]]
        self._collect_rows(collector, unusual, adds_sink)
        collected = collector.reactions()

        place_of_row = np.arange(count)
        place_of_row[unusual] = count + earlier + np.arange(len(unusual))
        order = np.concatenate([place_of_row[changing], count + np.arange(earlier)])

        sides = self._sides
        if len(order) < count or len(collected):
            sides = Multisets.concatenated([sides, collected.sides]).take(side_rows(order))
        rates = Column.concatenated([self._rates, collected.rates]).take(order).distinct()
        labels = Column.concatenated([self._labels, collected.labels]).take(order).distinct()
        return Reactions(collected.size, sides, cast(Column[Rate], rates), labels)

    def _changing_rows(self) -> Ints:
        keys = self._sides.keys()
        return np.flatnonzero(keys[::2] != keys[1::2])

    def _is_usual(self) -> Bools:
        """Whether each reaction is mass action within the limit of degrees, and has no empty side."""
        is_mass_action = ~self._rates.where(callable)
        is_within_limit = self._sides.totals()[::2] <= MAX_DEGREE
        has_both_sides = self._sides.lengths.reshape(-1, 2).all(axis=1)
        is_usual: Bools = is_mass_action & is_within_limit & has_both_sides
        return is_usual

    def _collect_rows(self, collector: ReactionCollector, rows: Ints, adds_sink: bool) -> None:
        sides = self._sides.take(side_rows(rows)).tolist()
        for row, reactants, products in zip(rows.tolist(), sides[::2], sides[1::2], strict=True):
            with located(line=int(self._lines[row])):
                self._collect(collector, row, Counter(dict(reactants)), Counter(dict(products)), adds_sink)

    def _collect(
        self, collector: ReactionCollector, row: int, reactants: Side, products: Side, adds_sink: bool
    ) -> None:
        rate = self._rates[row]
        label = self._labels[row]
        if callable(rate):
            in_file_order = self._species[self._starts[2 * row] : self._starts[2 * row + 1]].tolist()
            collector.add_flux(reactants, products, rate(in_file_order), label)
        elif products or adds_sink:
            collector.add_mass_action(reactants, products, rate, label)
        else:  # without a sink, decay is growth at a negative rate
            collector.add_mass_action(reactants, reactants + reactants, tree.negate(rate), label)


def _label(comment: str) -> str:
    """The names of the rules that BioNetGen lists in a reaction's comment."""
    rules, _, _ = comment.partition(" unit")
    return " ".join(re.findall(NAME, rules))
