"""The f-eigenvector centrality of Tudisco, Arrigo and Gautier 2018, on a multiplex or on its quotient."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from fractions import Fraction
from itertools import islice
from numbers import Real
from typing import Any, NamedTuple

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

    @staticmethod
    def checked(**given: Any) -> "IterationSettings":
        """The settings, if they are valid. None stands for the default."""
        values = IterationSettings()._asdict() | {
            name: value for name, value in given.items() if value is not None
        }
        for name, value in values.items():
            if not isinstance(value, Real) or not 0 < float(value) < math.inf:
                raise InputError(f"{name} must be a positive number, not {value!r}")
        steps = math.ceil(values.pop("max_iterations"))
        settings = IterationSettings(
            **{name: float(value) for name, value in values.items()}, max_iterations=steps
        )
        # In floats, 2/20 < 1.1 - 1 would pass.
        alpha, beta = Fraction(repr(settings.alpha)), Fraction(repr(settings.beta))
        if not 2 / beta < alpha - 1:
            raise InputError(
                f"alpha = {settings.alpha:g} and beta = {settings.beta:g} do not satisfy 2/beta < alpha - 1, "
                f"which makes the centrality unique; choose alpha above {1 + 2 / settings.beta:g}"
            )
        return settings


class Scores(NamedTuple):
    """The scores of every node and layer of the original."""

    nodes: Floats
    layers: Floats
    iterations: int  # until the tolerance was met
    error: float


def f_eigenvector(multiplex: Multiplex, sweep: Sequence[IterationSettings]) -> list[Scores]:
    contraction = Contraction(multiplex.adjacency, multiplex.node_sizes)
    with ThreadPoolExecutor(1) as pool:
        return [_iterated(multiplex, contraction, settings, pool) for settings in sweep]


def _iterated(
    multiplex: Multiplex, contraction: Contraction, settings: IterationSettings, pool: Executor
) -> Scores:
    """Iterates to the tolerance. Unless that was loosened, goes on until the small scores are right too."""
    steps = enumerate(islice(_steps(multiplex, contraction, settings, pool), settings.max_iterations), 1)
    for needed, step in steps:  # noqa: B007
        if step.change < settings.tolerance:
            break
    else:
        raise ConvergenceError(
            f"the centrality did not converge in {counted(settings.max_iterations, 'iteration')}: the last "
            f"changed it by {step.change:.1e}, and the tolerance is {settings.tolerance:g}; "
            "raise --max-iterations, --tolerance or --alpha"
        )
    error, done = _error(step, settings), needed
    while (
        error > EXACT_WITHIN
        and settings.tolerance <= IterationSettings().tolerance
        and done < settings.max_iterations
    ):
        done, step = next(steps)
        error = _error(step, settings)
    if done > needed:
        note(f"the smallest scores took {counted(done - needed, 'more iteration')} after the tolerance")
    return Scores(step.x[multiplex.node_blocks], step.t[multiplex.layer_blocks], needed, error)


class _Step(NamedTuple):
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
    is_quotient = multiplex.is_quotient
    while True:
        next_x, next_t = contraction(x, t, pool)
        next_t /= layer_sizes * next_t.max()
        if is_quotient:
            next_x /= node_sizes
        change = max(
            _advance(x, next_x, settings.alpha, node_sizes if is_quotient else None, pool),
            _advance(t, next_t, settings.beta, layer_sizes, pool),
        )
        yield _Step(next_x, next_t, x, t, change)
        x, t = next_x, next_t


def _error(step: _Step, settings: IterationSettings) -> float:
    """A bound on each score's relative error: in Hilbert's metric, a step contracts (x, t) by this matrix."""
    rates = np.array([[1 / settings.alpha, 1 / settings.alpha], [2 / settings.beta, 0]])
    moved = [2 * largest(step.x_changes / (step.x + _FLOOR)), 2 * largest(step.t_changes / (step.t + _FLOOR))]
    return float(np.linalg.solve(np.eye(2) - rates, rates @ moved + 2 * NOISE).max())


def _advance(old: Floats, new: Floats, root: float, sizes: Floats | None, pool: Executor) -> float:
    """Turns ``new`` into its scaled root, and returns the change. ``old`` becomes each entry's change."""

    def total(values_of: Callable[[slice], Floats]) -> float:
        def summed(part: slice) -> float:
            return float((values_of(part) if sizes is None else values_of(part) * sizes[part]).sum())

        if len(new) < HALVED_FROM:
            return summed(slice(None))
        other = pool.submit(summed, slice(len(new) // 2, None))
        return summed(slice(len(new) // 2)) + other.result()

    def changes(part: slice) -> Floats:
        new[part] *= scale
        return np.abs(np.subtract(old[part], new[part], out=old[part]), out=old[part])

    scale = 1 / total(lambda part: np.power(new[part], 1 / root, out=new[part]))
    return total(changes)
