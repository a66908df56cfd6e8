"""A growing basis modulo a prime, in reduced row echelon form."""

from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats, Ints
from idol.support.errors import LimitError

PRIME_BITS = 31  # so that the product of two residues fits a machine word
MAX_BASIS = 20_000_000  # rows times the variables that occur in them

_ROWS_AT_ONCE = 64


class EchelonRows(NamedTuple):
    """Row r has 1 at ``pivots[r]`` and ``tails[r]`` at ``columns``, which ascend; elsewhere it has 0."""

    pivots: Ints
    columns: Ints
    tails: Floats  # residues, as floats for the sake of BLAS


class Basis:
    """Blocks of rows, each 0 at the pivots of those before it. Blocks of equal height are merged."""

    def __init__(self, size: int, prime: int) -> None:
        self.size, self.prime = size, prime
        self._blocks: list[EchelonRows] = []
        self._occurs = np.zeros(size, np.bool_)

    def __len__(self) -> int:
        return sum(len(block.pivots) for block in self._blocks)

    def add(self, vector: Ints) -> bool:
        """Extends the basis by the vector, and says whether it was new."""
        prime, rest = self.prime, vector.copy()
        for pivots, columns, tails in self._blocks:
            if (weights := rest[pivots] % prime).any():
                rest[columns] -= _product(weights[None], tails, prime)[0]
                rest[pivots] = 0
        rest = modulo(rest, prime)
        if not len(support := np.flatnonzero(rest)):
            return False
        self._check_room(support)
        row = modulo(rest[support] * pow(int(rest[support[0]]), -1, prime), prime)
        self._blocks.append(EchelonRows(support[:1], support[1:], row[None, 1:].astype(np.float64)))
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

    def reduced(self) -> EchelonRows:
        """The whole basis as one block, whose pivots ascend."""
        while self._blocks[1:]:
            self._merge_last()
        pivots, columns, tails = self._blocks[0]
        order = np.argsort(pivots)
        return EchelonRows(pivots[order], columns, tails[order])

    def _check_room(self, support: Ints) -> None:
        self._occurs[support] = True
        rows, variables = len(self) + 1, int(np.count_nonzero(self._occurs))
        if rows * variables > MAX_BASIS:
            raise LimitError(
                f"the lumping needs at least {rows:,} forms in {variables:,} variables, which is past the "
                f"limit of {MAX_BASIS:,} coefficients; keep less, or use --method fde or bde"
            )

    def _merge_last(self) -> None:
        """Clears the upper of the last two blocks at the pivots of the lower, and stacks them."""
        lower, upper = self._blocks.pop(), self._blocks.pop()
        lower_row, is_column = np.full(self.size, -1), np.zeros(self.size, np.bool_)
        lower_row[lower.pivots] = np.arange(len(lower.pivots))
        is_cleared = lower_row[upper.columns] >= 0
        staying, clearing = upper.columns[~is_cleared], lower.tails[lower_row[upper.columns[is_cleared]]]
        is_column[staying] = is_column[lower.columns] = True
        columns, places, height = np.flatnonzero(is_column), np.cumsum(is_column) - 1, len(upper.pivots)
        tails, changed = np.zeros((height + len(lower.pivots), len(columns))), places[lower.columns]
        tails[height:, changed] = lower.tails
        for start in range(0, height, _ROWS_AT_ONCE):
            old = upper.tails[start : start + _ROWS_AT_ONCE]
            new = np.zeros((len(old), len(columns)), np.int64)
            new[:, places[staying]] = old[:, ~is_cleared]
            new[:, changed] -= _product(old[:, is_cleared].astype(np.int64), clearing, self.prime)
            tails[start : start + len(old)] = modulo(new, self.prime)
        if not (is_used := tails.any(axis=0)).all():
            columns, tails = columns[is_used], tails[:, is_used]
        self._blocks.append(EchelonRows(np.concatenate([upper.pivots, lower.pivots]), columns, tails))


def modulo(values: Ints, prime: int) -> Ints:
    """``values % prime``, which numpy computes several times more slowly."""
    return values - values // prime * prime


def _product(left: Ints, right: Floats, prime: int) -> Ints:
    """The matrix product, up to multiples of the prime, in numbers below 2^54.

    ``left`` is cut into digits so short that no sum of floats is rounded.
    """
    bits = 53 - PRIME_BITS - len(right).bit_length()
    shifts = np.arange(0, PRIME_BITS, bits)[::-1]
    digits = (left >> shifts[:, None, None]) & ((1 << bits) - 1)
    parts = (digits.reshape(len(shifts) * len(left), len(right)).astype(np.float64) @ right).astype(np.int64)
    total = parts[: len(left)]
    for start in range(len(left), len(parts), len(left)):
        total = (modulo(total, prime) << bits) + parts[start : start + len(left)]
    return total
