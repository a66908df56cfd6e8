"""Simulation under a scipy whose private parts have gone or changed. The right values are closed forms.

Each change replaces a class that ``scipy.integrate`` exports. scipy's own code keeps working, as it would in
a release that made the change.
"""

import math
import warnings

import numpy as np
import pytest
from scipy import integrate
from scipy.linalg import solve
from scipy.sparse import issparse

import lumpkit
from lumpkit.backends.simulation.scipy_probes import direct_lsoda_works, own_algebra_works
from tests.lumpkit.backends.simulation.building import event, model
from tests.support import parse

ODE = integrate.ode
IMPLICIT = {"BDF": integrate.BDF, "Radau": integrate.Radau}


@pytest.fixture(autouse=True)
def fresh_probes():
    direct_lsoda_works.cache_clear()
    own_algebra_works.cache_clear()
    yield
    direct_lsoda_works.cache_clear()
    own_algebra_works.cache_clear()


def ode_with(change):
    class Changed(ODE):
        def set_initial_value(self, *arguments):
            super().set_initial_value(*arguments)
            change(self)
            return self

    return Changed


def hide_integrator(solver):
    del solver._integrator


def hide_work_array(solver):
    del solver._integrator.rwork


def shift_floats(solver):
    solver._integrator.rwork = solver._integrator.rwork[1:]


def shift_integers(solver):
    solver._integrator.iwork = solver._integrator.iwork[1:]


def freeze_arguments(solver):
    solver._integrator.call_args = tuple(solver._integrator.call_args)


def after_each_run(alter):
    """A change by which callers see an altered copy of the work arrays, while LSODA keeps the true ones."""

    def change(solver):
        integrator = solver._integrator
        run, rwork, iwork = integrator.run, integrator.rwork, integrator.iwork

        def altered_run(*arguments):
            result = run(*arguments)
            integrator.rwork, integrator.iwork = rwork.copy(), iwork.copy()
            alter(integrator)
            return result

        integrator.run = altered_run

    return change


def rescale_history(integrator):
    integrator.rwork[11] *= 2


def drop_order(integrator):
    integrator.iwork[14] = 0


def renumber_methods(integrator):
    integrator.iwork[18] -= 1


def bypass_runner(solver):
    integrator = solver._integrator
    run, routine = integrator.run, integrator.runner

    def run_own_routine(*arguments):
        integrator.runner = routine
        return run(*arguments)

    integrator.run = run_own_routine


LSODA_CHANGES = {
    "no integrator": hide_integrator,
    "no work array": hide_work_array,
    "floats shifted": shift_floats,
    "integers shifted": shift_integers,
    "arguments frozen": freeze_arguments,
    "runner unused": bypass_runner,
    "history rescaled": after_each_run(rescale_history),
    "order dropped": after_each_run(drop_order),
    "methods renumbered": after_each_run(renumber_methods),
}


@pytest.fixture(params=LSODA_CHANGES)
def changed_lsoda(request, monkeypatch):
    monkeypatch.setattr(integrate, "ode", ode_with(LSODA_CHANGES[request.param]))


@pytest.fixture
def hidden_lsoda(monkeypatch):
    monkeypatch.setattr(integrate, "ode", ode_with(hide_integrator))


def test_the_installed_scipy_passes_every_probe():
    assert direct_lsoda_works()
    for method in IMPLICIT:
        assert own_algebra_works(method, False)
        assert own_algebra_works(method, True)


def test_the_private_lsoda_is_used_and_is_probed_once(monkeypatch):
    started = []
    monkeypatch.setattr(integrate, "ode", ode_with(started.append))
    monkeypatch.delattr(integrate, "LSODA")
    for _ in range(3):
        result = lumpkit.simulate(model(x=("-x", 1)), t_end=1, atol=1e-10)
        assert result.final["x"] == pytest.approx(math.exp(-1))
    assert len(started) == 1 + 3


def test_the_probe_notices_a_change(changed_lsoda):
    assert not direct_lsoda_works()


def test_a_model_that_is_not_stiff(changed_lsoda):
    result = lumpkit.simulate(model(x=("x*(1 - x)", 0.1), y="z", z=("-y", 1)), t_end=10)
    assert result.solver == "LSODA"
    assert result.values["x"] == pytest.approx(1 / (1 + 9 * np.exp(-result.times)), rel=1e-6)
    assert result.values["y"] == pytest.approx(np.sin(result.times), abs=1e-6)


def test_a_stiff_model(changed_lsoda):
    result = lumpkit.simulate(model(x=("-x", 1), y=("999999*x - 1000000*y", 2)), t_end=5)
    expected = np.exp(-result.times) + np.exp(-1e6 * result.times)
    assert result.values["y"] == pytest.approx(expected, rel=1e-6)
    assert result.solver == "LSODA"
    assert result.solver_steps < 1000  # an explicit method would take millions


