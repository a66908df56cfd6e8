"""The symbolic engine: substitute blocks, compare, split, repeat.

After a round, the members of a block have equal derivatives. They still do in the next one exactly if their
derivatives change alike, so a round looks only at the terms with a variable that changed its block.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import Protocol

import numpy as np

from idol.algebra.polynomial_system import PolynomialSystem
from reducer.partition import Partition


class SymbolicTerms(Protocol):
    """The terms of a system, by number."""

    targets: list[int]

    def variables_in(self, term: int) -> Iterable[int]: ...

    def changes(
        self, terms: Sequence[int], labels: Sequence[int], before: Sequence[int] | None
    ) -> dict[int, Hashable]:
        """A key for each target's sum of these terms in ``labels`` minus that in ``before``, if not 0."""


def coarsest_bde(system: PolynomialSystem, start: Partition) -> Partition:
    from reducer.engines.polynomial_terms import PolynomialTerms  # which loads sympy

    return refined(PolynomialTerms(system), start)


def refined(terms: SymbolicTerms, start: Partition) -> Partition:
    """The coarsest BDE that refines ``start``."""
    labels: list[int] = start.labels.tolist()
    blocks = [set(block) for block in start.blocks()]
    targets = terms.targets

    def that_matter(numbers: Iterable[int]) -> list[int]:
        """Those of the terms whose target is not yet alone in its block."""
        return sorted(term for term in numbers if len(blocks[labels[targets[term]]]) > 1)

    stale = that_matter(range(len(targets)))
    uses: list[list[int]] = [[] for _ in labels]
    for term in stale:
        for variable in terms.variables_in(term):
            uses[variable].append(term)
    before = labels.copy()  # the labels of the last round
    changes = terms.changes(stale, labels, None)
    while moved := _split(blocks, labels, changes):
        stale = that_matter({term for variable in moved for term in uses[variable]})
        changes = terms.changes(stale, labels, before)
        for variable in moved:
            before[variable] = labels[variable]
    return Partition.by(np.array(labels))


def _split(blocks: list[set[int]], labels: list[int], changes: dict[int, Hashable]) -> list[int]:
    """Split the blocks by their members' changes, and return the variables that have a new label."""
    pieces_of: dict[int, dict[Hashable, set[int]]] = {}
    for variable, key in changes.items():
        pieces = pieces_of.setdefault(labels[variable], {})
        pieces.setdefault(key, set()).add(variable)
    known = len(blocks)
    for label, pieces in pieces_of.items():
        split_off(blocks, labels, label, list(pieces.values()))
    return [variable for block in blocks[known:] for variable in block]


def split_off(blocks: list[set[int]], labels: list[int], label: int, pieces: list[set[int]]) -> None:
    """Take the pieces out of a block. The largest part keeps its label, so few variables ever move."""
    for piece in pieces:
        for variable in piece:  # a set's own difference may rebuild its whole table
            blocks[label].remove(variable)
    parts = [blocks[label], *pieces]
    blocks[label] = max(parts, key=len)
    for part in parts:
        if part and part is not blocks[label]:
            for variable in part:
                labels[variable] = len(blocks)
            blocks.append(part)
