"""Diagonal entries from products f(A)v: exact with unit vectors, or estimated with a few others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats, Ints
from lumpkit.backends.centrality.accuracy import Checked
from lumpkit.backends.centrality.linear.functions import MatrixFunction
from lumpkit.backends.centrality.linear.operator import Operator


class Probing(NamedTuple):
    operator: Operator
    functions: Sequence[MatrixFunction]
    vectors: int = 0
    seed: int = 0

    def units(self, rows: Ints) -> Checked:
        """The diagonal entries in those rows, of a matrix that is symmetric or balanced."""
        probes, each = np.zeros((self.operator.size, len(rows))), np.arange(len(rows))
        probes[rows, each] = 1
        found = [function.times(self.operator, probes) for function in self.functions]
        return Checked(
            np.array([images[rows, each] for images, _ in found]), max(error for _, error in found)
        )

    def hutchinson(self, numbers: Ints) -> Floats:
        """These vectors' share of the estimate, and of its mean square. Each has its own seed."""
        draws = [
            np.random.default_rng([self.seed, number]).integers(2, size=self.operator.size)
            for number in numbers
        ]
        samples = self._samples(2.0 * np.column_stack(draws) - 1)
        return np.asarray(
            np.stack([samples.sum(axis=2), (samples * samples).sum(axis=2)], axis=1) / self.vectors
        )

    def hadamard(self, numbers: Ints) -> Floats:
        """These vectors' share of the sum of f(A)[p, q] over q = p modulo their number."""
        # These 0/1 vectors give the same sums as the Hadamard vectors do.
        probes = np.equal.outer(np.arange(self.operator.size) % self.vectors, numbers).astype(np.float64)
        return np.asarray(self._samples(probes).sum(axis=2)[:, None])

    def _samples(self, probes: Floats) -> Floats:
        return np.array([probes * each.times(self.operator, probes).values for each in self.functions])
