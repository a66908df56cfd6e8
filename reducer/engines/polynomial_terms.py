"""The terms of a polynomial system for the symbolic engine, in sympy's exact arithmetic.

A system is a sparse matrix from variables to terms, and a substitution is one from terms to monomials
in the blocks, so substituting is their product. sympy's polynomial rings would store one exponent per
variable in every term, which a network cannot afford.
"""

from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from sympy import QQ, ZZ
from sympy.polys.matrices import DomainMatrix

from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.integers import offsets_of


class PolynomialTerms:
    """``SymbolicTerms`` whose changes are the rows of a product of two sparse matrices."""

    def __init__(self, system: PolynomialSystem) -> None:
        coefficients = system.coefficients.compact()
        is_whole = all(value.denominator == 1 for value in coefficients.table)
        domain = ZZ if is_whole else QQ
        self._domain = domain
        self._size = system.size
        self._coefficients = coefficients.map(
            lambda value: domain.quo(domain(value.numerator), domain(value.denominator))
        ).tolist()
        factors = np.repeat(system.monomials.items, system.monomials.counts).tolist()
        bounds = offsets_of(system.monomials.totals()).tolist()
        self._factors = [factors[start:stop] for start, stop in pairwise(bounds)]
        self.targets: list[int] = system.targets.tolist()

    def variables_in(self, term: int) -> list[int]:
        return self._factors[term]

    def changes(
        self, terms: Sequence[int], labels: Sequence[int], before: Sequence[int] | None
    ) -> dict[int, Hashable]:
        columns: dict[tuple[int, ...], int] = {}  # by monomial in the blocks

        def column(term: int, label_of: Sequence[int]) -> int:
            monomial = tuple(sorted(map(label_of.__getitem__, self._factors[term])))
            return columns.setdefault(monomial, len(columns))

        one = self._domain.one
        system: dict[int, dict[int, Any]] = {}
        substitution = {term: {column(term, labels): one} for term in terms}
        for term, row in substitution.items():
            system.setdefault(self.targets[term], {})[term] = self._coefficients[term]
            if before is not None:  # the monomial differs, since one of its labels is new
                row[column(term, before)] = -one
        left = DomainMatrix(system, (self._size, len(self.targets)), self._domain)
        right = DomainMatrix(substitution, (len(self.targets), len(columns)), self._domain)
        rows = left.matmul(right).to_dod()
        return {target: frozenset(row.items()) for target, row in rows.items()}
