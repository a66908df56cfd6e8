"""Every method keeps apart what events use, and reduces conditions soundly."""

from dataclasses import replace
from fractions import Fraction

import pytest
import sympy

import lumpkit
from idol.algebra.conditions import comparison
from idol.algebra.expression import Name
from idol.events import Event
from tests.reducer.lumpings import agrees
from tests.support import parse, reactions_file

a, b, c = sympy.symbols("a b c")


@pytest.mark.parametrize(
    "options", [{}, {"sums": True}, {"epsilon": 0.5}, *({"method": m} for m in ("fde", "se", "linear"))]
)
def test_what_an_event_reads_or_writes_stays_by_itself(options):
    plain = parse(reactions_file("\n".join(f"{x} -> p , 1" for x in "abcefg"), "a=1 b=1 c=1 e=1 f=1 g=1 p=0"))
    event = Event("dose", comparison("<", Name("b"), Fraction(1, 2)), {"c": Name("e")})
    options = {"keep": "p", "pre_partition": "none", **options}
    result = lumpkit.reduce(replace(plain, events=(event,)), **options)
    assert lumpkit.reduce(plain, **options).dimension == 2
    assert result.dimension == 5 and result.lumping[1:4] == [{"b": 1}, {"c": 1}, {"e": 1}]
    assert result._model.events == (event,) and result.model.variables[1:4] == ["b", "c", "e"]


def switched(value, condition):
    return sympy.Piecewise((value, condition), (0, True))


@pytest.mark.parametrize(
    ("first", "second", "merges"),
    [
        (switched(-a, c > 1), switched(-b, c > 1), True),
        (switched(-a, c > 1), switched(-b, c > 2), False),
        (switched(-a, a + b > 1), switched(-b, a + b > 1), True),
        (switched(-a, a > 1), switched(-b, b > 1), False),
        (switched(1 / (a + b), a + b > 0), 0, True),
    ],
)
@pytest.mark.parametrize("method", ["fde", "linear"])
def test_a_sum_passes_through_a_condition_only_if_that_treats_its_terms_alike(first, second, merges, method):
    result = lumpkit.reduce({a: first, b: second, c: 1}, method=method, keep=[a + b])
    assert ({"a": 1, "b": 1} in result.lumping) == merges
    assert agrees(result)