def test_an_event_on_the_state(changed_lsoda):
    cell = model(event("x >= 2", "x = x/2; last = t"), x=("x", 1), last="0")
    result = lumpkit.simulate(cell, t_end=3)
    assert result.events == 4
    assert result.values["x"] == pytest.approx(np.exp(result.times % math.log(2)), rel=1e-6)
    assert result.final["last"] == pytest.approx(4 * math.log(2), rel=1e-6)


def test_a_delayed_dose(hidden_lsoda):
    dose = event("t >= 1", "x = x + 1", delay="0.5", uses_trigger_values=False)
    result = lumpkit.simulate(model(dose, x=("-x", 1)), t_end=3)
    assert result.final["x"] == pytest.approx(math.exp(-3) + math.exp(-1.5), rel=1e-6)


def test_a_threshold_that_a_peak_just_passes(hidden_lsoda):
    peak = model(y="z", z=("-y", 1), x="1 if y > 0.999999 else 0")
    result = lumpkit.simulate(peak, t_end=3, rtol=1e-12)
    assert result.final["x"] == pytest.approx(2 * math.acos(0.999999), rel=1e-4)


def test_a_branch_may_be_undefined_beyond_its_switch(hidden_lsoda):
    result = lumpkit.simulate(model(y=("-y", 1), x="y*sqrt(y - 0.5) if y > 0.5 else 0"), t_end=3)
    assert result.final["x"] == pytest.approx(0.5**1.5 / 1.5, rel=1e-6)


def test_a_long_stiff_run_stays_with_lsoda(hidden_lsoda):
    result = lumpkit.simulate(model(x=("-1000000*(x - cos(t)) - sin(t)", 1)), t_end=100, max_step=0.02)
    assert result.solver == "LSODA"
    assert result.values["x"] == pytest.approx(np.cos(result.times), abs=1e-6)


def test_a_blow_up_is_reported_with_its_time(hidden_lsoda):
    with pytest.raises(lumpkit.BlowUpError) as caught:
        lumpkit.simulate(parse("x' = 2*x^2"), t_end=2)
    assert caught.value.time == pytest.approx(0.5, rel=1e-5)


def fail_to_converge():
    with pytest.raises(lumpkit.ConvergenceError, match="cannot get past t = 0,"):
        lumpkit.simulate(model(x="1e40*sin(1e20*x) + 1"), t_end=1, solver="LSODA", max_solver_steps=3000)


def test_a_failure_of_the_public_lsoda_is_our_error_whatever_becomes_of_its_warning(hidden_lsoda):
    with pytest.warns(UserWarning, match="lsoda"):
        fail_to_converge()
    with warnings.catch_warnings(action="error"):
        fail_to_converge()


def without_hooks(solver_class):
    """It has ``lu`` and ``solve_lu`` only while it steps, so what a caller puts there has no effect."""

    class Changed(solver_class):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            self._own = self.lu, self.solve_lu
            del self.lu, self.solve_lu

        def step(self):
            self.lu, self.solve_lu = self._own
            message = super().step()
            del self.lu, self.solve_lu
            return message

    return Changed


def with_other_factors(solver_class):
    """Its ``lu`` gives the matrix itself, and its own ``solve_lu``, which cannot be replaced, needs that."""

    def dense(matrix):
        return matrix.toarray() if issparse(matrix) else matrix

    class Changed(solver_class):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            self.lu = dense

        def step(self):
            self.solve_lu = solve
            return super().step()

    return Changed


@pytest.mark.parametrize("change", [without_hooks, with_other_factors])
@pytest.mark.parametrize("method", IMPLICIT)
@pytest.mark.parametrize("size", [2, 301])
def test_a_stiff_solver_whose_linear_algebra_has_changed(monkeypatch, change, method, size):
    monkeypatch.setattr(integrate, method, change(IMPLICIT[method]))
    followers = [f"x{i}' = 9999*x0 - 10000*x{i}" for i in range(1, size)]
    stiff = parse("\n".join(["x0' = -x0", *followers]))  # all start at 1, and so stay equal
    result = lumpkit.simulate(stiff, t_end=1, solver=method, rtol=1e-6)
    assert not own_algebra_works(method, size > 300)
    assert result.values["x1"] == pytest.approx(np.exp(-result.times), rel=1e-4)
    assert result.solver_steps < 200


def test_a_radau_that_hides_its_step(monkeypatch):
    class Changed(IMPLICIT["Radau"]):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            self._step = self.__dict__.pop("h_abs")

        def _step_impl(self):
            inner = IMPLICIT["Radau"].__new__(IMPLICIT["Radau"])
            inner.__dict__ = self.__dict__ | {"h_abs": self._step}
            result = inner._step_impl()
            self._step = inner.__dict__.pop("h_abs")
            self.__dict__.update(inner.__dict__)
            return result

    monkeypatch.setattr(integrate, "Radau", Changed)
    assert own_algebra_works("Radau", False)
    assert not own_algebra_works("Radau", True)
    decays = parse("\n".join(f"x{i}' = -{i}*x{i}" for i in range(1, 302)))
    result = lumpkit.simulate(decays, t_end=1, solver="Radau", rtol=1e-6)
    assert result.values["x2"] == pytest.approx(np.exp(-2 * result.times), rel=1e-4)
