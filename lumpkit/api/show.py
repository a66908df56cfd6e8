"""The public function ``show``."""

from typing import Unpack

from idol.support.errors import check_whole
from lumpkit.inputs.loading import Input, ModelOptions, as_model, load_for_model
from lumpkit.jobs.show import model_text
from lumpkit.results.model_text import ModelText
from lumpkit.results.result import with_notes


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
    subject = load_for_model(source, options)
    model = as_model(subject, system, options)
    return model_text(model, top or None, with_latex=latex)
