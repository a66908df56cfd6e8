"""``lumpkit.run``."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from crn.reader import model_of, read_drafts
from idol.language.draft import Draft
from idol.model import CoreModel
from idol.support.errors import InputError, LumpkitError, counted
from idol.support.reporting import collected_notes, note, report
from idol.support.source import PathLike, read_source
from lumpkit.results.result import Result, Table
from lumpkit.scripts.execution import execute
from lumpkit.scripts.plan import PlannedStep, Planner


class ScriptStep(NamedTuple):
    """One command. ``status`` is "done", "skipped" or "failed"; ``summary`` gives its result or cause."""

    model: str
    line: int
    command: str
    status: str
    summary: str
    files: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ScriptRun(Result):
    """What each command of a script did."""

    steps: tuple[ScriptStep, ...]
    files: tuple[str, ...]

    def _table(self) -> Table:
        return ScriptStep._fields, self.steps


class ScriptError(LumpkitError):
    """Commands of a script failed. The other models ran all the same, as ``result`` shows."""

    result: ScriptRun


def run(
    script: PathLike, *, skip_unsupported: bool = False, allow_write: Sequence[PathLike] = ()
) -> ScriptRun:
    """Execute the commands of an ERODE file, with ERODE's defaults.

    Parameters
    ----------
    script : path
        File names in it are relative to its folder.
    skip_unsupported : bool
        Go on without the commands that lumpkit lacks. By default they are listed, and nothing runs.
    allow_write : list of paths
        Folders that the script may write under, besides its own.

    Raises
    ------
    InputError
        Before anything runs, for a faulty or unsupported command.
    ScriptError
        At the end, if a command failed. A failure ends the commands of its model only.

    Examples
    --------
    >>> [step.summary for step in run("models/two_sites_script.ode").steps][:2]
    ['two_sites.crn: 5 variables', '5 variables in 4 blocks']
    """
    if isinstance(allow_write, str) or not isinstance(allow_write, Sequence):
        allow_write = [allow_write]
    with collected_notes() as notes, collected_notes("warning") as warnings:
        source = read_source(script)
        drafts = read_drafts(source)
        planner = Planner(source.path, allow_write)
        plans = [planner.steps(draft) for draft in drafts]
        if not any(plans):
            note("it has no commands", source.path)
        if not skip_unsupported:
            _refuse_unsupported(source.path, [step for plan in plans for step in plan if step.lacking])
        steps = tuple(
            step for draft, plan in zip(drafts, plans, strict=True) for step in _run_model(draft, plan)
        )
    files = tuple(dict.fromkeys(file for step in steps for file in step.files))
    result = ScriptRun(steps=steps, files=files, notes=tuple(notes), warnings=tuple(warnings))
    if failed := [step for step in steps if step.status == "failed"]:
        others = f" ({counted(len(failed) - 1, 'more command')} failed too)" if failed[1:] else ""
        error = ScriptError(
            f"{failed[0].command} failed: {failed[0].summary}{others}", source.path, failed[0].line
        )
        error.result = result
        raise error
    return result


def _refuse_unsupported(path: str, steps: Sequence[PlannedStep]) -> None:
    lines: dict[str | None, list[int]] = {}
    for step in steps:
        lines.setdefault(step.lacking, []).append(step.command.line)
    if lines:
        listing = ", ".join(
            f"{name} (line {each[0]}{f' and {len(each) - 1} more' if each[1:] else ''})"
            for name, each in lines.items()
        )
        raise InputError(
            f"nothing was run, because lumpkit lacks {listing}; --skip-unsupported runs the rest", path
        )


def _run_model(draft: Draft, plan: Sequence[PlannedStep]) -> Iterator[ScriptStep]:
    model: CoreModel | None = None
    obstacle = ""
    for step in plan:
        name, line = step.command.name, step.command.line
        if obstacle or step.lacking:
            yield ScriptStep(draft.name, line, name, "skipped", obstacle or f"lumpkit lacks {step.lacking}")
            if step.changes_model:
                obstacle = obstacle or f"it needs the model that line {line} would have given"
            continue
        report("stage", f"line {line}: {name}")
        try:
            if model is None and draft.sections:
                model = model_of(draft)
            model, summary, files = execute(step, model)
        except LumpkitError as error:
            is_own = error.path == draft.source.path and not error.line
            yield ScriptStep(draft.name, line, name, "failed", error.message if is_own else str(error))
            obstacle = f"line {line} failed"
        else:
            yield ScriptStep(draft.name, line, name, "done", summary, files)
