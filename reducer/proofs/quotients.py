"""Proving that a reduced model has the derivatives, initial values, views and events that it should."""

from functools import partial

import numpy as np

from idol.arrays.integers import Ints
from idol.methods import Method
from idol.model import CoreModel
from idol.support.errors import located
from reducer.partition import Partition
from reducer.proofs.comparison import proving
from reducer.proofs.definitions import Signatures, algebraic_marks, part_by_reaction, rates
from reducer.proofs.events import prove_events_reduced
from reducer.proofs.lumpings import LumpingMatrix, initial_terms
from reducer.proofs.terms import IS_ONE, Terms
from reducer.proofs.views import prove_views
from reducer.proofs.witness import Refuted, Witness


def prove_quotient(lumping: LumpingMatrix, method: Method) -> None:
    """Raises ``Refuted`` or ``Undecided``. A partition must already be known to be an equivalence."""
    _prove_same_kinds(lumping)
    if not method.has_blocks:
        _prove_form_derivatives(lumping)
    elif method.is_stochastic:
        _prove_rates(lumping)
    else:
        _prove_block_derivatives(lumping)
    prove_initial_values(lumping)
    prove_views(lumping)
    prove_events_reduced(lumping)


def _prove_same_kinds(lumping: LumpingMatrix) -> None:
    """An algebraic variable and a differential one never stand for each other."""
    original_marks = algebraic_marks(lumping.original)[lumping.columns]
    reduced_marks = algebraic_marks(lumping.reduced)[lumping.rows]
    mismatches = np.flatnonzero(original_marks != reduced_marks)
    if len(mismatches):
        entry = mismatches[0]
        original_name = lumping.original.variables[lumping.columns[entry]]
        reduced_name = lumping.reduced.variables[lumping.rows[entry]]
        raise Refuted(Witness("algebraic", (original_name, reduced_name), ""))


def _prove_block_derivatives(lumping: LumpingMatrix) -> None:
    """L f(x) = g(Lx) where the members of each block are equal. Under an FDE it then holds everywhere."""
    assert lumping.owners is not None
    original = lumping.original
    reduced = lumping.reduced
    f = _right_hand_sides(original)
    g = _right_hand_sides(reduced)
    with proving(reduced.variables, original) as prover:
        expected = prover.side(lumping.applied(f), original.lifted.items, lumping.owners, lumping.sizes)
        found = prover.side(lumping.matching(g), reduced.lifted.items, lumping.labels)
        for row, difference in prover.differences(expected, found):
            prover.require_zero("quotient", lumping.names(row), difference)


def _prove_form_derivatives(lumping: LumpingMatrix) -> None:
    """L f(x) = g(Lx) for every x."""
    original = lumping.original
    reduced = lumping.reduced
    f = _right_hand_sides(original)
    g = _right_hand_sides(reduced)
    unchanged = np.arange(len(original.variables))
    with proving(lumping.common_names, original) as prover:
        expected = prover.side(lumping.applied(f), original.lifted.items, unchanged)
        found = prover.expanded(lumping.matching(g), reduced.lifted.items, lumping.image)
        for row, difference in prover.differences(expected, found):
            prover.require_zero("form derivative", lumping.names(row), difference)


def _right_hand_sides(model: CoreModel) -> Terms:
    return Terms.of_system(model.lifted.system)


def _prove_rates(lumping: LumpingMatrix) -> None:
    """Under an SE, the reactions among the blocks' first members stand for all.

    Both models' signatures are written in the reduced variables, followed by an item for the block of each.
    """
    assert lumping.owners is not None
    owners = lumping.owners
    names = lumping.reduced.variables
    original = rates(lumping.original)
    with located(lumping.reduced.path):
        reduced = rates(lumping.reduced)
    variables = np.arange(len(names))
    original_labels = _item_labels(original, owners, len(names) + owners)
    # A sink or a source is in no block, and so counts for nothing among the products.
    reduced_labels = _item_labels(
        reduced, variables, np.where(lumping.lengths, len(names) + variables, IS_ONE)
    )
    part_of = partial(part_by_reaction, names)
    with proving([*names, *names], lumping.original) as prover:
        expected = prover.side(_among_first_members(original, owners), original.items, original_labels)
        found = prover.side(reduced.terms, reduced.items, reduced_labels)
        for row, difference in prover.differences(expected, found):
            prover.require_zero_parts("quotient rate", lumping.names(row), difference, part_of)


def _item_labels(signatures: Signatures, of_variables: Ints, of_blocks: Ints) -> Ints:
    labels = np.zeros(signatures.items.size, np.int64)
    labels[: len(of_variables)] = of_variables
    labels[signatures.blocks] = of_blocks
    return labels


def _among_first_members(signatures: Signatures, owners: Ints) -> Terms:
    """For each reduced variable, the terms of its first member in which only first members react."""
    partition = Partition.by(owners)
    firsts = partition.representatives
    is_later_member = np.zeros(signatures.items.size, np.bool_)
    is_later_member[: len(owners)] = ~partition.is_representative()
    terms = signatures.terms.where(~signatures.terms.holding(is_later_member))
    return terms.gathered(firsts, owners[firsts])


def prove_initial_values(lumping: LumpingMatrix) -> None:
    """y(0) = L x(0)."""
    original_values, original_items = initial_terms(lumping.original)
    reduced_values, reduced_items = initial_terms(lumping.reduced)
    kind = "initial value"
    if lumping.owners is None:
        kind = "form initial value"
    with proving([], lumping.original) as prover:
        expected = prover.constant_side(lumping.applied(original_values), original_items)
        found = prover.constant_side(lumping.matching(reduced_values), reduced_items)
        for row, difference in prover.differences(expected, found):
            prover.require_zero(kind, lumping.names(row), difference)
