"""The f-eigenvector centrality of Tudisco, Arrigo and Gautier 2018, on a multiplex or on its quotient."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from fractions import Fraction
from itertools import islice
from numbers import Real
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats
from idol.support.errors import ConvergenceError, InputError, counted
from idol.support.reporting import note
from lumpkit.backends.centrality.accuracy import EXACT_WITHIN, NOISE, largest
from lumpkit.backends.centrality.contraction import HALVED_FROM, Contraction
from translators.multiplex_from_model import Multiplex

_FLOOR = 1e-100  # smaller scores are judged as if they had this size, since their products may underflow


class IterationSettings(NamedTuple):
    alpha: float = 2.1
    beta: float = 2.0
    tolerance: float = 1e-12
    max_iterations: int = 10_000

    def checked(self) -> "IterationSettings":
        """The settings as plain numbers, if they are valid."""
        for name, value in self._asdict().items():
            if not isinstance(value, Real) or not 0 < float(value) < math.inf:
                raise InputError(f"{name} must be a positive number, not {value!r}")
        settings = IterationSettings(
            float(self.alpha), float(self.beta), float(self.tolerance), math.ceil(self.max_iterations)
        )
        # In floats, 2/20 < 1.1 - 1 would pass.
        alpha, beta = Fraction(repr(settings.alpha)), Fraction(repr(settings.beta))
        if not 2 / beta < alpha - 1:
            raise InputError(
                f"alpha = {settings.alpha:g} and beta = {settings.beta:g} do not satisfy 2/beta < alpha - 1, "
                f"which makes the centrality unique; choose alpha above {1 + 2 / settings.beta:g}"
            )
        return settings


DEFAULT_SETTINGS = IterationSettings()


class Scores(NamedTuple):
    """The scores of every node and layer of the original."""

    nodes: Floats
    layers: Floats
    iterations: int  # until the tolerance was met
    error: float


def f_eigenvector(multiplex: Multiplex, sweep: Sequence[IterationSettings]) -> list[Scores]:
    """The scores for each of the settings."""
    contraction = Contraction(multiplex.adjacency, multiplex.node_sizes)
    with ThreadPoolExecutor(1) as pool:
        return [_iterated(multiplex, contraction, settings, pool) for settings in sweep]


def _iterated(
    multiplex: Multiplex, contraction: Contraction, settings: IterationSettings, pool: Executor
) -> Scores:
    """Iterates to the tolerance. Unless that was loosened, goes on until the small scores are right too."""
    steps = _steps(multiplex, contraction, settings, pool)
    needed = 0
    for step in islice(steps, settings.max_iterations):
        needed += 1
        if step.change < settings.tolerance:
            break
    else:
        raise ConvergenceError(
            f"the centrality did not converge in {counted(settings.max_iterations, 'iteration')}: the last "
            f"changed it by {step.change:.1e}, and the tolerance is {settings.tolerance:g}; "
            "raise --max-iterations, --tolerance or --alpha"
        )
    error = _error(step, settings)
    done = needed
    is_loosened = settings.tolerance > DEFAULT_SETTINGS.tolerance
    while error > EXACT_WITHIN and not is_loosened and done < settings.max_iterations:
        step = next(steps)
        done += 1
        error = _error(step, settings)
    if done > needed:
        note(f"the smallest scores took {counted(done - needed, 'more iteration')} after the tolerance")
    return Scores(step.x[multiplex.node_blocks], step.t[multiplex.layer_blocks], needed, error)


class _Step(NamedTuple):
    """The scores of the blocks of nodes and of layers after a step, and how far each has moved."""

    x: Floats
    t: Floats
    x_changes: Floats
    t_changes: Floats
    change: float  # the larger of their 1-norms


def _steps(
    multiplex: Multiplex, contraction: Contraction, settings: IterationSettings, pool: Executor
) -> Iterator[_Step]:
    """Definition 8 of Petrov and Tognazzi, with the exponents that it omits applied before scaling."""
    node_sizes, layer_sizes = multiplex.node_sizes.astype(float), multiplex.layer_sizes.astype(float)
    x = np.full(len(node_sizes), 1 / node_sizes.sum())
    t = np.full(len(layer_sizes), 1 / layer_sizes.sum())
    node_weights = None  # on the original all are 1, and leaving them out saves passes over the nodes
    if multiplex.is_quotient:
        node_weights = node_sizes
    while True:
        # The contraction sums over each block, and a score is that of one member.
        next_x, next_t = contraction(x, t, pool)
        next_t /= layer_sizes * next_t.max()
        if node_weights is not None:
            next_x /= node_weights
        x_change = _advance(x, next_x, settings.alpha, node_weights, pool)
        t_change = _advance(t, next_t, settings.beta, layer_sizes, pool)
        yield _Step(next_x, next_t, x_changes=x, t_changes=t, change=max(x_change, t_change))
        x, t = next_x, next_t


def _error(step: _Step, settings: IterationSettings) -> float:
    """A bound on each score's relative error.

    In Hilbert's metric, a step shrinks the distances of x and t from the fixed point by the matrix ``rates``.
    So all later steps together move them by at most (I - rates)^-1 rates times what the last one did.
    """
    rates = np.array([[1 / settings.alpha, 1 / settings.alpha], [2 / settings.beta, 0]])
    x_moved = 2 * largest(step.x_changes / (step.x + _FLOOR))
    t_moved = 2 * largest(step.t_changes / (step.t + _FLOOR))
    next_move = rates @ [x_moved, t_moved] + 2 * NOISE
    return float(np.linalg.solve(np.eye(2) - rates, next_move).max())


def _advance(old: Floats, new: Floats, root: float, sizes: Floats | None, pool: Executor) -> float:
    """Turns ``new`` into its root, scaled to sum 1, and returns the change in the 1-norm.

    Both arrays are overwritten, to spare memory: ``old`` becomes each entry's change.
    """

    def weighted_sum(values: Floats, part: slice) -> float:
        if sizes is None:
            return float(values.sum())
        return float((values * sizes[part]).sum())

    def take_roots(part: slice) -> float:
        roots = np.power(new[part], 1 / root, out=new[part])
        return weighted_sum(roots, part)

    scale = 1 / _sum_of_halves(take_roots, len(new), pool)

    def scale_and_compare(part: slice) -> float:
        new[part] *= scale
        changes = np.subtract(old[part], new[part], out=old[part])
        np.abs(changes, out=changes)
        return weighted_sum(changes, part)

    return _sum_of_halves(scale_and_compare, len(new), pool)


def _sum_of_halves(work: Callable[[slice], float], length: int, pool: Executor) -> float:
    """Does the work on a whole array, or on its halves at once if it is long, and adds up the results."""
    if length < HALVED_FROM:
        return work(slice(None))
    second_half = pool.submit(work, slice(length // 2, None))
    return work(slice(length // 2)) + second_half.result()
