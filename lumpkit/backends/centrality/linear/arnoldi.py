"""The diagonal of f(A) for any A, as f(A)(e + 1) - f(A)1: Eq. 14 of Bergermann and Stoll 2022.

Arnoldi's method builds an orthonormal basis V of b, Ab, A^2 b, ..., in which A acts as a small Hessenberg
matrix H. Then f(A)b is nearly |b| V times the first column of f(H). All start vectors run side by side.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats, Ints
from idol.support.errors import ConvergenceError
from lumpkit.backends.centrality.linear.functions import MatrixFunction
from lumpkit.backends.centrality.linear.operator import Operator

MAX_STEPS = 300
_CHECK_EVERY = 4  # steps
_INVARIANT_BELOW = 1e-14  # if so little of a product is new, the basis is complete
_CHANGE = 1e-14  # for each step, relatively: the iteration stops below this
_ERROR = 10 * _CHANGE  # with what the steps after the last would still change


class ShiftedArnoldi(NamedTuple):
    """A job that runs for ``steps``, or else until its results settle."""

    operator: Operator
    functions: Sequence[MatrixFunction]
    steps: int | None

    def solved(self, rows: Ints) -> Floats:
        """For each function, the values and their relative errors, which grow with what was subtracted."""
        columns = np.arange(len(rows))
        starts = np.ones((self.operator.size, len(rows) + 1))  # e + 1 for each row, and last 1 itself
        starts[rows, columns] += 1
        images = self._images(starts)
        values = images[:, rows, columns] - images[:, rows, -1]
        noise = _ERROR * np.array([[function.sensitivity] for function in self.functions])
        subtracted_norms = np.abs(images[:, :, -1:]).max(axis=1) * np.sqrt(self.operator.size)
        errors = noise * subtracted_norms / np.maximum(values, 1)
        return np.stack([values, errors], axis=1)

    def _images(self, starts: Floats) -> Floats:
        """f(A) times each column, by function, row and column."""
        last_step = self.steps or MAX_STEPS
        norms = np.linalg.norm(starts, axis=0)
        basis = [starts / norms]
        hessenberg = np.zeros((len(norms), last_step + 1, last_step))
        earlier_weights = np.zeros((len(self.functions), len(norms), 0))
        for step in range(1, last_step + 1):
            following = self.operator @ basis[-1]
            lengths = _orthogonalise(following, basis, hessenberg[:, :, step - 1])
            if step == last_step or (self.steps is None and step % _CHECK_EVERY == 0):
                weights = self._weights(hessenberg[:, :step, :step])
                if self.steps or _have_settled(weights, earlier_weights):
                    terms = (vector * weights[:, None, :, place] for place, vector in enumerate(basis))
                    return np.asarray(norms * sum(terms))
                earlier_weights = weights
            hessenberg[:, step, step - 1] = lengths
            basis.append(np.divide(following, lengths, out=np.zeros_like(following), where=lengths > 0))
        raise ConvergenceError(f"Arnoldi did not converge in {MAX_STEPS} steps; use --method krylov")

    def _weights(self, hessenberg: Floats) -> Floats:
        """The first column of f(H), by function, start and vector of the basis."""
        return np.array([function.of_signed(hessenberg)[:, :, 0] for function in self.functions])


def _orthogonalise(vectors: Floats, basis: Sequence[Floats], coefficients: Floats) -> Floats:
    """Moves each column's parts along its basis into ``coefficients``. Returns the lengths that remain."""
    lengths_before = np.linalg.norm(vectors, axis=0)
    for _ in range(2):  # once is not enough near an invariant space
        for place, direction in enumerate(basis):
            shares = np.einsum("ij,ij->j", direction, vectors)
            vectors -= direction * shares
            coefficients[:, place] += shares
    lengths: Floats = np.linalg.norm(vectors, axis=0)
    lengths[lengths <= _INVARIANT_BELOW * lengths_before] = 0
    return lengths


def _have_settled(weights: Floats, earlier_weights: Floats) -> bool:
    steps = weights.shape[2]
    new_steps = steps - earlier_weights.shape[2]
    change = weights - np.pad(earlier_weights, ((0, 0), (0, 0), (0, new_steps)))
    allowed = steps * _CHANGE * np.abs(weights).max(axis=2)
    return bool((np.abs(change).max(axis=2) <= allowed).all())
