"""Executing the commands of one model."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from crn.conversion import in_form
from crn.reactions import is_mass_action
from idol.language.editing import with_initial, with_parameter
from idol.language.names import renamings
from idol.methods import BDE
from idol.model import CoreModel
from idol.support.errors import InputError, LimitError, OutputError, counted, located
from idol.support.numbers import decimal_of
from idol.support.output import check_outputs, write_files
from idol.support.reporting import note
from idol.support.source import read_source
from idol.support.stopwatch import Stopwatch
from lumpkit.jobs.reduction import reduction_request, run_reduction
from lumpkit.jobs.simulation import run_simulation
from lumpkit.jobs.simulation_options import (
    MAX_OUTPUT_VALUES,
    OutputTimes,
    even_times,
    given_times,
    solver_options,
)
from lumpkit.results.simulation import trajectory_csv
from lumpkit.scripts import layouts
from lumpkit.scripts.commands import EXPORTS, LOADS, PRE_PARTITIONS, REDUCTIONS
from lumpkit.scripts.plan import PlannedStep
from reducer.reduced import Reduced
from translators.bionetgen.reader import read_as_erode
from translators.model_files import ERODE, foreign_format, model_bytes, read_any_model

_Files = list[tuple[str, Iterable[bytes]]]

_EXPORT_OPTIONS = {"tEnd": "t_end", "odeFunc": "solver"}


def execute(step: PlannedStep, model: CoreModel | None) -> tuple[CoreModel | None, str, tuple[str, ...]]:
    """The model from here on, what was done, and the files written."""
    name = step.command.name
    if name in LOADS:
        model = _loaded(step)
        path = PurePath(step.arguments["fileIn"])
        return model, f"{path.name}: {counted(len(model.variables), 'variable')}", ()
    if name == "newline":
        return model, "", ()
    if model is None:
        raise InputError(f"{name} has no model to work on; load one first")
    files: _Files = []
    model, summary = _ACTIONS[name](step, model, files)
    _write(files)
    return model, summary, tuple(path for path, _ in files)


def _loaded(step: PlannedStep) -> CoreModel:
    source = read_source(step.arguments["fileIn"])
    if step.command.name != "importBNG" or foreign_format(source) != "bionetgen":
        return read_any_model(source)
    prefix = "s" if step.arguments.get("highMemory") == "TRUE" else "S"
    with located(source.path):
        return read_as_erode(source, prefix=prefix)


def _reduce(step: PlannedStep, model: CoreModel, files: _Files) -> tuple[CoreModel, str]:
    arguments = step.arguments
    command = step.command
    # ERODE's newer algorithm writes block sums, and a view for the members of each block.
    is_new_algorithm = (
        command.name in ("reduceBE", "reduceFE")
        and is_mass_action(model)
        and arguments.get("reductionAlgorithm") != "OLD"
    )
    method = REDUCTIONS[command.name]
    request = reduction_request(method.name, pre_partition=_pre_partition(step), sums=is_new_algorithm)
    watch = Stopwatch()
    reduced = run_reduction(model, request, watch).reduced

    quotient = None
    if command.replaces or "reducedFile" in arguments:
        quotient = reduced.model_with_values
        if is_new_algorithm:
            quotient = layouts.with_member_views(reduced)

    spelling = _erode_spelling(command.name)
    if quotient and (path := arguments.get("reducedFile")):
        remarks = layouts.reduction_remarks(reduced, spelling)
        files.append((path, model_bytes(_named(quotient, path), path, kind=ERODE, remarks=remarks)))
    if path := arguments.get("fileWhereToStorePartition"):
        files.append((path, [layouts.partition_report(reduced, spelling)]))
    for path in arguments.get("csvFile", []):
        table = layouts.with_reduction_row(path, reduced, spelling, watch.seconds["refine"], quotient)
        files.append((path, [table]))

    if quotient and command.replaces:
        return quotient, _sizes(reduced)
    return model, _sizes(reduced)


def _erode_spelling(command_name: str) -> str:
    """The name by which ERODE's files record the method of a command."""
    name = command_name.removeprefix("reduce")
    if name in ("BDE", "FDE"):
        return name
    return name.lower()


def _approximate(step: PlannedStep, model: CoreModel, files: _Files) -> tuple[CoreModel, str]:
    note("approximateBDE goes as far as the partition: lumpkit writes no perturbation script")
    epsilon = step.arguments["epsilon"]
    request = reduction_request(BDE.name, pre_partition=_pre_partition(step), epsilon=epsilon)
    reduced = run_reduction(model, request, Stopwatch()).reduced
    for key in ("matlabScript", "fileWhereToStorePartition"):
        if path := step.arguments.get(key):
            files.append((path, [layouts.partition_report(reduced, "epsilon-BDE")]))
    summary = _sizes(reduced)
    if reduced.is_approximate:
        summary += ", approximate"
    return model, summary


def _pre_partition(step: PlannedStep) -> str:
    return PRE_PARTITIONS[step.arguments.get("prePartition", "NO")]


