"""Callbacks that turn the rules of grammar.lark into expression trees and draft items."""

import re
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, NamedTuple

from lark import Token, Transformer

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.algebra.functions import REMAINDER
from idol.language.draft import Command, Declaration, Definition, DraftBlock, Section, Symbol
from idol.support.errors import InputError, quoted
from idol.support.numbers import ZERO, parse_number

_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_MODEL_OPTIONS = re.compile(r"\[\s*logger[^\]]*\]")
_LINE_END = re.compile(r"[ \t]*(?:\n|/[/*]|#|end\b)")


class ParseState(NamedTuple):
    """The state of one parse; the builder itself is shared."""

    text: str
    warnings: list[tuple[int, str]]


reading: ContextVar[ParseState] = ContextVar("reading")


class Part(NamedTuple):
    """One model of a file. Commands that follow its end belong to it."""

    name: str
    line: int
    last_line: int
    items: list[Section | Command]


class File(NamedTuple):
    is_bare: bool
    models: list[Part]


def line_of(token: Token) -> int:
    return token.line or 0


def at_token(token: Token, build: Callable[..., Any], *operands: object) -> Any:
    try:
        return build(*operands)
    except InputError as error:
        error.line = token.line
        raise


def section_rule(kind: str) -> Callable[[object, list[Any]], Section]:
    return lambda _, children: Section(kind, line_of(children[0]), children[1:])


def _ends_line(token: Token) -> bool:
    """Whether nothing follows the token on its line but a comment or the section's end."""
    return _LINE_END.match(reading.get().text, token.end_pos or 0) is not None


class Builder(Transformer[Token, Any]):
    parameters = section_rule("parameters")
    init = section_rule("init")
    alginit = section_rule("alginit")
    partition = section_rule("partition")
    equations = section_rule("ODE")
    algebraic = section_rule("algebraic")
    views = section_rule("views")
    concentrations = section_rule("initialConcentrations")

    def erode_file(self, children: list[Any]) -> File:
        models: list[Part] = []
        for child in children:
            if isinstance(child, Part):
                models.append(child)
            elif isinstance(child, Command):
                models = models or [Part("", child.line, 0, [])]
                models[-1].items.append(child)
            elif child.startswith("precision"):
                reading.get().warnings.append((child.line, "precision has no effect: lumpkit does not round"))
        return File(False, models)

    def model(self, children: list[Any]) -> Part:
        name = "".join(_MODEL_OPTIONS.sub("", children[0]).split(None, 2)[2:]).strip()
        return Part(name, children[0].line, children[-1].line, children[1:-1])

    def bare_file(self, children: list[Any]) -> File:
        equations = [child for child in children if isinstance(child, Definition)]
        return File(True, [Part("", 1, 0, [Section("ODE", 1, equations), *children[len(equations) :]])])

    def command(self, children: list[Any]) -> Command:
        names = _IDENTIFIER.findall(children[0])
        return Command(children[0].line, names[-1], "".join(children[1:]), len(names) > 1)

    def bracketed(self, children: list[str]) -> str:
        return f"({''.join(children)})"

    def symbols(self, children: list[Token]) -> Section:
        symbols = [Symbol(line_of(name), str(name)) for name in children[1:]]
        return Section("symbolic parameters", line_of(children[0]), symbols)

    def constraints(self, children: list[Token]) -> Section:
        return Section("constraints", line_of(children[0]), [children[0]])

    def parameter(self, children: list[Any]) -> Definition | Symbol:
        name, value = children
        if value is None and not _ends_line(name):
            raise InputError(f"'=' and a value should follow {quoted(str(name))}", line=name.line)
        return Symbol(name.line, str(name)) if value is None else Definition(name.line, str(name), value)

    def declaration(self, children: list[Any]) -> Declaration:
        name, value, original = children
        original_name = original[1:-1].strip()[1:-1] if original else ""
        return Declaration(name.line, str(name), ZERO if value is None else value, original_name)

    def block(self, names: list[Token]) -> DraftBlock:
        return DraftBlock(line_of(names[0]), list(map(str, names)))

    def equation(self, children: list[Any]) -> Definition:
        head, value = children
        return Definition(head.line, _IDENTIFIER.findall(head)[-1], value)

    def definition(self, children: list[Any]) -> Definition:
        return Definition(children[0].line, str(children[0]), children[1])

    def expression(self, children: list[Any]) -> Any:
        pairs = zip(children[1::2], children[2::2], strict=True)
        terms = [at_token(sign, tree.negate, term) if sign == "-" else term for sign, term in pairs]
        return at_token(children[1], tree.add, [children[0], *terms])

    def product(self, children: list[Any]) -> Any:
        factors = [children[0]]
        for sign, factor in zip(children[1::2], children[2::2], strict=True):
            if sign == REMAINDER:
                factors = [
                    at_token(sign, tree.call, REMAINDER, [at_token(sign, tree.multiply, factors), factor])
                ]
            else:
                factors.append(at_token(sign, tree.invert, factor) if sign == "/" else factor)
        return at_token(children[1], tree.multiply, factors)

    def signed(self, children: list[Any]) -> Any:
        sign, operand = children
        return at_token(sign, tree.negate, operand) if sign == "-" else operand

    def signed_power(self, children: list[Any]) -> Any:
        if children[0] == "-":
            warning = "-a^b is read as -(a^b); ERODE's editor reads (-a)^b"
            reading.get().warnings.append((children[0].line, warning))
        return self.signed(children)

    def power(self, children: list[Any]) -> Any:
        base, sign, exponent = children
        return at_token(sign, tree.power, base, exponent)

    def power_tower(self, children: list[Any]) -> Any:
        warning = "a^b^c is read as a^(b^c); ERODE's editor reads (a^b)^c"
        reading.get().warnings.append((children[1].line, warning))
        return self.power(children)

    def number(self, children: list[Token]) -> Any:
        return at_token(children[0], parse_number, str(children[0]))

    def name(self, children: list[Token]) -> Expression:
        return Name(str(children[0]))

    def call(self, children: list[Any]) -> Any:
        return at_token(children[0], tree.checked_call, str(children[0]), children[1:])
