"""A fast reader for ordinary expressions. It builds the grammar's trees, and leaves it all else."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.support.errors import InputError
from idol.support.limits import MAX_BRACKET_DEPTH
from idol.support.numbers import parse_number

_NAME = r"[A-Za-z_][A-Za-z0-9_]*"
# A letter or a point right after a number is taken into it, so that "2x" is no number followed by a name.
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?[A-Za-z_.]?"
_TOKEN = re.compile(rf"{_NAME}|{_NUMBER}|\*\*|[^ \t]")
_END = ""


@dataclass(slots=True)
class _Sum:
    """What has been read inside one pair of brackets."""

    function: str = ""  # whose brackets these are, if any
    arguments: list[Expression] = field(default_factory=list)  # those before the last comma
    terms: list[Expression] = field(default_factory=list)
    factors: list[Expression] = field(default_factory=list)  # of the term at hand
    subtracts: bool = False  # the term at hand
    divides: bool = False  # by the factor at hand
    signs: int = 0  # minus signs before the operand that comes next
    base: Expression | None = None  # of the power whose exponent comes next


class QuickParser:
    """A parser of single expressions that remembers names and numbers, which a large model repeats."""

    def __init__(self) -> None:
        self._leaves: dict[str, Expression] = {}

    def parse(self, text: str) -> Expression | None:
        """The tree; None if the text is no expression, or if the user must be told something about it."""
        try:
            return self._parse([*_TOKEN.findall(text), _END, _END])  # the parser looks one token ahead
        except InputError:
            return None

    def _new_leaf(self, token: str) -> Expression | None:
        leaf: Expression | None
        if token.isidentifier() and token.isascii():
            leaf = Name(token)
        else:
            leaf = parse_number(token)
        if leaf is not None:
            self._leaves[token] = leaf
        return leaf

    def _parse(self, tokens: list[str]) -> Expression | None:
        """Reads an operand and then the operator after it, over and over.

        Brackets nest too deeply for recursion, so ``outer`` is a stack of the sums that are still open.
        An operator ends all that binds more tightly: first the factor, then the term, and then the sum.
        """
        outer: list[_Sum] = []
        current = _Sum()
        leaves = self._leaves
        at = 0
        while len(outer) <= MAX_BRACKET_DEPTH:
            token = tokens[at]
            at += 1

            # Signs and opening brackets may come before the operand.
            if token in ("+", "-"):
                if token == "-":
                    current.signs += 1
                continue
            if token == "(":
                outer.append(current)
                current = _Sum()
                continue
            if tokens[at] == "(" and token.isidentifier():
                outer.append(current)
                current = _Sum(function=token)
                at += 1
                continue

            value = leaves.get(token)
            if value is None:
                value = self._new_leaf(token)
                if value is None:
                    return None

            while True:  # once for the operand, and once more for each bracket that it closes
                token = tokens[at]
                at += 1
                if token in ("^", "**"):
                    if current.signs or current.base is not None:  # the grammar warns of -a^b and a^b^c
                        return None
                    current.base = value
                    break

                _end_factor(current, value)
                current.divides = token == "/"
                if token in ("*", "/"):
                    break

                _end_term(current)
                # ERODE writes ((a+b)+c)+d, and building each inner sum would take quadratic time.
                while token == ")" and outer and tokens[at] in ("+", "-") and _goes_on(outer[-1], current):
                    outer[-1].terms = current.terms
                    current = outer.pop()
                    token = tokens[at]
                    at += 1
                current.subtracts = token == "-"
                if token in ("+", "-"):
                    break

                # The sum ends here, at a comma, at the end of the text or at a closing bracket.
                if len(current.terms) == 1:
                    value = current.terms[0]
                else:
                    value = tree.add(current.terms)
                if token == "," and current.function:
                    current.arguments.append(value)
                    current.terms = []
                    break
                if token == _END and not outer:
                    return value
                if token != ")" or not outer:
                    return None
                if current.function:
                    value = tree.checked_call(current.function, [*current.arguments, value])
                current = outer.pop()
        return None


def _end_factor(current: _Sum, value: Expression) -> None:
    while current.signs:
        value = tree.negate(value)
        current.signs -= 1
    if current.base is not None:
        value = tree.power(current.base, value)
        current.base = None
    if current.divides:
        value = tree.invert(value)
    current.factors.append(value)


def _end_term(current: _Sum) -> None:
    if len(current.factors) == 1:
        term = current.factors[0]
    else:
        term = tree.multiply(current.factors)
    if current.subtracts:
        term = tree.negate(term)
    current.terms.append(term)
    current.factors = []


def _goes_on(outer: _Sum, inner: _Sum) -> bool:
    """Whether the inner sum is just the start of the outer one. One of numbers alone is folded first."""
    has_begun = outer.terms or outer.factors or outer.signs or outer.base is not None
    if has_begun or inner.function:
        return False
    return not all(isinstance(term, Fraction) for term in inner.terms)
