"""One round of approximate refinement: finding which equations of each block lie near each other.

Each equation is a sparse row of whole numbers, with a column for each monomial. Two rows are near if they
differ by at most ``reach`` in the 1-norm. Their own norms then differ by no more, so the rows are sorted by
block and norm, and each is compared only within a window. Of equal rows, only one is compared.
"""

from typing import Any, NamedTuple

import numpy as np

from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.integers import Ints, joint_keys, offsets_of, ranges, ranks_of, run_starts
from reducer.engines.near_rows import SparseRows, join_near_rows

Wholes = Any  # an array of int64, or of Python's integers where those might overflow

_INT64_BELOW = 2**60  # a norm plus the reach, which is at most two norms, then fits
_STEPS_PER_ENTRY = 40  # roughly; it decides whether the kernel is worth compiling
_HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)
_HASH_SHIFT = np.uint64(29)


class _Matrix(NamedTuple):
    """Row r has the entries from ``offsets[r]`` to ``offsets[r + 1]``."""

    offsets: Ints
    columns: Ints
    values: Wholes

    @property
    def lengths(self) -> Ints:
        return np.diff(self.offsets)

    def entry_rows(self) -> Ints:
        lengths = self.lengths
        return np.repeat(np.arange(len(lengths)), lengths)

    def take(self, rows: Ints) -> "_Matrix":
        lengths = self.lengths[rows]
        entries = ranges(self.offsets[rows], lengths)
        return _Matrix(offsets_of(lengths), self.columns[entries], self.values[entries])

    def with_ascending_columns(self) -> "_Matrix":
        entries = np.argsort(joint_keys(self.entry_rows(), self.columns))
        return _Matrix(self.offsets, self.columns[entries], self.values[entries])


def near_components(system: PolynomialSystem, blocks: Ints, scale: int, reach: int) -> Ints:
    """A key for each equation. Two have one key if a chain of near rows within their block links them."""
    wholes = system.coefficients.map(lambda value: value.numerator * (scale // value.denominator))
    norm_bound = max(map(abs, wholes.table), default=0) * (len(system) + 1)
    reach = min(reach, 2 * norm_bound)
    fits_int64 = norm_bound < _INT64_BELOW
    table = np.array(wholes.table, np.int64 if fits_int64 else object)
    matrix = _Matrix(system.term_offsets(), _rare_columns_first(system, blocks), table[wholes.index])

    # A row's key orders it by block and then by norm. Within a key, a hash brings equal rows together.
    norms = _row_sums(np.abs(matrix.values), matrix.offsets)
    distinct_norms, norm_ranks = np.unique(norms, return_inverse=True)
    block_keys = blocks.astype(np.int64) * len(distinct_norms)
    keys = block_keys + norm_ranks
    order = np.lexsort((_row_hashes(matrix, wholes.index), keys))
    matrix = matrix.take(order).with_ascending_columns()

    first_equal = _first_equal_rows(matrix, keys[order])
    distinct = np.flatnonzero(first_equal == np.arange(len(order)))
    matrix = matrix.take(distinct)
    equations = order[distinct]

    ranks_out_of_reach = np.searchsorted(distinct_norms, norms[equations] + reach, "right")
    window_ends = np.searchsorted(keys[equations], block_keys[equations] + ranks_out_of_reach)
    roots = _joined(matrix, window_ends, reach, fits_int64)

    components = np.empty(len(order), np.int64)
    components[order] = roots[np.searchsorted(distinct, first_equal)]
    return components


def _rare_columns_first(system: PolynomialSystem, blocks: Ints) -> Ints:
    """The column of each term. Blocks share no column, and the fewer rows use one, the lower its number."""
    columns = ranks_of(joint_keys(blocks[system.targets], system.monomials.keys()))
    by_use = np.argsort(np.bincount(columns), kind="stable")
    new_numbers = np.argsort(by_use)
    return new_numbers[columns]


def _row_sums(values: Wholes, offsets: Ints) -> Wholes:
    running_totals = np.append(np.zeros(1, values.dtype), np.cumsum(values))
    return np.diff(running_totals[offsets])


def _row_hashes(matrix: _Matrix, value_numbers: Ints) -> Wholes:
    """A hash of each row that does not depend on the order of its entries."""
    entry_keys = joint_keys(matrix.columns, value_numbers) + 1
    scrambled = entry_keys.astype(np.uint64) * _HASH_FACTOR
    return _row_sums(scrambled ^ (scrambled >> _HASH_SHIFT), matrix.offsets)


def _first_equal_rows(matrix: _Matrix, keys: Ints) -> Ints:
    """For each row, the first of the run of equal rows that it lies in."""
    lengths = matrix.lengths
    is_like_above = np.append(False, (keys[1:] == keys[:-1]) & (lengths[1:] == lengths[:-1]))

    rows = matrix.entry_rows()
    entries = np.flatnonzero(is_like_above[rows])
    above = entries - lengths[rows[entries]]
    has_other_column = matrix.columns[entries] != matrix.columns[above]
    has_other_value = matrix.values[entries] != matrix.values[above]
    is_like_above[rows[entries[has_other_column | has_other_value]]] = False

    runs = np.cumsum(~is_like_above) - 1
    return np.asarray(run_starts(runs)[runs])


def _joined(matrix: _Matrix, window_ends: Ints, reach: int, fits_int64: bool) -> Ints:
    """For each row, the row that stands for its chain of near ones."""
    count = len(window_ends)
    rows = SparseRows(
        offsets=matrix.offsets,
        columns=matrix.columns,
        values=matrix.values,
        window_ends=window_ends,
        user_offsets=offsets_of(np.bincount(matrix.columns)),
        users=matrix.entry_rows()[np.argsort(matrix.columns, kind="stable")],
        parents=np.arange(count),
        run_ends=np.arange(1, count + 1),
    )
    if fits_int64:
        join = join_near_rows.for_size(_STEPS_PER_ENTRY * len(matrix.columns))
    else:
        join = join_near_rows.interpreted
    join(rows, reach)
    return rows.parents
