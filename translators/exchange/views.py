"""The views that a format for ODEs can hold."""

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Operation
from idol.algebra.functions import MOMENTS
from idol.model import CoreModel
from idol.support.errors import listed
from idol.support.reporting import note


def plain_views(model: CoreModel) -> dict[str, Expression]:
    lost = [
        name
        for name, view in model.views.items()
        if any(type(part) is Operation and part.operator in MOMENTS for part in tree.parts_of(view))
    ]
    if lost:
        note(f"left out views of variances: {listed(lost)}")
    return {name: view for name, view in model.views.items() if name not in lost}
