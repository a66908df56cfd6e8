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
from lumpkit.scripts import commands
from lumpkit.scripts.arguments import parse_arguments
from reducer.approximate import epsilons_of

_LONGEST_QUOTE = 40  # characters of an unsupported argument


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
    """Checks commands in their order, so that none writes outside the allowed folders or over an input."""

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
        name = command.name
        if command.replaces and name not in commands.REDUCTIONS:
            return PlannedStep(command, lacking=f"this={name}")
        if name not in commands.SIGNATURES:
            return PlannedStep(command, lacking=name)
        signature = commands.SIGNATURES[name]
        given = parse_arguments(command.arguments)
        unsupported = _unsupported_argument(given, signature)
        if unsupported is not None:
            return PlannedStep(command, lacking=f"{name}({unsupported})")
        for key in commands.required_arguments(name):
            if not given.get(key):
                raise InputError(f"{name} needs {key}=")

        arguments = {key: self._value(name, key, signature[key], text) for key, text in given.items()}
        if name == "simulateODE":
            arguments["options"] = _simulation_options(arguments)
        if name == "approximateBDE" and len(epsilons_of(arguments["epsilon"])) > 1:
            raise InputError("epsilon must be one number")
        return PlannedStep(command, arguments)

    def _value(self, command: str, key: str, kind: commands.ArgumentKind, text: str) -> Any:
        if kind == commands.NUMBER:
            return _positive_number(key, text)
        if kind == commands.INPUT:
            return self._input(self._resolved(key, text))
        if kind == commands.OUTPUT:
            return self._output(command, key, self._resolved(key, text))
        if kind == commands.TEXT:
            return text
        if key == "odeFunc":  # the name of a MATLAB function
            return text.lower()
        return text.upper()

    def _resolved(self, key: str, text: str) -> str:
        if not text.strip():
            raise InputError(f"{key} needs a file name")
        return str(self._folder / text.replace("\\", "/"))

    def _input(self, path: str) -> str:
        target = os.path.realpath(path)
        if target not in self._outputs:  # what the script has written, it may write again
            self._inputs.add(target)
        return path

    def _output(self, command: str, key: str, path: str) -> str | list[str]:
        """The path that is written for the given one; for ``csvFile``, a list of them."""
        if key == "csvFile":
            paths = _table_paths(path, command)
            for each in paths:
                self._check_output(each)
            return paths
        stem, _ = os.path.splitext(path)
        if key == "matlabScript":
            path = f"{stem}_partition.txt"
        elif command == "exportMatlab" and not path.endswith(".m"):
            path = f"{stem}.m"
        self._check_output(path)
        return path

    def _check_output(self, path: str) -> None:
        target = os.path.realpath(path)
        if not any(Path(target).is_relative_to(folder) for folder in self._allowed):
            raise InputError(
                f"{quoted(path, 200)} lies outside the script's folder; --allow-write FOLDER permits it"
            )
        if target in self._inputs:
            raise InputError(f"{quoted(path, 200)} is an input of the script; choose another name")
        self._outputs.add(target)


def _unsupported_argument(given: dict[str, str], signature: commands.Signature) -> str | None:
    for key, text in given.items():
        if key not in signature:
            return key[:_LONGEST_QUOTE]
        kind = signature[key]
        if isinstance(kind, tuple) and text.upper() not in kind:
            return f"{key}={text[:_LONGEST_QUOTE]}"
    return None


def _positive_number(key: str, text: str) -> float:
    number = parse_number(text)
    if number is None or not 0 < number < 1e300:
        raise InputError(f"{key} must be a positive number, not {quoted(text)}")
    if key == "steps" and number.denominator == 1:
        return int(number)
    return float(number)


def _table_paths(path: str, command: str) -> list[str]:
    """The files that ``csvFile`` names, with ERODE's extensions. A simulation's .csv comes as well."""
    is_csv = path.lower().endswith(".csv")
    if command != "simulateODE":
        if is_csv:
            return [path]
        return [f"{path}.csv"]
    variables_path = path.removesuffix(".cdat") + ".cdat"
    paths = [variables_path, f"{variables_path}.vdat"]
    if is_csv:
        paths.append(path)
    return paths


def _simulation_options(arguments: dict[str, Any]) -> dict[str, Any]:
    """The options of ``simulate`` for a ``simulateODE`` command, with ERODE's defaults."""
    t_end = arguments["tEnd"]
    steps = arguments.get("steps", 100)
    if "stepSize" in arguments:
        if "steps" in arguments:
            raise InputError("give steps or stepSize, not both")
        intervals = min(t_end / arguments["stepSize"], 1e18)
        steps = math.ceil(intervals * (1 - 1e-12)) + 1  # a rounding error must not add an interval
    options = {
        "t_end": t_end,
        "steps": steps,
        "max_step": arguments.get("maxStep", 100.0),
        "atol": arguments.get("absTol", 1e-10),
        "rtol": arguments.get("relsTol", arguments.get("relTol", 1e-10)),
    }
    check_numbers(**options)
    return options
