"""The HTML of a model's outline, and of a reduction's largest blocks and equations, for notebooks."""

from collections.abc import Sequence
from html import escape

import numpy as np

from idol.arrays.integers import Ints
from idol.listing import BlockListing
from idol.model import CoreModel
from lumpkit.display.latex import notebook_latex
from lumpkit.display.outline import NOTEBOOK_LINES, NOTEBOOK_TERMS, Outline, holdings, outline
from lumpkit.display.text import holding_text, outline_text
from lumpkit.results.result import html_table, html_text

_MOST_TYPESET = 2_000  # terms; a browser takes seconds for more


def outline_html(shown: Outline) -> str:
    """A formula for the notebook to typeset, or plain text if there is too much of it."""
    terms = sum(len(line.parts) for section in shown.sections for line in section.lines)
    if terms > _MOST_TYPESET:
        return f"<pre>{html_text(outline_text(shown))}</pre>"
    return f"<div>{escape(notebook_latex(shown), quote=False)}</div>"


def reduction_html(quotient: CoreModel, notes: Sequence[str]) -> str:
    """A heading, a table of the largest blocks, the quotient's first equations, and the notes."""
    shown = outline(quotient, NOTEBOOK_LINES, NOTEBOOK_TERMS)
    below_table = [section for section in shown.sections if section.kind != "holds"]
    parts = [
        f"<b>{html_text(shown.heading)}</b>",
        _largest_html(quotient),
        outline_html(Outline("", below_table)),
    ]
    parts += [f"<p><small>note: {html_text(note)}</small></p>" for note in notes]
    return "".join(parts)


def _largest_html(quotient: CoreModel) -> str:
    """A table of the variables with the most members. It has a column of labels only if there are any."""
    listing = quotient.listing
    assert listing is not None
    sizes = _member_counts(listing)
    largest = np.argsort(-sizes, kind="stable")[:NOTEBOOK_LINES].tolist()
    lines = list(holdings(quotient, listing, largest, NOTEBOOK_TERMS))
    header = ["variable", "members", "holds"]
    if any(line.remark for line in lines):
        header.append("labels")
    rows = []
    for variable, line in zip(largest, lines, strict=True):
        cells = [line.name, sizes[variable], holding_text(line), line.remark]
        rows.append(cells[: len(header)])
    html = html_table(header, rows)
    if len(largest) < len(sizes):
        html += f"<p>... and {len(sizes) - len(largest):,} more, none of them larger</p>"
    return html


def _member_counts(listing: BlockListing) -> Ints:
    if listing.forms:
        return np.array([len(form) for form in listing.forms])
    return np.bincount(listing.owners)
