"""Where the simulator computes a derived function in its own way, it agrees with the table of rewrites."""

from dataclasses import replace
from inspect import signature

import numpy as np
import pytest

import lumpkit
from idol.algebra.expression import Name, call
from idol.algebra.functions import AND, IF, NOT, OR, XOR
from idol.algebra.rewrites import REWRITES
from tests.lumpkit.backends.simulation.building import formula, model


def arguments_of(function):
    if function in (AND, OR, XOR):
        return [formula("a > 0"), formula("b > 0"), formula("a > b")]
    if function == NOT:
        return [formula("a > 0")]
    if function == IF:
        return [formula("a > 0"), Name("a"), Name("b")]
    return [Name(name) for name in "ab"[: len(signature(REWRITES[function]).parameters)]]


@pytest.mark.parametrize("function", REWRITES)
def test_a_function_agrees_with_its_formula(function):
    arguments = arguments_of(function)
    views = {"own": call(function, arguments), "table": REWRITES[function](*arguments)}
    ramps = replace(model(a=("1", -3), b=("-0.5", 0.5625)), views=views)
    found = lumpkit.simulate(ramps, t_end=6, steps=49).views
    is_defined = ~np.isnan(found["own"])
    assert is_defined.any()
    assert found["table"][is_defined] == pytest.approx(found["own"][is_defined], rel=1e-12, abs=1e-15)
