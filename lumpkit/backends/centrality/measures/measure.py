"""What a measure declares. The command line reads this for ``--help``, so it must not import numpy."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from pkgutil import resolve_name
from typing import Any

DIAGONAL_METHODS = ("auto", "dense", "krylov", "quadrature", "arnoldi", "hutchinson", "hadamard")


class MeasureFamily(Enum):
    """What a measure's function takes and gives. A is the supra-adjacency matrix."""

    MATRIX = auto()  # (Lumped, WalkInputs) -> a WalkOutcome for each value of a sweep. The matrix is A.
    RANDOM_WALK = auto()  # the same, but the matrix is (D^-1 A)', and there are restarts
    DIAGONAL = auto()  # (alpha or beta, spectral radius) -> the MatrixFunction f, for the diagonal of f(A)
    MULTIPLEX = auto()  # (Multiplex, list of IterationSettings) -> the Scores for each


class QuotientKind(Enum):
    MATRIX_BDE = auto()  # the BDE of x' = Ax
    RANDOM_WALK_BDE = auto()  # the BDE of (D^-1 A)' that keeps unequal shares of the restarts apart
    TWINS = auto()  # no BDE: only pairs that a symmetry swaps are merged
    MULTIPLEX_BDE = auto()  # the BDE of Definition 7 that keeps nodes and layers apart


# The quotient that each family's job can build.
_QUOTIENTS = {
    MeasureFamily.MATRIX: QuotientKind.MATRIX_BDE,
    MeasureFamily.RANDOM_WALK: QuotientKind.RANDOM_WALK_BDE,
    MeasureFamily.DIAGONAL: QuotientKind.TWINS,
    MeasureFamily.MULTIPLEX: QuotientKind.MULTIPLEX_BDE,
}


@dataclass(frozen=True, kw_only=True)
class Measure:
    """A centrality. A property that a measure does not declare is one that it lacks."""

    name: str  # as users type it
    title: str  # as plots print it
    family: MeasureFamily
    function: str  # "module:name", imported on first use
    options: tuple[str, ...] = ()  # besides epsilon, which follows from ``preserved_by``
    preserved_by: QuotientKind | None = None  # without one, it is always computed on the original
    scores_isolated_nodes_zero: bool = False
    remedy: str | None = None  # what a user can do if the scores fail their check

    @property
    def heading(self) -> str:
        """Its title in reports, which spell the name as users type it."""
        return f"{self.name} centrality"

    @property
    def may_reduce(self) -> bool:
        """Whether the quotient that its family builds preserves it."""
        return self.preserved_by is _QUOTIENTS[self.family]

    def takes(self, option: str) -> bool:
        if option == "epsilon":  # only a BDE has an approximate form
            return self.may_reduce and self.preserved_by is not QuotientKind.TWINS
        return option in self.options

    def load_function(self) -> Callable[..., Any]:
        function: Callable[..., Any] = resolve_name(self.function)
        return function
