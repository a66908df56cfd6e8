"""The SBML Test Suite's cases against their results, and BioModels against libRoadRunner.

The tests run a sample. ``python -m tests.translators.sbml.conformance [SET [NAME...]]`` runs whole sets.
"""

import io
import multiprocessing
import sys
import tempfile
import zipfile
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import libsbml
import numpy as np

import lumpkit
from tests.support import DATA, inner
from translators.sbml.writer import sbml_text

T_END, STEPS = 100, 101
AGREEMENT = 1e-3  # of a quantity's largest value
NEGLIGIBLE = 1e-10  # of the largest value of any quantity
SECONDS = 120
PEER_TOLERANCES = (1e-10, 1e-16), (1e-9, 1e-13), (1e-7, 1e-12)  # relative and absolute, tried in turn


@cache
def archive(name):
    return zipfile.ZipFile(io.BytesIO((DATA / "biology" / name).read_bytes()))


def suite_names():
    return sorted(name[:5] for name in archive("sbml-test-suite.zip").namelist() if name.endswith(".xml"))


def biomodel_names():
    return sorted(name[:-4] for name in archive("biomodels.zip").namelist() if name.endswith(".xml"))


def names_with_events():
    return [name for name in biomodel_names() if b"<event " in archive("biomodels.zip").read(f"{name}.xml")]


def unpacked(name, folder):
    source = (
        ("biomodels.zip", f"{name}.xml") if len(name) > 5 else ("sbml-test-suite.zip", f"{name}/model.xml")
    )
    (path := folder / f"{name}.xml").write_bytes(archive(source[0]).read(source[1]))
    return path


def suite_case(name, folder, path=None):
    """Whether lumpkit gives the case's results, for its own model or the one at ``path``."""
    files = archive("sbml-test-suite.zip")
    lines = (line.partition(":") for line in files.read(f"{name}/settings.txt").decode().splitlines())
    settings = {key: value.replace(",", " ").split() for key, _, value in lines}
    model = lumpkit.read(path or unpacked(name, folder))
    columns = [
        next((f"{kind}({each})" for kind in ("amount", "concentration") if each in settings[kind]), each)
        if each in inner(model).origin.species
        else each
        for each in settings["variables"]
    ]
    rows = files.read(f"{name}/results.csv").decode().splitlines()[1:]
    expected = np.array([row.split(",") for row in rows if row.strip()], float).T[1:]
    (start,), (duration,), (steps,) = (map(float, settings[key]) for key in ("start", "duration", "steps"))
    times = start + duration * np.arange(steps + 1) / steps
    found = lumpkit.simulate(model, times=times, select=columns).views
    (absolute,), (relative,) = (map(float, settings[key]) for key in ("absolute", "relative"))
    for column, right in zip(columns, expected, strict=True):
        if not (holds := np.isclose(found[column], right, relative, absolute, equal_nan=True)).all():
            at = holds.argmin()
            return "differs", f"{column} is {found[column][at]:.8g} for {right[at]:.8g} at t = {times[at]:g}"
    return "matches", ""


def peer_values(path, tolerances=PEER_TOLERANCES[0]):
    """Each species, and each parameter and compartment that may change, by libRoadRunner."""
    import roadrunner

    roadrunner.Logger.setLevel(roadrunner.Logger.LOG_FATAL)
    runner, document = roadrunner.RoadRunner(str(path)), libsbml.readSBML(str(path))
    sbml, solver = document.getModel(), runner.integrator
    solver.relative_tolerance, solver.absolute_tolerance = tolerances
    solver.maximum_num_steps = 100_000
    solver.maximum_time_step = T_END / 20_000  # or it steps over pulses
    columns = {f"amount({each.getId()})": each.getId() for each in sbml.getListOfSpecies()}
    others = [*sbml.getListOfParameters(), *sbml.getListOfCompartments()]
    assigned = {
        each.getVariable() for event in sbml.getListOfEvents() for each in event.getListOfEventAssignments()
    }
    columns |= {id_: id_ for each in others if sbml.getRule(id_ := each.getId()) or id_ in assigned}
    return dict(
        zip(columns, np.array(runner.simulate(0, T_END, STEPS, list(columns.values()))).T, strict=True)
    )


def compared(found, expected):
    finite = {name: np.abs(values[np.isfinite(values)]).max(initial=0) for name, values in expected.items()}
    floor = NEGLIGIBLE * min(1, max(finite.values(), default=0))
    for name, right in expected.items():
        holds = np.isclose(found[name], right, 0, AGREEMENT * finite[name] + floor, equal_nan=True)
        if not holds.all():
            at = holds.argmin()
            where = f"at t = {T_END * at / (STEPS - 1):g}, and at {(~holds).sum() - 1} other times"
            return "differs", f"{name} is {found[name][at]:.8g} for {right[at]:.8g} {where}"
    return "matches", ""


