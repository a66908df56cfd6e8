"""``lumpkit.show``."""

from typing import Unpack

from idol.support.errors import check_whole
from idol.support.reporting import note
from lumpkit.display.latex import document_latex
from lumpkit.display.outline import outline
from lumpkit.display.text import holding_text, right_side
from lumpkit.inputs.loading import Input, ModelOptions, as_model, load_for_model
from lumpkit.results.model_text import ModelText, _event_fields
from lumpkit.results.result import with_notes
from translators.network_from_model import variable_labels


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
