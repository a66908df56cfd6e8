"""The HTML of a model's outline, and of a reduction's largest blocks and equations, for notebooks."""

from collections.abc import Sequence
from html import escape

import numpy as np

from idol.model import CoreModel
from lumpkit.display.latex import notebook_latex
from lumpkit.display.outline import NOTEBOOK_LINES, NOTEBOOK_TERMS, Outline, holdings, outline
from lumpkit.display.text import holding_text, outline_text
from lumpkit.results.result import html_table, html_text

_MOST_TYPESET = 2_000  # terms; a browser takes seconds for more


def outline_html(shown: Outline) -> str:
    if sum(len(line.parts) for section in shown.sections for line in section.lines) > _MOST_TYPESET:
        return f"<pre>{html_text(outline_text(shown))}</pre>"
    return f"<div>{escape(notebook_latex(shown), quote=False)}</div>"


def reduction_html(quotient: CoreModel, notes: Sequence[str]) -> str:
    listing = quotient.listing
    assert listing is not None
    shown = outline(quotient, NOTEBOOK_LINES, NOTEBOOK_TERMS)
    sizes = np.array(list(map(len, listing.forms))) if listing.forms else np.bincount(listing.owners)
    rows = np.argsort(-sizes, kind="stable")[:NOTEBOOK_LINES].tolist()
    lines = list(holdings(quotient, listing, rows, NOTEBOOK_TERMS))
    cells = [
        (line.name, sizes[row], holding_text(line), line.remark)
        for row, line in zip(rows, lines, strict=True)
    ]
    width = 3 + any(line.remark for line in lines)
    equations = Outline("", [section for section in shown.sections if section.kind != "holds"])
    parts = [
        f"<b>{html_text(shown.heading)}</b>",
        html_table(["variable", "members", "holds", "labels"][:width], [row[:width] for row in cells]),
        f"<p>... and {len(sizes) - len(rows):,} more, none of them larger</p>" * (len(rows) < len(sizes)),
        outline_html(equations),
        *(f"<p><small>note: {html_text(note)}</small></p>" for note in notes),
    ]
    return "".join(parts)
