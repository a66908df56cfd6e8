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


class ParsedModel(NamedTuple):
    """One model of a file. Commands that follow its end belong to it."""

    name: str
    line: int
    last_line: int
    items: list[Section | Command]


class ParsedFile(NamedTuple):
    is_bare: bool
    models: list[ParsedModel]


def line_of(token: Token) -> int:
    return token.line or 0


def at_token(token: Token, build: Callable[..., Any], *operands: object) -> Any:
    """``build(*operands)``. An error that it raises gets the token's line."""
    try:
        return build(*operands)
    except InputError as error:
        error.line = token.line
        raise


def section_rule(kind: str) -> Callable[[object, list[Any]], Section]:
    """The callback for a section whose children are its opening token and then its items."""

    def build(_: object, children: list[Any]) -> Section:
        begin, *items = children
        return Section(kind, line_of(begin), items)

    return build


def _warn(line: int, warning: str) -> None:
    reading.get().warnings.append((line, warning))


def _ends_line(token: Token) -> bool:
    """Whether nothing follows the token on its line but a comment or the section's end."""
    return _LINE_END.match(reading.get().text, token.end_pos or 0) is not None


class Builder(Transformer[Token, Any]):
    """Each method is named after a rule of the grammar, and gets what was built of that rule's children."""

    parameters = section_rule("parameters")
    init = section_rule("init")
    alginit = section_rule("alginit")
    partition = section_rule("partition")
    equations = section_rule("ODE")
    algebraic = section_rule("algebraic")
    views = section_rule("views")
    concentrations = section_rule("initialConcentrations")

    def erode_file(self, children: list[Any]) -> ParsedFile:
        models: list[ParsedModel] = []
        for child in children:
            if isinstance(child, ParsedModel):
                models.append(child)
            elif isinstance(child, Command):
                if not models:
                    models.append(ParsedModel(name="", line=child.line, last_line=0, items=[]))
                models[-1].items.append(child)
            elif child.startswith("precision"):
                _warn(child.line, "precision has no effect: lumpkit does not round")
        return ParsedFile(is_bare=False, models=models)

    def model(self, children: list[Any]) -> ParsedModel:
        begin, *items, end = children
        heading = _MODEL_OPTIONS.sub("", begin)
        after_keywords = heading.split(maxsplit=2)[2:]  # "begin model" may be all
        name = "".join(after_keywords).strip()
        return ParsedModel(name, begin.line, end.line, items)

    def bare_file(self, children: list[Any]) -> ParsedFile:
        equations = [child for child in children if isinstance(child, Definition)]
        sections = [Section("ODE", 1, equations), *children[len(equations) :]]
        return ParsedFile(is_bare=True, models=[ParsedModel(name="", line=1, last_line=0, items=sections)])

    def command(self, children: list[Any]) -> Command:
        head, *arguments = children
        *before, name = _IDENTIFIER.findall(head)  # only "this" can stand before the name
        return Command(head.line, name, "".join(arguments), replaces=bool(before))

    def bracketed(self, children: list[str]) -> str:
        return f"({''.join(children)})"

    def symbols(self, children: list[Token]) -> Section:
        begin, *names = children
        symbols = [Symbol(line_of(name), str(name)) for name in names]
        return Section("symbolic parameters", line_of(begin), symbols)

    def constraints(self, children: list[Token]) -> Section:
        """The section with its whole text as its one item. ``constraint_parser`` reads that later."""
        [text] = children
        return Section("constraints", line_of(text), [text])

    def parameter(self, children: list[Any]) -> Definition | Symbol:
        name, value = children
        if value is not None:
            return Definition(name.line, str(name), value)
        if not _ends_line(name):
            raise InputError(f"'=' and a value should follow {quoted(str(name))}", line=name.line)
        return Symbol(name.line, str(name))

    def declaration(self, children: list[Any]) -> Declaration:
        name, value, in_brackets = children
        if value is None:
            value = ZERO
        original_name = ""
        if in_brackets:
            in_quotes = in_brackets[1:-1].strip()
            original_name = in_quotes[1:-1]
        return Declaration(name.line, str(name), value, original_name)

    def block(self, names: list[Token]) -> DraftBlock:
        return DraftBlock(line_of(names[0]), list(map(str, names)))

    def equation(self, children: list[Any]) -> Definition:
        head, value = children
        variable = _IDENTIFIER.findall(head)[-1]  # the last name in d(x) =, and the only one in x' =
        return Definition(head.line, variable, value)

    def definition(self, children: list[Any]) -> Definition:
        name, value = children
        return Definition(name.line, str(name), value)

    def expression(self, children: list[Any]) -> Any:
        terms = [children[0]]
        signs = children[1::2]
        for sign, term in zip(signs, children[2::2], strict=True):
            if sign == "-":
                term = at_token(sign, tree.negate, term)
            terms.append(term)
        return at_token(signs[0], tree.add, terms)

    def product(self, children: list[Any]) -> Any:
        factors = [children[0]]
        signs = children[1::2]
        for sign, factor in zip(signs, children[2::2], strict=True):
            if sign == REMAINDER:  # of the whole product so far
                dividend = at_token(sign, tree.multiply, factors)
                factors = [at_token(sign, tree.call, REMAINDER, [dividend, factor])]
            elif sign == "/":
                factors.append(at_token(sign, tree.invert, factor))
            else:
                factors.append(factor)
        return at_token(signs[0], tree.multiply, factors)

    def signed(self, children: list[Any]) -> Any:
        sign, operand = children
        if sign == "-":
            return at_token(sign, tree.negate, operand)
        return operand

    def signed_power(self, children: list[Any]) -> Any:
        sign, _ = children
        if sign == "-":
            _warn(sign.line, "-a^b is read as -(a^b); ERODE's editor reads (-a)^b")
        return self.signed(children)

    def power(self, children: list[Any]) -> Any:
        base, sign, exponent = children
        return at_token(sign, tree.power, base, exponent)

    def power_tower(self, children: list[Any]) -> Any:
        _, sign, _ = children
        _warn(sign.line, "a^b^c is read as a^(b^c); ERODE's editor reads (a^b)^c")
        return self.power(children)

    def number(self, children: list[Token]) -> Any:
        [token] = children
        return at_token(token, parse_number, str(token))

    def name(self, children: list[Token]) -> Expression:
        [token] = children
        return Name(str(token))

    def call(self, children: list[Any]) -> Any:
        function, *arguments = children
        return at_token(function, tree.checked_call, str(function), arguments)
