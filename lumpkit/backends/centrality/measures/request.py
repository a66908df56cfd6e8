"""What every measure's job takes and gives: the options that the user gave, and the scores of one run."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

from idol.arrays.integers import Floats
from idol.support.errors import InputError, check_choice, check_whole
from idol.support.reporting import note
from lumpkit.backends.centrality.measures.measure import DIAGONAL_METHODS

DEFAULT_FACTOR = 0.5
_LEAST_WHOLE_VALUES = {"steps": 1, "vectors": 1, "threads": 1, "seed": 0}
_ALPHA_FACTOR_LIMIT = 1 - 1e-12  # at 1, I - alpha A is singular
_BETA_FACTOR_LIMIT = 680  # exp(680) is near the end of floating point


class MeasureValues(NamedTuple):
    """The outcome for one choice of parameters. ``joint`` has a row for each layer."""

    parameters: dict[str, Any]
    nodes: Floats
    layers: Floats
    joint: Floats | None
    facts: dict[str, Any]  # further fields of the result


def with_marginals(parameters: dict[str, Any], values: Floats, layers: int, **facts: Any) -> MeasureValues:
    """The scores of all pairs, with their sums for each node and each layer."""
    joint = values.reshape(layers, -1)
    return MeasureValues(parameters, joint.sum(axis=0), joint.sum(axis=1), joint, facts)


def swept_names(runs: Sequence[Mapping[str, Any]]) -> list[str]:
    """The parameters that differ between the runs."""
    return [name for name, value in runs[0].items() if any(run[name] != value for run in runs)]


@dataclass(frozen=True)
class MeasureOptions:
    """The options that were given for a measure."""

    options: Mapping[str, Any]

    def check_values(self) -> None:
        """Makes the checks that need no network."""
        check_choice("method", self.options.get("method"), (None, *DIAGONAL_METHODS))
        for name in ("alpha", "beta"):
            if self.numbers(name) and self.numbers(f"{name}_factor"):
                raise InputError(f"give {name} or {name}_factor, not both")
        for name, least in _LEAST_WHOLE_VALUES.items():
            if name in self.options:
                check_whole(name, self.options[name], least)

    def get(self, name: str, default: Any = None) -> Any:
        return self.options.get(name, default)

    def numbers(self, name: str, above: float = 0) -> list[float]:
        """The option's values: none, one, or the several of a sweep."""
        if name not in self.options:
            return []
        given = self.options[name]
        if isinstance(given, Iterable) and not isinstance(given, str):
            values = list(given)
        else:
            values = [given]
        if values and all(isinstance(value, Real) and above < float(value) < math.inf for value in values):
            return list(map(float, values))
        if above == 0:
            raise InputError(f"{name} must be a positive number, not {given!r}")
        raise InputError(f"{name} must be a number, not {given!r}")

    def scaled(self, name: str, radius: float) -> list[float]:
        """Alpha or beta, from themselves or from their factors."""
        factors = self.numbers(f"{name}_factor")
        if factors and not radius:
            raise InputError(
                f"the network has no cycle, so its spectral radius is 0; give --{name}, not a factor"
            )
        if name in self.options:
            values = self.numbers(name)
        elif factors:
            values = [factor / radius for factor in factors]
        else:
            values = [_default_value(name, radius)]
        _check_limit(name, max(values), radius)
        return values


def _default_value(name: str, radius: float) -> float:
    if radius:
        value = DEFAULT_FACTOR / radius
        rule = f"{DEFAULT_FACTOR} / the spectral radius"
    else:
        value = DEFAULT_FACTOR
        rule = "the network has no cycle"
    note(f"{name} = {value:.6g} ({rule}); --{name} or --{name}-factor chooses")
    return value


def _check_limit(name: str, value: float, radius: float) -> None:
    if name == "alpha" and value * radius >= _ALPHA_FACTOR_LIMIT:
        raise InputError(
            f"alpha must be below {1 / radius:.10g}, which is 1 / the spectral radius {radius:.10g}, "
            f"and it is {value:.10g}"
        )
    if name == "beta" and value * radius > _BETA_FACTOR_LIMIT:
        limit = _BETA_FACTOR_LIMIT / radius
        raise InputError(f"the scores would be too large for floating point; beta must be below {limit:.6g}")
