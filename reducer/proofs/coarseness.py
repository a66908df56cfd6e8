"""Deciding whether a proved partition is the coarsest.

Two variables whose signatures have different values at some point are apart in every equivalence. So the
blocks are told apart by values, starting from the coarsest partition allowed. If all come apart, that proves
the partition the coarsest. If some stay together, an exact proof that they may shows that it is not.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np

from idol.algebra import arithmetic
from idol.algebra.constraints import solved
from idol.arrays.integers import Ints, joint_keys
from idol.model import CoreModel
from reducer.partition import Partition
from reducer.proofs.definitions import Signatures
from reducer.proofs.equivalence import prove_equivalence
from reducer.proofs.rational_functions import MODULUS, ProofItems, residue_of_number
from reducer.proofs.rewriting import Rewriter
from reducer.proofs.terms import Terms
from reducer.proofs.witness import Refuted, Undecided

_WHOLE_ROUNDS = 32  # so many in arrays cost about as much as one pass in Python
_WORD = 2**64


def is_coarsest(
    model: CoreModel, method: str, signatures: Signatures, partition: Partition, start: Partition
) -> bool | None:
    """Whether no coarser equivalence refines ``start``; None if that is unknown."""
    if partition.pair_apart_in(start):
        return False
    if len(partition) == len(start):
        return True
    firsts = partition.representatives
    terms = signatures.terms.gathered(firsts, np.arange(len(firsts)))
    of_blocks, groups = replace(signatures, terms=terms), Partition.by(start.labels[firsts])
    items = signatures.items
    extras = np.array([*items.symbols.values(), *items.atoms], np.int32)
    used = items.reached(extras[np.isin(extras, terms.monomials.items)].tolist())
    if used.isdisjoint(items.atoms):
        groups = _split_in_whole_rounds(of_blocks, partition.labels, groups)
    values = _Values(of_blocks, partition.labels, groups)
    groups = _split_by_changes(values, groups)
    if len(groups) == len(partition):
        is_constrained = not solved(model.constraints)[1] and used & {*items.symbols.values()}
        is_certain = items.is_rational(used) and not is_constrained and not values.met_singularity
        return True if is_certain else None
    try:
        prove_equivalence(model, method, signatures, Partition.by(groups.labels[partition.labels]))
    except (Refuted, Undecided):
        return None
    return False


def _unsettled(terms: Terms, groups: Partition) -> Terms:
    """The terms of the blocks that still share a group."""
    return terms.where((groups.sizes[groups.labels] > 1)[terms.rows])


def _split_in_whole_rounds(signatures: Signatures, block_of: Ints, groups: Partition) -> Partition:
    """Splits groups of blocks by the values of polynomial signatures, modulo 2^64."""
    draw, count = np.random.default_rng(0), len(groups.labels)
    terms = replace(signatures.terms, coefficients=signatures.terms.coefficients.compact())
    words = np.array(_as_words(terms.coefficients.table), np.uint64)
    for _ in range(_WHOLE_ROUNDS):
        if not len(terms := _unsettled(terms, groups)):
            break
        point = draw.integers(_WORD, size=signatures.items.size, dtype=np.uint64) | np.uint64(1)
        point[signatures.blocks] = point[signatures.blocks][groups.labels[block_of]]
        monomials, totals = terms.monomials, np.zeros(count, np.uint64)
        factors = np.append(point[monomials.items] ** monomials.counts.astype(np.uint64), np.uint64(1))
        products = np.multiply.reduceat(factors, monomials.offsets[:-1])
        products[monomials.lengths == 0] = 1
        products *= words[terms.coefficients.index]
        np.add.at(totals, terms.rows, products)
        finer = Partition.by(joint_keys(groups.labels, (totals >> np.uint64(24)).view(np.int64)))
        if len(finer) == len(groups):
            break
        groups = finer
    return groups


def _as_words(values: Sequence[Fraction]) -> list[int]:
    """The values modulo 2^64, all times a power of 2 that leaves only odd denominators."""
    twos = {each: each & -each for each in {value.denominator for value in values}}
    most = max(twos.values(), default=1)
    scales = {each: most // power * pow(each // power, -1, _WORD) for each, power in twos.items()}
    return [value.numerator * scales[value.denominator] % _WORD for value in values]


class _Values:
    """The value of each term at a point that gives each group one number, modulo a large prime."""

    def __init__(self, signatures: Signatures, block_of: Ints, groups: Partition) -> None:
        terms, self._items = _unsettled(signatures.terms, groups), signatures.items
        self._exact = ProofItems(self._items.size)
        self._exact.symbols = {**self._items.symbols}
        self._first = signatures.blocks.start
        self._block_of = dict(enumerate(block_of.tolist(), self._first)) if len(terms) else {}
        constants = terms.coefficients.map(residue_of_number).tolist()
        self._terms = list(zip(terms.rows.tolist(), constants, terms.monomials.tolist(), strict=True))
        self._values = [0] * len(terms)
        self.readers: dict[int, list[int]] = defaultdict(list)  # the terms that depend on each block
        self.met_singularity = False

        @cache
        def blocks_in(item: int) -> set[int]:
            return {self._block_of[each] for each in self._items.reached([item]) if each in self._block_of}

        for term, (_, _, monomial) in enumerate(self._terms):
            for block in set[int]().union(*(blocks_in(item) for item, _ in monomial)):
                self.readers[block].append(term)

    def __len__(self) -> int:
        return len(self._terms)

    def changes(self, stale: Iterable[int], labels: list[int], members: list[set[int]]) -> dict[int, int]:
        """Computes those terms anew, and returns by how much each block's signature has changed."""

        def merged(item: int) -> int:
            return self._first + labels[self._block_of[item]] if item in self._block_of else item

        substitution = Rewriter(self._items, self._exact, lambda item: arithmetic.variable(merged(item)))
        point: dict[int, int] = {}
        changes: dict[int, int] = defaultdict(int)
        for term in stale:
            row, value, monomial = self._terms[term]
            if len(members[labels[row]]) == 1:
                continue
            for item, count in monomial:
                if item not in point:
                    point[item] = self._exact.residue(
                        substitution.rewritten_item(item)
                        if item in self._items.atoms
                        else arithmetic.variable(merged(item))
                    )
                value = value * pow(point[item], count, MODULUS) % MODULUS
            changes[row] += value - self._values[term]
            self._values[term] = value
        self.met_singularity |= bool(substitution.undefined_atoms)
        return changes


def _split_by_changes(values: _Values, groups: Partition) -> Partition:
    """Splits groups until none does. Only terms that hold a block which has moved are computed again."""
    if not len(values):
        return groups
    labels: list[int] = groups.labels.tolist()
    members, stale = list(map(set, groups.blocks())), set(range(len(values)))
    while stale:
        pieces: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        for block, change in values.changes(stale, labels, members).items():
            if change % MODULUS:
                pieces[labels[block]][change % MODULUS].add(block)
        stale = set()
        for label, by_change in pieces.items():
            members[label].difference_update(*by_change.values())
            # The largest piece keeps the label, so a block moves at most log n times.
            *moved, members[label] = sorted(filter(None, [members[label], *by_change.values()]), key=len)
            for piece in moved:
                for block in piece:
                    labels[block] = len(members)
                    stale.update(values.readers.get(block, ()))
                members.append(piece)
    return Partition.by(np.array(labels))
