"""What a reduction method is given, and what it provides. ``methods`` lists them."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

from idol.algebra.expression import Expression
from idol.model import CoreModel
from idol.support.stopwatch import Stopwatch
from reducer.engines.problem import Problem
from reducer.partition import Partition
from reducer.subspaces.forms import Forms


@dataclass(frozen=True)
class Request:
    """The options of ``lumpkit.reduce`` that a method heeds."""

    kept: Sequence[str] = ()  # the views that must stay computable
    pre_partition: str = "auto"
    engine: str = "auto"
    sums: bool = False
    epsilons: Sequence[Fraction] = ()

    @property
    def epsilon(self) -> Fraction:
        """The one for which the quotient is built; 0 is exact."""
        return self.epsilons[0] if self.epsilons else Fraction(0)


class Lumping(Protocol):
    """What a method found: new variables y = L x that obey equations of their own."""

    is_backward: bool  # whether it holds only where the members of each block start equal
    engine: str
    initial_size: int  # the number of blocks or forms that the search began with
    doubt: str | None  # why a smaller one may exist
    symbols: Sequence[str]  # the parameters for all of whose values it was sought
    sizes: Sequence[int]  # for each epsilon of the request

    @property
    def partition(self) -> Partition | None:
        """The blocks, if it has any."""

    def __len__(self) -> int: ...

    def forms(self) -> Forms:
        """The matrix L."""

    def names(self) -> list[str]:
        """The names of the new variables."""

    def demands(self, general: CoreModel) -> Iterable[Expression]:
        """What must be 0 for it to hold in ``general``: the same model, with a symbol for each parameter."""

    def quotient(self, fixed: Collection[str]) -> CoreModel:
        """The reduced model, for all values of the parameters that are not ``fixed``."""


Method = Callable[[CoreModel, Request, Stopwatch], Lumping]


class Equivalence(Protocol):
    """A module that defines a kind of partition. ``refinement`` makes a method of it."""

    NAME: str

    def problem(self, model: CoreModel) -> Problem:
        """The definition, as a system whose BDE is the equivalence."""

    def start(self, model: CoreModel, kind: str) -> Partition:
        """The partition to refine, for one of ``PRE_PARTITIONS``."""

    def quotient(self, model: CoreModel, partition: Partition, sums: bool) -> CoreModel:
        """The reduced model. ``sums`` asks for the blocks' sums, where the method has a choice."""
