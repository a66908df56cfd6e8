"""Why a verification failed."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from idol.numbers import format_number
from reducer.derivatives import Derivative


@dataclass(frozen=True)
class Witness:
    """Two variables of one block that should agree, and the first's value minus the second's.

    ``kind`` says what differs:

    - ``"derivative"``: their derivatives, once every variable is replaced by its block's first member;
    - ``"quotient"``: the first's derivative as the original implies it, and the second's in the quotient;
    - ``"initial value"``: the first's as the original implies it, and the second's in the quotient.
    """

    kind: str
    variables: tuple[str, str]
    difference: str

    def __str__(self) -> str:
        first, second = self.variables
        if self.kind == "derivative":
            return f"{first} and {second} share a block, but {first}' - {second}' = {self.difference}"
        what = "derivative" if self.kind == "quotient" else self.kind
        return f"the {what} of {first}'s block minus that of the reduced {second} is {self.difference}, not 0"

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind, "variables": list(self.variables), "difference": self.difference}


def format_difference(first: Derivative, second: Derivative, names: Sequence[str]) -> str:
    terms = []
    for monomial in sorted(first.keys() | second.keys()):
        if value := first.get(monomial, 0) - second.get(monomial, 0):
            powers = Counter(monomial).items()
            factors = [names[each] if count == 1 else f"{names[each]}^{count}" for each, count in powers]
            if abs(value) != 1 or not factors:
                factors.insert(0, format_number(Fraction(abs(int(value.numerator)), int(value.denominator))))
            terms.append(("- " if value < 0 else "+ ") + "*".join(factors))
    text = " ".join(terms)
    return text[2:] if text.startswith("+") else f"-{text[2:]}"
