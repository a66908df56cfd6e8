"""Executing the commands of one model."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from crn.conversion import in_form
from crn.language.emitter import model_text
from crn.reactions import is_mass_action
from idol.language.editing import with_initial, with_parameter
from idol.model import Model
from idol.support.errors import InputError, OutputError, counted
from idol.support.output import check_outputs, write_files
from idol.support.reporting import note
from idol.support.source import read_source
from lumpkit.api.reduction import reduce
from lumpkit.api.simulation import simulate, trajectory_csv
from lumpkit.scripts import layouts
from lumpkit.scripts.plan import EXPORTS, LOADS, METHODS, PRE_PARTITIONS, Step
from reducer.partition_files import erode_partition_bytes
from translators.model_files import model_bytes, read_any_model

_Files = list[tuple[str, Iterable[bytes]]]


def execute(step: Step, model: Model | None) -> tuple[Model | None, str, tuple[str, ...]]:
    """The model from here on, what was done, and the files written."""
    name, arguments = step.command.name, step.arguments
    files: _Files = []
    if name in LOADS:
        model = read_any_model(read_source(arguments["fileIn"]))
        summary = f"{PurePath(arguments['fileIn']).name}: {counted(len(model.variables), 'variable')}"
    elif name == "newline":
        summary = ""
    elif model is None:
        raise InputError(f"{name} has no model to work on; load one first")
    elif name in METHODS:
        model, summary = _reduce(step, model, files)
    elif name == "approximateBDE":
        summary = _approximate(arguments, model, files)
    elif name in EXPORTS:
        files.append((arguments["fileOut"], model_bytes(model, arguments["fileOut"], kind=EXPORTS[name])))
        summary = counted(len(model.variables), "variable")
    elif name == "simulateODE":
        summary = _simulate(arguments, model, files)
    elif name in ("setParam", "setIC"):
        target = arguments.get("param") or arguments["species"]
        model = (with_parameter if name == "setParam" else with_initial)(model, target, arguments["expr"])
        summary = f"{target} = {arguments['expr']}"
    else:
        path, is_legacy = arguments["fileOut"], name == "exportCRN"
        written = _named(_in_format(model, "RN" if is_legacy else arguments.get("format")), path)
        files.append((path, model_text(written, dialect="legacy" if is_legacy else "current")))
        summary = f"{counted(len(written.variables), 'variable')}, as {written.form}"
    _write(files)
    return model, summary, tuple(path for path, _ in files)


def _reduce(step: Step, model: Model, files: _Files) -> tuple[Model, str]:
    arguments, method = step.arguments, step.command.name.removeprefix("reduce")
    is_new = method in ("BE", "FE") and is_mass_action(model) and arguments.get("reductionAlgorithm") != "OLD"
    start = PRE_PARTITIONS[arguments.get("prePartition", "NO")]
    reduction = reduce(model, method=METHODS[step.command.name], pre_partition=start, sums=is_new)
    if path := arguments.get("reducedFile"):
        reduced = _named(layouts.with_member_views(reduction) if is_new else reduction._model, path)
        files.append(
            (path, model_text(reduced, remarks=layouts.reduction_remarks(reduction, method.lower())))
        )
    if path := arguments.get("fileWhereToStorePartition"):
        files.append((path, [erode_partition_bytes(reduction._partition, model.variables)]))
    for path in arguments.get("csvFile", []):
        files.append((path, [layouts.with_reduction_row(path, reduction, method.lower())]))
    summary = f"{counted(reduction.variables, 'variable')} in {counted(reduction.blocks, 'block')}"
    return reduction._model if step.command.replaces else model, summary


def _approximate(arguments: dict[str, Any], model: Model, files: _Files) -> str:
    note("approximateBDE goes as far as the partition: lumpkit writes no perturbation script")
    found = reduce(
        model, pre_partition=PRE_PARTITIONS[arguments.get("prePartition", "NO")], epsilon=arguments["epsilon"]
    )
    for path in filter(None, map(arguments.get, ("matlabScript", "fileWhereToStorePartition"))):
        files.append((path, [erode_partition_bytes(found._partition, model.variables, found.epsilon)]))
    return (
        f"{counted(found.variables, 'variable')} in {counted(found.blocks, 'block')}"
        + ", approximate" * found.approximate
    )


def _simulate(arguments: dict[str, Any], model: Model, files: _Files) -> str:
    if arguments.get("viewPlot", "").upper() != "NO":
        note("no plot window opens; csvFile= keeps the results, and 'lumpkit simulate --plot' draws")
    result = simulate(model, **arguments["options"])
    if paths := arguments.get("csvFile"):
        files.append((paths[0], [layouts.time_table(result.times, result.values)]))
        if result.views:
            files.append((paths[1], [layouts.time_table(result.times, result.views)]))
        files += ((path, [trajectory_csv(result.times, result.values, result.views)]) for path in paths[2:])
    return f"to t = {result.t_end:g} by {result.solver}"


def _in_format(model: Model, format_name: str | None) -> Model:
    if format_name != "MA-RN":
        return (
            model if format_name is None else in_form(model, "odes" if format_name == "ODE" else "reactions")
        )
    converted = model if is_mass_action(model) else in_form(in_form(model, "odes"), "reactions")
    if not is_mass_action(converted):
        raise InputError("the model is not polynomial, so it has no mass-action form")
    return converted


def _named(model: Model, path: str) -> Model:
    return replace(model, name=PurePath(path).stem)


def _write(files: _Files) -> None:
    for path, _ in files:
        try:
            os.makedirs(os.path.dirname(os.path.realpath(path)), exist_ok=True)
        except OSError as error:
            raise OutputError(f"cannot make its folder: {error.strerror}", path) from None
    check_outputs([path for path, _ in files], [])
    write_files(dict(files))
