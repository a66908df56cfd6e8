"""A growing basis modulo a prime, in reduced row echelon form."""

from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats, Ints
from idol.support.errors import LimitError

PRIME_BITS = 31  # so that the product of two residues fits a machine word
MAX_BASIS = 20_000_000  # rows times the variables that occur in them

_ROWS_AT_ONCE = 64


class Block(NamedTuple):
    """Row r has 1 at ``pivots[r]`` and ``tails[r]`` at ``columns``, which ascend; elsewhere it has 0."""

    pivots: Ints
    columns: Ints
    tails: Floats  # residues, as floats for the sake of BLAS


class Basis:
    """Blocks of rows, each 0 at the pivots of those before it. Blocks of equal height are merged."""

    def __init__(self, size: int, prime: int) -> None:
        self.size, self.prime = size, prime
        self._blocks: list[Block] = []
        self._occurs = np.zeros(size, np.bool_)

    def __len__(self) -> int:
        return sum(len(block.pivots) for block in self._blocks)

    def add(self, vector: Ints) -> bool:
        """Extends the basis by the vector, and says whether it was new."""
        prime, rest = self.prime, vector.copy()
        for pivots, columns, tails in self._blocks:
            rest[columns] = (rest[columns] - _product(rest[None, pivots], tails, prime)[0]) % prime
            rest[pivots] = 0
        if not len(support := np.flatnonzero(rest)):
            return False
        self._check_room(support)
        row = rest[support] * pow(int(rest[support[0]]), -1, prime) % prime
        self._blocks.append(Block(support[:1], support[1:], row[None, 1:].astype(np.float64)))
        while self._blocks[1:] and len(self._blocks[-2].pivots) <= len(self._blocks[-1].pivots):
            self._merge_last()
        return True

    def random_member(self, random: np.random.Generator) -> Ints:
        member = np.zeros(self.size, np.int64)
        for pivots, columns, tails in self._blocks:
            weights = random.integers(1, self.prime, (1, len(pivots)))
            member[pivots] += weights[0]
            member[columns] += _product(weights, tails, self.prime)[0]
        return member % self.prime

    def reduced(self) -> Block:
        """The whole basis as one block, whose pivots ascend."""
        while self._blocks[1:]:
            self._merge_last()
        pivots, columns, tails = self._blocks[0]
        order = np.argsort(pivots)
        return Block(pivots[order], columns, tails[order])

    def _check_room(self, support: Ints) -> None:
        self._occurs[support] = True
        rows, variables = len(self) + 1, int(np.count_nonzero(self._occurs))
        if rows * variables > MAX_BASIS:
            raise LimitError(
                f"the lumping needs at least {rows:,} forms in {variables:,} variables, which is past the "
                f"limit of {MAX_BASIS:,} coefficients; keep less, or use --method fde or bde"
            )

    def _merge_last(self) -> None:
        lower, upper = self._blocks.pop(), self._blocks.pop()
        is_cleared = np.isin(upper.columns, lower.pivots, kind="table")
        columns, height = np.union1d(upper.columns[~is_cleared], lower.columns), len(upper.pivots)
        tails, places = (
            np.zeros((height + len(lower.pivots), len(columns))),
            columns.searchsorted(lower.columns),
        )
        tails[:height, columns.searchsorted(upper.columns[~is_cleared])] = upper.tails[:, ~is_cleared]
        tails[height:, places] = lower.tails
        order = np.argsort(lower.pivots)
        clearing = lower.tails[order[lower.pivots[order].searchsorted(upper.columns[is_cleared])]]
        for start in range(0, height, _ROWS_AT_ONCE):
            rows = slice(start, min(start + _ROWS_AT_ONCE, height))
            multiples = _product(upper.tails[rows, is_cleared].astype(np.int64), clearing, self.prime)
            tails[rows, places] = (tails[rows, places].astype(np.int64) - multiples) % self.prime
        if not (is_used := tails.any(axis=0)).all():
            columns, tails = columns[is_used], tails[:, is_used]
        self._blocks.append(Block(np.concatenate([upper.pivots, lower.pivots]), columns, tails))


def _product(left: Ints, right: Floats, prime: int) -> Ints:
    """The matrix product modulo the prime. ``left`` is cut into digits so short that no float sum rounds."""
    bits = 53 - PRIME_BITS - len(right).bit_length()
    shifts = np.arange(0, PRIME_BITS, bits)[::-1]
    digits = (left >> shifts[:, None, None]) & ((1 << bits) - 1)
    parts = (digits.reshape(len(shifts) * len(left), len(right)).astype(np.float64) @ right).astype(np.int64)
    total = parts[: len(left)] % prime
    for start in range(len(left), len(parts), len(left)):
        total = ((total << bits) + parts[start : start + len(left)]) % prime
    return total
