"""A growing basis modulo a prime, in reduced row echelon form.

Clearing all rows at each new pivot would be one slow pass over the basis for each row. So the rows are kept
in blocks, which merge as the digits of a binary counter carry, and the clearing is done by matrix products.
"""

from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats, Ints
from idol.support.errors import LimitError

PRIME_BITS = 31  # so that the product of two residues fits a machine word
MAX_BASIS = 20_000_000  # rows times the variables that occur in them

_FLOAT_BITS = 53  # a float holds every integer of so many bits
_ROWS_AT_ONCE = 64


class EchelonRows(NamedTuple):
    """Row r has 1 at ``pivots[r]`` and ``tails[r]`` at ``columns``, which ascend; elsewhere it has 0."""

    pivots: Ints
    columns: Ints
    tails: Floats  # residues, as floats for the sake of BLAS


class Basis:
    """Blocks of rows, each 0 at the pivots of those before it. Blocks of equal height are merged."""

    def __init__(self, size: int, prime: int) -> None:
        self.size = size
        self.prime = prime
        self._blocks: list[EchelonRows] = []
        self._occurs = np.zeros(size, np.bool_)

    def __len__(self) -> int:
        return sum(len(block.pivots) for block in self._blocks)

    def add(self, vector: Ints) -> bool:
        """Extends the basis by the vector, and says whether it was new."""
        rest = self._remainder(vector)
        support = np.flatnonzero(rest)
        if not len(support):
            return False
        self._check_room(support)
        pivot_inverse = pow(int(rest[support[0]]), -1, self.prime)
        row = modulo(rest[support] * pivot_inverse, self.prime)
        tails = row[None, 1:].astype(np.float64)
        self._blocks.append(EchelonRows(support[:1], support[1:], tails))
        while len(self._blocks) > 1 and len(self._blocks[-2].pivots) <= len(self._blocks[-1].pivots):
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
        while len(self._blocks) > 1:
            self._merge_last()
        pivots, columns, tails = self._blocks[0]
        order = np.argsort(pivots)
        return EchelonRows(pivots[order], columns, tails[order])

    def _remainder(self, vector: Ints) -> Ints:
        """The vector, less the multiples of the rows that make it 0 at every pivot."""
        rest = vector.copy()
        for pivots, columns, tails in self._blocks:
            weights = rest[pivots] % self.prime
            if weights.any():
                rest[columns] -= _product(weights[None], tails, self.prime)[0]
                rest[pivots] = 0
        return modulo(rest, self.prime)

    def _check_room(self, support: Ints) -> None:
        self._occurs[support] = True
        rows = len(self) + 1
        variables = int(np.count_nonzero(self._occurs))
        if rows * variables > MAX_BASIS:
            raise LimitError(
                f"the lumping needs at least {rows:,} forms in {variables:,} variables, which is past the "
                f"limit of {MAX_BASIS:,} coefficients; keep less, or use --method fde or bde"
            )

    def _merge_last(self) -> None:
        """Clears the upper of the last two blocks at the pivots of the lower, and stacks them."""
        lower = self._blocks.pop()
        upper = self._blocks.pop()

        # A column of the upper block that is a pivot of the lower is cleared by that pivot's row.
        row_of_pivot = np.full(self.size, -1)
        row_of_pivot[lower.pivots] = np.arange(len(lower.pivots))
        is_cleared = row_of_pivot[upper.columns] >= 0
        clearing_tails = lower.tails[row_of_pivot[upper.columns[is_cleared]]]
        staying_columns = upper.columns[~is_cleared]

        # The merged block has the columns that stay, and those of the lower block.
        is_column = np.zeros(self.size, np.bool_)
        is_column[staying_columns] = True
        is_column[lower.columns] = True
        columns = np.flatnonzero(is_column)
        place_of_column = np.cumsum(is_column) - 1
        staying_places = place_of_column[staying_columns]
        lower_places = place_of_column[lower.columns]

        upper_height = len(upper.pivots)
        tails = np.zeros((upper_height + len(lower.pivots), len(columns)))
        tails[upper_height:, lower_places] = lower.tails
        for start in range(0, upper_height, _ROWS_AT_ONCE):
            old = upper.tails[start : start + _ROWS_AT_ONCE]
            new = np.zeros((len(old), len(columns)), np.int64)
            new[:, staying_places] = old[:, ~is_cleared]
            weights = old[:, is_cleared].astype(np.int64)
            new[:, lower_places] -= _product(weights, clearing_tails, self.prime)
            tails[start : start + len(old)] = modulo(new, self.prime)

        is_used = tails.any(axis=0)
        if not is_used.all():
            columns = columns[is_used]
            tails = tails[:, is_used]
        self._blocks.append(EchelonRows(np.concatenate([upper.pivots, lower.pivots]), columns, tails))


def modulo(values: Ints, prime: int) -> Ints:
    """``values % prime``, which numpy computes several times more slowly."""
    return values - values // prime * prime


def _product(left: Ints, right: Floats, prime: int) -> Ints:
    """The matrix product, up to multiples of the prime, in numbers below 2^54.

    ``left`` is cut into digits so short that no sum of floats is rounded. All digits are multiplied in one
    product of floats, and Horner's rule puts the parts together, from the highest digit down.
    """
    height = len(left)
    digit_bits = _FLOAT_BITS - PRIME_BITS - len(right).bit_length()
    shifts = np.arange(0, PRIME_BITS, digit_bits)[::-1]
    digit_mask = (1 << digit_bits) - 1
    digits = (left >> shifts[:, None, None]) & digit_mask
    stacked_digits = digits.reshape(len(shifts) * height, len(right))
    parts = (stacked_digits.astype(np.float64) @ right).astype(np.int64)
    total = parts[:height]
    for start in range(height, len(parts), height):
        total = (modulo(total, prime) << digit_bits) + parts[start : start + height]
    return total
