import json
import pickle

import pytest
import sympy

import lumpkit
from tests.support import CASES, EXAMPLE, parse
from translators.sympy_odes.reader import model_of_odes


def witness_of(first, second="0"):
    return lumpkit.verify(
        parse(f"a' = {first}\nb' = {second}\nc' = 0"), partition=[["a", "b"], ["c"]]
    ).witness


def test_parameters_that_double_with_each_step_are_named(cli):
    outcome = cli("verify", CASES / "numbers/witness.ode", "--partition", CASES / "numbers/witness.json")
    assert outcome.status == 1
    assert outcome.out.splitlines()[1].endswith("x' - y' = x*sin(k29) + x*cos(k29)")


def nested(depth):
    return "a" if depth == 0 else f"sin((a + c)*{nested(depth - 1)})"


@pytest.mark.parametrize(
    "derivative", [nested(30), "(a + c + 1)^30", "1e1900*a"], ids=["deep", "wide", "digits"]
)
def test_a_witness_is_short_whatever_it_expands_to(derivative):
    witness = witness_of(derivative)
    assert len(str(witness)) < 600
    assert len(json.dumps(witness.to_json())) < 600


def test_the_difference_in_sympy_is_whole():
    a, c = sympy.symbols("a c")
    witness = pickle.loads(pickle.dumps(witness_of("(a + c + 1)^12", "exp(b)/(1 + c)")))
    assert "..." in witness.difference
    assert witness.to_sympy() == sympy.expand((a + c + 1) ** 12) - sympy.exp(a) / (1 + c)


def test_the_papers_example_in_sympy():
    x3, t1, t2 = sympy.symbols("x3 t1 t2")
    proof = lumpkit.verify(EXAMPLE, partition=[["x1", "x2"], ["x3"], ["t1"], ["t2"]])
    assert proof.witness.to_sympy() == x3 * t1 - x3 * t2


def test_it_is_in_the_users_own_symbols():
    t = sympy.Symbol("t")
    x, y, k = sympy.Function("x")(t), sympy.Function("y")(t), sympy.Symbol("k", positive=True)
    model = model_of_odes({x: -k * x, y: -y})
    assert lumpkit.verify(model, partition=[["x", "y"]]).witness.to_sympy() == x - k * x
