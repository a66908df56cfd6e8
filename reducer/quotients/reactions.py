"""The reactions of a quotient."""

import operator
from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Literal, cast

import numpy as np

from crn.reactions import Flux, Rate, Reactions
from idol.algebra import expression as tree
from idol.algebra.expression import Expression
from idol.algebra.polynomial_system import monomial_values
from idol.arrays.column import Column
from idol.arrays.grouping import equal_runs
from idol.arrays.integers import Bools, Ints, joint_keys
from idol.arrays.multisets import Multisets
from idol.arrays.sums import sum_runs
from idol.support.numbers import ONE
from reducer.partition import Partition


def reaction_quotient(
    reactions: Reactions,
    partition: Partition,
    kind: Literal["values", "sums", "se"],
    replacements: Mapping[str, Expression],
) -> Reactions:
    """A reaction keeps its effect on representatives' values, or on block sums. Equal ones merge.

    Under an SE, the reactions among representatives stand for all, at their own rates.
    """
    reactions = reactions.rewritten(lambda rate: tree.substitute(rate, replacements))
    rows, changes = _changes(reactions, partition, kind)
    reactants = reactions.reactants(rows).relabelled_in_place(partition.labels)
    firsts, numbers, symbols, labels = _merged(reactions, rows, reactants, changes, partition, kind)
    del rows
    reactants = reactants.take(firsts)
    changes = changes.take(firsts)
    sides, is_reversed = _sides(reactants, changes)
    if is_reversed.any():
        numbers = numbers.combine(Column([ONE, -ONE], is_reversed.view(np.int8)), operator.mul)
    rates = numbers if reactions.has_plain_rates else numbers.combine(symbols, _scaled)
    return Reactions(len(partition), sides, rates, labels)


def _changes(reactions: Reactions, partition: Partition, kind: str) -> tuple[Ints, Multisets]:
    """The reactions that change a block, and how."""
    changes, is_representative = reactions.changes, partition.is_representative()
    if kind == "values":
        changes = changes.filtered(is_representative[changes.items])
    elif kind == "se":
        others = reactions.sides.filtered(~is_representative[reactions.sides.items])
        changes = changes.filtered(np.repeat(others.lengths[::2] == 0, changes.lengths))
    changes = changes.relabelled_in_place(partition.labels)
    rows = np.flatnonzero(changes.offsets[1:] > changes.offsets[:-1])
    return rows, Multisets(
        np.append(changes.offsets[rows], len(changes.items)), changes.items, changes.counts
    )


def _merged(
    reactions: Reactions,
    rows: Ints,
    reactants: Multisets,
    changes: Multisets,
    partition: Partition,
    kind: str,
) -> tuple[Ints, Column[Fraction], Column[Rate], Column[str]]:
    """Of each group of equal reactions: the first, the summed numbers, the symbolic part and the labels."""
    numbers, symbols = _factored(reactions, rows)
    if kind == "sums":
        divisors = monomial_values(reactants, Column.of_integers(partition.sizes))
        divisors = divisors.combine(symbols, lambda divisor, rate: ONE if isinstance(rate, Flux) else divisor)
        numbers = numbers.combine(divisors, operator.truediv)
    order, starts = equal_runs(joint_keys(changes.keys(), symbols.index), reactants.keys())
    numbers = sum_runs(numbers.take(order), starts)
    runs = np.flatnonzero(numbers.where(bool))
    runs = runs[np.argsort(order[starts[runs]], kind="stable")]  # back to the order of the file
    firsts = order[starts[runs]]
    labels = _merged_labels(reactions.labels.take(rows).take(order), starts).take(runs)
    return firsts, numbers.take(runs), symbols.take(firsts), labels


def _factored(reactions: Reactions, rows: Ints) -> tuple[Column[Fraction], Column[Rate]]:
    """Each rate as a number times the part that stays unevaluated, which is 1 for most."""
    rates = reactions.rates.take(rows)
    if reactions.has_plain_rates:
        return cast(Column[Fraction], rates), Column.filled(ONE, len(rates))
    numbers = rates.map(lambda rate: rate if isinstance(rate, Fraction) else ONE)
    return numbers, rates.map(lambda rate: ONE if isinstance(rate, Fraction) else rate).distinct()


def _sides(reactants: Multisets, changes: Multisets) -> tuple[Multisets, Bools]:
    """ERODE has no empty side, so ``a -> nothing`` at rate k is written ``a -> 2*a`` at rate -k."""
    sides = reactants.before_and_after(changes)
    is_reversed = sides.offsets[1::2] == sides.offsets[2::2]
    if is_reversed.any():
        counts = np.where(np.repeat(is_reversed, changes.lengths), -changes.counts, changes.counts)
        sides = reactants.before_and_after(Multisets(changes.offsets, changes.items, counts))
    return sides, is_reversed


def _scaled(number: Fraction, rate: Rate) -> Rate:
    if isinstance(rate, Fraction):
        return number
    return Flux(tree.term(number, [rate.expression])) if isinstance(rate, Flux) else tree.term(number, [rate])


def _merged_labels(labels: Column[str], starts: Ints) -> Column[str]:
    if not any(labels.table):
        return labels.take(starts)
    texts = labels.tolist()
    bounds = pairwise([*starts.tolist(), len(texts)])
    return Column.of(" ".join(dict.fromkeys(filter(None, texts[start:stop]))) for start, stop in bounds)
