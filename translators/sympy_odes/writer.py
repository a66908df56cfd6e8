"""A model as a dict that maps each sympy symbol to its derivative."""

from typing import Any

from sympy.core.function import AppliedUndef

from crn.right_hand_sides import right_hand_sides
from idol.algebra.expression import Name, add
from idol.algebra.to_sympy import to_sympy
from idol.model import CoreModel
from idol.support.errors import InputError, counted


def odes_of(model: CoreModel, values: bool) -> dict[Any, Any]:
    """With ``values``, the parameters that have one are replaced by it. Events are not part of it."""
    if model.algebraic:
        raise InputError(
            f"a dict of derivatives cannot hold {counted(model.algebraic, 'algebraic variable')}"
        )
    meanings = dict(model.sympy_symbols)
    if values:
        for name, value in model.parameters.items():
            meanings[name] = to_sympy(value, meanings)
    variables = [to_sympy(Name(name), meanings) for name in model.variables]
    times = {each.args[0] for each in variables if isinstance(each, AppliedUndef)}
    derivatives = [to_sympy(add(terms), meanings) for terms, _ in right_hand_sides(model)]
    odes = {}
    for variable, derivative, start in zip(variables, derivatives, model.initial.tolist(), strict=True):
        is_clock = variable in times and derivative == 1 and start == 0
        if not is_clock:  # the t of x(t) needs no equation
            odes[variable] = derivative
    return odes
