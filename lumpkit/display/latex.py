"""An outline in LaTeX: for a document that loads amsmath, or for a notebook."""

import re
from collections.abc import Iterator

from idol.algebra.expression import SUM, names_in
from lumpkit.display.formulas import Formulas, words
from lumpkit.display.outline import BECOMES, DERIVATIVE, EQUALS, Outline, OutlineLine

_NEW_ROW = " \\\\\n"
_NEW_GROUP = " \\\\[1ex]\n"
_WIDTH = 56  # characters that show, past which a line is broken
_LINES_AT_ONCE = 200  # TeX holds a whole environment in its memory
_UNSEEN = re.compile(r"\\(?:left|right|mathit|mathrm|text|operatorname|,)|[{}^ ]|(?<!\\)_")
_COMMAND = re.compile(r"\\[a-zA-Z]+")
_RELATIONS = {DERIVATIVE: "=", EQUALS: "=", BECOMES: r"\leftarrow", "": ""}


def document_latex(outline: Outline) -> str:
    """Each section as a title and ``align*`` environments."""
    parts = [
        r"% needs \usepackage{amsmath}; \allowdisplaybreaks lets it run over pages",
        rf"\noindent ${words(outline.heading)}$",
    ]
    for title, rows in _sections(outline):
        parts += ["", rf"\noindent ${title}$"]
        for start in range(0, len(rows), _LINES_AT_ONCE):
            body = _NEW_ROW.join(rows[start : start + _LINES_AT_ONCE])
            parts += [r"\begin{align*}", body, r"\end{align*}"]
    return "\n".join(parts)


def notebook_latex(outline: Outline) -> str:
    """All of it as one formula, in which the titles are rows."""
    groups = []
    if outline.heading:
        groups.append(f"& {words(outline.heading)}")
    for title, rows in _sections(outline):
        groups.append(_NEW_ROW.join([f"& {title}{{:}}", *rows]))
    body = _NEW_GROUP.join(groups)
    body = body.replace(r"\,", r"\mkern3mu ")  # KaTeX gives up after 1,000 macros, and the thin space is one
    return f"$$\\begin{{aligned}}\n{body}\n\\end{{aligned}}$$"


def _sections(outline: Outline) -> Iterator[tuple[str, list[str]]]:
    """The title and the rows of each section."""
    formulas = Formulas(_names(outline))
    for section in outline.sections:
        rows = []
        for line in section.lines:
            rows += _rows(line, formulas)
        if section.left_out:
            more = words(f"and {section.left_out:,} more")
            rows.append(rf"& \;\;\vdots\quad {more}")
        yield words(section.title), rows


def _names(outline: Outline) -> set[str]:
    """The names that occur in it, on either side."""
    names = set()
    for section in outline.sections:
        for line in section.lines:
            if line.name:
                names.add(line.name)
            for part in line.parts:
                names.update(names_in(part))
    return names


def _rows(line: OutlineLine, formulas: Formulas) -> list[str]:
    """One line of the outline, broken between its parts."""
    rows = [_left_side(line, formulas)]
    width = 0
    for piece in _right_pieces(line, formulas):
        piece_width = _shown_width(piece) + 1
        if width > 0 and width + piece_width > _WIDTH:
            rows.append(r"&\quad {}")
            width = 0
        rows[-1] += f" {piece}"
        width += piece_width
    return rows


def _left_side(line: OutlineLine, formulas: Formulas) -> str:
    """The name and the relation, at which the rows are aligned."""
    name = ""
    if line.name:
        name = formulas.names[line.name]
    if line.relation == DERIVATIVE:
        name = rf"\frac{{d\,{name}}}{{dt}}"
    if line.relation in _RELATIONS:
        return f"{name} &{_RELATIONS[line.relation]}"
    return f"{name} &{words(line.relation + ' ')}"


def _right_pieces(line: OutlineLine, formulas: Formulas) -> list[str]:
    """What follows the relation, in pieces between which a row may end."""
    if line.joint == SUM:
        pieces = formulas.terms(line.parts)
    else:
        pieces = [formulas.of(part) for part in line.parts]
        pieces[1:] = [f"{line.joint} {piece}" for piece in pieces[1:]]
    if line.left_out:
        more = words(f"({line.left_out:,} more)")
        pieces.append(rf"{line.joint} \dots \; {more}")
    if line.remark:
        remark = words(f"({line.remark})")
        pieces.append(rf"\qquad {remark}")
    return pieces


def _shown_width(latex: str) -> int:
    """An estimate, in characters. A command that prints a sign counts as two."""
    seen = _UNSEEN.sub("", latex)
    return len(_COMMAND.sub("xx", seen))
