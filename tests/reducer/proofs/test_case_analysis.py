import pytest

import lumpkit
from tests.support import CASES, ROOT, parse

A, B = "max(signum(y - 1),0)", "max(signum(2 - y),0)"


@pytest.mark.parametrize(
    ("first", "second", "are_equal"),
    [
        (f"signum({A} + {B})", f"1 - (1 - {A})*(1 - {B})", True),
        (f"abs({A} - 1)*{B}", f"abs(signum((1 - {A})*abs(signum({B}))))", True),
        ("abs(signum(signum(y)))", "abs(signum(y))", True),
        (f"signum({A} + {B})", f"{A} + {B}", False),
        ("abs(signum(y))", "signum(y)", False),
        (f"abs({A} - 1)", "max(signum(1 - y),0)", False),  # which differ only where y is 1
    ],
)
def test_spellings_of_one_condition_are_proved_equal(first, second, are_equal):
    model = parse(f"a' = {first}, b' = {second}, y' = 1")
    assert lumpkit.verify(model, partition=[["a", "b"], ["y"]]).valid == are_equal


def test_a_quotient_of_format_1_still_verifies_against_its_piecewise_original():
    assert lumpkit.verify(CASES / "biology/pulse.xml", ROOT / "tests/lumpkit/format1/pulse_reduced.ode").valid
