"""The formulas of BioNetGen's .net files."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, reduce
from typing import Any

from lark import Lark, Token, Tree, UnexpectedInput

from idol.algebra import expression as tree
from idol.algebra.expression import Expression
from idol.language.parser import grammar_of
from idol.support.errors import InputError, LimitError, quoted
from idol.support.numbers import ONE, parse_number
from translators.exchange import conditions

TIME = "time()"


@cache
def _lark() -> Lark:
    return Lark(grammar_of("translators.bionetgen"), parser="lalr")


def formula(text: str, look_up: Callable[[str], Expression]) -> Expression:
    if (number := parse_number(text)) is not None:
        return number
    if text.isidentifier():
        return look_up(text)
    try:
        return _built(_lark().parse(text), look_up)
    except UnexpectedInput:
        raise InputError(
            f"{quoted(text)} is not a formula, or needs brackets as in -(a^b) or (a^b)^c"
        ) from None
    except RecursionError:
        raise LimitError("the formula is past the nesting limit") from None


def _built(node: Any, look_up: Callable[[str], Expression]) -> Expression:
    if isinstance(node, Token):
        return formula(node, look_up)
    kind, children = node.data, node.children
    if kind == "call":
        return _called(
            children[0], [_built(each, look_up) for each in children[1:] if each is not None], look_up
        )
    while kind == "sum" and isinstance(children[0], Tree) and children[0].data == kind:  # ((a+b)+c)+d
        children = [*children[0].children, *children[1:]]
    if kind in ("negative", "opposite", "power"):
        parts = [_built(each, look_up) for each in children]
        if kind == "power":
            return tree.power(*parts)
        return (
            tree.negate(parts[0]) if kind == "negative" else conditions.negation(conditions.truth(parts[0]))
        )
    parts, signs = [_built(each, look_up) for each in children[::2]], [None, *children[1::2]]
    if kind == "sum":
        return tree.add(
            [tree.negate(part) if sign == "-" else part for sign, part in zip(signs, parts, strict=True)]
        )
    if kind == "product":
        return tree.multiply(
            [tree.invert(part) if sign == "/" else part for sign, part in zip(signs, parts, strict=True)]
        )
    if kind == "comparison":
        return conditions.comparison(str(signs[1]).replace("~", "!"), *parts)
    truths = list(map(conditions.truth, parts))
    return tree.multiply(truths) if kind == "conjunction" else conditions.any_of(truths)


def _called(name: str, arguments: list[Expression], look_up: Callable[[str], Expression]) -> Expression:
    if not arguments:
        return look_up(TIME if name == "time" else str(name))
    if name == "if" and len(arguments) == 3:
        return conditions.choice(conditions.truth(arguments[0]), *arguments[1:])
    if name in ("sum", "avg"):
        return tree.multiply([Fraction(1, len(arguments)) if name == "avg" else ONE, tree.add(arguments)])
    if name in ("min", "max"):
        return reduce(lambda first, second: tree.call(str(name), [first, second]), arguments)
    if name == "log2":
        return tree.multiply(
            [tree.checked_call("log", arguments), tree.invert(tree.call("log", [Fraction(2)]))]
        )
    if name in ("log", "var", "covar") or name.lower() == "tfun":  # log has had two bases
        raise InputError(f"lumpkit does not support BioNetGen's function {quoted(str(name))}")
    return tree.checked_call({"rint": "round", "sign": "signum"}.get(name, str(name)), arguments)
