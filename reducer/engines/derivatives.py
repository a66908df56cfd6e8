"""Derivatives with every variable replaced by its block, in sympy's exact arithmetic.

A system is a sparse matrix from variables to terms, and a substitution is one from terms to monomials
in the blocks, so substituting is their product. sympy's polynomial rings would store one exponent per
variable in every term, which a network cannot afford.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import prod
from typing import Any

import numpy as np
from sympy import QQ, ZZ
from sympy.polys.matrices import DomainMatrix

from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.integers import offsets_of

Monomial = tuple[int, ...]  # sorted, with repeats
Derivative = dict[Monomial, Any]  # coefficients in sympy's ZZ or QQ, none of them 0

IS_ONE = -1  # the label of a variable that is replaced by 1


class Derivatives:
    def __init__(self, system: PolynomialSystem, sizes: Sequence[int] | None = None) -> None:
        """With ``sizes``, each variable v on the right is ``x[v] / sizes[v]``."""
        coefficients = system.coefficients.compact()
        is_integral = sizes is None and all(value.denominator == 1 for value in coefficients.table)
        self._domain = ZZ if is_integral else QQ
        self._coefficients = coefficients.map(self._element).tolist()
        self._sizes = sizes
        self._offsets = system.term_offsets().tolist()
        factors = np.repeat(system.monomials.items, system.monomials.counts).tolist()
        bounds = offsets_of(system.monomials.totals()).tolist()
        self._factors = [factors[start:stop] for start, stop in pairwise(bounds)]

    def _element(self, value: Fraction) -> Any:
        return ZZ(value.numerator) if self._domain is ZZ else QQ(value.numerator, value.denominator)

    def variables_in(self, variable: int) -> set[int]:
        return set().union(*self._factors[self._offsets[variable] : self._offsets[variable + 1]])

    def keys(self, variables: Iterable[int], labels: Sequence[int]) -> dict[int, Hashable]:
        """Equal for variables whose derivatives are, once each variable v is replaced by ``labels[v]``."""
        groups = [[variable] for variable in variables]
        pairs = zip(groups, self.summed(groups, labels), strict=True)
        return {variable: frozenset(derivative.items()) for (variable,), derivative in pairs}

    def summed(self, groups: Sequence[Sequence[int]], labels: Sequence[int]) -> list[Derivative]:
        """The summed derivative of each group, with each variable v replaced by ``labels[v]``."""
        label_of, one, sizes, offsets = labels.__getitem__, self._domain.one, self._sizes, self._offsets
        system: dict[int, Mapping[int, Any]] = {}
        substitution = {}
        columns: dict[Monomial, int] = {}
        for row, group in enumerate(groups):
            terms = [term for variable in group for term in range(offsets[variable], offsets[variable + 1])]
            if terms:
                system[row] = dict(zip(terms, map(self._coefficients.__getitem__, terms), strict=True))
            for term in terms:
                factors = self._factors[term]
                monomial = tuple(sorted(map(label_of, factors)))
                if monomial and monomial[0] == IS_ONE:
                    monomial = monomial[monomial.count(IS_ONE) :]
                weight = one if sizes is None else _share(prod(map(sizes.__getitem__, factors)))
                substitution[term] = {columns.setdefault(monomial, len(columns)): weight}
        left = DomainMatrix(system, (len(groups), len(self._factors)), self._domain)
        right = DomainMatrix(substitution, (len(self._factors), len(columns)), self._domain)
        rows, monomials = left.matmul(right).to_dod(), list(columns)
        return [
            {monomials[column]: value for column, value in rows.get(row, {}).items()}
            for row in range(len(groups))
        ]


@lru_cache(maxsize=4096)
def _share(size: int) -> Any:
    return QQ(1, size)
