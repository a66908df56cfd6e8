"""The views that a format for ODEs can hold."""

from idol.algebra import expression as tree
from idol.algebra.expression import Expression
from idol.algebra.functions import MOMENTS
from idol.model import CoreModel
from idol.support.errors import listed
from idol.support.reporting import note


def plain_views(model: CoreModel) -> dict[str, Expression]:
    """The model's views without those of variances, which only a stochastic simulation has."""
    lost = [name for name, view in model.views.items() if MOMENTS.keys() & tree.operators_in(view)]
    if lost:
        note(f"left out views of variances: {listed(lost)}")
    return {name: view for name, view in model.views.items() if name not in lost}
