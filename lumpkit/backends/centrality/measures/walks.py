"""The job for a measure of the supra-adjacency matrix, or of the random walk on it.

It hands the matrix, whole or reduced, to the measure's function. ``walk_measures`` has those functions.
"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from idol.arrays.column import Column
from idol.support.errors import InputError
from idol.support.reporting import note
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.centrality.accuracy import AGREE_WITHIN, Checked, accuracy_facts
from lumpkit.backends.centrality.linear.equitable import Lumped, lumped
from lumpkit.backends.centrality.linear.operator import Operator
from lumpkit.backends.centrality.measures.choices import chosen_pairs, personalization
from lumpkit.backends.centrality.measures.measure import Measure, MeasureFamily
from lumpkit.backends.centrality.measures.request import MeasureOptions, MeasureValues, with_marginals
from translators.multiplex_from_model import is_symmetric_quotient
from translators.network_from_model import LinearQuotient
from translators.supra import Supra

REDUCE_UP_TO = 5_000_000  # pairs
DEFAULT_DAMPING = 0.85


@dataclass(frozen=True)
class WalkOutcome:
    """What a measure's function gives for one choice of parameters."""

    scores: Checked  # of each node in each layer of the original
    method: str
    parameters: dict[str, Any] = field(default_factory=dict)
    facts: dict[str, Any] = field(default_factory=dict)  # further fields of the result


class WalkInputs:
    """What a measure's function may need besides the matrix: the user's input and options, checked."""

    def __init__(self, given: Supra | LinearQuotient, request: MeasureOptions, is_random_walk: bool) -> None:
        self.given = given
        self.request = request
        self.layer_count = len(given.layers.ids)
        self.role: str | None = None
        self.supra: Supra | None = None  # the original, turned to suit the role; None if a quotient was given
        if isinstance(given, Supra):
            self.role, self.supra = _in_role(given, request.get("role"), is_random_walk)
        self.pairs = chosen_pairs(request.get("pairs", []), given.nodes, given.layers)
        self.restarts: Column[Fraction] | None = None
        if is_random_walk:
            self.restarts = personalization(request.get("personalization"), given.nodes)
        self.dampings = request.numbers("damping", above=-1) or [DEFAULT_DAMPING]
        if not 0 <= min(self.dampings) <= max(self.dampings) < 1:
            raise InputError("damping must be at least 0 and below 1")

    @cached_property
    def whole(self) -> Operator:
        """The matrix of the original."""
        assert self.supra is not None
        return Operator.of(self.supra)


def _in_role(supra: Supra, role: str | None, is_random_walk: bool) -> tuple[str | None, Supra]:
    """The role that is scored, and the matrix for it."""
    if supra.is_symmetric:
        return None, supra
    if is_random_walk:
        usual_role = "receiver"  # a walk along the arcs scores those who receive them
    else:
        usual_role = "broadcaster"
        if role is None:
            note("the scores follow the arcs out of each node; --role receiver follows those into it")
    if role in (None, usual_role):
        return usual_role, supra
    transposed = supra.in_role("receiver")
    return role, transposed


class Walks:
    def __init__(self, measure: Measure, given: Supra | LinearQuotient, request: MeasureOptions) -> None:
        self._measure = measure
        self._function = measure.load_function()
        self._inputs = WalkInputs(given, request, is_random_walk=measure.family is MeasureFamily.RANDOM_WALK)

    def allowed_difference(self, values: MeasureValues) -> float:
        return AGREE_WITHIN * float(values.nodes.max())

    def computed(self, reduce: bool, watch: Stopwatch, stage: str, epsilon: Fraction) -> list[MeasureValues]:
        matrix = self._quotient(reduce, watch, epsilon)
        with watch.stage(stage, f"computing {self._measure.name}"):
            if matrix is None:
                matrix = Lumped.whole(self._whole_matrix())
            outcomes = list(self._function(matrix, self._inputs))
        return [self._values(outcome, matrix.operator.size) for outcome in outcomes]

    def _quotient(self, reduce: bool, watch: Stopwatch, epsilon: Fraction) -> Lumped | None:
        """The quotient to compute on, or None for the original."""
        inputs = self._inputs
        given = inputs.given
        if isinstance(given, LinearQuotient):
            is_symmetric = is_symmetric_quotient(given.matrix, np.bincount(given.blocks))
            return Lumped.of(given.matrix, given.blocks, is_symmetric)
        if not reduce:
            return None
        if not epsilon and given.size > max(REDUCE_UP_TO, len(given.edges)):
            note("most pairs have no edge, and reducing so many would take more memory than it saves")
            return None
        assert inputs.supra is not None
        if inputs.restarts is None:
            return lumped(inputs.supra, watch, epsilon)
        start = np.tile(inputs.restarts.distinct().index, inputs.layer_count)
        return lumped(inputs.supra, watch, epsilon, start, as_walk=True)

    def _whole_matrix(self) -> Operator:
        if self._measure.family is MeasureFamily.RANDOM_WALK:
            return _random_walk(self._inputs.whole)
        assert self._inputs.supra is not None
        return Operator.of(self._inputs.supra)

    def _values(self, outcome: WalkOutcome, blocks: int) -> MeasureValues:
        inputs = self._inputs
        parameters = outcome.parameters
        if isinstance(inputs.given, Supra):
            parameters = parameters | coupling_parameters(inputs.given)
        facts = {
            "role": inputs.role,
            "blocks": blocks,
            "method": outcome.method,
            **outcome.facts,
            **accuracy_facts(outcome.scores.error),
        }
        if inputs.layer_count == 1:
            facts |= {"node_blocks": blocks, "layer_blocks": 1}
        return with_marginals(parameters, outcome.scores.values, inputs.layer_count, **facts)


def _random_walk(matrix: Operator) -> Operator:
    """(D^-1 A)', in which the column of a dangling node is 0."""
    degrees = matrix @ np.ones(matrix.size)
    scale = np.divide(1, degrees, out=np.zeros(len(degrees)), where=degrees > 0)
    return replace(matrix.transposed(), scale=scale, is_symmetric=False)


def coupling_parameters(supra: Supra) -> dict[str, Any]:
    if len(supra.layers.ids) > 1:
        return {"coupling": supra.coupling.name, "omega": float(supra.coupling.omega)}
    return {}
