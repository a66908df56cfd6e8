"""Which variables the views tell apart. A view can be computed from block sums if it treats members alike."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from itertools import compress

import numpy as np

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.expansion import Scope
from idol.algebra.expression import names_in
from idol.algebra.gradients import Gradients
from idol.algebra.identities import ExactItems
from idol.arrays.column import Column
from idol.model import CoreModel
from idol.support.errors import InputError, quoted
from reducer.partition import Partition, start_for_values


def start_for_sums(model: CoreModel, kind: str) -> Partition:
    """Where FDE and SE start: ``auto`` keeps apart the file's blocks, and what the views tell apart."""
    if kind == "auto":
        return start_for_values(model, "user").meet(view_partition(model))
    return start_for_values(model, kind)


def view_partition(model: CoreModel, views: Iterable[str] | None = None) -> Partition:
    """The coarsest partition from whose block sums these views, by default all, can be computed."""
    if views is None:
        views = model.views
    items = ExactItems(len(model.variables))
    slopes: dict[int, list[tuple[str, Hashable]]] = {}
    for view, gradient in view_gradients(model, items, views).items():
        for variable, slope in gradient.items():
            slopes.setdefault(variable, []).append((view, items.key(slope)))
    # Variables with the same slope in every view share a label. Those in no view have 0.
    labels = np.zeros(len(model.variables), np.int32)
    labels[list(slopes)] = Column.of(map(tuple, slopes.values())).index + 1
    return Partition.by(labels)


def lost_views(model: CoreModel, partition: Partition) -> list[str]:
    """The views that cannot be computed from the blocks' sums."""
    labels = partition.labels.tolist()
    sizes = partition.sizes.tolist()
    items = ExactItems(len(model.variables))
    lost = []
    for view, gradient in view_gradients(model, items, views_of_merged(model, partition)).items():
        alike = Counter((labels[variable], items.key(slope)) for variable, slope in gradient.items())
        if any(count < sizes[block] for (block, _), count in alike.items()):
            lost.append(view)
    return lost


def views_of_merged(model: CoreModel, partition: Partition) -> list[str]:
    """The views that name a variable which shares its block."""
    if not model.views:
        return []
    is_merged = (partition.sizes > 1)[partition.labels]
    merged = set(compress(model.variables, is_merged.tolist()))
    return [name for name, view in model.views.items() if not merged.isdisjoint(names_in(view))]


def view_polynomials(model: CoreModel, items: Items, views: Iterable[str]) -> dict[str, Polynomial]:
    names = list(views)
    if not names:
        return {}
    scope = model.bound(Scope(model.index, items))
    found = {}
    for name in names:
        with _in_view(model, name):
            found[name] = scope.expand(model.views[name])
    return found


def view_gradients(
    model: CoreModel, items: ExactItems, views: Iterable[str]
) -> dict[str, dict[int, Polynomial]]:
    """For each of the views, its partial derivatives that are not 0."""
    gradient = Gradients(items, len(model.variables))
    found = {}
    for name, polynomial in view_polynomials(model, items, views).items():
        with _in_view(model, name):
            slopes = gradient(polynomial)
            found[name] = {variable: slope for variable, slope in slopes.items() if not items.is_zero(slope)}
    return found


def is_linear(polynomial: Polynomial, items: Items, variables: int) -> bool:
    """Whether it is a linear form in the variables that is not 0, plus a constant."""
    degrees = (sum(count for item, count in monomial if item < variables) for monomial in polynomial)
    if max(degrees, default=0) != 1:
        return False
    atoms = arithmetic.items_in(polynomial) & items.atoms.keys()
    return all(item >= variables for item in items.reached(atoms))


@contextmanager
def _in_view(model: CoreModel, name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"in the view {quoted(name)}: {error.message}", model.path) from None
