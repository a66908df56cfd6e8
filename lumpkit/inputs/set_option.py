"""New values for a model's parameters and variables, as users give them."""

from collections.abc import Mapping
from typing import Any

from idol.language.editing import with_value
from idol.model import CoreModel
from idol.support.errors import InputError


def with_values(model: CoreModel, values: Mapping[Any, Any]) -> CoreModel:
    """A key is a name or a sympy symbol. A value is a number, a sympy expression or an expression's text."""
    if not isinstance(values, Mapping):
        raise InputError(f"give the values in a dict, not in a {type(values).__name__}")
    for key, value in values.items():
        if isinstance(key, str) and isinstance(value, str | int | float) and not model.sympy_symbols:
            model = with_value(model, key, str(value))  # the usual case need not wait for sympy
        else:
            model = _with_sympy_value(model, key, value)
    return model


def _with_sympy_value(model: CoreModel, key: Any, value: Any) -> CoreModel:
    from idol.algebra.from_sympy import from_sympy, names_like

    name_of = names_like(model.sympy_symbols)
    if not isinstance(value, str):
        value = from_sympy(value, name_of)
    return with_value(model, name_of(key), value)
