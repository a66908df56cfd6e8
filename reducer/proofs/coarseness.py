"""Deciding whether a proved partition is the coarsest.

Two variables whose signatures have different values at some point are apart in every equivalence. So the
blocks are told apart by values, starting from the coarsest partition allowed. If all come apart, that proves
the partition the coarsest. If some stay together, an exact proof that they may shows that it is not.

A *group* is a set of blocks that have not been told apart yet.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import NDArray

from idol.algebra import arithmetic
from idol.algebra.constraints import solved
from idol.arrays.integers import Ints, joint_keys
from idol.methods import Method
from idol.model import CoreModel
from reducer.partition import Partition
from reducer.proofs.definitions import Signatures
from reducer.proofs.equivalence import prove_equivalence
from reducer.proofs.rational_functions import MODULUS, ProofItems, residue_of_number
from reducer.proofs.rewriting import Rewriter
from reducer.proofs.terms import Terms, products_by_monomial
from reducer.proofs.witness import Refuted, Undecided

_WHOLE_ROUNDS = 32  # so many in arrays cost about as much as one pass in Python
_WORD = 2**64
_DROPPED_BITS = np.uint64(24)  # of a value, so that the rest shares a word with its group's number

Words = NDArray[np.uint64]


def is_coarsest(
    model: CoreModel, method: Method, signatures: Signatures, partition: Partition, start: Partition
) -> bool | None:
    """Whether no coarser equivalence refines ``start``; None if that is unknown."""
    if partition.pair_apart_in(start):
        return False
    if len(partition) == len(start):
        return True
    firsts = partition.representatives
    of_blocks = replace(signatures, terms=signatures.terms.picked(firsts))
    groups = Partition.by(start.labels[firsts])
    used = _items_under_symbols_and_atoms(of_blocks)
    if used.isdisjoint(signatures.items.atoms):
        groups = _split_in_whole_rounds(of_blocks, partition.labels, groups)
    values = _TermValues(of_blocks, partition.labels, groups)
    groups = _split_by_changes(values, groups)
    if len(groups) == len(partition):
        if values.met_singularity or _may_hide_identity(model, signatures, used):
            return None
        return True
    coarser = Partition.by(groups.labels[partition.labels])
    try:
        prove_equivalence(model, method, signatures, coarser)
    except (Refuted, Undecided):
        return None
    return False


def _items_under_symbols_and_atoms(signatures: Signatures) -> set[int]:
    """The symbols and atoms of the terms, and all that those atoms hold."""
    items = signatures.items
    extras = np.array([*items.symbols.values(), *items.atoms], np.int32)
    is_used = np.isin(extras, signatures.terms.monomials.items)
    return items.reached(extras[is_used].tolist())


def _may_hide_identity(model: CoreModel, signatures: Signatures, used: set[int]) -> bool:
    """Whether a function or a constraint could make signatures equal whose values differ."""
    items = signatures.items
    if not items.is_rational(used):
        return True
    has_symbols = not used.isdisjoint(items.symbols.values())
    return has_symbols and not solved(model.constraints).is_complete


def _unsettled(terms: Terms, groups: Partition) -> Terms:
    """The terms of the blocks that still share a group."""
    shares_group = groups.sizes[groups.labels] > 1
    return terms.where(shares_group[terms.rows])


def _split_in_whole_rounds(signatures: Signatures, block_of: Ints, groups: Partition) -> Partition:
    """Splits groups of blocks by the values of polynomial signatures, modulo 2^64."""
    random = np.random.default_rng(0)
    block_count = len(groups.labels)
    terms = replace(signatures.terms, coefficients=signatures.terms.coefficients.compact())
    coefficients = np.array(_as_words(terms.coefficients.table), np.uint64)
    for _ in range(_WHOLE_ROUNDS):
        terms = _unsettled(terms, groups)
        if not len(terms):
            break
        # Odd numbers keep a product of many from becoming 0.
        point = random.integers(_WORD, size=signatures.items.size, dtype=np.uint64) | np.uint64(1)
        point[signatures.blocks] = point[signatures.blocks][groups.labels[block_of]]
        totals = _totals_at(point, terms, coefficients, block_count)
        high_bits = (totals >> _DROPPED_BITS).view(np.int64)
        finer = Partition.by(joint_keys(groups.labels, high_bits))
        if len(finer) == len(groups):
            break
        groups = finer
    return groups


def _totals_at(point: Words, terms: Terms, coefficients: Words, row_count: int) -> Words:
    """The value of each row. ``coefficients`` stands for the table of the terms' own."""
    products = products_by_monomial(terms.monomials, point)
    products *= coefficients[terms.coefficients.index]
    totals = np.zeros(row_count, np.uint64)
    np.add.at(totals, terms.rows, products)
    return totals


