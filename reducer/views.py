"""Which variables the views tell apart. A view can be computed from block sums if it treats members alike."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping

import numpy as np

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.expansion import Scope
from idol.algebra.gradients import Gradients
from idol.algebra.identities import ExactItems
from idol.arrays.column import Column
from idol.model import Model
from idol.support.errors import InputError, quoted
from reducer.partition import Partition, start_for_values


def start_for_sums(model: Model, kind: str) -> Partition:
    """Where FDE and SE start: ``auto`` keeps apart the file's blocks, and what the views tell apart."""
    if kind == "auto":
        return start_for_values(model, "user").meet(view_partition(model))
    return start_for_values(model, kind)


def view_partition(model: Model, views: Iterable[str] | None = None) -> Partition:
    """The coarsest partition from whose block sums these views, by default all, can be computed."""
    items = ExactItems(len(model.variables))
    slopes: dict[int, list[tuple[str, Hashable]]] = {}
    for view, gradient in view_gradients(model, items, model.views if views is None else views).items():
        for variable, slope in gradient.items():
            slopes.setdefault(variable, []).append((view, items.key(slope)))
    labels = np.zeros(len(model.variables), np.int32)
    labels[list(slopes)] = Column.of(map(tuple, slopes.values())).index + 1
    return Partition.by(labels)


def lost_views(model: Model, partition: Partition) -> list[str]:
    """The views that cannot be computed from the blocks' sums."""
    labels, sizes, items = (
        partition.labels.tolist(),
        partition.sizes.tolist(),
        ExactItems(len(model.variables)),
    )
    lost = []
    for view, gradient in view_gradients(model, items, model.views).items():
        alike = Counter((labels[variable], items.key(slope)) for variable, slope in gradient.items())
        if any(count < sizes[block] for (block, _), count in alike.items()):
            lost.append(view)
    return lost


def view_gradients(model: Model, items: ExactItems, views: Iterable[str]) -> dict[str, dict[int, Polynomial]]:
    """For each of the views, its partial derivatives that are not 0."""
    if not (names := list(views)):
        return {}
    scope, gradient = model.bound(Scope(model.index, items)), Gradients(items, len(model.variables))
    found = {}
    for name in names:
        try:
            slopes = gradient(scope.expand(model.views[name])).items()
            found[name] = {variable: slope for variable, slope in slopes if not items.is_zero(slope)}
        except InputError as error:
            raise type(error)(f"in the view {quoted(name)}: {error.message}", model.path) from None
    return found


def is_linear(gradient: Mapping[int, Polynomial], items: Items, variables: int) -> bool:
    """Whether it is the gradient of a function that varies, with slopes that depend on no variable."""
    used = items.reached(item for slope in gradient.values() for item in arithmetic.items_in(slope))
    return bool(gradient) and all(item >= variables for item in used)
