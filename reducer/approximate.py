"""Approximate backward equivalence: epsilon-BDE."""

import itertools
import math
import operator
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from idol.algebra import expression as tree
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import joint_keys, offsets_of, ranges, ranked
from idol.model import CoreModel, Equations
from idol.support.errors import InputError, LimitError
from idol.support.limits import MAX_DIGITS
from idol.support.numbers import common_denominator, format_number, parse_number
from idol.support.reporting import note
from reducer import bde
from reducer.engines.near_rounds import _distinct_rows
from reducer.engines.near_rows import SparseRows, join_near_rows
from reducer.engines.near_splits import followed_splits
from reducer.partition import Partition
from reducer.quotients.blocks import summed_initial

_PLAIN_ROUNDS = 8  # most networks need no more, and a long path needs one for every two nodes

Epsilons = float | str | Fraction | Sequence[float | str | Fraction] | None


def epsilons_of(given: object) -> list[Fraction]:
    """One number or several, each exact; none for None."""
    items: Iterable[object] = [] if given is None else [given]
    if isinstance(given, Iterable):
        items = given.split(",") if isinstance(given, str) else given
    values = [parse_number(str(item).strip()) for item in items]
    if (given is not None and not values) or any(value is None or value < 0 for value in values):
        raise InputError(f"epsilon must be a number from 0 up, or a list of them, not {given!r}")
    return [value for value in values if value is not None]


def coarsest_near_bde(
    system: PolynomialSystem, start: Partition, exact: Partition, epsilon: Fraction
) -> Partition:
    """The coarsest epsilon-BDE that refines ``start``, given ``exact``, the BDE that does."""
    if not epsilon:
        return exact
    system = system.equations_of(exact.is_representative()).renumbered(len(exact), exact.labels, exact.labels)
    scale = common_denominator(system.coefficients.compact().table, 10**MAX_DIGITS)
    if scale is None:
        raise LimitError(f"the coefficients' common denominator is past the limit of {MAX_DIGITS:,} digits")
    reach = math.floor(epsilon * scale)
    if not reach:
        return exact
    partition = Partition.by(start.labels[exact.representatives])
    for rounds in itertools.count(1):
        if len(finer := _split(system, partition, scale, reach)) == len(partition):
            break
        partition = (
            finer if rounds < _PLAIN_ROUNDS else followed_splits(system, scale, reach, partition, finer)
        )
    return Partition.by(partition.labels[exact.labels])


def averaged_quotient(model: CoreModel, partition: Partition, sums: bool, epsilon: Fraction) -> CoreModel:
    """Each block takes the mean of its members' right-hand sides and initial values, or their sum."""
    if model.parameters:
        note("an approximate quotient holds for the parameters' values, so its equations have numbers")
    plain = replace(
        model, dynamics=Equations(model.system.equations_of(np.zeros(len(model.variables), np.bool_)))
    )
    reduced, sizes = bde.quotient(plain, partition, sums), Column.of_integers(partition.sizes)
    totals = model.system.renumbered(len(partition), partition.labels, partition.labels)
    initial = summed_initial(model, partition)
    if sums:
        system = totals.divided(sizes)
    else:
        system = replace(
            totals, coefficients=totals.coefficients.combine(sizes.take(totals.targets), operator.truediv)
        )
        initial = initial.combine(sizes, lambda total, size: tree.multiply([1 / size, total]))
    assert reduced.listing is not None
    listing = replace(reduced.listing, epsilon=format_number(epsilon))
    return replace(
        reduced,
        name=f"{model.name}_approximate_BDE",
        dynamics=Equations(system),
        initial=initial,
        listing=listing,
    )


def _split(system: PolynomialSystem, partition: Partition, scale: int, reach: int) -> Partition:
    """Each block into the components of "distance at most reach", in multiples of 1 / scale."""
    size, labels = system.size, partition.labels
    lumped = system.equations_of(partition.sizes[labels] > 1).renumbered(size, np.arange(size), labels)
    integers = lumped.coefficients.map(lambda value: value.numerator * (scale // value.denominator))
    bound = max(map(abs, integers.table), default=0) * (len(lumped) + 1)
    reach, kind = min(reach, 2 * bound), np.int64 if bound < 2**60 else object
    values: Any = np.array(integers.table, kind)[integers.index]
    offsets = lumped.term_offsets()
    norms = np.diff(np.append(np.zeros(1, kind), np.cumsum(np.abs(values)))[offsets])
    levels, norm_ranks = np.unique(norms, return_inverse=True)
    columns = ranked(joint_keys(labels[lumped.targets], lumped.monomials.keys()))[1]
    columns = np.argsort(np.argsort(np.bincount(columns), kind="stable"))[columns]
    # Among rows of one norm, a hash brings equal ones together, so that only one of them is compared.
    mixed = (joint_keys(columns, integers.index) + 1).astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    hashes = np.diff(np.append(np.uint64(0), np.cumsum(mixed ^ (mixed >> np.uint64(29))))[offsets])
    keys = labels.astype(np.int64) * len(levels) + norm_ranks
    order = np.lexsort((hashes, keys))
    lengths = np.diff(offsets)[order]
    entries = ranges(offsets[order], lengths)
    entries = entries[np.argsort(joint_keys(np.repeat(np.arange(size), lengths), columns[entries]))]
    firsts = _distinct_rows(keys[order], lengths, columns[entries], values[entries])
    kept = np.flatnonzero(firsts == np.arange(size))
    entries = entries[ranges(offsets_of(lengths)[kept], lengths[kept])]
    lengths, variables = lengths[kept], order[kept]
    farthest = (
        keys[variables] - norm_ranks[variables] + np.searchsorted(levels, norms[variables] + reach, "right")
    )
    rows = SparseRows(
        offsets_of(lengths),
        columns[entries],
        values[entries],
        np.searchsorted(keys[variables], farthest),
        offsets_of(np.bincount(columns[entries])),
        np.repeat(np.arange(len(kept)), lengths)[np.argsort(columns[entries], kind="stable")],
        np.arange(len(kept)),
        np.arange(1, len(kept) + 1),
    )
    (join_near_rows.interpreted if kind is object else join_near_rows.for_size(40 * len(entries)))(
        rows, reach
    )
    roots = np.empty(size, np.int64)
    roots[order] = rows.parents[np.searchsorted(kept, firsts)]
    return Partition.by(roots)
