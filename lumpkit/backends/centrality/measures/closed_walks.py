"""The job for a measure that is the diagonal of f(A), such as subgraph centrality. No BDE preserves that.

With a role, the matrix is [[0, A], [A', 0]], which is symmetric even where A is not.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, cast

import numpy as np

from idol.arrays.integers import Floats
from idol.support.errors import InputError, LimitError
from idol.support.reporting import note
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.centrality.accuracy import AGREE_WITHIN, EXACT_WITHIN, accuracy_facts, finite
from lumpkit.backends.centrality.linear import arnoldi, diagonal, quadrature
from lumpkit.backends.centrality.linear.diagonal import Diagonal
from lumpkit.backends.centrality.linear.functions import MatrixFunction
from lumpkit.backends.centrality.linear.operator import Operator
from lumpkit.backends.centrality.linear.spectrum import dominant, lowest
from lumpkit.backends.centrality.linear.twins import Merged, merged
from lumpkit.backends.centrality.measures.measure import Measure
from lumpkit.backends.centrality.measures.request import MeasureOptions, MeasureValues, with_marginals
from lumpkit.backends.centrality.measures.walks import coupling_parameters
from lumpkit.backends.centrality.workers import Map, workers
from translators.supra import Supra

EXACT_UP_TO = 20_000_000_000  # rows times the cost of a product: a few minutes on one core
DEFAULT_VECTORS = 128
_KRYLOV_COST = 3  # for a row, in units of quadrature's
_ESTIMATORS = ("hutchinson", "hadamard")

# The methods that each option is for. Given without a method, it chooses the first.
_METHODS_OF_OPTION = {
    "steps": ("quadrature", "arnoldi"),
    "interval": ("quadrature",),
    "vectors": _ESTIMATORS,
    "seed": ("hutchinson",),
}

# Quadrature's interval is wider than the spectrum, since Ritz values are rounded. These are times the radius.
_MARGIN_FOR_BOUNDS = 1e-10
_MARGIN_FOR_EXACT_VALUES = 1e-6
_SLACK_OF_GIVEN_INTERVAL = 1e-9


class ClosedWalks:
    def __init__(self, measure: Measure, supra: Supra, request: MeasureOptions) -> None:
        self._function_type = cast(type[MatrixFunction], measure.load_function())
        self._request = request
        self._role: str | None = None
        if not supra.is_symmetric:
            self._role = request.get("role")
        self._supra = supra.in_role(self._role)
        self._is_symmetric = supra.is_symmetric or self._role is not None
        if not self._is_symmetric:
            note("the scores count closed walks along the arcs; --role scores broadcasters or receivers")
        self._method = _implied_method(request, self._is_symmetric)
        _check_method(self._method, request, self._is_symmetric)

    def allowed_difference(self, values: MeasureValues) -> float:
        if "error_bound" not in values.facts and self._method != "quadrature":
            raise InputError(
                "an estimate depends on the matrix that it is made on, so there is nothing to compare"
            )
        return AGREE_WITHIN * float(values.nodes.max())

    def computed(self, reduce: bool, watch: Stopwatch, stage: str, epsilon: Fraction) -> list[MeasureValues]:
        whole = Operator.of(self._supra)
        if reduce:
            with watch.stage("reduction", "merging symmetric copies"):
                matrix = merged(self._supra, whole)
        else:
            with watch.stage(stage, "merging symmetric copies"):
                matrix = Merged.whole(whole)
        if self._method == "auto":  # the choice is kept, so that a comparison uses one method twice
            self._method = self._method_by_size(matrix)
        if self._method in _ESTIMATORS:
            matrix = Merged.whole(whole)
        with watch.stage(stage, "finding the spectrum"):
            if self._role:
                matrix = matrix.bipartite()
            spectrum = dominant(matrix.operator)

        name = self._function_type.parameter_name
        values = self._request.scaled(name, spectrum.radius)
        functions = [self._function_type(value, spectrum.radius) for value in values]
        with (
            workers(self._request.get("scheduler"), self._request.get("threads")) as map_,
            watch.stage(stage, "solving"),
        ):
            found, method_parameters = self._solved(matrix, functions, map_)
            finite(found.values)
        if found.error is not None and self._request.get(name) is None:  # a factor has the radius' error
            sensitivity = max(function.sensitivity for function in functions)
            found = found._replace(error=found.error + spectrum.error * sensitivity)

        shared = {"lambda_max": spectrum.radius, **coupling_parameters(self._supra), **method_parameters}
        return [
            self._values(found, row, {name: value, **shared}, len(matrix.sizes))
            for row, value in enumerate(values)
        ]

    def _method_by_size(self, matrix: Merged) -> str:
        operator = matrix.operator
        if self._role:
            operator = operator.bipartite()
        largest_component = int(np.bincount(operator.components).max())
        if largest_component <= diagonal.DENSE_UP_TO:
            return "dense"
        if self._is_symmetric:
            exact = "quadrature"
            work = len(matrix.sizes) * operator.cost
        else:
            exact = "krylov"
            work = largest_component * operator.cost * _KRYLOV_COST
        if work <= EXACT_UP_TO:
            return exact
        note(f"the network is large, so the scores are estimates; --method {exact} computes them exactly")
        return "hutchinson"

    def _solved(
        self, matrix: Merged, functions: Sequence[MatrixFunction], map_: Map
    ) -> tuple[Diagonal, dict[str, Any]]:
        """The diagonal, and those parameters of the method that the result lists."""
        if self._method in _ESTIMATORS:
            return self._by_probing(matrix, functions, map_)
        if self._method == "quadrature":
            return self._by_quadrature(matrix, functions, map_)
        steps = self._request.get("steps")
        found = diagonal.by_components(matrix, functions, self._method, steps, map_)
        if steps:
            return found, {"steps": steps}
        return found, {}

    def _by_probing(
        self, matrix: Merged, functions: Sequence[MatrixFunction], map_: Map
    ) -> tuple[Diagonal, dict[str, Any]]:
        vectors = self._request.get("vectors", DEFAULT_VECTORS)
        if self._method == "hutchinson":
            seed = self._request.get("seed", 0)
            found = diagonal.by_hutchinson(matrix.operator, functions, vectors, seed, map_)
            return found, {"vectors": vectors, "seed": seed}
        if len(self._supra.layers.ids) > 1 and len(self._supra.nodes.ids) % vectors == 0:
            note("the number of vectors divides that of the nodes, so the coupling inflates the estimates")
        return diagonal.by_hadamard(matrix.operator, functions, vectors, map_), {"vectors": vectors}

    def _by_quadrature(
        self, matrix: Merged, functions: Sequence[MatrixFunction], map_: Map
    ) -> tuple[Diagonal, dict[str, Any]]:
        steps = self._request.get("steps")
        interval, holds_spectrum = self._interval(matrix, functions)
        found = diagonal.by_quadrature(quadrature.Quadrature(matrix, functions, interval, steps), map_)
        if not holds_spectrum:
            found = found._replace(error=None)
        if steps:
            return found, {"steps": steps, "interval": list(interval)}
        return found, {}

    def _interval(
        self, matrix: Merged, functions: Sequence[MatrixFunction]
    ) -> tuple[tuple[float, float], bool]:
        """The interval for quadrature, and whether it holds the spectrum."""
        radius = functions[0].radius
        scale = radius or 1.0
        pole = min(function.pole for function in functions)
        halfway_to_pole = (radius + pole) / 2
        if not self._request.get("steps"):  # then the lower end is not used
            high = min(radius + scale * _MARGIN_FOR_EXACT_VALUES, halfway_to_pole)
            return (-high, high), True

        low = lowest(matrix.operator, radius)
        if matrix.sizes.max() > 1:  # merging took these eigenvalues out of the operator
            low = min(low, float(np.linalg.eigvalsh(matrix.rest).min()))
        given = self._request.numbers("interval", above=-np.inf)
        if not given:
            margin = scale * _MARGIN_FOR_BOUNDS
            return (low - margin, min(radius + margin, halfway_to_pole)), True

        if len(given) != 2 or not given[0] < given[1] < pole:
            raise InputError("an interval is two numbers, the lower first; for a resolvent, below 1 / alpha")
        given_low, given_high = given
        slack = scale * _SLACK_OF_GIVEN_INTERVAL
        holds_spectrum = given_low <= low + slack and given_high >= radius - slack
        if not holds_spectrum:
            note(f"the spectrum, {low:.10g} to {radius:.10g}, leaves the interval, so no bound is certain")
        return (given_low, given_high), holds_spectrum

    def _values(self, found: Diagonal, row: int, parameters: dict[str, Any], blocks: int) -> MeasureValues:
        """The scores by the function in that row of the diagonal."""
        size = self._supra.size
        layers = len(self._supra.layers.ids)
        values = found.values[row, :size]
        facts: dict[str, Any] = {"method": self._method, "role": self._role, "blocks": blocks}
        trace_name = self._function_type.trace_name
        if trace_name and not self._role:
            facts[trace_name] = float(values.sum())
        errors = {}
        if found.rules is not None:
            errors = _named_bounds(found.rules[row])
            facts["bounds"] = {name: float(bounds.sum()) for name, bounds in errors.items()}
        if found.standard_errors is not None:
            errors = {"standard_error": found.standard_errors[row, :size]}
        facts["joint_errors"] = {name: each.reshape(layers, -1) for name, each in errors.items()}
        return with_marginals(parameters, values, layers, **_accuracy(found), **facts)


def _implied_method(request: MeasureOptions, is_symmetric: bool) -> str:
    """The method that was asked for, by its name or by its options; or else "auto"."""
    method = str(request.get("method", "auto"))
    if method == "auto" and request.get("steps") is not None and not is_symmetric:
        method = "arnoldi"
    for option, methods in _METHODS_OF_OPTION.items():
        if request.get(option) is None:
            continue
        if method == "auto":
            method = methods[0]
        if method not in methods:
            raise InputError(f"the option {option!r} is for --method {' or '.join(methods)}")
    return method


def _check_method(method: str, request: MeasureOptions, is_symmetric: bool) -> None:
    if method == "quadrature" and not is_symmetric:
        raise InputError("quadrature needs a symmetric matrix; give a --role, or use --method arnoldi")
    if request.get("interval") is not None and request.get("steps") is None:
        raise InputError("an interval needs --steps")
    if method == "quadrature":
        most_steps = quadrature.MAX_STEPS
    else:
        most_steps = arnoldi.MAX_STEPS
    if request.get("steps", 0) > most_steps:
        raise LimitError(f"steps is past the limit of {most_steps:,}")


def _named_bounds(rules: Floats) -> dict[str, Floats]:
    """Each rule of quadrature by its name, and the best bounds among them."""
    lower, upper = quadrature.best_bounds(rules)
    return dict(zip(quadrature.RULES, rules, strict=True)) | {"lower": lower, "upper": upper}


def _accuracy(found: Diagonal) -> dict[str, Any]:
    if found.error is None:
        return {"accuracy": "estimated"}
    if found.rules is None:
        return accuracy_facts(found.error)
    if found.error <= EXACT_WITHIN:
        return {"accuracy": "bounded"}
    return accuracy_facts(np.inf)
