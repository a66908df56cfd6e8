"""Running the commands of a model file."""

from collections.abc import Iterator, Sequence

from crn.reader import model_of
from idol.language.draft import Draft
from idol.model import CoreModel
from idol.support.errors import InputError, LumpkitError
from idol.support.reporting import report
from lumpkit.results.script_run import ScriptStep
from lumpkit.scripts.execution import execute
from lumpkit.scripts.plan import PlannedStep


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
