"""Approximate backward equivalence: epsilon-BDE.

Once every variable is replaced by its block, two variables are *near* if the coefficients of their equations
differ by at most epsilon in sum. A partition is an epsilon-BDE when a chain of near members links any two
members of a block. Its quotient averages their equations.
"""

import itertools
import math
import operator
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.methods import BDE
from idol.model import CoreModel, Equations
from idol.support.errors import InputError, LimitError, located
from idol.support.limits import MAX_DIGITS
from idol.support.numbers import common_denominator, format_number, parse_number
from idol.support.reporting import note
from idol.support.stopwatch import Stopwatch
from reducer import bde
from reducer.engines.choice import refine_system
from reducer.engines.near_rounds import near_components
from reducer.engines.near_splits import followed_splits
from reducer.partition import Partition, note_unequal_starts
from reducer.protocol import Request
from reducer.quotients.blocks import summed_initial
from reducer.refinement import Blocks, engine_for
from reducer.subspaces.forms import Forms

_PLAIN_ROUNDS = 8  # most networks need no more, and a long path needs one for every two nodes

Epsilons = float | str | Fraction | Sequence[float | str | Fraction] | None


@dataclass(kw_only=True)
class AveragedBlocks(Blocks):
    """The lumping of an epsilon-BDE: each new variable holds its block's mean, or its sum."""

    epsilon: Fraction

    def forms(self) -> Forms:
        sums = Forms.of_sums(self.partition)
        if self.sums:
            return sums
        sizes = self.partition.sizes
        size_of_each_member = Column.of_integers(np.repeat(sizes, sizes))
        return replace(sums, coefficients=size_of_each_member.map(lambda size: 1 / size))

    def demands(self, general: CoreModel) -> Iterator[Expression]:
        """The averaged equations have the parameters' values in their place, so each must keep its value."""
        scope = self.model.scope()
        used: set[str] = set()
        for _, expression in self.model.dynamics.expressions():
            used.update(tree.names_in(expression))
        for name in self.model.parameters:
            if name in used:
                value = scope.items.expression(scope.parameters[name], [])
                yield tree.add([Name(name), tree.negate(value)])

    def quotient(self, fixed: Collection[str]) -> CoreModel:
        """The BDE quotient's variables and views, with averaged equations and initial values."""
        model = self.model
        if model.parameters:
            note("an approximate quotient holds for the parameters' values, so its equations have numbers")
        no_equations = model.system.equations_of(np.zeros(len(model.variables), np.bool_))
        without_dynamics = replace(model, dynamics=Equations(no_equations))
        reduced = bde.quotient(without_dynamics, self.partition, self.method, self.sums)
        assert reduced.listing is not None
        return replace(
            reduced,
            name=f"{model.name}_approximate_{self.method.title}",
            dynamics=Equations(self._averaged_system()),
            initial=self._averaged_initial(),
            listing=replace(reduced.listing, epsilon=format_number(self.epsilon)),
        )

    def _averaged_system(self) -> PolynomialSystem:
        labels = self.partition.labels
        sizes = Column.of_integers(self.partition.sizes)
        totals = self.model.system.renumbered(len(self), labels, labels)
        if self.sums:
            return totals.divided(sizes)
        means = totals.coefficients.combine(sizes.take(totals.targets), operator.truediv)
        return replace(totals, coefficients=means)

    def _averaged_initial(self) -> Column[Expression]:
        totals = summed_initial(self.model, self.partition)
        if self.sums:
            return totals
        sizes = Column.of_integers(self.partition.sizes)
        return totals.combine(sizes, lambda total, size: tree.multiply([1 / size, total]))


def lump(model: CoreModel, request: Request, watch: Stopwatch) -> Blocks:
    """The coarsest epsilon-BDE for the request's first epsilon, with the sizes for all of them."""
    with watch.stage("translate", "building the ODEs"), located(model.path):
        problem = bde.problem(model)
        engine = engine_for(problem, request.engine)

    with watch.stage("refine", f"refining {len(model.variables):,} variables"):
        start = bde.EQUIVALENCE.start(model, request.pre_partition)
        exact = refine_system(model.system, start, engine)
        partitions = [coarsest_near_bde(model.system, start, exact, each) for each in request.epsilons]

    found: dict[str, Any] = {
        "equivalence": bde.EQUIVALENCE,
        "model": model,
        "partition": partitions[0],
        "sums": request.sums,
        "engine": engine,
        "initial_size": len(start),
        "doubt": None,
        "symbols": problem.lifted.symbols,
        "sizes": [len(partition) for partition in partitions],
    }
    if not request.epsilon:  # a list of epsilons may begin with 0, which gives the BDE itself
        note_unequal_starts(model, exact)
        return Blocks(method=BDE, **found)
    hint = "centrality or simulate with --epsilon and --compare shows its error"
    note(f"the reduction is APPROXIMATE (epsilon = {float(request.epsilon):g}); {hint}")
    return AveragedBlocks(method=request.method, epsilon=request.epsilon, **found)


def epsilons_of(given: object) -> list[Fraction]:
    """One number or several, each exact; none for None."""
    if given is None:
        return []
    items: Iterable[object] = [given]
    if isinstance(given, str):
        items = given.split(",")
    elif isinstance(given, Iterable):
        items = given
    values = [parse_number(str(item).strip()) for item in items]
    epsilons = [value for value in values if value is not None and value >= 0]
    if not values or len(epsilons) < len(values):
        raise InputError(f"epsilon must be a number from 0 up, or a list of them, not {given!r}")
    return epsilons


def coarsest_near_bde(
    system: PolynomialSystem, start: Partition, exact: Partition, epsilon: Fraction
) -> Partition:
    """The coarsest epsilon-BDE that refines ``start``, given ``exact``, the BDE that does.

    No epsilon separates the members of an exact block, so the rounds work on the exact quotient. They count
    in whole multiples of 1 / scale, and ``reach`` is epsilon in those.
    """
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
        finer = _split(system, partition, scale, reach)
        if len(finer) == len(partition):
            break
        if rounds >= _PLAIN_ROUNDS:
            finer = followed_splits(system, scale, reach, partition, finer)
        partition = finer
    return Partition.by(partition.labels[exact.labels])


def _split(system: PolynomialSystem, partition: Partition, scale: int, reach: int) -> Partition:
    """One round: each block falls into its chains of near members."""
    labels = partition.labels
    shares_block = partition.sizes[labels] > 1
    same_targets = np.arange(system.size)
    in_blocks = system.equations_of(shares_block).renumbered(system.size, same_targets, labels)
    return Partition.by(near_components(in_blocks, labels, scale, reach))
