"""The diagonal of f(A) for any A, as f(A)(e + 1) - f(A)1: Eq. 14 of Bergermann and Stoll 2022."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from idol.arrays.integers import Floats, Ints
from idol.support.errors import ConvergenceError
from lumpkit.backends.centrality.linear.functions import MatrixFunction
from lumpkit.backends.centrality.linear.operator import Operator

MAX_STEPS = 300
_CHANGE = 1e-14
_ERROR = 10 * _CHANGE  # with what the steps after the last would still change


class ShiftedArnoldi(NamedTuple):
    operator: Operator
    functions: Sequence[MatrixFunction]
    steps: int | None

    def solved(self, rows: Ints) -> Floats:
        """For each function, the values and their relative errors, which grow with what was subtracted."""
        starts, each = np.ones((self.operator.size, len(rows) + 1)), np.arange(len(rows))
        starts[rows, each] += 1
        images = self._images(starts)
        values = images[:, rows, each] - images[:, rows, -1]
        noise = _ERROR * np.array([[function.sensitivity] for function in self.functions])
        sizes = np.abs(images[:, :, -1:]).max(axis=1) * np.sqrt(self.operator.size)
        return np.stack([values, noise * sizes / np.maximum(values, 1)], axis=1)

    def _images(self, starts: Floats) -> Floats:
        norms, most = np.linalg.norm(starts, axis=0), self.steps or MAX_STEPS
        basis, earlier = [starts / norms], np.zeros((len(self.functions), len(norms), 0))
        hessenberg = np.zeros((len(norms), most + 1, most))
        for step in range(1, most + 1):
            following = self.operator @ basis[-1]
            before = np.linalg.norm(following, axis=0)
            for _ in range(2):  # once is not enough near an invariant space
                for place, vector in enumerate(basis):
                    shares = np.einsum("ij,ij->j", vector, following)
                    following -= vector * shares
                    hessenberg[:, place, step - 1] += shares
            after = np.linalg.norm(following, axis=0)
            after[after <= 1e-14 * before] = 0
            if step == most or (self.steps is None and step % 4 == 0):
                weights = np.array(
                    [function.of_signed(hessenberg[:, :step, :step])[:, :, 0] for function in self.functions]
                )
                change = weights - np.pad(earlier, ((0, 0), (0, 0), (0, step - earlier.shape[2])))
                if (
                    self.steps
                    or (np.abs(change).max(axis=2) <= step * _CHANGE * np.abs(weights).max(axis=2)).all()
                ):
                    return np.asarray(
                        norms * sum(vector * weights[:, None, :, at] for at, vector in enumerate(basis))
                    )
                earlier = weights
            hessenberg[:, step, step - 1] = after
            basis.append(np.divide(following, after, out=np.zeros_like(following), where=after > 0))
        raise ConvergenceError(f"Arnoldi did not converge in {MAX_STEPS} steps; use --method krylov")
