"""Why a verification failed."""

from dataclasses import dataclass
from typing import Any

_SENTENCES = {
    "derivative": "{0} and {1} share a block, but {0}' - {1}' = {difference}",
    "forward": "{0} and {1} share a block, but the summed derivative F of {context} has "
    "dF/d{0} - dF/d{1} = {difference}",
    "rate": "{0} and {1} share a block, but their total rates {context} differ by {difference}",
    "algebraic": "only one of {0} and {1} is algebraic",
    "quotient": "the derivative of {0}'s block minus that of the reduced {1} is {difference}, not 0",
    "quotient rate": "the total rate of {0} {context} minus that of the reduced {1} is {difference}, not 0",
    "initial value": "the initial value of {0}'s block minus that of the reduced {1} is {difference}, not 0",
}


@dataclass(frozen=True)
class Witness:
    """Two variables that should agree, and the first's value minus the second's.

    ``kind`` says what differs. For two variables of one block:

    - ``"derivative"``: their derivatives, once every variable is replaced by its block's first member;
    - ``"forward"``: the partial derivatives, by each, of the summed right-hand side that ``context`` names;
    - ``"rate"``: their total rates with the other reactants and into the products that ``context`` names;
    - ``"algebraic"``: only one is algebraic; there is no ``difference``.

    For a variable of the original, and the one for its block in the reduced model:

    - ``"quotient"``, ``"quotient rate"``, ``"initial value"``: the derivative, a total rate or the initial
      value that the original implies, and the one in the reduced model.
    """

    kind: str
    variables: tuple[str, str]
    difference: str
    context: str = ""

    def __str__(self) -> str:
        return _SENTENCES[self.kind].format(*self.variables, difference=self.difference, context=self.context)

    def to_json(self) -> dict[str, Any]:
        shown = {"kind": self.kind, "variables": list(self.variables), "difference": self.difference}
        return shown | {"context": self.context} if self.context else shown
