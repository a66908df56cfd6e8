"""The options of a centrality, checked before anything is read."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

from idol.arrays.integers import Floats
from idol.support.errors import InputError, check_choice, check_whole
from idol.support.reporting import note

METHODS = ("auto", "dense", "krylov", "quadrature", "arnoldi", "hutchinson", "hadamard")
DEFAULT_FACTOR = 0.5
_SUPRA = "coupling omega temporal_weight role"
_WALKS = f"epsilon {_SUPRA}"
_DIAGONAL = f"{_SUPRA} method steps interval vectors seed scheduler threads"
OPTIONS = {
    "f-eigenvector": "alpha beta tolerance max_iterations epsilon",
    "eigenvector": _WALKS,
    "degree": _WALKS,
    "katz": f"alpha alpha_factor {_WALKS}",
    "pagerank": f"damping personalization {_WALKS}",
    "total-communicability": f"beta beta_factor pairs {_WALKS}",
    "subgraph": f"beta beta_factor {_DIAGONAL}",
    "resolvent-subgraph": f"alpha alpha_factor {_DIAGONAL}",
}


class MeasureValues(NamedTuple):
    """The outcome for one choice of parameters. ``joint`` has a row for each layer."""

    parameters: dict[str, Any]
    nodes: Floats
    layers: Floats
    joint: Floats | None
    facts: dict[str, Any]  # further fields of the result


def with_marginals(parameters: dict[str, Any], values: Floats, layers: int, **facts: Any) -> MeasureValues:
    joint = values.reshape(layers, -1)
    return MeasureValues(parameters, joint.sum(axis=0), joint.sum(axis=1), joint, facts)


def swept_names(runs: Sequence[Mapping[str, Any]]) -> list[str]:
    """The parameters that differ between the runs."""
    return [name for name, value in runs[0].items() if any(run[name] != value for run in runs)]


@dataclass(frozen=True)
class MeasureOptions:
    """The options that were given for a measure."""

    options: Mapping[str, Any]

    def check(self, measure: str) -> None:
        if odd := [name for name in self.options if name not in OPTIONS[measure].split()]:
            takers = [each for each, names in OPTIONS.items() if odd[0] in names.split()]
            raise InputError(f"{measure} has no option {odd[0]!r}; it is for {', '.join(takers)}")
        check_choice("method", self.options.get("method"), (None, *METHODS))
        for name in ("alpha", "beta"):
            if self.numbers(name) and self.numbers(f"{name}_factor"):
                raise InputError(f"give {name} or {name}_factor, not both")
        for name in ("steps", "vectors", "threads", "seed"):
            check_whole(name, self.options.get(name, 1), int(name != "seed"))

    def get(self, name: str, default: Any = None) -> Any:
        return self.options.get(name, default)

    def numbers(self, name: str, above: float = 0) -> list[float]:
        """The option's values: none, one, or the several of a sweep."""
        given = self.options.get(name, [])
        values = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        if (name in self.options and not values) or not all(
            isinstance(value, Real) and above < float(value) < math.inf for value in values
        ):
            raise InputError(f"{name} must be a {'positive ' * (above == 0)}number, not {given!r}")
        return list(map(float, values))

    def scaled(self, name: str, radius: float) -> list[float]:
        """Alpha or beta, from themselves or from their factors."""
        factors = self.numbers(f"{name}_factor")
        if factors and not radius:
            raise InputError(
                f"the network has no cycle, so its spectral radius is 0; give --{name}, not a factor"
            )
        values = self.numbers(name) or [factor / (radius or 1) for factor in factors or [DEFAULT_FACTOR]]
        if not factors and name not in self.options:
            rule = f"{DEFAULT_FACTOR} / the spectral radius" if radius else "the network has no cycle"
            note(f"{name} = {values[0]:.6g} ({rule}); --{name} or --{name}-factor chooses")
        if name == "alpha" and max(values) * radius >= 1 - 1e-12:
            raise InputError(
                f"alpha must be below {1 / radius:.10g}, which is 1 / the spectral radius {radius:.10g}, "
                f"and it is {max(values):.10g}"
            )
        if name == "beta" and max(values) * radius > 680:
            raise InputError(
                f"the scores would be too large for floating point; beta must be below {680 / radius:.6g}"
            )
        return values
