import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from lumpkit.backends.simulation import kernels as op
from tests.support import MODELS, ROOT

REFERENCES = {
    op.DIVIDE: np.divide,
    op.POWER: np.power,
    op.MIN: np.minimum,
    op.MAX: np.maximum,
    op.FACTORIAL: lambda a, _: special.gamma(a + 1) if a > -1 else math.nan,
} | {
    getattr(op, name.replace("arc", "a").upper()): lambda a, _, name=name: getattr(np, name)(a)
    for name in """exp expm1 log log10 log1p sin cos tan arcsin arccos arctan sinh cosh tanh
    arcsinh arccosh arctanh abs square cbrt""".split()  # noqa: SIM905
}
POINTS = np.array([-math.inf, -800, -2, -1, -0.3, 0, 0.7, 1, 3.1, 800, math.inf, math.nan])


def test_both_forms_of_the_kernel_give_the_same_bits_and_numpys_values():
    count = len(POINTS)
    cases = [(operation, a, b) for operation in REFERENCES for a in range(count) for b in range(count)]
    code = np.array([(op.GIVEN, 0, 0, 0)] * count + [(*case, 0) for case in cases], np.int32)
    results, size = [], len(code)
    with np.errstate(all="ignore"):
        for evaluate in op.evaluate, op.evaluate.interpreted:
            results.append(values := np.resize(POINTS, size))
            work = np.zeros(size, np.int8), code[:, 0] == op.GIVEN, np.empty(size, np.int32), code.copy()
            evaluate(np.arange(size, dtype=np.int32), code, values, *work)
        expected = [REFERENCES[operation](POINTS[a], POINTS[b]) for operation, a, b in cases]
    np.testing.assert_array_equal(*(each[code[:, 0] != op.FACTORIAL] for each in results))
    np.testing.assert_allclose([each[count:] for each in results], [expected] * 2, rtol=1e-14)


spans = st.lists(st.floats(-9, 9), min_size=3, max_size=3).map(sorted)


@given(spans, spans)
def test_bounds_hold_every_value(first, second):
    (a_low, a, a_high), (b_low, b, b_high) = np.array([first, second])
    with np.errstate(all="ignore"):
        for operation in [*REFERENCES, op.ADD, op.SUBTRACT, op.MULTIPLY]:
            low, high = op._bounds(operation, a_low, a_high, b_low, b_high)
            value = op.applied(operation, a, b)
            assert (
                math.isnan(value)
                or low <= value <= high
                or value in (pytest.approx(low), pytest.approx(high))
            )


def test_a_short_run_of_a_small_model_does_not_load_numba():
    script = "import sys, lumpkit; lumpkit.simulate(sys.argv[1], t_end=10); sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script, MODELS / "two_sites.crn"], cwd=ROOT).returncode == 0
