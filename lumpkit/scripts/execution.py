"""Executing the commands of one model."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from crn.conversion import in_form
from crn.reactions import is_mass_action
from idol.arrays.integers import Floats
from idol.language.editing import with_initial, with_parameter
from idol.language.names import renamings
from idol.model import CoreModel
from idol.support.errors import InputError, LimitError, OutputError, counted, located
from idol.support.numbers import decimal_of
from idol.support.output import check_outputs, write_files
from idol.support.reporting import note
from idol.support.source import read_source
from lumpkit.api.reduce import reduce
from lumpkit.api.simulate import simulate
from lumpkit.jobs.simulation_options import MAX_OUTPUT_VALUES
from lumpkit.results.reduction import Reduction
from lumpkit.results.simulation import trajectory_csv
from lumpkit.scripts import layouts
from lumpkit.scripts.plan import EXPORTS, LOADS, METHODS, PRE_PARTITIONS, PlannedStep
from translators.bionetgen.reader import read_as_erode
from translators.model_files import ERODE, foreign_format, model_bytes, read_any_model

_Files = list[tuple[str, Iterable[bytes]]]

_EXPORT_OPTIONS = {"tEnd": "t_end", "odeFunc": "solver"}


def execute(step: PlannedStep, model: CoreModel | None) -> tuple[CoreModel | None, str, tuple[str, ...]]:
    """The model from here on, what was done, and the files written."""
    name = step.command.name
    if name in LOADS:
        model, path = _loaded(step), PurePath(step.arguments["fileIn"])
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
    with located(source.path):
        return read_as_erode(source, prefix="s" if step.arguments.get("highMemory") == "TRUE" else "S")


def _reduce(step: PlannedStep, model: CoreModel, files: _Files) -> tuple[CoreModel, str]:
    arguments, method = step.arguments, step.command.name.removeprefix("reduce")
    is_new = method in ("BE", "FE") and is_mass_action(model) and arguments.get("reductionAlgorithm") != "OLD"
    method = method if method in ("BDE", "FDE") else method.lower()  # as ERODE spells them
    start = PRE_PARTITIONS[arguments.get("prePartition", "NO")]
    reduction = reduce(model, method=METHODS[step.command.name], pre_partition=start, sums=is_new)
    quotient = None
    if step.command.replaces or "reducedFile" in arguments:
        quotient = layouts.with_member_views(reduction) if is_new else reduction._model
    if quotient and (path := arguments.get("reducedFile")):
        remarks = layouts.reduction_remarks(reduction, method)
        files.append((path, model_bytes(_named(quotient, path), path, kind=ERODE, remarks=remarks)))
    if path := arguments.get("fileWhereToStorePartition"):
        files.append((path, [layouts.partition_report(reduction, method)]))
    for path in arguments.get("csvFile", []):
        files.append((path, [layouts.with_reduction_row(path, reduction, method, quotient)]))
    return quotient if quotient and step.command.replaces else model, _blocks(reduction)


def _approximate(step: PlannedStep, model: CoreModel, files: _Files) -> tuple[CoreModel, str]:
    note("approximateBDE goes as far as the partition: lumpkit writes no perturbation script")
    start = PRE_PARTITIONS[step.arguments.get("prePartition", "NO")]
    reduction = reduce(model, pre_partition=start, epsilon=step.arguments["epsilon"])
    for path in filter(None, map(step.arguments.get, ("matlabScript", "fileWhereToStorePartition"))):
        files.append((path, [layouts.partition_report(reduction, "epsilon-BDE")]))
    return model, _blocks(reduction) + ", approximate" * reduction.approximate


def _blocks(reduction: Reduction) -> str:
    return f"{counted(reduction.variables, 'variable')} in {counted(reduction.blocks, 'block')}"


def _simulate(step: PlannedStep, model: CoreModel, files: _Files) -> tuple[CoreModel, str]:
    arguments, options = step.arguments, {**step.arguments["options"]}
    if arguments.get("viewPlot", "").upper() != "NO":
        note("no plot window opens; csvFile= keeps the results, and 'lumpkit simulate --plot' draws")
    if "stepSize" in arguments:
        options["times"] = _times(model, options.pop("t_end"), options.pop("steps"), arguments["stepSize"])
    result = simulate(model, **options)
    if paths := arguments.get("csvFile"):
        files.append((paths[0], [layouts.time_table(result.times, result.values)]))
        if result.views:
            files.append((paths[1], [layouts.time_table(result.times, result.views, ends_header=True)]))
        files += ((path, [trajectory_csv(result.times, result.values, result.views)]) for path in paths[2:])
    return model, f"to t = {result.t_end:g} by {result.solver}"


def _times(model: CoreModel, t_end: float, count: int, step_size: float) -> Floats:
    """The multiples of the step, as decimals, and then the end, which may come sooner than a whole step."""
    if count * (len(model.variables) + 1) > MAX_OUTPUT_VALUES:
        raise LimitError(
            f"with this stepSize, the results are past the limit of {MAX_OUTPUT_VALUES:,} values"
        )
    top, bottom = decimal_of(step_size).as_integer_ratio()
    return np.append(np.fromiter((k * top / bottom for k in range(count - 1)), float, count - 1), t_end)


def _set(step: PlannedStep, model: CoreModel, files: _Files) -> tuple[CoreModel, str]:
    """ERODE knows a name by what lumpkit writes for it, such as E_ for E."""
    name, value = step.arguments.get("param") or step.arguments["species"], step.arguments["expr"]
    written = renamings(model.variables, [*model.symbols, *model.parameters])
    target = next((old for old, new in written.items() if new == name), name)
    edit = with_parameter if step.command.name == "setParam" else with_initial
    return edit(model, target, value), f"{name} = {value}"


def _export(step: PlannedStep, model: CoreModel, files: _Files) -> tuple[CoreModel, str]:
    path = step.arguments["fileOut"]
    options = {
        option: step.arguments[key] for key, option in _EXPORT_OPTIONS.items() if key in step.arguments
    }
    files.append((path, model_bytes(model, path, kind=EXPORTS[step.command.name], **options)))
    return model, counted(len(model.variables), "variable")


def _write_model(step: PlannedStep, model: CoreModel, files: _Files) -> tuple[CoreModel, str]:
    path, is_legacy = step.arguments["fileOut"], step.command.name == "exportCRN"
    written = _named(_in_format(model, "RN" if is_legacy else step.arguments.get("format")), path)
    files.append((path, model_bytes(written, path, "legacy" if is_legacy else "current", ERODE)))
    return model, f"{counted(len(written.variables), 'variable')}, as {written.form}"


# Each adds its files to the list, and returns the model from there on and what it did.
_ACTIONS = {
    **dict.fromkeys(METHODS, _reduce),
    **dict.fromkeys(EXPORTS, _export),
    **dict.fromkeys(["write", "exportCRN"], _write_model),
    **dict.fromkeys(["setParam", "setIC"], _set),
    "approximateBDE": _approximate,
    "simulateODE": _simulate,
}


def _in_format(model: CoreModel, format_name: str | None) -> CoreModel:
    if format_name != "MA-RN":
        return (
            model if format_name is None else in_form(model, "odes" if format_name == "ODE" else "reactions")
        )
    converted = model if is_mass_action(model) else in_form(in_form(model, "odes"), "reactions")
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
