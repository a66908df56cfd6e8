"""Diagonal entries from products f(A)v: exact with unit vectors, or estimated with a few others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats, Ints
from lumpkit.backends.centrality.accuracy import Checked
from lumpkit.backends.centrality.linear.functions import MatrixFunction
from lumpkit.backends.centrality.linear.operator import Operator


class Probing(NamedTuple):
    """Jobs that each take one piece of the vectors. Their results have a row for each function."""

    operator: Operator
    functions: Sequence[MatrixFunction]
    vectors: int = 0
    seed: int = 0

    def units(self, rows: Ints) -> Checked:
        """The diagonal entries in those rows, of a matrix that is symmetric or balanced."""
        columns = np.arange(len(rows))
        probes = np.zeros((self.operator.size, len(rows)))
        probes[rows, columns] = 1
        images = [function.times(self.operator, probes) for function in self.functions]
        values = np.array([image.values[rows, columns] for image in images])
        return Checked(values, max(image.error for image in images))

    def hutchinson(self, numbers: Ints) -> Floats:
        """These vectors' share of the estimate, and of its mean square. Each has its own seed."""
        draws = [
            np.random.default_rng([self.seed, number]).integers(2, size=self.operator.size)
            for number in numbers
        ]
        signs = 2.0 * np.column_stack(draws) - 1
        samples = self._samples(signs)
        sums = samples.sum(axis=2)
        sums_of_squares = (samples * samples).sum(axis=2)
        return np.asarray(np.stack([sums, sums_of_squares], axis=1) / self.vectors)

    def hadamard(self, numbers: Ints) -> Floats:
        """These vectors' share of the sum of f(A)[p, q] over q = p modulo their number."""
        # These 0/1 vectors give the same sums as the Hadamard vectors do.
        residues = np.arange(self.operator.size) % self.vectors
        probes = np.equal.outer(residues, numbers).astype(np.float64)
        return np.asarray(self._samples(probes).sum(axis=2))

    def _samples(self, probes: Floats) -> Floats:
        """v * f(A)v, by function, row and vector v."""
        return np.array([probes * each.times(self.operator, probes).values for each in self.functions])
