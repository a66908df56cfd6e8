"""Reducing by an equivalence: refine a first partition, and let each block be a variable."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import filterfalse

import numpy as np

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.arrays.column import Column
from idol.arrays.integers import picked
from idol.model import CoreModel
from idol.support.errors import NotPolynomialError, located
from idol.support.numbers import ONE
from idol.support.reporting import note, warn
from idol.support.stopwatch import Stopwatch
from reducer import bde
from reducer.approximate import averaged_quotient, coarsest_near_bde
from reducer.engines.choice import chosen_engine, refine_system
from reducer.engines.problem import Problem
from reducer.engines.search import coarsest
from reducer.parameter_conditions import equal_derivatives, equal_starts, views_from_forms
from reducer.partition import Partition, note_unequal_starts
from reducer.protocol import Equivalence, Request
from reducer.subspaces.forms import Forms
from reducer.views import lost_views, view_partition, views_of_merged


@dataclass(kw_only=True)
class Blocks:
    """The lumping of a partition. It holds an equivalence's functions, since a module cannot be pickled."""

    model: CoreModel
    partition: Partition
    is_backward: bool
    sums: bool
    epsilon: Fraction
    problem_of: Callable[[CoreModel], Problem]
    quotient_of: Callable[[CoreModel, Partition, bool], CoreModel]
    engine: str
    initial_size: int
    doubt: str | None
    symbols: Sequence[str]
    sizes: Sequence[int]

    def __len__(self) -> int:
        return len(self.partition)

    def forms(self) -> Forms:
        partition, sums = self.partition, Forms.of_sums(self.partition)
        if self.sums:
            return sums
        if self.epsilon:
            sizes = Column.of_integers(np.repeat(partition.sizes, partition.sizes))
            return replace(sums, coefficients=sizes.map(lambda size: 1 / size))
        return Forms(sums.size, np.arange(len(self) + 1), sums.pivots, Column.filled(ONE, len(self)))

    def names(self) -> list[str]:
        return picked(self.model.variables, self.partition.representatives)

    def demands(self, general: CoreModel) -> Iterator[Expression]:
        model, partition = self.model, self.partition
        if self.epsilon:  # its equations have the parameters' values in their place
            scope = model.scope()
            used = {name for _, each in model.dynamics.expressions() for name in tree.names_in(each)}
            for name in filter(used.__contains__, model.parameters):
                yield tree.add([Name(name), tree.negate(scope.items.expression(scope.parameters[name], []))])
        elif len(partition) < len(model.variables):
            yield from equal_derivatives(self.problem_of(general), partition)
            if self.is_backward:
                yield from equal_starts(model, partition)
            elif views := views_of_merged(model, partition):
                lost = set(lost_views(model, partition))
                yield from views_from_forms(general, filterfalse(lost.__contains__, views), self.forms())

    def quotient(self, fixed: Collection[str]) -> CoreModel:
        if self.epsilon:
            return averaged_quotient(self.model, self.partition, self.sums, self.epsilon)
        return self.quotient_of(self.model, self.partition, self.sums)


def refine(equivalence: Equivalence, model: CoreModel, request: Request, watch: Stopwatch) -> Blocks:
    """The coarsest equivalence that refines the request's first partition and keeps its views."""
    is_backward, epsilons = equivalence.NAME == bde.NAME, request.epsilons
    with watch.stage("translate", "building the ODEs"), located(model.path):
        problem = equivalence.problem(model)
        engine = _engine_for(problem, request.engine)
    with watch.stage("refine", f"refining {len(model.variables):,} variables"):
        start = equivalence.start(model, request.pre_partition)
        if request.kept and not is_backward:  # a BDE keeps every variable
            start = start.meet(view_partition(model, request.kept))
        if any(epsilons):
            exact = refine_system(model.system, start, engine)
            partitions = [coarsest_near_bde(model.system, start, exact, each) for each in epsilons]
            partition, doubt = partitions[0], None
        else:
            partition, doubt = coarsest(model, problem, start, engine)
            partitions = [partition] * len(epsilons)
    if doubt:
        note(f"the partition is valid, but a coarser one may exist: {doubt}")
    if epsilon := request.epsilon:
        hint = "centrality or simulate with --epsilon and --compare shows its error"
        note(f"the reduction is APPROXIMATE (epsilon = {float(epsilon):g}); {hint}")
    elif is_backward:
        note_unequal_starts(model, partition)
    elif not request.kept and _conserves_every_sum(model, partition):
        warn("the quotient holds only conserved totals, which never change; name an output with --keep")
    return Blocks(
        model=model,
        partition=partition,
        is_backward=is_backward,
        sums=request.sums or not is_backward,
        epsilon=epsilon,
        problem_of=equivalence.problem,
        quotient_of=equivalence.quotient,
        engine=engine,
        initial_size=len(start),
        doubt=doubt,
        symbols=problem.lifted.symbols,
        sizes=list(map(len, partitions)),
    )


def _engine_for(problem: Problem, engine: str) -> str:
    if problem.lifted.is_polynomial:
        return chosen_engine(engine, problem.lifted.system)
    if engine == "compiled":
        message = "the compiled engine takes only polynomials in the variables and symbolic parameters"
        raise NotPolynomialError(f"{message}; leave out --engine")
    return "symbolic"


def _conserves_every_sum(model: CoreModel, partition: Partition) -> bool:
    """Whether the variables change and the blocks' sums do not. The shortest sum mostly settles it."""
    system = model.lifted.system
    if not len(system):
        return False
    blocks = partition.labels[system.targets]
    lengths = np.bincount(blocks)
    shortest = system.take(np.flatnonzero(blocks == np.where(lengths, lengths, len(system) + 1).argmin()))
    items = np.arange(system.size)
    return not any(len(each.renumbered(system.size, partition.labels, items)) for each in (shortest, system))
