"""``lumpkit.run``."""

from collections.abc import Sequence

from crn.reader import read_drafts
from idol.support.errors import counted
from idol.support.reporting import collected_notes, note
from idol.support.source import PathLike, read_source
from lumpkit.results.script_run import ScriptError, ScriptRun
from lumpkit.scripts.plan import Planner
from lumpkit.scripts.running import _refuse_unsupported, _run_model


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
