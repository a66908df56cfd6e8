"""Parsing a constraints section."""

import re
from functools import cache
from typing import Any

from lark import Lark, Token, UnexpectedInput

from idol.algebra import expression as tree
from idol.algebra.constraints import AND, IMPLIES, NOT, OR
from idol.algebra.expression import Expression, Name
from idol.language.builder import Builder, at_token
from idol.support.errors import InputError

_BEGIN_OR_END = re.compile(r"^begin\s+constraints|end\s+constraints$")


class _ConditionBuilder(Builder):
    def conditions(self, children: list[Expression]) -> list[Expression]:
        """The conditions, with each conjunction among them taken apart."""
        parts: list[Expression] = []
        for child in children:
            parts += tree.operands_of(child, AND) or [child]
        return parts

    def conjunction(self, children: list[Expression]) -> Expression:
        if len(children) == 1:
            return children[0]
        return tree.call(AND, self.conditions(children))

    def disjunction(self, children: list[Expression]) -> Expression:
        return tree.call(OR, children)

    def implication(self, children: list[Expression]) -> Expression:
        return tree.call(IMPLIES, children)

    def negation(self, children: list[Expression]) -> Expression:
        return tree.call(NOT, children)

    def comparison(self, children: list[Any]) -> Any:
        name, operator, value = children
        return at_token(name, tree.call, str(operator), [Name(str(name)), value])

    def truth(self, children: list[Token]) -> Expression:
        return tree.call(str(children[0]), [])


@cache
def _lark(grammar: str) -> Lark:
    return Lark(grammar, parser="lalr", transformer=_ConditionBuilder(), start="conditions")


def parse_conditions(grammar: str, section: Token) -> list[Any]:
    """The conditions that must all hold. ``section`` is its whole text."""
    # Every line end is kept, and those before the section are added, so that errors name the file's lines.
    first_line = section.line or 1
    body = _BEGIN_OR_END.sub(_line_ends, section)
    text = "\n" * (first_line - 1) + body
    try:
        conditions: Any = _lark(grammar).parse(text)
    except UnexpectedInput as error:
        message = "a constraint has the form 'symbol < expression', joined by and, or, implies and !"
        raise InputError(message, line=max(error.line, first_line)) from None
    except InputError as error:
        error.line = error.line or section.line
        raise
    return list(conditions)


def _line_ends(match: re.Match[str]) -> str:
    return "\n" * match[0].count("\n")
