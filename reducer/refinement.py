"""Reducing by an equivalence: refine a first partition, and let each block be a variable."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from idol.algebra.expression import Expression
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import picked
from idol.methods import Method
from idol.model import CoreModel
from idol.support.errors import NotPolynomialError, located
from idol.support.numbers import ONE
from idol.support.reporting import note, warn
from idol.support.stopwatch import Stopwatch
from reducer.engines.choice import chosen_engine
from reducer.engines.problem import Problem
from reducer.engines.search import coarsest
from reducer.parameter_conditions import equal_derivatives, equal_starts, views_from_forms
from reducer.partition import Partition, note_unequal_starts
from reducer.protocol import Equivalence, Request
from reducer.subspaces.forms import Forms
from reducer.views import lost_views, view_partition, views_of_merged


@dataclass(kw_only=True)
class Blocks:
    """The lumping of a partition: each new variable holds its block's sum, or its first member's value."""

    method: Method
    equivalence: Equivalence
    model: CoreModel
    partition: Partition
    sums: bool
    engine: str
    initial_size: int
    doubt: str | None
    symbols: Sequence[str]
    sizes: Sequence[int]

    @property
    def is_backward(self) -> bool:
        return self.method.is_backward

    def __len__(self) -> int:
        return len(self.partition)

    def forms(self) -> Forms:
        sums = Forms.of_sums(self.partition)
        if self.sums:
            return sums
        one_term_each = np.arange(len(self) + 1)
        return Forms(sums.size, one_term_each, sums.pivots, Column.filled(ONE, len(self)))

    def names(self) -> list[str]:
        return picked(self.model.variables, self.partition.representatives)

    def demands(self, general: CoreModel) -> Iterator[Expression]:
        if len(self) == len(self.model.variables):
            return
        yield from equal_derivatives(self.equivalence.problem(general), self.partition)
        if self.method.is_backward:
            yield from equal_starts(self.model, self.partition)
            return
        views = views_of_merged(self.model, self.partition)
        if views:
            lost = set(lost_views(self.model, self.partition))
            kept = [view for view in views if view not in lost]
            yield from views_from_forms(general, kept, self.forms())

    def quotient(self, fixed: Collection[str]) -> CoreModel:
        return self.equivalence.quotient(self.model, self.partition, self.method, self.sums)


def refine(equivalence: Equivalence, model: CoreModel, request: Request, watch: Stopwatch) -> Blocks:
    """The coarsest equivalence that refines the request's first partition and keeps its views."""
    method = request.method
    with watch.stage("translate", "building the ODEs"), located(model.path):
        problem = equivalence.problem(model)
        engine = engine_for(problem, request.engine)

    with watch.stage("refine", f"refining {len(model.variables):,} variables"):
        start = equivalence.start(model, request.pre_partition)
        if request.kept and not method.is_backward:  # a backward equivalence keeps every variable
            start = start.meet(view_partition(model, request.kept))
        partition, doubt = coarsest(model, problem, start, engine)

    if doubt:
        note(f"the partition is valid, but a coarser one may exist: {doubt}")
    if method.is_backward:
        note_unequal_starts(model, partition)
    elif not request.kept and _holds_only_conserved_totals(model, partition):
        warn("the quotient holds only conserved totals, which never change; name an output with --keep")
    return Blocks(
        method=method,
        equivalence=equivalence,
        model=model,
        partition=partition,
        sums=request.sums or not method.is_backward,
        engine=engine,
        initial_size=len(start),
        doubt=doubt,
        symbols=problem.lifted.symbols,
        sizes=[len(partition)] * len(request.epsilons),
    )


def engine_for(problem: Problem, asked: str) -> str:
    """The name of the engine that will refine the problem."""
    if problem.lifted.is_polynomial:
        return chosen_engine(asked, problem.lifted.system)
    if asked == "compiled":
        message = "the compiled engine takes only polynomials in the variables and symbolic parameters"
        raise NotPolynomialError(f"{message}; leave out --engine")
    return "symbolic"


def _holds_only_conserved_totals(model: CoreModel, partition: Partition) -> bool:
    """Whether the variables change and the blocks' sums do not."""
    system = model.lifted.system
    if not len(system):
        return False
    # Mostly the block with the fewest terms changes, and then the others need not be added up.
    block_of_term = partition.labels[system.targets]
    term_counts = np.bincount(block_of_term)
    shortest_block = np.where(term_counts > 0, term_counts, len(system) + 1).argmin()
    shortest_sum = system.take(np.flatnonzero(block_of_term == shortest_block))
    return _sums_cancel(shortest_sum, partition) and _sums_cancel(system, partition)


def _sums_cancel(system: PolynomialSystem, partition: Partition) -> bool:
    same_items = np.arange(system.size)
    summed = system.renumbered(system.size, partition.labels, same_items)
    return len(summed) == 0
