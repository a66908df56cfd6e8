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
    from lumpkit.api.centralities import centrality, supra_adjacency
    from lumpkit.api.layer_hubs import Combination, HubComparison, Hubs, hubs
    from lumpkit.api.model import Model
    from lumpkit.api.multilink_communities import Activity, Communities, communities
    from lumpkit.api.reading import parse, read
    from lumpkit.api.reduction import Reduction, reduce
    from lumpkit.api.scores import Centrality, JointScore
    from lumpkit.api.scripts import ScriptError, ScriptRun, ScriptStep, run
    from lumpkit.api.showing import ModelText, show
    from lumpkit.api.simulation import Simulation, simulate
    from lumpkit.api.summary import LayerInfo, ModelInfo, NetworkInfo, info
    from lumpkit.api.translation import Translation, translate
    from lumpkit.api.verification import Verification, verify
    from lumpkit.backends.approximation import Approximation
    from lumpkit.backends.centrality.comparison import Comparison
    from lumpkit.backends.centrality.measures.choices import Communicability
    from lumpkit.backends.ranking import Score
    from lumpkit.backends.simulation.trajectory_comparison import TrajectoryComparison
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
    "lumpkit.api.centralities": "centrality supra_adjacency",
    "lumpkit.api.scores": "Approximation Centrality Communicability Comparison JointScore Score",
    "lumpkit.api.layer_hubs": "Combination HubComparison Hubs hubs",
    "lumpkit.api.multilink_communities": "Activity Communities communities",
    "lumpkit.api.model": "Model",
    "lumpkit.api.reading": "Network parse read",
    "lumpkit.api.reduction": "Reduction reduce",
    "lumpkit.api.scripts": "ScriptError ScriptRun ScriptStep run",
    "lumpkit.api.showing": "ModelText show",
    "lumpkit.api.simulation": "Simulation TrajectoryComparison simulate",
    "lumpkit.api.summary": "LayerInfo ModelInfo NetworkInfo info",
    "lumpkit.api.translation": "Translation translate",
    "lumpkit.api.verification": "Verification Witness verify",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(module), name)
        raise AttributeError(f"module 'lumpkit' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
