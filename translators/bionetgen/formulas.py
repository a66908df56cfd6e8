"""Reading the formulas of BioNetGen's .net files."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction
from functools import cache, reduce
from typing import TYPE_CHECKING, Any

from idol.algebra import conditions
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Operation
from idol.algebra.functions import AND, CONDITIONS, OR
from idol.language.quick_parse import QuickParser
from idol.support.errors import InputError, LimitError, quoted
from idol.support.numbers import ONE, ZERO, parse_number

if TYPE_CHECKING:
    from lark import Lark

TIME = "time()"

Meanings = Mapping[str, Expression]

_ARITHMETIC = re.compile(r"(?:[\w.]++(?!\s*\()|[ +*/()-])+")  # with no call and no ^, as in ERODE


@cache
def _lark() -> Lark:
    from idol.language.parser import grammar_of, lalr_parser

    return lalr_parser("bionetgen", grammar_of("translators.bionetgen"))


def formula(text: str, meanings: Meanings) -> Expression:
    """The formula's tree, with each name replaced by its meaning."""
    if (number := parse_number(text)) is not None:
        return number
    if text.isidentifier():
        return meanings[text]
    if _ARITHMETIC.fullmatch(text) and "**" not in text and (plain := QuickParser().parse(text)) is not None:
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
    if isinstance(node, str):
        return formula(str(node), meanings)
    kind, children = node.data, node.children
    if kind == "call":
        return _called(
            children[0], [_built(each, meanings) for each in children[1:] if each is not None], meanings
        )
    while kind == "sum" and getattr(children[0], "data", None) == kind:  # ((a+b)+c)+d
        children = [*children[0].children, *children[1:]]
    if kind in ("negative", "opposite", "power"):
        parts = [_built(each, meanings) for each in children]
        if kind == "power":
            return tree.power(*parts)
        return tree.negate(parts[0]) if kind == "negative" else conditions.negation(parts[0])
    parts, signs = [_built(each, meanings) for each in children[::2]], [None, *children[1::2]]
    if kind == "sum":
        return tree.add(
            [tree.negate(part) if sign == "-" else part for sign, part in zip(signs, parts, strict=True)]
        )
    if kind == "product":
        return tree.multiply(
            [tree.invert(part) if sign == "/" else part for sign, part in zip(signs, parts, strict=True)]
        )
    if kind == "comparison":
        return _compared(str(signs[1]).replace("~", "!").replace("==", "="), *parts)
    return conditions.connected(AND if kind == "conjunction" else OR, parts)


def _compared(operator: str, left: Expression, right: Expression) -> Expression:
    if (operator, right) == ("=", ZERO) and type(left) is Operation and left.operator in CONDITIONS:
        return conditions.negation(left)  # as it is written, since BioNetGen's solvers lack '!'
    return conditions.comparison(operator, left, right)


def _called(name: str, arguments: list[Expression], meanings: Meanings) -> Expression:
    if not arguments:
        return meanings[TIME if name == "time" else str(name)]
    if name == "if" and len(arguments) == 3:
        return conditions.choice(*arguments)
    if name in ("sum", "avg"):
        return tree.multiply([Fraction(1, len(arguments)) if name == "avg" else ONE, tree.add(arguments)])
    if name in ("min", "max"):
        return reduce(lambda first, second: tree.call(str(name), [first, second]), arguments)
    if name in ("asinh", "acosh", "atanh") and len(arguments) == 1:
        return tree.call(str(name), arguments)
    if (
        name == "rint"
        and len(arguments) == 1
        and tree.operands_of(arguments[0], tree.SUM)[-1:] == (-ONE / 2,)
    ):
        return tree.call("floor", [tree.add(tree.operands_of(arguments[0], tree.SUM)[:-1])])
    if name == "log2":
        return tree.multiply(
            [tree.checked_call("log", arguments), tree.invert(tree.call("log", [Fraction(2)]))]
        )
    if name in ("log", "var", "covar", "mratio") or name.lower() == "tfun":  # log has had two bases
        raise InputError(f"lumpkit does not support BioNetGen's function {quoted(str(name))}")
    return tree.checked_call({"rint": "round", "sign": "signum"}.get(name, str(name)), arguments)