def _sizes(reduced: Reduced) -> str:
    variables = counted(len(reduced.original.variables), "variable")
    return f"{variables} in {counted(len(reduced.lumping), 'block')}"


def _simulate(step: PlannedStep, model: CoreModel, files: _Files) -> tuple[CoreModel, str]:
    arguments = step.arguments
    if arguments.get("viewPlot", "").upper() != "NO":
        note("no plot window opens; csvFile= keeps the results, and 'lumpkit simulate --plot' draws")
    numbers = arguments["options"]
    if "stepSize" in arguments:
        grid = _times_by_step(model, numbers["t_end"], numbers["steps"], arguments["stepSize"])
    else:
        grid = even_times(numbers["t_end"], numbers["steps"])
    options = solver_options(rtol=numbers["rtol"], atol=numbers["atol"], max_step=numbers["max_step"])
    run = run_simulation(model, grid, options)

    times = grid.reported
    views = run.found.views
    if "csvFile" in arguments:
        variables_path, views_path, *csv_paths = arguments["csvFile"]
        files.append((variables_path, [layouts.time_table(times, run.variables)]))
        if views:
            files.append((views_path, [layouts.time_table(times, views, ends_header=True)]))
        for path in csv_paths:
            files.append((path, [trajectory_csv(times, run.variables, views)]))
    return model, f"to t = {times[-1]:g} by {run.found.solution.solver}"


def _times_by_step(model: CoreModel, t_end: float, count: int, step_size: float) -> OutputTimes:
    """The multiples of the step, as decimals, and then the end, which may come sooner than a whole step."""
    if count * (len(model.variables) + 1) > MAX_OUTPUT_VALUES:
        message = f"with this stepSize, the results are past the limit of {MAX_OUTPUT_VALUES:,} values"
        raise LimitError(message)
    top, bottom = decimal_of(step_size).as_integer_ratio()
    multiples = np.fromiter((k * top / bottom for k in range(count - 1)), float, count - 1)
    return given_times(np.append(multiples, t_end))


def _set(step: PlannedStep, model: CoreModel, files: _Files) -> tuple[CoreModel, str]:
    """ERODE knows a name by what lumpkit writes for it, such as E_ for E."""
    name = step.arguments.get("param") or step.arguments["species"]
    value = step.arguments["expr"]
    written = renamings(model.variables, [*model.symbols, *model.parameters])
    target = next((old for old, new in written.items() if new == name), name)
    if step.command.name == "setParam":
        model = with_parameter(model, target, value)
    else:
        model = with_initial(model, target, value)
    return model, f"{name} = {value}"


def _export(step: PlannedStep, model: CoreModel, files: _Files) -> tuple[CoreModel, str]:
    path = step.arguments["fileOut"]
    options = {
        option: step.arguments[key] for key, option in _EXPORT_OPTIONS.items() if key in step.arguments
    }
    files.append((path, model_bytes(model, path, kind=EXPORTS[step.command.name], **options)))
    return model, counted(len(model.variables), "variable")


def _write_model(step: PlannedStep, model: CoreModel, files: _Files) -> tuple[CoreModel, str]:
    path = step.arguments["fileOut"]
    if step.command.name == "exportCRN":
        format_name = "RN"
        dialect = "legacy"
    else:
        format_name = step.arguments.get("format", "")
        dialect = "current"
    written = _named(_in_format(model, format_name), path)
    files.append((path, model_bytes(written, path, dialect, ERODE)))
    return model, f"{counted(len(written.variables), 'variable')}, as {written.form}"


# Each adds its files to the list, and returns the model from there on and what it did.
_ACTIONS = {
    **dict.fromkeys(REDUCTIONS, _reduce),
    **dict.fromkeys(EXPORTS, _export),
    **dict.fromkeys(["write", "exportCRN"], _write_model),
    **dict.fromkeys(["setParam", "setIC"], _set),
    "approximateBDE": _approximate,
    "simulateODE": _simulate,
}


def _in_format(model: CoreModel, format_name: str) -> CoreModel:
    """The model as ODEs, as reactions or as mass-action reactions; as it is, if no format is named."""
    if not format_name:
        return model
    if format_name == "ODE":
        return in_form(model, "odes")
    if format_name == "RN":
        return in_form(model, "reactions")
    if is_mass_action(model):
        return model
    converted = in_form(in_form(model, "odes"), "reactions")
    if not is_mass_action(converted):
        raise InputError("the model is not polynomial, so it has no mass-action form")
    return converted


def _named(model: CoreModel, path: str) -> CoreModel:
    return replace(model, name=PurePath(path).stem)


def _write(files: _Files) -> None:
    for path, _ in files:
        try:
            os.makedirs(os.path.dirname(os.path.realpath(path)), exist_ok=True)
        except OSError as error:
            raise OutputError(f"cannot make its folder: {error.strerror}", path) from None
    check_outputs([path for path, _ in files], [])
    write_files(dict(files))
