"""``lumpkit.show``."""

from dataclasses import dataclass, field
from typing import Any, Unpack

from idol.events import Event
from idol.support.errors import check_whole
from idol.support.reporting import note
from lumpkit.display.latex import document_latex
from lumpkit.display.outline import Outline, outline
from lumpkit.display.text import expression_text, holding_text, outline_text, right_side
from lumpkit.inputs.loading import Input, ModelOptions, as_model, load_for_model
from lumpkit.results.notebook import outline_html
from lumpkit.results.result import Result, Table, with_notes
from translators.network_from_model import variable_labels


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


@with_notes
def show(
    source: Input,
    *,
    latex: bool = False,
    top: int = 1000,
    system: str | None = None,
    **options: Unpack[ModelOptions],
) -> ModelText:
    """Write out a model's equations, parameters and initial values, and what a reduced one's variables hold.

    Parameters
    ----------
    source : path, Model, Network or dict of sympy ODEs
    latex : bool
        Also write it in LaTeX, for a document that loads amsmath.
    top : int
        The most lines of each part, and the most terms of each line. 0 is all.
    system, **options
        As for `translate` and `read`.

    Examples
    --------
    >>> show("models/example5.idol").equations["t1"]
    '2*x1*x2 + 2*x1*x3'
    """
    check_whole("top", top, 0)
    model = as_model(load_for_model(source, options), system, options)
    shown = outline(model, top or None, top or None)
    if not shown.is_complete:
        note(f"only the first {top:,} lines of a part and terms of a line are shown; --top 0 shows all")
    lines = {section.kind: section.lines for section in shown.sections}

    def texts(kind: str) -> dict[str, str]:
        return {line.name: right_side(line) for line in lines.get(kind, ())}

    names = model.variables[: top or None]
    labels = zip(names, variable_labels(model, range(len(names))), strict=True)
    return ModelText(
        name=model.name,
        variables=len(model.variables),
        complete=shown.is_complete,
        equations=texts("equations"),
        algebraic=list(names[len(model.variables) - model.algebraic :]),
        parameters={name: text or None for name, text in texts("parameters").items()},
        constraints=list(map(right_side, lines.get("constraints", ()))),
        initial=texts("initial"),
        views=texts("views"),
        events=list(map(_event_fields, model.events[: top or None])),
        holds={line.name: holding_text(line) for line in lines.get("holds", ())},
        labels={name: label for name, label in labels if label != name},
        latex=document_latex(shown) if latex else None,
        _outline=shown,
    )


def _event_fields(event: Event) -> dict[str, Any]:
    trees = {"trigger": event.trigger, "delay": event.delay, "priority": event.priority}
    return {
        **vars(event),
        **{key: expression_text(value) for key, value in trees.items() if value is not None},
        "assignments": {name: expression_text(value) for name, value in event.assignments.items()},
    }
