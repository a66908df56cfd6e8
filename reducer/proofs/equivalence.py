"""Proving that a partition is a BDE, an FDE or an SE."""

from collections.abc import Callable, Sequence

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints
from idol.arrays.multisets import Multiset
from idol.model import CoreModel
from idol.support.numbers import ONE
from reducer.partition import Partition
from reducer.proofs.comparison import SINGULAR, comparing, labelled
from reducer.proofs.definitions import Signatures, is_algebraic
from reducer.proofs.events import prove_events_respected
from reducer.proofs.rational_functions import ProofItems
from reducer.proofs.rewriting import Rewriter
from reducer.proofs.witness import Refuted, Witness

_KINDS = {"bde": "derivative", "fde": "forward", "se": "rate"}


def prove_equivalence(model: CoreModel, method: str, signatures: Signatures, partition: Partition) -> None:
    """Compares each member of a block with the one before it. Raises ``Refuted`` or ``Undecided``."""
    names, count = model.variables, len(model.variables)
    if pair := partition.pair_apart_in(Partition(is_algebraic(model))):
        raise Refuted(Witness("algebraic", (names[pair[0]], names[pair[1]]), ""))
    firsts, (earlier, later) = partition.representatives[partition.labels], neighbours(partition)
    signs = Column([ONE, -ONE], np.repeat([0, 1], len(later)))
    gaps = signatures.terms.gathered(np.append(earlier, later), np.tile(np.arange(len(later)), 2), signs)
    labels = np.arange(signatures.items.size)
    labels[signatures.blocks] = firsts if method == "bde" else count + firsts
    with comparing(names if method == "bde" else [*names, *names], model) as comparison:
        for row, difference in comparison.differences(comparison.side(gaps, signatures.items, labels)):
            pair_names = names[earlier[row]], names[later[row]]
            comparison.require_zero_parts(_KINDS[method], pair_names, difference, splitter(method, names))
        if method == "bde" and _divides_by_zero_once_merged(model, firsts):
            comparison.suspect(SINGULAR)
    prove_events_respected(model, partition, is_backward=method == "bde")


def _divides_by_zero_once_merged(model: CoreModel, firsts: Ints) -> bool:
    """Whether a denominator that holds a variable is 0 once each variable v is ``firsts[v]``."""
    items = model.lifted.items
    rewriter = Rewriter(items, ProofItems(items.size), labelled(firsts))
    rewriter.learn(model.lifted.extras)
    held = items.reached(rewriter.undefined_atoms)
    return any(item < len(model.variables) for item in held)


def neighbours(partition: Partition) -> tuple[Ints, Ints]:
    """The pairs of variables that follow each other in a block."""
    members = partition.members
    is_pair = partition.labels[members[:-1]] == partition.labels[members[1:]]
    return members[:-1][is_pair], members[1:][is_pair]


def splitter(method: str, names: Sequence[str]) -> Callable[[Multiset], tuple[Multiset, str]]:
    """A function that takes from a monomial, in variables, blocks and other items, what it is about."""
    count = len(names)

    def side(entries: Multiset, shift: int) -> str:
        return " + ".join(f"{times}*" * (times > 1) + names[item - shift] for item, times in entries)

    def split(monomial: Multiset) -> tuple[Multiset, str]:
        if method == "bde":
            return monomial, ""
        variables = tuple(entry for entry in monomial if entry[0] < count)
        others = tuple(entry for entry in monomial if entry[0] >= 2 * count)
        blocks = side(monomial[len(variables) : len(monomial) - len(others)], count)
        if method == "fde":
            return variables + others, f"{blocks}'s block"
        return others, f"together with {side(variables, 0)} " * bool(
            variables
        ) + f"into the blocks of {blocks}"

    return split
