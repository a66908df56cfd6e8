"""What ``show`` returns."""

from dataclasses import dataclass, field
from typing import Any

from lumpkit.display.outline import Outline
from lumpkit.display.text import outline_text
from lumpkit.results.notebook import outline_html
from lumpkit.results.result import Result, Table


@dataclass(frozen=True, kw_only=True)
class ModelText(Result):
    """A model's parts as text, by name. Printing it gives what the command prints.

    ``equations`` has each variable's derivative, or its value if it is one of ``algebraic``. A parameter
    without a value has None. ``holds`` gives a reduced model's variables in those of the original.
    ``complete`` says whether ``top`` left nothing out.
    """

    name: str
    variables: int
    complete: bool
    equations: dict[str, str]
    algebraic: list[str]
    parameters: dict[str, str | None]
    constraints: list[str]
    initial: dict[str, str]
    views: dict[str, str]
    events: list[dict[str, Any]]
    holds: dict[str, str]
    labels: dict[str, str]
    latex: str | None
    _outline: Outline = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self.latex or outline_text(self._outline)

    def _repr_html_(self) -> str:
        return outline_html(self._outline)

    def _table(self) -> Table:
        rows = ((name, text, self.initial[name]) for name, text in self.equations.items())
        return ["variable", "equation", "initial"], rows
