"""What ``run`` returns, and the error that it raises."""

from dataclasses import dataclass
from typing import NamedTuple

from idol.support.errors import LumpkitError
from lumpkit.results.result import Result, Table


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
