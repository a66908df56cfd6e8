"""A model file as read, before its names are resolved. The grammar gives items; the scanner gives batches."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from idol.arrays import Ints
from idol.column import Column
from idol.expression import Expression
from idol.multisets import Multisets
from idol.source import Source


class Definition(NamedTuple):
    """A parameter, an equation or a view."""

    line: int
    name: str
    expression: Expression


class Declaration(NamedTuple):
    line: int
    name: str
    initial: Expression
    original_name: str


class Block(NamedTuple):
    line: int
    names: Sequence[str]


@dataclass(frozen=True)
class DeclarationBatch:
    lines: Ints
    names: Sequence[str]
    initial: Column[Expression]
    original_names: Sequence[str]


@dataclass(frozen=True)
class EquationBatch:
    """``heads`` and the items of ``monomials`` index ``names``. A row has terms or else a tree."""

    lines: Ints
    names: Sequence[str]
    heads: Ints
    term_counts: Ints
    monomials: Multisets
    coefficients: Column[Fraction]
    trees: Mapping[int, Expression]


@dataclass
class Section:
    kind: str
    line: int
    items: list[Any]
    batches: list[Any] = field(default_factory=list)


@dataclass(frozen=True)
class Draft:
    source: Source
    name: str
    is_bare: bool  # in the notation x' = ..., not ERODE's
    sections: Mapping[str, Section]
    commands: Sequence[str]

    def section(self, kind: str) -> Section:
        return self.sections.get(kind) or Section(kind, 0, [])
