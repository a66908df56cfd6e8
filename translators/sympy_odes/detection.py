"""Telling sympy ODEs from other inputs, without importing sympy."""

import sys
from collections.abc import Mapping


def is_sympy_odes(given: object) -> bool:
    """Whether it is a dict with sympy's symbols or expressions, or a list of sympy's equations."""
    sympy = sys.modules.get("sympy")
    if sympy is None:
        return False
    if isinstance(given, Mapping):
        return any(isinstance(each, sympy.Expr) for pair in given.items() for each in pair)
    return isinstance(given, list | tuple) and len(given) > 0 and isinstance(given[0], sympy.Equality)
