"""What a reduction method provides. Each method is a module, and ``methods`` lists them."""

from typing import Protocol

from idol.model import Model
from reducer.engines.problem import Problem
from reducer.partition import Partition


class Equivalence(Protocol):
    NAME: str

    def problem(self, model: Model) -> Problem:
        """The method's definition, as a system whose BDE is the equivalence."""

    def start(self, model: Model, kind: str) -> Partition:
        """The partition to refine, for one of ``PRE_PARTITIONS``."""

    def quotient(self, model: Model, partition: Partition, sums: bool) -> Model:
        """The reduced model. ``sums`` asks for the blocks' sums, where the method has a choice."""


Method = Equivalence
