"""The reactions of a quotient."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import pairwise
from typing import Literal, TypeVar, cast

import numpy as np

from crn.reactions import Flux, Rate, Reactions, expression_of
from idol.algebra import expression as tree
from idol.algebra.expression import Expression
from idol.algebra.like_terms import collected
from idol.algebra.polynomial_system import monomial_values
from idol.arrays.column import Column
from idol.arrays.grouping import repeated_pairs
from idol.arrays.integers import Bools, Ints
from idol.arrays.multisets import Multisets
from idol.arrays.pieces import in_pieces
from idol.arrays.sums import sum_runs
from idol.support.numbers import ONE
from reducer.partition import Partition

T = TypeVar("T")


def reaction_quotient(
    reactions: Reactions,
    partition: Partition,
    kind: Literal["values", "sums", "se"],
    replacements: Mapping[str, Expression],
) -> Reactions:
    """The reactions with the same effect on representatives' values, or on block sums.

    Under an SE, the reactions among representatives stand for all, at their own rates.
    """
    reactions = reactions.rewritten(lambda rate: _simplified(tree.substitute(rate, replacements), rate))
    lumped = partial(_lumped, reactions.sides, partition.labels, partition.is_representative(), kind)
    sides, (rows, reversed_rows) = in_pieces(lumped, len(reactions))
    rates = reactions.rates.take(rows)
    if kind == "sums":
        rates = _for_sums(rates, sides, partition)
    if len(places := np.searchsorted(rows, reversed_rows)):
        rates = rates.updated(places, rates.take(places).map(partial(_scaled, -ONE)))
    labels = reactions.labels.take(rows)
    del rows
    return _merged(Reactions(len(partition), sides, rates, labels))


def _simplified(rate: Expression, original: Expression) -> Expression:
    return rate if rate is original else collected(rate)


def _lumped(
    sides: Multisets, labels: Ints, is_representative: Bools, kind: str, start: int, stop: int
) -> tuple[Multisets, Sequence[Ints]]:
    """The new sides of the reactions in a range that change a block, their rows, and the reversed ones.

    ERODE has no empty side, so ``a -> nothing`` at rate k is written ``a -> 2*a`` at rate -k.
    """
    sides = sides.part(2 * start, 2 * stop)
    changes = sides.pair_differences()
    if kind == "values":
        changes = changes.filtered(is_representative.take(changes.items))
    elif kind == "se":
        others = sides.filtered(~is_representative.take(sides.items))
        changes = changes.filtered(np.repeat(others.lengths[::2] == 0, changes.lengths))
    changes = changes.relabelled_in_place(labels)
    rows = np.flatnonzero(changes.offsets[1:] > changes.offsets[:-1])
    changes = Multisets(np.append(changes.offsets[rows], len(changes.items)), changes.items, changes.counts)
    reactants = sides.take(2 * rows).relabelled_in_place(labels)
    sides = reactants.before_and_after(changes)
    is_reversed = sides.offsets[1::2] == sides.offsets[2::2]
    if is_reversed.any():
        changes.counts[np.repeat(is_reversed, changes.lengths)] *= -1
        sides = reactants.before_and_after(changes)
    rows = (rows + start).astype(np.int32)
    return sides, [rows, rows[is_reversed]]


def _for_sums(rates: Column[Rate], sides: Multisets, partition: Partition) -> Column[Rate]:
    """Mass-action rates divided by the sizes of their reactants' blocks."""
    sizes = monomial_values(sides.take(np.arange(0, len(sides), 2)), Column.of_integers(partition.sizes))
    return rates.combine(
        sizes, lambda rate, size: rate if isinstance(rate, Flux) else _scaled(1 / size, rate)
    )


def _scaled(number: Fraction, rate: Rate) -> Rate:
    if number == 1:
        return rate
    if type(rate) is Fraction:
        return number * rate
    scaled = collected(tree.term(number, [expression_of(rate)]))
    return Flux(scaled) if isinstance(rate, Flux) else scaled


def _merged(reactions: Reactions) -> Reactions:
    """The reactions, with those that differ only in rate added up in the place of the first."""
    rates, labels = reactions.rates, reactions.labels
    is_flux = np.zeros(len(reactions), np.int8)
    is_flux[reactions.arbitrary_rows()] = 1
    repeats, starts = repeated_pairs(reactions.sides, is_flux)
    firsts, is_kept = repeats[starts], np.ones(len(reactions), np.bool_)
    if len(repeats):
        is_kept[repeats], is_kept[firsts] = False, True
        rates = rates.updated(firsts, _sums(rates.take(repeats), starts, reactions.has_plain_rates))
        if any(labels.table):
            runs = _runs(labels.take(repeats).tolist(), starts)
            labels = labels.updated(firsts, [" ".join(dict.fromkeys(filter(None, run))) for run in runs])
    is_kept &= rates.nonzero() if reactions.has_plain_rates else rates.where(expression_of)
    sides = reactions.sides.kept_in_place(is_kept, 2)
    return Reactions(reactions.size, sides, rates.take(is_kept), labels.take(is_kept))


def _sums(rates: Column[Rate], starts: Ints, are_numbers: bool) -> Column[Rate]:
    if are_numbers:
        return sum_runs(cast(Column[Fraction], rates), starts)

    @cache
    def total(*places: int) -> Rate:
        terms = [expression_of(rates.table[place]) for place in places]
        summed = collected(tree.add(terms))
        return Flux(summed) if isinstance(rates.table[places[0]], Flux) else summed

    return Column.of(total(*run) for run in _runs(rates.index.tolist(), starts))


def _runs(values: list[T], starts: Ints) -> Iterator[list[T]]:
    return (values[start:stop] for start, stop in pairwise([*starts.tolist(), len(values)]))
