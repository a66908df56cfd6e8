"""An outline in LaTeX: for a document that loads amsmath, or for a notebook."""

import re
from collections.abc import Iterator

from idol.algebra.expression import SUM, names_in
from lumpkit.display.formulas import Formulas, words
from lumpkit.display.outline import BECOMES, DERIVATIVE, EQUALS, Outline, OutlineLine

_NEW_ROW = " \\\\\n"
_WIDTH = 56  # characters that show, past which a line is broken
_LINES_AT_ONCE = 200  # TeX holds a whole environment in its memory
_UNSEEN = re.compile(r"\\(?:left|right|mathit|mathrm|text|operatorname|,)|[{}^ ]|(?<!\\)_")


def document_latex(outline: Outline) -> str:
    parts = [r"% needs \usepackage{amsmath}; \allowdisplaybreaks lets it run over pages"]
    parts.append(rf"\noindent ${words(outline.heading)}$")
    for title, rows in _sections(outline):
        parts += ["", rf"\noindent ${title}$"]
        for start in range(0, len(rows), _LINES_AT_ONCE):
            parts += [r"\begin{align*}", _NEW_ROW.join(rows[start : start + _LINES_AT_ONCE]), r"\end{align*}"]
    return "\n".join(parts)


def notebook_latex(outline: Outline) -> str:
    """All of it as one formula, in which the titles are rows."""
    groups = [[f"& {words(outline.heading)}"]] * bool(outline.heading)
    groups += ([f"& {title}{{:}}", *rows] for title, rows in _sections(outline))
    body = " \\\\[1ex]\n".join(map(_NEW_ROW.join, groups))
    body = body.replace(r"\,", r"\mkern3mu ")  # KaTeX gives up after 1,000 macros, and the thin space is one
    return f"$$\\begin{{aligned}}\n{body}\n\\end{{aligned}}$$"


def _sections(outline: Outline) -> Iterator[tuple[str, list[str]]]:
    lines = [line for section in outline.sections for line in section.lines]
    used = (name for line in lines for part in line.parts for name in names_in(part))
    formulas = Formulas({*used, *(line.name for line in lines if line.name)})
    for section in outline.sections:
        rows = [row for line in section.lines for row in _rows(line, formulas)]
        rows += [rf"& \;\;\vdots\quad {words(f'and {section.left_out:,} more')}"] * bool(section.left_out)
        yield words(section.title), rows


def _rows(line: OutlineLine, formulas: Formulas) -> list[str]:
    """One line of the outline, broken between its parts."""
    left = formulas.names[line.name] if line.name else ""
    if line.relation == DERIVATIVE:
        left = rf"\frac{{d\,{left}}}{{dt}}"
    signs = {DERIVATIVE: "=", EQUALS: "=", BECOMES: r"\leftarrow", "": ""}
    if line.joint == SUM:
        pieces = formulas.terms(line.parts)
    else:
        pieces = [f"{line.joint} " * (place > 0) + formulas.of(part) for place, part in enumerate(line.parts)]
    pieces += [rf"{line.joint} \dots \; {words(f'({line.left_out:,} more)')}"] * bool(line.left_out)
    pieces += [rf"\qquad {words(f'({line.remark})')}"] * bool(line.remark)
    rows, width = [f"{left} &{signs.get(line.relation, words(line.relation + ' '))}"], 0
    for piece in pieces:
        length = len(re.sub(r"\\[a-zA-Z]+", "xx", _UNSEEN.sub("", piece))) + 1
        if width and width + length > _WIDTH:
            rows.append(r"&\quad {}")
            width = 0
        rows[-1] += f" {piece}"
        width += length
    return rows
