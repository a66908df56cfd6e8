"""The measures. Other code asks a measure for its properties, and never compares its name.

To add one, write its function and add an entry. The command line reads this table for ``--help``, so it
names the functions and does not import them.
"""

from collections.abc import Iterable

from idol.support.errors import InputError
from lumpkit.backends.centrality.measures.measure import Measure, MeasureFamily, QuotientKind

SUPRA_OPTIONS = ("coupling", "omega", "temporal_weight", "role")
DIAGONAL_OPTIONS = (*SUPRA_OPTIONS, "method", "steps", "interval", "vectors", "seed", "scheduler", "threads")

_ENTRIES = (
    Measure(
        name="f-eigenvector",
        title="f-eigenvector centrality",
        family=MeasureFamily.MULTIPLEX,
        function="lumpkit.backends.centrality.f_eigenvector:f_eigenvector",
        options=("alpha", "beta", "tolerance", "max_iterations"),
        preserved_by=QuotientKind.MULTIPLEX_BDE,
        scores_isolated_nodes_zero=True,
        remedy="lower --tolerance, or raise --max-iterations or --alpha",
    ),
    Measure(
        name="eigenvector",
        title="eigenvector centrality",
        family=MeasureFamily.MATRIX,
        function="lumpkit.backends.centrality.measures.walk_measures:eigenvector",
        options=SUPRA_OPTIONS,
        preserved_by=QuotientKind.MATRIX_BDE,
        scores_isolated_nodes_zero=True,
        remedy="parts of the network nearly tie, so that rounding can decide; --measure katz is stable",
    ),
    Measure(
        name="degree",
        title="degree centrality",
        family=MeasureFamily.MATRIX,
        function="lumpkit.backends.centrality.measures.walk_measures:degree",
        options=SUPRA_OPTIONS,
        preserved_by=QuotientKind.MATRIX_BDE,
        scores_isolated_nodes_zero=True,
    ),
    Measure(
        name="katz",
        title="Katz centrality",
        family=MeasureFamily.MATRIX,
        function="lumpkit.backends.centrality.measures.walk_measures:katz",
        options=("alpha", "alpha_factor", *SUPRA_OPTIONS),
        preserved_by=QuotientKind.MATRIX_BDE,
        remedy="choose a smaller --alpha",
    ),
    Measure(
        name="pagerank",
        title="PageRank",
        family=MeasureFamily.RANDOM_WALK,
        function="lumpkit.backends.centrality.measures.walk_measures:pagerank",
        options=("damping", "personalization", *SUPRA_OPTIONS),
        preserved_by=QuotientKind.RANDOM_WALK_BDE,
        remedy="choose a smaller --damping",
    ),
    Measure(
        name="total-communicability",
        title="total communicability",
        family=MeasureFamily.MATRIX,
        function="lumpkit.backends.centrality.measures.walk_measures:total_communicability",
        options=("beta", "beta_factor", "pairs", *SUPRA_OPTIONS),
        preserved_by=QuotientKind.MATRIX_BDE,
        remedy="choose a smaller --beta",
    ),
    Measure(
        name="subgraph",
        title="subgraph centrality",
        family=MeasureFamily.DIAGONAL,
        function="lumpkit.backends.centrality.linear.functions:Exponential",
        options=("beta", "beta_factor", *DIAGONAL_OPTIONS),
        preserved_by=QuotientKind.TWINS,
        remedy="choose a smaller --beta",
    ),
    Measure(
        name="resolvent-subgraph",
        title="resolvent-subgraph centrality",
        family=MeasureFamily.DIAGONAL,
        function="lumpkit.backends.centrality.linear.functions:Resolvent",
        options=("alpha", "alpha_factor", *DIAGONAL_OPTIONS),
        preserved_by=QuotientKind.TWINS,
        remedy="choose a smaller --alpha",
    ),
)

MEASURES = {measure.name: measure for measure in _ENTRIES}
DEFAULT_FOR_ONE_LAYER = MEASURES["eigenvector"]
DEFAULT_FOR_SEVERAL_LAYERS = MEASURES["f-eigenvector"]


def check_option_names(measure: Measure, options: Iterable[str]) -> None:
    """Refuses an option that the measure does not take, and says which measures do."""
    for option in options:
        if not measure.takes(option):
            takers = [other.name for other in MEASURES.values() if other.takes(option)]
            raise InputError(f"{measure.name} has no option {option!r}; it is for {', '.join(takers)}")
