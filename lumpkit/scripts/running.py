"""Running the commands of a script, model by model."""

from collections.abc import Iterator, Sequence

from crn.reader import model_of, read_drafts
from idol.language.draft import Draft
from idol.model import CoreModel
from idol.support.errors import InputError, LumpkitError
from idol.support.reporting import note, report
from idol.support.source import PathLike, Source
from lumpkit.results.script_run import ScriptStep
from lumpkit.scripts.execution import execute
from lumpkit.scripts.plan import PlannedStep, Planner


def run_script(source: Source, skip_unsupported: bool, more_folders: Sequence[PathLike]) -> list[ScriptStep]:
    """Checks all commands, and then runs them. It may write under its own folder and ``more_folders``."""
    drafts = read_drafts(source)
    planner = Planner(source.path, more_folders)
    plans = [planner.steps(draft) for draft in drafts]
    if not any(plans):
        note("it has no commands", source.path)
    if not skip_unsupported:
        _refuse_unsupported(source.path, [step for plan in plans for step in plan])
    steps: list[ScriptStep] = []
    for draft, plan in zip(drafts, plans, strict=True):
        steps += _run_model(draft, plan)
    return steps


def _refuse_unsupported(path: str, steps: Sequence[PlannedStep]) -> None:
    lines_of: dict[str, list[int]] = {}
    for step in steps:
        if step.lacking:
            lines_of.setdefault(step.lacking, []).append(step.command.line)
    if not lines_of:
        return
    lacking = ", ".join(f"{name} ({_places(lines)})" for name, lines in lines_of.items())
    message = f"nothing was run, because lumpkit lacks {lacking}; --skip-unsupported runs the rest"
    raise InputError(message, path)


def _places(lines: list[int]) -> str:
    if len(lines) == 1:
        return f"line {lines[0]}"
    return f"line {lines[0]} and {len(lines) - 1} more"


def _run_model(draft: Draft, plan: Sequence[PlannedStep]) -> Iterator[ScriptStep]:
    model: CoreModel | None = None
    obstacle = ""  # why none of the later commands can run
    for step in plan:
        name = step.command.name
        line = step.command.line
        if obstacle:
            yield ScriptStep(draft.name, line, name, "skipped", obstacle)
            continue
        if step.lacking:
            yield ScriptStep(draft.name, line, name, "skipped", f"lumpkit lacks {step.lacking}")
            if step.changes_model:
                obstacle = f"it needs the model that line {line} would have given"
            continue
        report("stage", f"line {line}: {name}")
        try:
            if model is None and draft.sections:
                model = model_of(draft)
            model, summary, files = execute(step, model)
        except LumpkitError as error:
            yield ScriptStep(draft.name, line, name, "failed", _cause(error, draft.source.path))
            obstacle = f"line {line} failed"
        else:
            yield ScriptStep(draft.name, line, name, "done", summary, files)


def _cause(error: LumpkitError, script: str) -> str:
    """The error's text, with its place unless that is just the script."""
    if error.path == script and not error.line:
        return error.message
    return str(error)
