"""Checking all of a script's commands before any runs."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from idol.language.draft import Command, Draft
from idol.support.errors import InputError, located, quoted
from idol.support.numbers import parse_number
from idol.support.source import PathLike
from lumpkit.jobs.simulation_options import check_numbers
from lumpkit.scripts.arguments import parse_arguments
from reducer.approximate import epsilons_of

LOADS = ("load", "importCRN", "importSBML", "importBNG")
EXPORTS = {"exportSBML": "sbml", "exportBNG": "bionetgen", "exportMatlab": "matlab"}
METHODS = {"reduceBE": "bde", "reduceBDE": "bde", "reduceFE": "fde", "reduceFDE": "fde", "reduceSE": "se"}
PRE_PARTITIONS = {"NO": "none", "USER": "user", "IC": "ic", "USER_AND_IC": "user+ic"}

_ANY, _INPUT, _OUTPUT, _NUMBER = "any", "input", "output", "number"
_FALSE = ("FALSE",)
_REDUCE = {
    "prePartition": (*PRE_PARTITIONS,),
    "reducedFile": _OUTPUT,
    "fileWhereToStorePartition": _OUTPUT,
    "csvFile": _OUTPUT,
    "reductionAlgorithm": ("NEW", "OLD"),
}
_SIMULATE = (
    dict.fromkeys(["tEnd", "steps", "stepSize", "maxStep", "absTol", "relsTol", "relTol"], _NUMBER)
    | dict.fromkeys(["minStep", "viewPlot", "visualizePlot", "viewLabels", "showLabels", "library"], _ANY)
    | {"csvFile": _OUTPUT, "computeJacobian": _FALSE}
)
# For each command, each argument's kind or else the values that lumpkit supports.
_SIGNATURES: dict[str, dict[str, Any]] = {
    **{name: {"fileIn": _INPUT} for name in LOADS},
    **dict.fromkeys(METHODS, _REDUCE),
    "write": {"fileOut": _OUTPUT, "format": ("ODE", "RN", "MA-RN"), "originalNames": ("TRUE",)}
    | dict.fromkeys(["deterministicCorrection", "resetParameters"], _FALSE),
    **{name: {"fileOut": _OUTPUT} for name in ("exportCRN", *EXPORTS)},
    "exportMatlab": {
        "fileOut": _OUTPUT,
        "tEnd": _NUMBER,
        "odeFunc": ("ODE45", "ODE15S"),
        "writeJacobian": _FALSE,
    },
    "importBNG": {"fileIn": _INPUT, "highMemory": ("TRUE", "FALSE"), "fullSpeciesNames": _FALSE},
    "importSBML": {"fileIn": _INPUT, "forceMassAction": _FALSE},
    "approximateBDE": {
        "prePartition": (*PRE_PARTITIONS,),
        "matlabScript": _OUTPUT,
        "fileWhereToStorePartition": _OUTPUT,
    }
    | dict.fromkeys(["epsilon", "paramsToPerturb", "fastDegreeOne"], _ANY),
    "setParam": {"param": _ANY, "expr": _ANY},
    "setIC": {"species": _ANY, "expr": _ANY},
    "simulateODE": _SIMULATE,
    "newline": {},
}
_REQUIRED = ("fileIn", "fileOut", "param", "species", "expr", "tEnd", "epsilon")


@dataclass(frozen=True)
class PlannedStep:
    """A checked command, with its paths resolved. ``lacking`` names what lumpkit does not support in it."""

    command: Command
    arguments: dict[str, Any] = field(default_factory=dict)
    lacking: str | None = None

    @property
    def changes_model(self) -> bool:
        name = self.command.name
        return self.command.replaces or name.startswith(("load", "import", "set", "decompress"))


class Planner:
    def __init__(self, script: str, more_folders: Sequence[PathLike]) -> None:
        self._folder = Path(script).parent
        self._allowed = [Path(os.path.realpath(folder)) for folder in (self._folder, *more_folders)]
        self._inputs = {os.path.realpath(script)}
        self._outputs: set[str] = set()

    def steps(self, draft: Draft) -> list[PlannedStep]:
        steps = []
        for command in draft.commands:
            with located(draft.source.path, command.line):
                steps.append(self._step(command))
        return steps

    def _step(self, command: Command) -> PlannedStep:
        signature = _SIGNATURES.get(command.name)
        if signature is None or (command.replaces and command.name not in METHODS):
            return PlannedStep(command, lacking="this=" * command.replaces + command.name)
        given = parse_arguments(command.arguments)
        for key, text in given.items():
            if key not in signature:
                return PlannedStep(command, lacking=f"{command.name}({key[:40]})")
            if isinstance(signature[key], tuple) and text.upper() not in signature[key]:
                return PlannedStep(command, lacking=f"{command.name}({key}={text[:40]})")
        required = ("fileOut",) if command.name == "exportMatlab" else _REQUIRED
        if missing := [key for key in required if key in signature and not given.get(key)]:
            raise InputError(f"{command.name} needs {missing[0]}=")
        arguments = {key: self._value(command.name, key, signature[key], text) for key, text in given.items()}
        if command.name == "simulateODE":
            arguments["options"] = _simulation_options(arguments)
        if command.name == "approximateBDE" and len(epsilons_of(arguments["epsilon"])) > 1:
            raise InputError("epsilon must be one number")
        return PlannedStep(command, arguments)

    def _value(self, command: str, key: str, kind: Any, text: str) -> Any:
        if kind == _NUMBER:
            number = parse_number(text)
            if number is None or not 0 < number < 1e300:
                raise InputError(f"{key} must be a positive number, not {quoted(text)}")
            return int(number) if key == "steps" and number.denominator == 1 else float(number)
        if kind not in (_INPUT, _OUTPUT):
            return text if kind == _ANY else text.lower() if key == "odeFunc" else text.upper()
        if not text.strip():
            raise InputError(f"{key} needs a file name")
        path = str(self._folder / text.replace("\\", "/"))
        if kind == _INPUT:
            self._inputs |= {os.path.realpath(path)} - self._outputs
            return path
        if key == "matlabScript":
            path = f"{os.path.splitext(path)[0]}_partition.txt"
        if command == "exportMatlab" and not path.endswith(".m"):
            path = f"{os.path.splitext(path)[0]}.m"
        paths = _table_paths(path, command) if key == "csvFile" else [path]
        for each in paths:
            self._check_output(each)
        return paths if key == "csvFile" else path

    def _check_output(self, path: str) -> None:
        target = os.path.realpath(path)
        if not any(Path(target).is_relative_to(folder) for folder in self._allowed):
            raise InputError(
                f"{quoted(path, 200)} lies outside the script's folder; --allow-write FOLDER permits it"
            )
        if target in self._inputs:
            raise InputError(f"{quoted(path, 200)} is an input of the script; choose another name")
        self._outputs.add(target)


def _table_paths(path: str, command: str) -> list[str]:
    """The files that ``csvFile`` names, with ERODE's extensions. A simulation's .csv comes as well."""
    if command != "simulateODE":
        return [path if path.lower().endswith(".csv") else f"{path}.csv"]
    variables = path if path.endswith(".cdat") else f"{path}.cdat"
    return [variables, f"{variables}.vdat", *[path] * path.lower().endswith(".csv")]


def _simulation_options(arguments: dict[str, Any]) -> dict[str, Any]:
    """The options of ``simulate`` for a ``simulateODE`` command, with ERODE's defaults."""
    t_end, steps = arguments["tEnd"], arguments.get("steps", 100)
    if "stepSize" in arguments:
        if "steps" in arguments:
            raise InputError("give steps or stepSize, not both")
        steps = math.ceil(min(t_end / arguments["stepSize"], 1e18) * (1 - 1e-12)) + 1
    options = {
        "t_end": t_end,
        "steps": steps,
        "max_step": arguments.get("maxStep", 100.0),
        "atol": arguments.get("absTol", 1e-10),
        "rtol": arguments.get("relsTol", arguments.get("relTol", 1e-10)),
    }
    check_numbers(**options)
    return options
