"""Proving a reduced model's views, and finding the variables that views tell apart."""

from collections.abc import Hashable

import numpy as np

from idol.algebra import expression as tree
from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression, Name
from idol.arrays.column import Column
from idol.model import CoreModel
from reducer.partition import Partition
from reducer.proofs.comparison import comparing
from reducer.proofs.differentiation import Differentiator
from reducer.proofs.lumpings import LumpingMatrix
from reducer.proofs.matching import numbered_forms
from reducer.proofs.rational_functions import ProofItems


def views_by_true_name(model: CoreModel) -> dict[str, Expression]:
    return {model.true_names.get(name, name): view for name, view in model.views.items()}


def expected_views(original: CoreModel, reduced: CoreModel | None) -> dict[str, Expression]:
    """The original's views, and the forms that the reduced file says it keeps, by true name."""
    kept: dict[str, Expression] = {}
    if reduced and reduced.listing and reduced.listing.kept:
        forms = numbered_forms(original, reduced, reduced.listing.kept.values())
        for name, form in zip(reduced.listing.kept, forms, strict=True):
            terms = [tree.term(value, [Name(original.variables[each])]) for each, value in form.items()]
            kept[reduced.true_names.get(name, name)] = tree.add(terms)
    return kept | views_by_true_name(original)


def prove_views(lumping: LumpingMatrix) -> None:
    """Each reduced view has the value of the original's view, or of the kept form, of its name."""
    expected, found = expected_views(lumping.original, lumping.reduced), views_by_true_name(lumping.reduced)
    if shared := [name for name in found if name in expected]:
        with comparing(lumping.common_names, lumping.original) as comparison:
            ours, theirs = lumping.readers(comparison)
            for name in shared:
                comparison.require_equal("view", (name, name), ours(expected[name]), theirs(found[name]))


def alike_in_views(model: CoreModel, views: dict[str, Expression]) -> Partition:
    """The partition of the variables along which every view has the same slope."""
    count, slopes = len(model.variables), dict[int, list[Hashable]]()
    items = ProofItems(count)
    scope, gradient = model.bound(Scope(model.index, items)), Differentiator(items, count).slopes
    for name, view in views.items():
        for variable, slope in gradient(scope.expand_leniently(view)).items():
            if not items.is_zero(slope):
                slopes.setdefault(variable, []).append((name, items.key(slope)))
    labels = np.zeros(count, np.int32)
    labels[list(slopes)] = Column.of(map(tuple, slopes.values())).index + 1
    return Partition(labels)
