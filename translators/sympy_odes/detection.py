"""Telling sympy ODEs from other inputs, without importing sympy."""

import sys
from collections.abc import Mapping


def is_sympy_odes(given: object) -> bool:
    """Whether it is a dict with sympy's symbols or expressions, or a list of sympy's equations."""
    if (sympy := sys.modules.get("sympy")) is None:
        return False
    if isinstance(given, Mapping):
        return any(isinstance(each, sympy.Expr) for pair in given.items() for each in pair)
    return isinstance(given, list | tuple) and any(isinstance(each, sympy.Equality) for each in given[:1])
