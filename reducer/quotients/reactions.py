"""The reactions of a quotient."""

from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from fractions import Fraction
from functools import cache, partial
from itertools import pairwise
from typing import TypeVar, cast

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


class Preserved(Enum):
    """What the reactions of a quotient have the same effect on."""

    VALUES = auto()  # of the representatives; what a reaction does to other members is dropped
    SUMS = auto()  # of the blocks; the members take equal shares of them
    MARKOV_CHAIN = auto()  # of the sums; the reactions among representatives stand for all, at their rates


def reaction_quotient(
    reactions: Reactions, partition: Partition, preserved: Preserved, replacements: Mapping[str, Expression]
) -> Reactions:
    """The reactions among the blocks."""
    reactions = reactions.rewritten(partial(_substituted, replacements))
    lumped_in = partial(_lumped, reactions.sides, partition.labels, partition.is_representative(), preserved)
    sides, (rows, reversed_rows) = in_pieces(lumped_in, len(reactions))
    rates = reactions.rates.take(rows)
    if preserved is Preserved.SUMS:
        rates = _rates_for_sums(rates, sides, partition)
    if len(reversed_rows):
        places = np.searchsorted(rows, reversed_rows)
        rates = rates.updated(places, rates.take(places).map(partial(_scaled, -ONE)))
    labels = reactions.labels.take(rows)
    del rows  # to leave its memory to the merging
    return _merged(Reactions(len(partition), sides, rates, labels))


def _substituted(replacements: Mapping[str, Expression], rate: Expression) -> Expression:
    """The rate in the quotient's variables. One that names no variable keeps its spelling."""
    substituted = tree.substitute(rate, replacements)
    if substituted is rate:
        return rate
    return collected(substituted)


def _lumped(
    sides: Multisets, labels: Ints, is_representative: Bools, preserved: Preserved, start: int, stop: int
) -> tuple[Multisets, Sequence[Ints]]:
    """The new sides of the reactions in a range that change a block, their rows, and the reversed ones.

    ERODE has no empty side, so ``a -> nothing`` at rate k is written ``a -> 2*a`` at rate -k.
    """
    sides = sides.part(2 * start, 2 * stop)
    changes = _changes_that_count(sides, is_representative, preserved).relabelled_in_place(labels)

    rows = np.flatnonzero(changes.offsets[1:] > changes.offsets[:-1])
    offsets_without_empty_rows = np.append(changes.offsets[rows], len(changes.items))
    changes = Multisets(offsets_without_empty_rows, changes.items, changes.counts)

    reactants = sides.take(2 * rows).relabelled_in_place(labels)
    sides = reactants.before_and_after(changes)
    has_no_product = sides.offsets[1::2] == sides.offsets[2::2]
    if has_no_product.any():
        changes.counts[np.repeat(has_no_product, changes.lengths)] *= -1
        sides = reactants.before_and_after(changes)
    rows = (rows + start).astype(np.int32)
    return sides, [rows, rows[has_no_product]]


def _changes_that_count(sides: Multisets, is_representative: Bools, preserved: Preserved) -> Multisets:
    """Each reaction's products minus its reactants, as far as the quotient heeds them."""
    changes = sides.pair_differences()
    if preserved is Preserved.VALUES:
        return changes.filtered(is_representative.take(changes.items))
    if preserved is Preserved.MARKOV_CHAIN:
        other_members = sides.filtered(~is_representative.take(sides.items))
        takes_only_representatives = other_members.lengths[::2] == 0
        return changes.filtered(np.repeat(takes_only_representatives, changes.lengths))
    return changes


def _rates_for_sums(rates: Column[Rate], sides: Multisets, partition: Partition) -> Column[Rate]:
    """Mass-action rates divided by the sizes of their reactants' blocks."""
    left_sides = np.arange(0, len(sides), 2)
    divisors = monomial_values(sides.take(left_sides), Column.of_integers(partition.sizes))
    return rates.combine(divisors, _divided)


def _divided(rate: Rate, divisor: Fraction) -> Rate:
    if isinstance(rate, Flux):  # it names its variables, whose replacements are divided already
        return rate
    return _scaled(1 / divisor, rate)


def _scaled(number: Fraction, rate: Rate) -> Rate:
    if number == 1:
        return rate
    if type(rate) is Fraction:
        return number * rate
    scaled = collected(tree.term(number, [expression_of(rate)]))
    return _like(rate, scaled)


def _like(rate: Rate, expression: Expression) -> Rate:
    """The expression as a rate of the same kind: a whole flux, or a mass-action constant."""
    if isinstance(rate, Flux):
        return Flux(expression)
    return expression


def _merged(reactions: Reactions) -> Reactions:
    """The reactions, with those that differ only in rate added up in the place of the first."""
    rates = reactions.rates
    labels = reactions.labels
    is_flux = np.zeros(len(reactions), np.int8)
    is_flux[reactions.arbitrary_rows()] = 1
    repeats, run_starts = repeated_pairs(reactions.sides, is_flux)
    is_kept = np.ones(len(reactions), np.bool_)
    if len(repeats):
        firsts = repeats[run_starts]
        is_kept[repeats] = False
        is_kept[firsts] = True
        rates = rates.updated(firsts, _sums(rates.take(repeats), run_starts, reactions.has_plain_rates))
        if any(labels.table):
            runs = _runs(labels.take(repeats).tolist(), run_starts)
            labels = labels.updated(firsts, [_joined_labels(run) for run in runs])

    # A reaction whose rates cancel is left out.
    if reactions.has_plain_rates:
        is_kept &= rates.nonzero()
    else:
        is_kept &= rates.where(expression_of)
    sides = reactions.sides.kept_in_place(is_kept, 2)
    return Reactions(reactions.size, sides, rates.take(is_kept), labels.take(is_kept))


def _joined_labels(labels: list[str]) -> str:
    distinct = dict.fromkeys(label for label in labels if label)
    return " ".join(distinct)


def _sums(rates: Column[Rate], starts: Ints, are_numbers: bool) -> Column[Rate]:
    """The sum of each run of rates."""
    if are_numbers:
        return sum_runs(cast(Column[Fraction], rates), starts)

    @cache
    def total(*places: int) -> Rate:
        terms = [expression_of(rates.table[place]) for place in places]
        return _like(rates.table[places[0]], collected(tree.add(terms)))

    return Column.of(total(*run) for run in _runs(rates.index.tolist(), starts))


def _runs(values: list[T], starts: Ints) -> Iterator[list[T]]:
    return (values[start:stop] for start, stop in pairwise([*starts.tolist(), len(values)]))
