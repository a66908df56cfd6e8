"""Derivatives with every variable replaced by its block, in sympy's exact arithmetic.

A system is a sparse matrix from variables to terms, and a substitution is one from terms to monomials
in the blocks, so substituting is their product. sympy's polynomial rings would store one exponent per
variable in every term, which a network cannot afford.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from math import prod
from typing import Any

import numpy as np
from sympy import QQ, ZZ
from sympy.polys.matrices import DomainMatrix

from idol.arrays import offsets_of
from idol.polynomial import PolynomialSystem

Monomial = tuple[int, ...]  # sorted, with repeats
Derivative = dict[Monomial, Any]  # coefficients in sympy's ZZ or QQ, none of them 0

IS_ONE = -1  # the label of a variable that is replaced by 1


class Derivatives:
    def __init__(self, system: PolynomialSystem, scales: Sequence[Fraction] | None = None) -> None:
        """With ``scales``, of the variables ``scales[v] * x[v]``."""
        coefficients = system.coefficients.compact()
        is_integral = scales is None and all(value.denominator == 1 for value in coefficients.table)
        self._domain = ZZ if is_integral else QQ
        self._coefficients = coefficients.map(self._element).tolist()
        self._scales = None if scales is None else list(map(self._element, scales))
        self._offsets = system.term_offsets().tolist()
        factors = np.repeat(system.monomials.items, system.monomials.counts).tolist()
        bounds = offsets_of(system.monomials.totals()).tolist()
        self._factors = [factors[start:stop] for start, stop in pairwise(bounds)]

    def _element(self, value: Fraction) -> Any:
        return ZZ(value.numerator) if self._domain is ZZ else QQ(value.numerator, value.denominator)

    def variables_in(self, variable: int) -> set[int]:
        return set().union(*self._factors[self._offsets[variable] : self._offsets[variable + 1]])

    def substituted(self, variables: Iterable[int], labels: Sequence[int]) -> dict[int, Derivative]:
        """The derivatives of the variables, with each variable v replaced by ``labels[v]``."""
        label_of, one, scales = labels.__getitem__, self._domain.one, self._scales
        variables = list(variables)
        system: dict[int, Mapping[int, Any]] = {}
        substitution = {}
        columns: dict[Monomial, int] = {}
        for variable in variables:
            terms = range(self._offsets[variable], self._offsets[variable + 1])
            if terms:
                system[variable] = dict(zip(terms, self._coefficients[terms.start : terms.stop], strict=True))
            for term in terms:
                factors = self._factors[term]
                monomial = tuple(sorted(map(label_of, factors)))
                if monomial and monomial[0] == IS_ONE:
                    monomial = monomial[monomial.count(IS_ONE) :]
                weight = one if scales is None else scales[variable] / prod(scales[each] for each in factors)
                substitution[term] = {columns.setdefault(monomial, len(columns)): weight}
        left = DomainMatrix(system, (len(self._offsets) - 1, len(self._factors)), self._domain)
        right = DomainMatrix(substitution, (len(self._factors), len(columns)), self._domain)
        rows, monomials = left.matmul(right).to_dod(), list(columns)
        return {
            variable: {monomials[column]: value for column, value in rows.get(variable, {}).items()}
            for variable in variables
        }
