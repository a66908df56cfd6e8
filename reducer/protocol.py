"""What the search of a reduction method is given, and what it provides. ``methods`` lists the searches."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

from idol.algebra.expression import Expression
from idol.methods import Method
from idol.model import CoreModel, Form
from idol.support.stopwatch import Stopwatch
from reducer.engines.problem import Problem
from reducer.partition import Partition
from reducer.subspaces.forms import Forms


@dataclass(frozen=True, kw_only=True)
class Request:
    """How to reduce a model. The fields are options of ``lumpkit.reduce``."""

    method: Method
    kept: Sequence[str] = ()  # the views that must stay computable
    pre_partition: str = "auto"
    engine: str = "auto"
    sums: bool = False
    symbolic_parameters: bool = False
    epsilons: Sequence[Fraction] = ()
    form: Form | None = None

    @property
    def epsilon(self) -> Fraction:
        """The one for which the quotient is built; 0 is exact."""
        if not self.epsilons:
            return Fraction(0)
        return self.epsilons[0]


class Lumping(Protocol):
    """What a search found: new variables y = L x that obey equations of their own."""

    engine: str
    initial_size: int  # the number of blocks or forms that the search began with
    doubt: str | None  # why a smaller one may exist
    symbols: Sequence[str]  # the parameters for all of whose values it was sought
    sizes: Sequence[int]  # for each epsilon of the request

    @property
    def method(self) -> Method:
        """The method whose definition it meets."""

    @property
    def is_backward(self) -> bool: ...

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


Search = Callable[[CoreModel, Request, Stopwatch], Lumping]


@dataclass(frozen=True, kw_only=True)
class Equivalence:
    """A kind of partition. ``refinement.refine`` makes a search of it.

    ``problem`` states the definition, as a system whose BDE is the equivalence. ``start`` gives the partition
    to refine, for one of ``PRE_PARTITIONS``. ``quotient`` builds the reduced model; its last argument asks
    for the blocks' sums, where the method has a choice.
    """

    problem: Callable[[CoreModel], Problem]
    start: Callable[[CoreModel, str], Partition]
    quotient: Callable[[CoreModel, Partition, Method, bool], CoreModel]
