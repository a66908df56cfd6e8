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
    from lumpkit.api.centrality import centrality
    from lumpkit.api.communities import communities
    from lumpkit.api.hubs import hubs
    from lumpkit.api.info import info
    from lumpkit.api.parse import parse
    from lumpkit.api.read import read
    from lumpkit.api.reduce import reduce
    from lumpkit.api.run import run
    from lumpkit.api.show import show
    from lumpkit.api.simulate import simulate
    from lumpkit.api.supra_adjacency import supra_adjacency
    from lumpkit.api.translate import translate
    from lumpkit.api.verify import verify
    from lumpkit.backends.approximation import Approximation
    from lumpkit.backends.centrality.comparison import Comparison
    from lumpkit.backends.centrality.measures.choices import Communicability
    from lumpkit.backends.ranking import Score
    from lumpkit.backends.simulation.trajectory_comparison import TrajectoryComparison
    from lumpkit.results.centrality import Centrality, JointScore
    from lumpkit.results.communities import Activity, Communities
    from lumpkit.results.hubs import Combination, HubComparison, Hubs
    from lumpkit.results.info import LayerInfo, ModelInfo, NetworkInfo
    from lumpkit.results.model import Model
    from lumpkit.results.model_text import ModelText
    from lumpkit.results.reduction import Reduction
    from lumpkit.results.script_run import ScriptError, ScriptRun, ScriptStep
    from lumpkit.results.simulation import Simulation
    from lumpkit.results.translation import Translation
    from lumpkit.results.verification import Verification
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
    "Activity": "lumpkit.results.communities",
    "Approximation": "lumpkit.backends.approximation",
    "BlowUpError": "idol.support.errors",
    "Centrality": "lumpkit.results.centrality",
    "Combination": "lumpkit.results.hubs",
    "Communicability": "lumpkit.backends.centrality.measures.choices",
    "Communities": "lumpkit.results.communities",
    "Comparison": "lumpkit.backends.centrality.comparison",
    "ConvergenceError": "idol.support.errors",
    "HubComparison": "lumpkit.results.hubs",
    "Hubs": "lumpkit.results.hubs",
    "InputError": "idol.support.errors",
    "JointScore": "lumpkit.results.centrality",
    "LayerInfo": "lumpkit.results.info",
    "LimitError": "idol.support.errors",
    "LumpkitError": "idol.support.errors",
    "Model": "lumpkit.results.model",
    "ModelInfo": "lumpkit.results.info",
    "ModelText": "lumpkit.results.model_text",
    "Network": "translators.networks.network",
    "NetworkInfo": "lumpkit.results.info",
    "NotPolynomialError": "idol.support.errors",
    "OutputError": "idol.support.errors",
    "Reduction": "lumpkit.results.reduction",
    "Score": "lumpkit.backends.ranking",
    "ScriptError": "lumpkit.results.script_run",
    "ScriptRun": "lumpkit.results.script_run",
    "ScriptStep": "lumpkit.results.script_run",
    "Simulation": "lumpkit.results.simulation",
    "TrajectoryComparison": "lumpkit.backends.simulation.trajectory_comparison",
    "Translation": "lumpkit.results.translation",
    "Verification": "lumpkit.results.verification",
    "Witness": "reducer.proofs.witness",
    "centrality": "lumpkit.api.centrality",
    "communities": "lumpkit.api.communities",
    "hubs": "lumpkit.api.hubs",
    "info": "lumpkit.api.info",
    "parse": "lumpkit.api.parse",
    "read": "lumpkit.api.read",
    "reduce": "lumpkit.api.reduce",
    "run": "lumpkit.api.run",
    "show": "lumpkit.api.show",
    "simulate": "lumpkit.api.simulate",
    "supra_adjacency": "lumpkit.api.supra_adjacency",
    "translate": "lumpkit.api.translate",
    "verify": "lumpkit.api.verify",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'lumpkit' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
