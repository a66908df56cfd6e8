"""A fast reader for ordinary expressions. It builds the grammar's trees, and leaves it all else."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.support.errors import InputError
from idol.support.limits import MAX_BRACKET_DEPTH
from idol.support.numbers import parse_number

_TOKEN = re.compile(
    r"[A-Za-z_][A-Za-z0-9_]*|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?[A-Za-z_.]?|\*\*|[^ \t]"
)
_END = ""


@dataclass(slots=True)
class _Sum:
    """What has been read inside one pair of brackets."""

    function: str = ""
    arguments: list[Expression] = field(default_factory=list)
    terms: list[Expression] = field(default_factory=list)
    factors: list[Expression] = field(default_factory=list)
    subtracts: bool = False
    divides: bool = False
    signs: int = 0  # minus signs before the operand that comes next
    base: Expression | None = None  # of the power whose exponent comes next


class QuickParser:
    """A parser of single expressions that remembers names and numbers, which a large model repeats."""

    def __init__(self) -> None:
        self._leaves: dict[str, Expression] = {}

    def parse(self, text: str) -> Expression | None:
        """The tree; None if the text is no expression, or if the user must be told something about it."""
        try:
            return self._parse([*_TOKEN.findall(text), _END, _END])
        except InputError:
            return None

    def _leaf(self, token: str) -> Expression | None:
        leaf = Name(token) if token.isidentifier() and token.isascii() else parse_number(token)
        if leaf is not None:
            self._leaves[token] = leaf
        return leaf

    def _parse(self, tokens: list[str]) -> Expression | None:
        outer: list[_Sum] = []
        current, at, leaves = _Sum(), 0, self._leaves
        while len(outer) <= MAX_BRACKET_DEPTH:
            token = tokens[at]
            at += 1
            if token in ("+", "-"):
                current.signs += token == "-"
                continue
            if token == "(" or (tokens[at] == "(" and token.isidentifier()):
                outer.append(current)
                current = _Sum() if token == "(" else _Sum(token)
                at += token != "("
                continue
            value = leaves.get(token)
            if value is None and (value := self._leaf(token)) is None:
                return None
            while True:  # once for the operand, and once more for each bracket that it closes
                token = tokens[at]
                at += 1
                if token in ("^", "**"):
                    if current.signs or current.base is not None:  # the grammar warns of -a^b and a^b^c
                        return None
                    current.base = value
                    break
                _add_factor(current, value)
                current.divides = token == "/"
                if token in ("*", "/"):
                    break
                _add_term(current)
                while token == ")" and outer and tokens[at] in ("+", "-") and _goes_on(outer[-1], current):
                    # ERODE writes ((a+b)+c)+d, and building each inner sum would take quadratic time.
                    outer[-1].terms = current.terms
                    current, token = outer.pop(), tokens[at]
                    at += 1
                current.subtracts = token == "-"
                if token in ("+", "-"):
                    break
                value = current.terms[0] if len(current.terms) == 1 else tree.add(current.terms)
                if token == "," and current.function:
                    current.arguments.append(value)
                    current.terms = []
                    break
                if token != ")" or not outer:
                    return value if token == _END and not outer else None
                if current.function:
                    value = tree.checked_call(current.function, [*current.arguments, value])
                current = outer.pop()
        return None


def _add_factor(current: _Sum, value: Expression) -> None:
    while current.signs:
        value = tree.negate(value)
        current.signs -= 1
    if current.base is not None:
        value, current.base = tree.power(current.base, value), None
    current.factors.append(tree.invert(value) if current.divides else value)


def _add_term(current: _Sum) -> None:
    term = current.factors[0] if len(current.factors) == 1 else tree.multiply(current.factors)
    current.terms.append(tree.negate(term) if current.subtracts else term)
    current.factors = []


def _goes_on(outer: _Sum, inner: _Sum) -> bool:
    """Whether the inner sum is just the start of the outer one. One of numbers alone is folded first."""
    is_untouched = not (outer.terms or outer.factors or outer.signs) and outer.base is None
    return is_untouched and not inner.function and not all(isinstance(each, Fraction) for each in inner.terms)
