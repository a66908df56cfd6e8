"""Proving a reduced model's views, and finding the variables that views tell apart."""

from collections.abc import Hashable

import numpy as np

from idol.algebra import expression as tree
from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression, Name
from idol.arrays.column import Column
from idol.model import CoreModel
from reducer.partition import Partition
from reducer.proofs.comparison import proving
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
    expected = expected_views(lumping.original, lumping.reduced)
    found = views_by_true_name(lumping.reduced)
    shared = [name for name in found if name in expected]
    if not shared:
        return
    with proving(lumping.common_names, lumping.original) as prover:
        read_original, read_reduced = lumping.readers(prover)
        for name in shared:
            prover.require_equal(
                "view", (name, name), read_original(expected[name]), read_reduced(found[name])
            )


def alike_in_views(model: CoreModel, views: dict[str, Expression]) -> Partition:
    """The partition of the variables along which every view has the same slope."""
    count = len(model.variables)
    items = ProofItems(count)
    scope = model.bound(Scope(model.index, items))
    differentiator = Differentiator(items, count)
    slopes_along: dict[int, list[Hashable]] = {}
    for name, view in views.items():
        for variable, slope in differentiator.slopes(scope.expand_leniently(view)).items():
            if not items.is_zero(slope):
                slopes_along.setdefault(variable, []).append((name, items.key(slope)))
    distinct = Column.of(tuple(slopes) for slopes in slopes_along.values())
    labels = np.zeros(count, np.int32)  # 0 is for the variables that no view depends on
    labels[list(slopes_along)] = distinct.index + 1
    return Partition(labels)
