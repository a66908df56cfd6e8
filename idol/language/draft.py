"""One model of a file as read, before its names are resolved. The scanner gives batches of items."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from idol.algebra.expression import Expression
from idol.arrays.column import Column
from idol.arrays.integers import Ints
from idol.arrays.multisets import Multisets
from idol.support.numbers import ONE, ZERO
from idol.support.source import Source


class Command(NamedTuple):
    line: int
    name: str
    arguments: str  # the text between its brackets, less comments
    replaces: bool  # whether it starts with ``this=``


class Symbol(NamedTuple):
    """A parameter without a value."""

    line: int
    name: str


class Definition(NamedTuple):
    """A parameter, an equation or a view."""

    line: int
    name: str
    expression: Expression


class Declaration(NamedTuple):
    """A variable as an init section gives it."""

    line: int
    name: str
    initial: Expression
    original_name: str


class DraftBlock(NamedTuple):
    """A block of the partition section."""

    line: int
    names: Sequence[str]


@dataclass(frozen=True)
class DeclarationBatch:
    """Many declarations, with a sequence for each of their fields."""

    lines: Ints
    names: Sequence[str]
    initial: Column[Expression]
    original_names: Sequence[str]


@dataclass(frozen=True)
class EquationBatch:
    """Many equations, each with terms or else a tree. ``heads`` and ``monomials`` index ``names``."""

    lines: Ints
    names: Sequence[str]
    heads: Ints
    term_counts: Ints
    monomials: Multisets
    coefficients: Column[Fraction]
    trees: Mapping[int, Expression]


@dataclass
class Section:
    """A section of a model. Lark gave its ``items``, and the scanner its ``batches``."""

    kind: str
    line: int
    items: list[Any]
    batches: list[Any] = field(default_factory=list)


@dataclass(frozen=True)
class Draft:
    source: Source
    name: str
    line: int
    is_bare: bool  # in the notation x' = ..., not ERODE's
    sections: Mapping[str, Section]
    commands: Sequence[Command]
    lines: range  # its part of the file, with the comments before it
    stand_ins: Mapping[str, str] = field(default_factory=dict)  # the true text of names that no grammar takes

    @property
    def has_dynamics(self) -> bool:
        return "ODE" in self.sections or "reactions" in self.sections

    @property
    def default_initial(self) -> Fraction:
        """The initial value of a variable that is not declared."""
        if self.is_bare:
            return ONE
        return ZERO

    def section(self, kind: str) -> Section:
        """The section of this kind; an empty one if the model has none."""
        return self.sections.get(kind) or Section(kind, 0, [])
