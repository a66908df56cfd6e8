"""The quotient of a model by an equivalence; for a BDE, Theorem 3 of Petrov and Tognazzi 2020."""

import operator
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from crn.reactions import Reactions
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name, Operation
from idol.algebra.functions import MOMENTS
from idol.algebra.like_terms import collected
from idol.arrays.column import Column
from idol.arrays.integers import Ints, offsets_of
from idol.arrays.sums import sum_runs
from idol.listing import BlockListing
from idol.model import Dynamics, Equations, Model
from idol.support.errors import listed
from idol.support.numbers import format_number
from idol.support.reporting import note
from reducer.partition import Partition
from reducer.quotients.reactions import reaction_quotient
from reducer.views import lost_views


def quotient(model: Model, partition: Partition, sums: bool = False, method: str = "bde") -> Model:
    """Each block is named after its first member, and holds that member's value or else the block's sum."""
    sums = sums or method != "bde"
    representatives = partition.representatives.tolist()
    replacements = _Replacements(model, partition, sums)
    dynamics: Dynamics
    if isinstance(model.dynamics, Reactions):
        reactions = model.dynamics.rewritten(lambda rate: tree.substitute(rate, replacements))
        dynamics = reaction_quotient(
            reactions, partition, "se" if method == "se" else "sums" if sums else "values"
        )
    else:
        assert isinstance(model.dynamics, Equations)
        if method == "bde":
            dynamics = _backward_equations(model.dynamics, partition, sums, replacements)
        else:
            dynamics = _forward_equations(model.dynamics, partition, replacements)
    is_representative = partition.is_representative()
    blocks = (np.asarray(block) for block in model.partition)
    kept_blocks = (partition.labels[block[is_representative[block]]].tolist() for block in blocks)
    return replace(
        model,
        name=f"{model.name}_{method.upper()}",
        variables=[model.variables[variable] for variable in representatives],
        dynamics=dynamics,
        initial=_summed_initial(model, partition) if sums else model.initial.take(partition.representatives),
        original_names=[model.original_names[variable] for variable in representatives],
        partition=tuple(filter(None, kept_blocks)),
        views=_views(model, partition, method, replacements),
        listing=_listing(model, partition, sums, method),
        algebraic=int(is_representative[len(is_representative) - model.algebraic :].sum()),
        files=(),
        notes=(),
    )


def averaged_quotient(model: Model, partition: Partition, sums: bool, epsilon: Fraction) -> Model:
    """Each block takes the mean of its members' right-hand sides and initial values, or their sum."""
    if model.parameters:
        note("an approximate quotient holds for the parameters' values, so its equations have numbers")
    plain = replace(
        model, dynamics=Equations(model.system.equations_of(np.zeros(len(model.variables), np.bool_)))
    )
    reduced, sizes = quotient(plain, partition, sums), Column.of_integers(partition.sizes)
    totals, initial = (
        model.system.renumbered(len(partition), partition.labels, partition.labels),
        _summed_initial(model, partition),
    )
    if sums:
        system = totals.divided(sizes)
    else:
        system = replace(
            totals, coefficients=totals.coefficients.combine(sizes.take(totals.targets), operator.truediv)
        )
        initial = initial.combine(sizes, lambda total, size: tree.multiply([1 / size, total]))
    assert reduced.listing is not None
    listing = replace(reduced.listing, epsilon=format_number(epsilon))
    return replace(
        reduced,
        name=f"{model.name}_approximate_BDE",
        dynamics=Equations(system),
        initial=initial,
        listing=listing,
    )


class _Replacements(dict[str, Expression]):
    """What stands for each variable in the quotient's trees, worked out only for those that occur."""

    def __init__(self, model: Model, partition: Partition, sums: bool) -> None:
        self._model, self._partition, self._sums = model, partition, sums

    def __missing__(self, name: str) -> Expression:
        block = self._partition.labels[self._model.index[name]]
        size = int(self._partition.sizes[block])
        first = Name(self._model.variables[self._partition.representatives[block]])
        self[name] = tree.multiply([Fraction(1, size), first]) if self._sums else first
        return self[name]


def _backward_equations(
    equations: Equations, partition: Partition, sums: bool, replacements: Mapping[str, Expression]
) -> Equations:
    labels, is_representative = partition.labels, partition.is_representative()
    flat = equations.flat.equations_of(is_representative).renumbered(len(partition), labels, labels)
    trees = {}
    for variable, expression in equations.trees.items():
        if is_representative[variable]:
            block = int(labels[variable])
            scale = Fraction(int(partition.sizes[block]) if sums else 1)
            trees[block] = tree.multiply([scale, tree.substitute(expression, replacements)])
    return Equations(flat.rescaled(Column.of_integers(partition.sizes)) if sums else flat, trees)


def _forward_equations(
    equations: Equations, partition: Partition, replacements: Mapping[str, Expression]
) -> Equations:
    """A block's summed derivative depends on the sums alone, so each member may take an equal share."""
    flat = equations.flat.renumbered(len(partition), partition.labels, partition.labels)
    parts: dict[int, list[Expression]] = {}
    for variable, expression in equations.trees.items():
        parts.setdefault(int(partition.labels[variable]), []).append(
            tree.substitute(expression, replacements)
        )
    trees = {block: collected(tree.add(each)) for block, each in parts.items()}
    return Equations(
        flat.divided(Column.of_integers(partition.sizes)),
        {block: each for block, each in trees.items() if each != 0},
    )


def _views(
    model: Model, partition: Partition, method: str, replacements: Mapping[str, Expression]
) -> dict[str, Expression]:
    def has_merged_moment(view: Expression) -> bool:
        moments = (
            part for part in tree.parts_of(view) if type(part) is Operation and part.operator in MOMENTS
        )
        variables = [
            model.index[name] for each in moments for name in tree.names_in(each) if name in model.index
        ]
        return bool(variables) and partition.sizes[partition.labels[variables]].max() > 1

    if method == "bde":
        lost = [name for name, view in model.views.items() if has_merged_moment(view)]
    else:
        lost = lost_views(model, partition)
    if lost:
        note(f"left out views that the quotient cannot compute: {listed(lost)}")
    kept = model.views.keys() - lost
    views = {name: tree.substitute(view, replacements) for name, view in model.views.items() if name in kept}
    return views if method == "bde" else {name: collected(view) for name, view in views.items()}


def _summed_initial(model: Model, partition: Partition) -> Column[Expression]:
    starts = offsets_of(partition.sizes)[:-1]
    if model.initial.where(lambda value: isinstance(value, Fraction)).all():
        assert model.initial_values is not None
        return sum_runs(model.initial_values.take(partition.members), starts)
    values = model.initial.tolist()
    return Column.of(
        tree.add([values[each] for each in block if values[each] != 0]) for block in partition.blocks()
    )


def _listing(model: Model, partition: Partition, sums: bool, method: str) -> BlockListing:
    """Reducing again by the same method lists the variables of the first model, so that none is lost."""
    earlier = model.listing if model.listing and (model.listing.family or "bde") == method else None
    members, original_names = (
        (earlier.members, earlier.original_names) if earlier else (model.variables, model.original_names)
    )
    owners: Ints = partition.labels[earlier.owners] if earlier else partition.labels
    order = np.argsort(owners, kind="stable").tolist()
    return BlockListing(
        members=[members[each] for each in order],
        original_names=[original_names[each] for each in order],
        owners=np.sort(owners).tolist(),
        method=method,
        sums=sums,
        epsilon=model.listing.epsilon if model.listing else None,
    )
