"""Writing out a model's parts as text."""

from typing import Any

from idol.events import Event
from idol.model import CoreModel
from idol.support.reporting import note
from lumpkit.display.latex import document_latex
from lumpkit.display.outline import outline
from lumpkit.display.text import expression_text, holding_text, right_side
from lumpkit.results.model_text import ModelText
from translators.network_from_model import variable_labels


def model_text(model: CoreModel, top: int | None, with_latex: bool) -> ModelText:
    """The first ``top`` lines of each part, with as many terms of each line. None is all."""
    shown = outline(model, top, top)
    if not shown.is_complete:
        note(f"only the first {top:,} lines of a part and terms of a line are shown; --top 0 shows all")
    lines = {section.kind: section.lines for section in shown.sections}

    def texts(kind: str) -> dict[str, str]:
        return {line.name: right_side(line) for line in lines.get(kind, ())}

    names = model.variables[:top]
    labels = variable_labels(model, range(len(names)))
    first_algebraic = len(model.variables) - model.algebraic
    latex = None
    if with_latex:
        latex = document_latex(shown)
    return ModelText(
        name=model.name,
        variables=len(model.variables),
        complete=shown.is_complete,
        equations=texts("equations"),
        algebraic=list(names[first_algebraic:]),
        parameters={name: text or None for name, text in texts("parameters").items()},
        constraints=[right_side(line) for line in lines.get("constraints", ())],
        initial=texts("initial"),
        views=texts("views"),
        events=[_event_fields(event) for event in model.events[:top]],
        holds={line.name: holding_text(line) for line in lines.get("holds", ())},
        labels={name: label for name, label in zip(names, labels, strict=True) if label != name},
        latex=latex,
        _outline=shown,
    )


def _event_fields(event: Event) -> dict[str, Any]:
    """The event's fields by name, with text in the place of each expression."""
    fields = dict(vars(event))
    fields["trigger"] = expression_text(event.trigger)
    if event.delay is not None:
        fields["delay"] = expression_text(event.delay)
    if event.priority is not None:
        fields["priority"] = expression_text(event.priority)
    fields["assignments"] = {name: expression_text(value) for name, value in event.assignments.items()}
    return fields
