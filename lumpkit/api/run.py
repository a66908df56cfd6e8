"""The public function ``run``."""

from collections.abc import Sequence

from idol.support.errors import counted
from idol.support.reporting import collected_notes
from idol.support.source import PathLike, read_source
from lumpkit.results.script_run import ScriptError, ScriptRun
from lumpkit.scripts.running import run_script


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
        steps = run_script(source, skip_unsupported, allow_write)
    files = dict.fromkeys(file for step in steps for file in step.files)
    result = ScriptRun(steps=tuple(steps), files=tuple(files), notes=tuple(notes), warnings=tuple(warnings))

    failed = [step for step in steps if step.status == "failed"]
    if not failed:
        return result
    first, *others = failed
    message = f"{first.command} failed: {first.summary}"
    if others:
        message += f" ({counted(len(others), 'more command')} failed too)"
    error = ScriptError(message, source.path, first.line)
    error.result = result
    raise error
