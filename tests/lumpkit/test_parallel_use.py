"""Every public result and error crosses a process boundary, and the public functions can share a process."""

import inspect
import multiprocessing
import pickle
import random
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from functools import cached_property, partial

import mpmath
import numpy as np
import pytest

import lumpkit
from tests.support import EXAMPLE, ISLANDS, MODELS

SITES, ENZYMES, TRANSPORT = (MODELS / name for name in ("two_sites.crn", "enzymes.ode", "transport.xml"))
JOBS = {
    "read a network": partial(lumpkit.read, ISLANDS),
    "read a model": partial(lumpkit.read, ENZYMES),
    "read SBML": partial(lumpkit.read, TRANSPORT),
    "info on a network": partial(lumpkit.info, ISLANDS),
    "info on a model": partial(lumpkit.info, ENZYMES),
    "show": partial(lumpkit.show, ENZYMES),
    "translate a network": partial(lumpkit.translate, EXAMPLE),
    "translate a model": partial(lumpkit.translate, SITES, form="odes"),
    "reduce a network": partial(lumpkit.reduce, EXAMPLE),
    "reduce nearly": partial(lumpkit.reduce, ISLANDS, epsilon=[1, 2]),
    **{f"reduce by {each}": partial(lumpkit.reduce, SITES, method=each) for each in ("bde", "fde", "se")},
    "reduce linearly": partial(lumpkit.reduce, ENZYMES, method="linear"),
    "reduce SBML": partial(lumpkit.reduce, TRANSPORT),
    "verify": partial(lumpkit.verify, MODELS / "example5.idol", partition=MODELS / "example5_printed.json"),
    "f-eigenvector": partial(lumpkit.centrality, ISLANDS, compare=True, epsilon=1),
    "eigenvector": partial(lumpkit.centrality, ISLANDS, measure="eigenvector"),
    "a sweep": partial(
        lumpkit.centrality, EXAMPLE, measure="total-communicability", beta=[1, 2], pairs=[("1@1", "2@2")]
    ),
    "bounds": partial(lumpkit.centrality, EXAMPLE, measure="subgraph", steps=2),
    "communities": partial(lumpkit.communities, ISLANDS),
    "hubs": partial(lumpkit.hubs, ISLANDS, method="dc2", up_to=2, compare=True),
    "simulate": partial(lumpkit.simulate, SITES, t_end=1, steps=3, compare=True),
    "run": partial(lumpkit.run, "fine.ode"),
}
SCRIPT = "begin model m\nbegin init\nx = 1\nend init\nbegin ODE\nd(x) = x^2\nend ODE\n{}\nend model\n"
FILES = {
    "fine.ode": SCRIPT.format("reduceBDE()"),
    "failing.ode": SCRIPT.format("simulateODE(tEnd=2)"),
    "faulty.ode": "x' = (x",
    "sine.ode": "x' = sin(x)",
}
FAILURES = {
    "InputError": partial(lumpkit.read, "faulty.ode"),
    "LimitError": partial(lumpkit.centrality, EXAMPLE, measure="subgraph", steps=10**6),
    "NotPolynomialError": partial(lumpkit.reduce, "sine.ode", engine="compiled"),
    "OutputError": partial(lumpkit.translate, EXAMPLE, "nowhere/n.crn"),
    "ConvergenceError": partial(lumpkit.centrality, ISLANDS, max_iterations=1),
    "BlowUpError": partial(lumpkit.simulate, "fine.ode", t_end=2),
    "ScriptError": partial(lumpkit.run, "failing.ode"),
}
TIMED = ("seconds", "paid", "break_even")
CLASSES = {name for name in lumpkit.__all__ if inspect.isclass(getattr(lumpkit, name))}


@pytest.fixture(scope="module", autouse=True)
def folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(path := tmp_path_factory.mktemp("parallel"))
        for name, text in FILES.items():
            (path / name).write_text(text)
        yield


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        yield executor


def contents(value, seen=None):
    """All that a user can get from the value without arguments, less the times. It fills every cache."""
    seen, kind = set() if seen is None else seen, type(value)
    if kind.__name__ in CLASSES:
        seen.add(kind.__name__)
        found = {}
        for name in (name for name in dir(value) if not name.startswith("_")):
            if name in ("to_text", "to_sympy"):
                with suppress(lumpkit.LumpkitError):
                    found[name] = str(getattr(value, name)(*["ode"] * (name == "to_text")))
            elif isinstance(getattr(kind, name, None), property | cached_property):
                with suppress(lumpkit.LumpkitError):
                    found[name] = contents(getattr(value, name), seen)
            elif not callable(getattr(value, name)):
                found[name] = contents(getattr(value, name), seen)
        return {name: each for name, each in found.items() if not name.startswith(TIMED)}
    if isinstance(value, dict):
        return {key: contents(each, seen) for key, each in value.items()}
    if isinstance(value, list | tuple) or kind.__name__ == "_JointScores":
        return [contents(each, seen) for each in value]
    if hasattr(value, "toarray") or isinstance(value, np.ndarray):
        return (value.toarray() if hasattr(value, "toarray") else value).tolist()
    return value


def used(job):
    contents(result := job())
    return result


@pytest.fixture(scope="module")
def expected():
    seen = set()
    return {name: contents(job(), seen) for name, job in JOBS.items()}, seen


def test_the_jobs_cover_every_public_class(expected):
    assert CLASSES - expected[1] - FAILURES.keys() == {"LumpkitError"}


@pytest.mark.parametrize("name", JOBS)
def test_a_result_comes_back_from_another_process(pool, expected, name):
    fresh, after_use = pool.submit(JOBS[name]), pool.submit(used, JOBS[name])
    assert contents(fresh.result(60)) == contents(after_use.result(60)) == expected[0][name]


@pytest.mark.parametrize("name", FAILURES)
def test_an_error_can_be_pickled_once_dask_has_made_pickle_follow_its_chain(name):
    from tblib.pickling_support import install

    with pytest.raises(getattr(lumpkit, name)) as raised:
        FAILURES[name]()
    install(raised.value)
    error = pickle.loads(pickle.dumps(raised.value))
    assert (type(error), str(error)) == (type(raised.value), str(raised.value))


@pytest.mark.parametrize("name", FAILURES)
def test_an_error_comes_back_from_another_process(pool, name):
    with pytest.raises(getattr(lumpkit, name)) as raised:
        FAILURES[name]()
    pickle.loads(pickle.dumps(raised.value))  # a failure to unpickle would break the pool for all
    error = pool.submit(FAILURES[name]).exception(60)
    assert (type(error).__name__, str(error), contents(error)) == (
        name,
        str(raised.value),
        contents(raised.value),
    )


def test_what_was_read_can_be_sent_to_another_process(pool):
    for source in (lumpkit.read(ISLANDS), lumpkit.reduce(SITES).model):
        assert pool.submit(lumpkit.reduce, source).result(60).partition == lumpkit.reduce(source).partition


def global_state():
    numpy_draws = np.random.get_state()
    draws = random.getstate(), numpy_draws[1].tolist(), numpy_draws[2]
    return list(warnings.filters), np.geterr(), mpmath.mp.prec, sys.getrecursionlimit(), draws


def test_threads_get_their_own_results_and_change_no_global_state(expected):
    before, interval = global_state(), sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    try:
        with ThreadPoolExecutor(6) as threads:
            futures = [(name, threads.submit(job)) for name, job in JOBS.items() for _ in range(3)]
    finally:
        sys.setswitchinterval(interval)
    assert global_state() == before
    for name, future in futures:
        assert contents(future.result()) == expected[0][name]
