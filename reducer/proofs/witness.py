"""Why a verification failed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from idol.algebra.expression import Expression
from idol.support.errors import listed, shortened
from reducer.proofs.methods import DEFINITIONS

_SHARED = "{0} and {1} share a block, but "
_NOT_ZERO = " is {difference}, not 0"
_FLAWS_OF_ANY_PARTITION = {
    "algebraic": "only one of {0} and {1} is algebraic",
    "event": _SHARED + "after {context} they differ by {difference}",
    "forward event": (
        _SHARED + "{context} changes by {difference} when members share their block's sum evenly"
    ),
}
_FLAWS_OF_REDUCED_MODEL = {
    "quotient": "the derivative of {0}'s block minus that of the reduced {1}" + _NOT_ZERO,
    "quotient rate": "the total rate of {0} {context} minus that of the reduced {1}" + _NOT_ZERO,
    "initial value": "the initial value of {0}'s block minus that of the reduced {1}" + _NOT_ZERO,
    "form derivative": "the derivative of {0} minus that of the reduced {1}" + _NOT_ZERO,
    "form initial value": "the initial value of {0} minus that of the reduced {1}" + _NOT_ZERO,
    "start": "{0} and {1} must start equal, but differ by {difference}",
    "view": "the view {0} minus the reduced view {1}" + _NOT_ZERO,
    "parameter": "the parameter {0} minus the reduced parameter {1}" + _NOT_ZERO,
    "quotient event": "{context} in the event {0} minus that in the reduced event {1}" + _NOT_ZERO,
    "event setting": "the event {0} and the reduced event {1} differ in {context}",
}
_LONGEST_NAME = 100


def partition_flaws() -> dict[str, str]:
    """The sentence for each kind of witness against a partition, and not against its reduced model."""
    flaws = dict(_FLAWS_OF_ANY_PARTITION)
    for definition in DEFINITIONS.values():
        if definition is not None:
            flaws[definition.witness_kind] = _SHARED + definition.flaw
    return flaws


class Undecided(Exception):
    """Neither a proof nor a counterexample was found."""


class Refuted(Exception):
    """A claim is false, as ``witness`` shows."""

    def __init__(self, witness: "Witness") -> None:
        super().__init__(witness)
        self.witness = witness


@dataclass(frozen=True)
class Witness:
    """Two things that should agree, named in ``variables``, and the first's value minus the second's.

    ``kind`` says what differs. For two variables of one block:

    - ``"derivative"``: their derivatives, once every variable is replaced by its block's first member;
    - ``"forward"``: the partial derivatives, by each, of the summed right-hand side that ``context`` names;
    - ``"rate"``: their total rates with the other reactants and into the products that ``context`` names;
    - ``"algebraic"``: only one is algebraic; there is no ``difference``;
    - ``"event"``: their values after the event that ``context`` names;
    - ``"forward event"``: a part of an event, which ``context`` names, depends on more than the block sums;
    - ``"start"``: their initial values.

    For a part of the original, and the one for it in the reduced model:

    - ``"quotient"``, ``"quotient rate"``, ``"initial value"``: a block's derivative, total rate or start;
    - ``"form derivative"``, ``"form initial value"``: the same for a form of a linear lumping;
    - ``"view"``, ``"parameter"``: their values;
    - ``"quotient event"``, ``"event setting"``: the part of two events that ``context`` names.

    With ``parameters``, the two agree for the values in the files, but not for all values of these
    parameters, which the reduced file calls free. A long ``difference`` is shortened.
    """

    kind: str
    variables: tuple[str, str]
    difference: str
    context: str = ""
    parameters: tuple[str, ...] = ()
    _tree: Expression | None = field(default=None, compare=False, repr=False)
    _symbols: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)

    def __str__(self) -> str:
        names = (shortened(name, _LONGEST_NAME) for name in self.variables)
        sentences = partition_flaws() | _FLAWS_OF_REDUCED_MODEL
        sentence = sentences[self.kind].format(*names, difference=self.difference, context=self.context)
        if not self.parameters:
            return sentence
        return f"the reduced file calls {listed(self.parameters)} free, and then {sentence}"

    def to_sympy(self) -> Any:
        """The difference as a sympy expression, or None for the kinds that have none.

        It is not shortened as the text is. But a symbol such as ``<long 1>`` stands for a function's argument
        of over 100 parts that is no parameter, and ``<more>`` for all terms after the first 10,000.
        """
        from idol.algebra.to_sympy import to_sympy

        if self._tree is None:
            return None
        return to_sympy(self._tree, self._symbols)

    def to_json(self) -> dict[str, Any]:
        shown = {"kind": self.kind, "variables": list(self.variables), "difference": self.difference}
        if self.context:
            shown["context"] = self.context
        if self.parameters:
            shown["parameters"] = list(self.parameters)
        return shown
