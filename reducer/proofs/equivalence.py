"""Proving that a partition is an equivalence, by the definition of its method."""

from functools import partial

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints
from idol.methods import Method
from idol.model import CoreModel
from idol.support.numbers import ONE
from reducer.partition import Partition
from reducer.proofs.comparison import SINGULAR, labelled, proving
from reducer.proofs.definitions import Signatures, algebraic_marks
from reducer.proofs.events import prove_events_respected
from reducer.proofs.methods import definition_of
from reducer.proofs.rational_functions import ProofItems
from reducer.proofs.rewriting import Rewriter
from reducer.proofs.terms import Terms
from reducer.proofs.witness import Refuted, Witness


def prove_equivalence(model: CoreModel, method: Method, signatures: Signatures, partition: Partition) -> None:
    """Raises ``Refuted`` or ``Undecided`` unless the partition is an equivalence of that method."""
    mixed_pair = partition.pair_apart_in(Partition(algebraic_marks(model)))
    if mixed_pair:
        first, second = mixed_pair
        raise Refuted(Witness("algebraic", (model.variables[first], model.variables[second]), ""))
    _prove_equal_signatures(model, method, signatures, partition)
    prove_events_respected(model, partition, method.is_backward)


def _prove_equal_signatures(
    model: CoreModel, method: Method, signatures: Signatures, partition: Partition
) -> None:
    """Compares each member of a block with the one before it."""
    definition = definition_of(method)
    names = model.variables
    firsts = partition.representatives[partition.labels]
    earlier, later = neighbours(partition)
    gaps = _row_differences(signatures.terms, earlier, later)
    labels = np.arange(signatures.items.size)
    if method.is_backward:
        common_names = names
        labels[signatures.blocks] = firsts
    else:  # the variables stay apart, and the blocks follow them under the names of their first members
        common_names = [*names, *names]
        labels[signatures.blocks] = len(names) + firsts
    part_of = partial(definition.part_of, names)
    with proving(common_names, model) as prover:
        for row, difference in prover.differences(prover.side(gaps, signatures.items, labels)):
            pair = names[earlier[row]], names[later[row]]
            prover.require_zero_parts(definition.witness_kind, pair, difference, part_of)
        if method.is_backward and _divides_by_zero_once_merged(model, firsts):
            prover.suspect(SINGULAR)


def neighbours(partition: Partition) -> tuple[Ints, Ints]:
    """The pairs of variables that follow each other in a block: all the earlier, and all the later ones."""
    earlier = partition.members[:-1]
    later = partition.members[1:]
    is_pair = partition.labels[earlier] == partition.labels[later]
    return earlier[is_pair], later[is_pair]


def _row_differences(terms: Terms, left: Ints, right: Ints) -> Terms:
    """Row k is row ``left[k]`` of the terms minus row ``right[k]``."""
    count = len(left)
    signs = Column([ONE, -ONE], np.repeat([0, 1], count))
    return terms.gathered(np.append(left, right), np.tile(np.arange(count), 2), signs)


def _divides_by_zero_once_merged(model: CoreModel, firsts: Ints) -> bool:
    """Whether a denominator that holds a variable is 0 once each variable v is ``firsts[v]``."""
    items = model.lifted.items
    rewriter = Rewriter(items, ProofItems(items.size), labelled(firsts))
    rewriter.learn(model.lifted.extras)
    held = items.reached(rewriter.undefined_atoms)
    return any(item < len(model.variables) for item in held)
