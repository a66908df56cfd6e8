"""Writing reactions in ERODE's old ``begin CRN`` dialect."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from crn.reactions import Reactions
from idol.algebra.expression import Expression, format_expression
from idol.arrays.column import Column
from idol.arrays.integers import offsets_of
from idol.arrays.multisets import Multisets
from idol.language.emitter import (
    block_lines,
    declaration_lines,
    definition_lines,
    header_comments,
    listing_text,
    section_text,
)
from idol.model import CoreModel
from idol.support.errors import OutputError

_MOST_REPEATS = 10  # a larger count stays a multiple


def spelled_out(reactions: Reactions) -> Reactions:
    """The reactions with ``a + a`` for ``2*a``, as the dialect has it. They serve for writing only."""
    sides = reactions.sides
    repeats = np.where(sides.counts <= _MOST_REPEATS, sides.counts, 1)
    items = np.repeat(sides.items, repeats)
    counts = np.repeat(sides.counts // repeats, repeats)
    offsets = offsets_of(repeats)[sides.offsets]
    return replace(reactions, sides=Multisets(offsets, items, counts))


def legacy_text(model: CoreModel, reactions: Iterable[bytes]) -> Iterator[bytes]:
    """A ``begin CRN`` file with the given lines of reactions, for a model with safe names."""
    if model.symbols:
        raise OutputError("the legacy dialect has no symbolic parameters")
    return _legacy_sections(model, reactions)


def _legacy_sections(model: CoreModel, reactions: Iterable[bytes]) -> Iterator[bytes]:
    """The file in pieces. Its comments start with ``#``, and initial values and views have no ``=``."""
    names = model.variables
    yield f"{header_comments(model).replace('//', '#')}begin CRN\n".encode()
    yield section_text("parameters", definition_lines(model.parameters, model.true_names))
    yield section_text("species", declaration_lines(model, Column.filled("", len(names))))
    yield section_text("partition", block_lines(model))
    yield b" begin reactions\n"
    yield from reactions
    yield b" end reactions\n"
    values = zip(names, model.initial.map(_without_blanks).tolist(), strict=True)
    yield section_text("initialConcentrations", [f"{name} {value}" for name, value in values if value != "0"])
    views = definition_lines(model.views, model.true_names)
    yield section_text("views", [view.replace(" = ", " ", 1) for view in views])
    for piece in listing_text(model):
        yield piece.replace(b"//", b"#")
    yield b"end CRN\n"


def _without_blanks(value: Expression) -> str:
    return format_expression(value).replace(" ", "")
