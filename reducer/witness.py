"""Why a verification failed."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import Any

from idol import expression as tree
from idol.expression import Name, format_expression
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
            factors = [
                tree.power(Name(names[each]), Fraction(len(list(run)))) for each, run in groupby(monomial)
            ]
            terms.append(tree.term(Fraction(int(value.numerator), int(value.denominator)), factors))
    return format_expression(tree.add(terms))
