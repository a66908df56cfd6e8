"""Which variables the views tell apart. A view can be computed from block sums if it treats members alike."""

from collections import Counter
from collections.abc import Hashable, Iterator

import numpy as np

from idol.algebra.expansion import Scope
from idol.algebra.gradients import Gradients
from idol.algebra.identities import ExactItems
from idol.arrays.column import Column
from idol.model import Model
from idol.support.errors import InputError, quoted
from reducer.partition import Partition, pre_partition


def start_for_sums(model: Model, kind: str) -> Partition:
    """Where FDE and SE start: ``auto`` keeps apart the file's blocks, and what the views tell apart."""
    if kind == "auto":
        return pre_partition(model, "user").meet(view_partition(model))
    return pre_partition(model, kind)


def view_partition(model: Model) -> Partition:
    """The coarsest partition from whose block sums every view can be computed."""
    slopes: dict[int, list[tuple[str, Hashable]]] = {}
    for view, gradient in _gradients(model):
        for variable, key in gradient.items():
            slopes.setdefault(variable, []).append((view, key))
    labels = np.zeros(len(model.variables), np.int32)
    labels[list(slopes)] = Column.of(map(tuple, slopes.values())).index + 1
    return Partition.by(labels)


def lost_views(model: Model, partition: Partition) -> list[str]:
    """The views that cannot be computed from the blocks' sums."""
    labels, sizes = partition.labels.tolist(), partition.sizes.tolist()
    lost = []
    for view, gradient in _gradients(model):
        alike = Counter((labels[variable], key) for variable, key in gradient.items())
        if any(count < sizes[block] for (block, _), count in alike.items()):
            lost.append(view)
    return lost


def _gradients(model: Model) -> Iterator[tuple[str, dict[int, Hashable]]]:
    """For each view, a key for each of its partial derivatives that is not 0."""
    if not model.views:
        return
    items = ExactItems(len(model.variables))
    scope, gradient = model.bound(Scope(model.index, items)), Gradients(items, len(model.variables))
    for name, view in model.views.items():
        try:
            partials = gradient(scope.expand(view)).items()
            yield name, {variable: items.key(each) for variable, each in partials if not items.is_zero(each)}
        except InputError as error:
            raise type(error)(f"in the view {quoted(name)}: {error.message}", model.path) from None