def _as_words(values: Sequence[Fraction]) -> list[int]:
    """The values modulo 2^64, all times a power of 2 that leaves only odd denominators."""
    denominators = {value.denominator for value in values}
    power_of_two_in = {denominator: denominator & -denominator for denominator in denominators}
    highest_power = max(power_of_two_in.values(), default=1)
    scales = {}
    for denominator, power in power_of_two_in.items():
        odd_part = denominator // power
        scales[denominator] = highest_power // power * pow(odd_part, -1, _WORD)
    return [value.numerator * scales[value.denominator] % _WORD for value in values]


class _TermValues:
    """The value of each term at a point that gives each group one number, modulo a large prime."""

    def __init__(self, signatures: Signatures, block_of: Ints, groups: Partition) -> None:
        terms = _unsettled(signatures.terms, groups)
        self._items = signatures.items
        self._merged_items = ProofItems(self._items.size)
        self._merged_items.symbols = dict(self._items.symbols)
        self._first_block = signatures.blocks.start
        self._block_of: dict[int, int] = {}  # for each item that stands for a variable's block
        if len(terms):
            self._block_of = dict(enumerate(block_of.tolist(), self._first_block))
        coefficients = terms.coefficients.map(residue_of_number).tolist()
        self._terms = list(zip(terms.rows.tolist(), coefficients, terms.monomials.tolist(), strict=True))
        self._values = [0] * len(terms)
        self.readers = self._terms_by_block()
        self.met_singularity = False

    def __len__(self) -> int:
        return len(self._terms)

    def _terms_by_block(self) -> dict[int, list[int]]:
        """The terms that depend on each block."""

        @cache
        def blocks_in(item: int) -> set[int]:
            return {self._block_of[each] for each in self._items.reached([item]) if each in self._block_of}

        readers = defaultdict(list)
        for term, (_, _, monomial) in enumerate(self._terms):
            blocks: set[int] = set()
            for item, _ in monomial:
                blocks |= blocks_in(item)
            for block in blocks:
                readers[block].append(term)
        return readers

    def changes(self, stale: Iterable[int], labels: list[int], members: list[set[int]]) -> dict[int, int]:
        """Computes those terms anew, and returns by how much each block's signature has changed."""

        def merged(item: int) -> arithmetic.Polynomial:
            if item not in self._block_of:
                return arithmetic.variable(item)
            group = labels[self._block_of[item]]
            return arithmetic.variable(self._first_block + group)

        rewriter = Rewriter(self._items, self._merged_items, merged)

        def coordinate(item: int) -> int:
            if item in self._items.atoms:
                return self._merged_items.residue(rewriter.rewritten_item(item))
            return self._merged_items.residue(merged(item))

        point: dict[int, int] = {}
        changes: dict[int, int] = defaultdict(int)
        for term in stale:
            block, value, monomial = self._terms[term]
            if len(members[labels[block]]) == 1:
                continue
            for item, count in monomial:
                if item not in point:
                    point[item] = coordinate(item)
                value = value * pow(point[item], count, MODULUS) % MODULUS
            changes[block] += value - self._values[term]
            self._values[term] = value
        if rewriter.undefined_atoms:
            self.met_singularity = True
        return changes


def _split_by_changes(values: _TermValues, groups: Partition) -> Partition:
    """Splits groups until none does. Only terms that hold a block which has moved are computed again.

    The blocks of a group had equal values. They still do exactly if their values change alike.
    """
    if not len(values):
        return groups
    labels: list[int] = groups.labels.tolist()
    members = [set(group) for group in groups.blocks()]
    stale = set(range(len(values)))
    while stale:
        pieces: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        for block, change in values.changes(stale, labels, members).items():
            if change % MODULUS:
                pieces[labels[block]][change % MODULUS].add(block)
        stale = set()
        for label, by_change in pieces.items():
            for block in _split_group(label, list(by_change.values()), labels, members):
                stale.update(values.readers.get(block, ()))
    return Partition.by(np.array(labels))


def _split_group(label: int, pieces: list[set[int]], labels: list[int], members: list[set[int]]) -> list[int]:
    """Takes the pieces out of a group, and returns the blocks that have a new label.

    The largest piece keeps the label, so a block moves at most log n times.
    """
    unchanged = members[label]
    unchanged.difference_update(*pieces)
    if unchanged:
        pieces = [unchanged, *pieces]
    *smaller, members[label] = sorted(pieces, key=len)
    moved: list[int] = []
    for piece in smaller:
        for block in piece:
            labels[block] = len(members)
        members.append(piece)
        moved += piece
    return moved
