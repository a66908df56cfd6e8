import pickle
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import lumpkit
from lumpkit.backends.simulation.vector_field import VectorField
from tests.support import inner, parse


@pytest.fixture
def pool():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    with ThreadPoolExecutor(4) as threads:
        yield threads
    sys.setswitchinterval(interval)


def test_threads_get_what_one_gets_and_leave_the_warning_filters_alone(pool):
    models = [parse(f"x' = y, y' = {100 * k}*(1 - x^2)*y - x") for k in range(1, 9)]

    def run(model):
        result = lumpkit.simulate(model, t_end=300)
        return result.solver, result.final

    alone, filters = list(map(run, models)), list(warnings.filters)
    runs, seen = [pool.submit(run, model) for model in models], []
    while not all(each.done() for each in runs):
        seen.append(warnings.filters == filters)
    assert [each.result() for each in runs] == alone
    assert (set(seen), warnings.filters) == ({True}, filters)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("solver", ["auto", "LSODA", "BDF", "Radau", "DOP853"])
def test_a_failure_is_an_error_with_no_warning_of_pythons(solver):
    with pytest.raises(lumpkit.ConvergenceError, match=r"t = (0.5|0.4999)"):
        lumpkit.simulate(parse("x' = -1/x"), t_end=1, solver=solver, rtol=1e-6, max_solver_steps=2000)


def test_a_vector_field_serves_threads_and_other_processes(pool):
    field = pickle.loads(pickle.dumps(VectorField(inner(parse("x' = x*y, y' = floor(x)")))))
    points = np.random.default_rng(0).uniform(0, 9, (200, 2))
    found = list(pool.map(lambda y: [*field(0, y), *field.jacobian(0, y).ravel()], points))
    assert found == [[x * y, x // 1, y, x, 0, 0] for x, y in points]
