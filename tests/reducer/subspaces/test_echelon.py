import numpy as np
import pytest
from sympy import GF
from sympy.polys.matrices import DomainMatrix

from reducer.subspaces.echelon import Basis

PRIME = 2**31 - 1


@pytest.mark.parametrize(("rows", "size", "density"), [(70, 75, 1), (30, 20, 0.1), (25, 60, 0.05)])
def test_the_basis_is_sympys_reduced_row_echelon_form(rows, size, density):
    random = np.random.default_rng(rows)
    vectors = random.integers(PRIME - 1000, PRIME, (rows, size)) * (random.random((rows, size)) < density)
    basis = Basis(size, PRIME)
    added = sum(map(basis.add, [*vectors, (vectors[0] + vectors[1]) % PRIME]))
    expected, pivots = DomainMatrix.from_list(vectors.tolist(), GF(PRIME, symmetric=False)).rref()
    block, found = basis.reduced(), np.zeros((added, size), np.int64)
    found[:, block.columns], found[np.arange(added), block.pivots] = block.tails, 1
    assert block.pivots.tolist() == list(pivots)
    assert found.tolist() == [list(map(int, row)) for row in expected.to_list()[:added]]
