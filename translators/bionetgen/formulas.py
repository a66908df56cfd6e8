"""Reading the formulas of BioNetGen's .net files."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache, partial, reduce
from typing import TYPE_CHECKING, Any

from idol.algebra import conditions
from idol.algebra import expression as tree
from idol.algebra.expression import Expression
from idol.algebra.functions import AND, INVERSE_HYPERBOLIC, OR
from idol.algebra.rewrites import call
from idol.language.quick_parse import QuickParser
from idol.support.errors import InputError, LimitError, quoted
from idol.support.numbers import ONE, ZERO, parse_number

if TYPE_CHECKING:
    from lark import Lark

TIME = "time()"

Meanings = Mapping[str, Expression]

_ARITHMETIC = re.compile(r"(?:[\w.]++(?!\s*\()|[ +*/()-])+")  # with no call and no ^, as in ERODE
_OUR_COMPARISONS = {"==": "=", "~=": "!="}
_OUR_FUNCTIONS = {"rint": "round", "sign": "signum"}
_UNSUPPORTED = ("log", "var", "covar", "mratio")  # log has had two bases


@cache
def _lark() -> Lark:
    from idol.language.parser import grammar_of, lalr_parser

    return lalr_parser("bionetgen", grammar_of("translators.bionetgen"))


def formula(text: str, meanings: Meanings) -> Expression:
    """The formula's tree, with each name replaced by its meaning."""
    number = parse_number(text)
    if number is not None:
        return number
    if text.isidentifier():
        return meanings[text]
    if _ARITHMETIC.fullmatch(text) and "**" not in text:
        plain = QuickParser().parse(text)
        if plain is not None:
            return tree.substitute(plain, meanings)
    from lark import UnexpectedInput  # most networks need no parser

    try:
        return _built(_lark().parse(text), meanings)
    except UnexpectedInput:
        raise InputError(
            f"{quoted(text)} is not a formula, or needs brackets as in -(a^b) or (a^b)^c"
        ) from None
    except RecursionError:
        raise LimitError("the formula is past the nesting limit") from None


def _built(node: Any, meanings: Meanings) -> Expression:
    """The tree for a node of the grammar. An operator's node holds operands and signs in turn."""
    if isinstance(node, str):
        return formula(str(node), meanings)
    kind = node.data
    children = node.children
    if kind == "call":
        name, *arguments = children
        return _called(
            str(name), [_built(each, meanings) for each in arguments if each is not None], meanings
        )
    if kind == "negative":
        return tree.negate(_built(children[0], meanings))
    if kind == "opposite":
        return conditions.negation(_built(children[0], meanings))
    if kind == "power":
        return tree.power(*[_built(each, meanings) for each in children])
    while kind == "sum" and getattr(children[0], "data", None) == "sum":  # ((a+b)+c)+d
        children = [*children[0].children, *children[1:]]
    operands = [_built(each, meanings) for each in children[::2]]
    signs = [str(each) for each in children[1::2]]
    if kind == "sum":
        return tree.add(_inverted_after("-", tree.negate, signs, operands))
    if kind == "product":
        return tree.multiply(_inverted_after("/", tree.invert, signs, operands))
    if kind == "comparison":
        return _compared(signs[0], *operands)
    if kind == "conjunction":
        return conditions.connected(AND, operands)
    return conditions.connected(OR, operands)


def _inverted_after(
    inverse_sign: str,
    invert: Callable[[Expression], Expression],
    signs: list[str],
    operands: list[Expression],
) -> list[Expression]:
    """The operands, with each one that follows the inverse sign inverted."""
    found = [operands[0]]
    for sign, operand in zip(signs, operands[1:], strict=True):
        if sign == inverse_sign:
            operand = invert(operand)
        found.append(operand)
    return found


def _compared(sign: str, left: Expression, right: Expression) -> Expression:
    if sign == "==" and right == ZERO and conditions.is_condition(left):
        return conditions.negation(left)  # as it is written, since BioNetGen's solvers lack '!'
    return conditions.comparison(_OUR_COMPARISONS.get(sign, sign), left, right)


def _called(name: str, arguments: list[Expression], meanings: Meanings) -> Expression:
    if not arguments:
        if name == "time":
            return meanings[TIME]
        return meanings[name]
    if name == "if" and len(arguments) == 3:
        return conditions.choice(*arguments)
    if name == "sum":
        return tree.add(arguments)
    if name == "avg":
        return tree.multiply([Fraction(1, len(arguments)), tree.add(arguments)])
    if name in ("min", "max"):
        return reduce(partial(call, name), arguments)
    if name in INVERSE_HYPERBOLIC and len(arguments) == 1:
        return tree.call(name, arguments)
    if name == "rint" and len(arguments) == 1:
        terms = tree.operands_of(arguments[0], tree.SUM)
        if terms and terms[-1] == -ONE / 2:  # as floor is written
            return call("floor", tree.add(terms[:-1]))
    if name == "log2":
        return tree.multiply([tree.checked_call("log", arguments), tree.invert(call("log", Fraction(2)))])
    if name in _UNSUPPORTED or name.lower() == "tfun":
        raise InputError(f"lumpkit does not support BioNetGen's function {quoted(name)}")
    return tree.checked_call(_OUR_FUNCTIONS.get(name, name), arguments)
