"""Proving that a reduced model has the derivatives, initial values, views and events that it should."""

import numpy as np

from idol.arrays.integers import int32s
from idol.support.errors import located
from reducer.partition import Partition
from reducer.proofs import definitions
from reducer.proofs.comparison import comparing
from reducer.proofs.equivalence import splitter
from reducer.proofs.events import prove_events_reduced
from reducer.proofs.lumpings import LumpingMatrix, initial_terms
from reducer.proofs.terms import IS_ONE, Terms
from reducer.proofs.views import prove_views
from reducer.proofs.witness import Refuted, Witness


def prove_quotient(lumping: LumpingMatrix, method: str) -> None:
    """Raises ``Refuted`` or ``Undecided``. A partition must already be known to be an equivalence."""
    _prove_same_kinds(lumping)
    if method == "se":
        _prove_rates(lumping)
    elif lumping.owners is None:
        _prove_form_derivatives(lumping)
    else:
        _prove_block_derivatives(lumping)
    prove_initial_values(lumping)
    prove_views(lumping)
    prove_events_reduced(lumping)


def _prove_same_kinds(lumping: LumpingMatrix) -> None:
    """An algebraic variable and a differential one never stand for each other."""
    original, reduced, rows, columns = lumping.original, lumping.reduced, lumping.rows, lumping.columns
    ours, theirs = definitions.is_algebraic(original)[columns], definitions.is_algebraic(reduced)[rows]
    for entry in np.flatnonzero(ours != theirs)[:1]:
        names = original.variables[columns[entry]], reduced.variables[rows[entry]]
        raise Refuted(Witness("algebraic", names, ""))


def _prove_block_derivatives(lumping: LumpingMatrix) -> None:
    """L f(x) = g(Lx) where the members of each block are equal. Under an FDE it then holds everywhere."""
    assert lumping.owners is not None
    ours, theirs = lumping.original.lifted, lumping.reduced.lifted
    with comparing(lumping.reduced.variables, lumping.original) as comparison:
        expected = comparison.side(
            lumping.applied(Terms.of_system(ours.system)), ours.items, lumping.owners, lumping.sizes
        )
        found = comparison.side(
            lumping.matching(Terms.of_system(theirs.system)), theirs.items, lumping.labels
        )
        for row, difference in comparison.differences(expected, found):
            comparison.require_zero("quotient", lumping.names(row), difference)


def _prove_form_derivatives(lumping: LumpingMatrix) -> None:
    """L f(x) = g(Lx) for every x."""
    ours, theirs = lumping.original.lifted, lumping.reduced.lifted
    unchanged = np.arange(len(lumping.original.variables))
    with comparing(lumping.common_names, lumping.original) as comparison:
        expected = comparison.side(lumping.applied(Terms.of_system(ours.system)), ours.items, unchanged)
        found = comparison.expanded(
            lumping.matching(Terms.of_system(theirs.system)), theirs.items, lumping.image
        )
        for row, difference in comparison.differences(expected, found):
            comparison.require_zero("form derivative", lumping.names(row), difference)


def _prove_rates(lumping: LumpingMatrix) -> None:
    """Under an SE, the reactions among the blocks' first members stand for all."""
    assert lumping.owners is not None
    owners, names = lumping.owners, lumping.reduced.variables
    ours = definitions.rates(lumping.original)
    with located(lumping.reduced.path):
        theirs = definitions.rates(lumping.reduced)
    partition = Partition.by(owners)
    firsts, is_later = partition.representatives, ~partition.is_representative()
    among_firsts = ours.terms.where(~ours.terms.holding(np.pad(is_later, (0, ours.items.size - len(owners)))))
    our_labels, their_labels = np.zeros(ours.items.size, np.int64), np.zeros(theirs.items.size, np.int64)
    our_labels[: len(owners)], our_labels[ours.blocks] = owners, len(names) + owners
    their_labels[: len(names)] = np.arange(len(names))
    their_labels[theirs.blocks] = np.where(lumping.lengths, len(names) + np.arange(len(names)), IS_ONE)
    with comparing([*names, *names], lumping.original) as comparison:
        expected = comparison.side(among_firsts.gathered(firsts, owners[firsts]), ours.items, our_labels)
        for row, difference in comparison.differences(
            expected, comparison.side(theirs.terms, theirs.items, their_labels)
        ):
            comparison.require_zero_parts(
                "quotient rate", lumping.names(row), difference, splitter("se", names)
            )


def prove_initial_values(lumping: LumpingMatrix) -> None:
    """y(0) = L x(0)."""
    (ours, our_items), (theirs, their_items) = initial_terms(lumping.original), initial_terms(lumping.reduced)
    kind = "form initial value" if lumping.owners is None else "initial value"
    with comparing([], lumping.original) as comparison:
        expected = comparison.side(lumping.applied(ours), our_items, int32s([]))
        found = comparison.side(lumping.matching(theirs), their_items, int32s([]))
        for row, difference in comparison.differences(expected, found):
            comparison.require_zero(kind, lumping.names(row), difference)