def biomodel(name, folder):
    model = lumpkit.read(path := unpacked(name, folder))
    for tolerances in PEER_TOLERANCES:
        with suppress(RuntimeError):
            expected = peer_values(path, tolerances)
            break
    else:
        return "no reference", "libRoadRunner fails at each tolerance"
    return compared(lumpkit.simulate(model, t_end=T_END, steps=STEPS, select=list(expected)).views, expected)


def quotients(name, folder):
    """Whether the BDE and FDE quotients verify, and lumpkit's run of each file follows the original's."""
    model = lumpkit.read(unpacked(name, folder))
    values, sizes = lumpkit.simulate(model, t_end=T_END, steps=STEPS).values, [len(model.variables)]
    for method in ("bde", "fde"):
        reduction = lumpkit.reduce(model, path := folder / f"{method}.xml", method=method)
        if fault := faults(model, path):
            return fault
        if not lumpkit.verify(model, path).valid:
            return "differs", f"the {method} quotient does not verify"
        if method == "bde":
            pairs = [(block[0], values[member]) for block in reduction.partition for member in block]
        else:
            pairs = [(block[0], sum(map(values.get, block))) for block in reduction.partition]
        reduced = lumpkit.simulate(path, t_end=T_END, steps=STEPS).values
        expected = {f"{method} {first} {at}": right for at, (first, right) in enumerate(pairs)}
        if (result := compared({key: reduced[key.split()[1]] for key in expected}, expected))[1]:
            return result
        sizes.append(len(reduction.partition))
    return "matches", "{} variables, {} by BDE, {} by FDE".format(*sizes)


def rewritten_case(name, folder):
    """Whether a case's model, with its formulas written anew, is valid and gives the case's results."""
    model, path = lumpkit.read(unpacked(name, folder)), folder / "written.xml"
    path.write_text(sbml_text(replace(inner(model), name="changed")), encoding="utf-8")
    return faults(model, path) or suite_case(name, folder, path)


def faults(model, path):
    """What libsbml has against a file that was written for the model, or None."""
    if errors := sbml_errors(path) - sbml_errors(inner(model).path):
        return "differs", f"libsbml finds {errors} in {path.name}"
    return None


def sbml_errors(path):
    document = libsbml.readSBML(str(path))
    document.setConsistencyChecks(libsbml.LIBSBML_CAT_UNITS_CONSISTENCY, False)
    document.checkConsistency()
    errors = map(document.getError, range(document.getNumErrors()))
    return {each.getShortMessage() for each in errors if each.getSeverity() >= libsbml.LIBSBML_SEV_ERROR}


# Each set's check, its names, and how many must match.
SETS = {
    "suite": (suite_case, suite_names, 729),
    "written": (rewritten_case, suite_names, 729),
    "biomodels": (biomodel, biomodel_names, 170),
    "quotients": (quotients, names_with_events, 77),
}


def outcome(check, name):
    with tempfile.TemporaryDirectory() as folder:
        try:
            return check(name, Path(folder))
        except lumpkit.LumpkitError as error:
            return "refused" if isinstance(error, lumpkit.InputError) else "fails", error.message


def sweep(check, names):
    """Counts the outcomes. A worker runs the cases, so that one which hangs can be stopped."""
    counts, pool = Counter(), multiprocessing.Pool(1)
    for name in names:
        try:
            kind, detail = pool.apply_async(outcome, (check, name)).get(SECONDS)
        except multiprocessing.TimeoutError:
            pool.terminate()
            kind, detail, pool = "too slow", f"over {SECONDS} s", multiprocessing.Pool(1)
        except Exception as error:  # noqa: BLE001 (counted, and the sweep goes on)
            kind, detail = "crashes", repr(error)
        counts[kind] += 1
        if detail:
            print(f"{name} {kind}: {detail}", flush=True)
    pool.terminate()
    return counts


def main(chosen=None, *names):
    if DATA is None:
        return "LUMPKIT_TEST_DATA is unset, so there is no reference data"
    is_met = True
    for title in [chosen] if chosen else SETS:
        check, all_names, least = SETS[title]
        counts = sweep(check, names or all_names())
        print(
            f"{title}: {counts.total()} cases; "
            + ", ".join(f"{kind} {n}" for kind, n in counts.most_common())
        )
        is_met &= counts["matches"] >= (len(names) or least) and not counts["crashes"]
        is_met &= title == "biomodels" or not counts["differs"]
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
