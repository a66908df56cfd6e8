"""Exact reduction of multilayer networks and ODE models.

The names in ``__all__`` and the command line are public. Every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from idol.support.errors import (
        BlowUpError,
        ConvergenceError,
        InputError,
        LimitError,
        LumpkitError,
        NotPolynomialError,
        OutputError,
    )
    from lumpkit.api.centrality import centrality, supra_adjacency
    from lumpkit.api.communities import Activity, Communities, communities
    from lumpkit.api.hubs import Combination, HubComparison, Hubs, hubs
    from lumpkit.api.info import LayerInfo, ModelInfo, NetworkInfo, info
    from lumpkit.api.reduce import Reduction, reduce
    from lumpkit.api.run import ScriptError, ScriptRun, ScriptStep, run
    from lumpkit.api.show import ModelText, show
    from lumpkit.api.simulate import Simulation, simulate
    from lumpkit.api.translate import Translation, translate
    from lumpkit.api.verify import Verification, verify
    from lumpkit.backends.approximation import Approximation
    from lumpkit.backends.centrality.comparison import Comparison
    from lumpkit.backends.centrality.measures.choices import Communicability
    from lumpkit.backends.ranking import Score
    from lumpkit.backends.simulation.trajectory_comparison import TrajectoryComparison
    from lumpkit.inputs.loading import parse, read
    from lumpkit.results.centrality import Centrality, JointScore
    from lumpkit.results.model import Model
    from reducer.proofs.witness import Witness
    from translators.networks.network import Network

__version__ = "0.1.0"

__all__ = [
    "Activity",
    "Approximation",
    "BlowUpError",
    "Centrality",
    "Combination",
    "Communicability",
    "Communities",
    "Comparison",
    "ConvergenceError",
    "HubComparison",
    "Hubs",
    "InputError",
    "JointScore",
    "LayerInfo",
    "LimitError",
    "LumpkitError",
    "Model",
    "ModelInfo",
    "ModelText",
    "Network",
    "NetworkInfo",
    "NotPolynomialError",
    "OutputError",
    "Reduction",
    "Score",
    "ScriptError",
    "ScriptRun",
    "ScriptStep",
    "Simulation",
    "TrajectoryComparison",
    "Translation",
    "Verification",
    "Witness",
    "centrality",
    "communities",
    "hubs",
    "info",
    "parse",
    "read",
    "reduce",
    "run",
    "show",
    "simulate",
    "supra_adjacency",
    "translate",
    "verify",
]

# Imported on first use, so that --help does not wait for numpy.
_HOMES = {
    "idol.support.errors": "BlowUpError ConvergenceError InputError LimitError LumpkitError "
    "NotPolynomialError OutputError",
    "lumpkit.api.centrality": "centrality supra_adjacency",
    "lumpkit.results.centrality": "Approximation Centrality Communicability Comparison JointScore Score",
    "lumpkit.api.hubs": "Combination HubComparison Hubs hubs",
    "lumpkit.api.communities": "Activity Communities communities",
    "lumpkit.results.model": "Model",
    "lumpkit.inputs.loading": "Network parse read",
    "lumpkit.api.reduce": "Reduction reduce",
    "lumpkit.api.run": "ScriptError ScriptRun ScriptStep run",
    "lumpkit.api.show": "ModelText show",
    "lumpkit.api.simulate": "Simulation TrajectoryComparison simulate",
    "lumpkit.api.info": "LayerInfo ModelInfo NetworkInfo info",
    "lumpkit.api.translate": "Translation translate",
    "lumpkit.api.verify": "Verification Witness verify",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(module), name)
        raise AttributeError(f"module 'lumpkit' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
