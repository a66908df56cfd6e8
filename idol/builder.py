"""Callbacks that turn the rules of grammar.lark into expression trees and draft items."""

import re
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, NamedTuple

from lark import Token, Transformer

from idol import expression as tree
from idol.draft import Block, Declaration, Definition, Section
from idol.errors import InputError, quoted
from idol.expression import Expression, Name
from idol.numbers import ZERO, parse_number

_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")


class Reading(NamedTuple):
    """The state of one parse; the builder itself is shared."""

    text: str
    warnings: list[tuple[int, str]]


reading: ContextVar[Reading] = ContextVar("reading")


class File(NamedTuple):
    name: str
    is_bare: bool
    parts: list[Section | str]  # sections, and the names of commands


def line_of(token: Token) -> int:
    return token.line or 0


def _at(token: Token, build: Callable[..., Any], *operands: object) -> Any:
    try:
        return build(*operands)
    except InputError as error:
        error.line = token.line
        raise


def section_rule(kind: str) -> Callable[[object, list[Any]], Section]:
    return lambda _, children: Section(kind, line_of(children[0]), children[1:])


class Builder(Transformer[Token, Any]):
    parameters = section_rule("parameters")
    init = section_rule("init")
    partition = section_rule("partition")
    equations = section_rule("ODE")
    views = section_rule("views")

    def erode_file(self, children: list[Any]) -> File:
        return File("".join(children[0].split(None, 2)[2:]).strip(), False, children[1:])

    def bare_file(self, children: list[Any]) -> File:
        equations = [child for child in children if isinstance(child, Definition)]
        return File("", True, [Section("ODE", 1, equations), *children[len(equations) :]])

    def command(self, children: list[Token]) -> str:
        return str(_IDENTIFIER.findall(children[0])[-1])

    def parameter(self, children: list[Any]) -> Definition:
        name, value = children
        if value is None:
            raise InputError(f"the parameter {quoted(str(name))} has no value", line=name.line)
        return Definition(name.line, str(name), value)

    def declaration(self, children: list[Any]) -> Declaration:
        name, value, original = children
        original_name = original[1:-1].strip()[1:-1] if original else ""
        return Declaration(name.line, str(name), ZERO if value is None else value, original_name)

    def block(self, names: list[Token]) -> Block:
        return Block(line_of(names[0]), list(map(str, names)))

    def equation(self, children: list[Any]) -> Definition:
        head, value = children
        return Definition(head.line, _IDENTIFIER.findall(head)[-1], value)

    def view(self, children: list[Any]) -> Definition:
        return Definition(children[0].line, str(children[0]), children[1])

    def expression(self, children: list[Any]) -> Any:
        pairs = zip(children[1::2], children[2::2], strict=True)
        terms = [_at(sign, tree.negate, term) if sign == "-" else term for sign, term in pairs]
        return _at(children[1], tree.add, [children[0], *terms])

    def product(self, children: list[Any]) -> Any:
        pairs = zip(children[1::2], children[2::2], strict=True)
        factors = [_at(sign, tree.invert, factor) if sign == "/" else factor for sign, factor in pairs]
        return _at(children[1], tree.multiply, [children[0], *factors])

    def signed(self, children: list[Any]) -> Any:
        sign, operand = children
        return _at(sign, tree.negate, operand) if sign == "-" else operand

    def signed_power(self, children: list[Any]) -> Any:
        if children[0] == "-":
            warning = "-a^b is read as -(a^b); ERODE's editor reads (-a)^b"
            reading.get().warnings.append((children[0].line, warning))
        return self.signed(children)

    def power(self, children: list[Any]) -> Any:
        base, sign, exponent = children
        return _at(sign, tree.power, base, exponent)

    def power_tower(self, children: list[Any]) -> Any:
        warning = "a^b^c is read as a^(b^c); ERODE's editor reads (a^b)^c"
        reading.get().warnings.append((children[1].line, warning))
        return self.power(children)

    def number(self, children: list[Token]) -> Any:
        return _at(children[0], parse_number, str(children[0]))

    def name(self, children: list[Token]) -> Expression:
        return Name(str(children[0]))

    def call(self, children: list[Any]) -> Any:
        return _at(children[0], tree.call, str(children[0]), children[1:])
