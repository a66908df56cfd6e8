"""How a notebook shows a reduction: its largest blocks, and the reduced equations."""

from collections.abc import Sequence
from html import escape

import numpy as np

from idol.model import Model
from lumpkit.api.result import html_table, html_text
from lumpkit.display.latex import notebook_latex
from lumpkit.display.outline import NOTEBOOK_LINES, NOTEBOOK_TERMS, Outline, holdings, outline
from lumpkit.display.text import holding_text


def reduction_html(quotient: Model, notes: Sequence[str]) -> str:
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
        f"<div>{escape(notebook_latex(equations), quote=False)}</div>",
        *(f"<p><small>note: {html_text(note)}</small></p>" for note in notes),
    ]
    return "".join(parts)
