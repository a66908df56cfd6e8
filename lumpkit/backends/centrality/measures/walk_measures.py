"""Degree, eigenvector, Katz, PageRank and total communicability: each is f(A)b, which a BDE preserves.

The same code serves the original and a quotient. ``matrix.weights`` stands for the vector of ones, and
``matrix.expanded`` turns a vector on the blocks into one on the original.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from idol.arrays.integers import Bools
from idol.support.reporting import note
from lumpkit.backends.centrality.accuracy import NOISE, Checked, finite
from lumpkit.backends.centrality.linear.eigenvector import (
    closed_components,
    dominant_eigenvector,
    foremost,
    reaching,
)
from lumpkit.backends.centrality.linear.equitable import Lumped, have_equal_radii
from lumpkit.backends.centrality.linear.operator import Operator
from lumpkit.backends.centrality.linear.resolvent import resolvent
from lumpkit.backends.centrality.linear.series import chosen_entries, exponential
from lumpkit.backends.centrality.linear.spectrum import (
    TIE,
    Dominant,
    dominant,
    is_contraction,
    spectral_radius,
)
from lumpkit.backends.centrality.measures.choices import Communicability
from lumpkit.backends.centrality.measures.request import MeasureOptions
from lumpkit.backends.centrality.measures.walks import WalkInputs, WalkOutcome
from translators.supra import Supra

_WHOLE_WITHIN = 1e-14  # a degree this near a whole number, relatively, is taken to be that number


def degree(matrix: Lumped, inputs: WalkInputs) -> Iterator[WalkOutcome]:
    """A 1"""
    values = matrix.expanded(matrix.operator @ matrix.weights)
    rounded = np.round(values)  # scaling by roots must not spoil whole numbers
    values = np.where(np.abs(values - rounded) <= _WHOLE_WITHIN * values, rounded, values)
    yield WalkOutcome(Checked(values, 2 * _WHOLE_WITHIN), "product")


def eigenvector(matrix: Lumped, inputs: WalkInputs) -> Iterator[WalkOutcome]:
    """The x with A x = rho x and |x| = 1 that iteration reaches from equal scores."""
    found = dominant(matrix.operator)
    vector, error = dominant_eigenvector(matrix.operator, found, matrix.weights)
    values = matrix.expanded(vector / vector.max())
    unique = _uniqueness(matrix, inputs, foremost(matrix.operator, found))
    if not _is_beyond_doubt(matrix, inputs, found):
        note(f"several components have largest eigenvalues within {TIE:g} of each other, taken as equal")
        error = np.inf
    scores = Checked(values / np.linalg.norm(values), error)
    yield WalkOutcome(scores, "krylov", {"lambda_max": found.radius}, {"unique": unique})


def _uniqueness(matrix: Lumped, inputs: WalkInputs, is_foremost: Bools) -> bool | None:
    """Whether the eigenvector is unique, or None if only the original could tell. Notes what may surprise."""
    can_tell = inputs.supra is not None and not matrix.is_approximate
    if can_tell:  # a quotient may merge two components, so they are counted on the original
        count = closed_components(inputs.whole, is_foremost[matrix.blocks])
    else:
        count = closed_components(matrix.operator, is_foremost)
    if count > 1:
        note(
            f"the eigenvector is not unique: {count:,} components share the largest eigenvalue; "
            "this is the one that iteration reaches from equal scores"
        )
        return False
    is_connected = reaching(matrix.operator, is_foremost)
    if cut_off := np.count_nonzero(~is_connected[matrix.blocks]):
        note(f"{cut_off:,} scores are 0, cut off from the dominant component")
    if can_tell:
        return True
    return None


def _is_beyond_doubt(matrix: Lumped, inputs: WalkInputs, found: Dominant) -> bool:
    """Whether there is only one dominant component, or their tie has a proof."""
    components = matrix.operator.components
    if not np.ptp(components[found.is_member]):
        return True
    exact = matrix.exact
    if exact is None:
        assert inputs.supra is not None
        exact = inputs.supra.matrix()
    return have_equal_radii(exact, components, found.is_member)


class _ParameterSweep(NamedTuple):
    """The values of alpha or beta."""

    values: list[float]
    found: dict[str, Any]  # what was found on the way to them, to be listed among the parameters
    roundings: float = 1.0  # their relative error, in units of NOISE


def _by_radius(name: str, matrix: Lumped, request: MeasureOptions) -> _ParameterSweep:
    """Alpha or beta, derived from the spectral radius or checked against it."""
    radius, error = spectral_radius(matrix.operator)
    is_derived = not request.numbers(name)
    sweep = _ParameterSweep(request.scaled(name, radius), {"lambda_max": radius})
    if is_derived:
        return sweep._replace(roundings=max(error / NOISE, 1))
    return sweep


def katz(matrix: Lumped, inputs: WalkInputs) -> Iterator[WalkOutcome]:
    """(I - alpha A)^-1 1"""
    alphas = inputs.request.numbers("alpha")
    if alphas and is_contraction(matrix.operator, max(alphas)):  # which spares finding the radius
        sweep = _ParameterSweep(alphas, {})
    else:
        sweep = _by_radius("alpha", matrix, inputs.request)
    for alpha in sweep.values:
        solution, error = resolvent(matrix.operator, alpha, matrix.weights)
        scores = Checked(matrix.expanded(finite(solution)), error * sweep.roundings)
        yield WalkOutcome(scores, "krylov", {"alpha": alpha, **sweep.found})


def pagerank(matrix: Lumped, inputs: WalkInputs) -> Iterator[WalkOutcome]:
    """PageRank as a resolvent. A dangling node restarts the walk, which only scales the solution."""
    assert inputs.restarts is not None
    restarts = matrix.reduced(np.tile(inputs.restarts.floats(), inputs.layer_count))
    for damping in inputs.dampings:
        solution, error = resolvent(matrix.operator, damping, restarts)
        values = matrix.expanded(finite(solution))
        scores = Checked(values / values.sum(), 2 * error)  # the sum has that error too
        yield WalkOutcome(scores, "krylov", {"damping": damping})


def total_communicability(matrix: Lumped, inputs: WalkInputs) -> Iterator[WalkOutcome]:
    """exp(beta A) 1"""
    if betas := inputs.request.numbers("beta"):
        sweep = _ParameterSweep(betas, {})
    else:
        sweep = _by_radius("beta", matrix, inputs.request)
    for beta in sweep.values:
        solution, error = exponential(matrix.operator, beta, matrix.weights)
        values = matrix.expanded(solution)
        pairs, pairs_error = _between_pairs(inputs, beta)
        scores = Checked(values, max(error, pairs_error) * sweep.roundings)
        facts = {"total_network_communicability": float(values.mean()), "communicability": pairs}
        yield WalkOutcome(scores, "series", {"beta": beta, **sweep.found}, facts)


def _between_pairs(inputs: WalkInputs, beta: float) -> tuple[list[Communicability], float]:
    """The chosen entries of exp(beta A) and their error, from the original: no BDE preserves them."""
    if not inputs.pairs:
        return [], 0.0
    supra = inputs.given
    assert isinstance(supra, Supra)
    values, error = chosen_entries(Operator.of(supra), beta, inputs.pairs)
    entries = [
        Communicability(*_node_and_layer(supra, source), *_node_and_layer(supra, target), value)
        for (source, target), value in zip(inputs.pairs, values.tolist(), strict=True)
    ]
    return entries, error


def _node_and_layer(supra: Supra, row: int) -> tuple[str, str]:
    layer, node = divmod(row, len(supra.nodes.ids))
    return supra.nodes.ids[node], supra.layers.ids[layer]
