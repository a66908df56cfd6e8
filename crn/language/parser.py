"""The grammar of whole model files: that of ``idol``, plus reactions."""

from functools import cache
from typing import Any, NamedTuple

from lark import Token, UnexpectedToken

from crn.reactions import Flux, Rate
from idol.algebra.expression import Expression
from idol.language.builder import Builder, line_of, reading, section_rule
from idol.language.parser import Parser, grammar_of
from idol.language.quick_parse import QuickParser
from idol.support.errors import InputError, LimitError, quoted
from idol.support.limits import MAX_STOICHIOMETRY

Side = list[tuple[str, int]]

_EMPTY_SIDE = [("SINK", 1)]


class Hill(NamedTuple):
    """The flux K A^n1 B^n2 / ((R1 + A^n1)(R2 + B^n2)) of the two reactants A and B."""

    k: Expression
    r1: Expression
    r2: Expression
    n1: Expression
    n2: Expression


class ParsedReaction(NamedTuple):
    line: int
    reactants: Side
    products: Side
    rate: Rate | Hill
    label: str


def stoichiometry_error(line: int) -> LimitError:
    return LimitError(f"a side is past the stoichiometry limit of {MAX_STOICHIOMETRY:,} molecules", line=line)


class ReactionBuilder(Builder):
    """Lark calls each method with the children of the grammar's rule of that name."""

    reactions = section_rule("reactions")

    def reaction(self, children: list[Any]) -> ParsedReaction:
        reactants, arrow, products, rate, bracketed_label = children
        state = reading.get()
        if reactants is None:
            line_start = state.text.rfind("\n", 0, arrow.start_pos) + 1
            before_arrow = state.text[line_start : arrow.start_pos]
            if before_arrow.strip():  # the reaction before this one took the reactants as its rate
                raise UnexpectedToken(arrow, set())
        if reactants is None or products is None:
            warning = "an empty side is the ordinary species SINK, as in ERODE's loader"
            state.warnings.append((arrow.line, warning))
        label = ""
        if bracketed_label:
            label = " ".join(bracketed_label[1:-1].split())
        return ParsedReaction(arrow.line, reactants or _EMPTY_SIDE, products or _EMPTY_SIDE, rate, label)

    def side(self, children: list[Any]) -> Side:
        return children[::2]  # without the plus signs

    def species(self, children: list[Any]) -> tuple[str, int]:
        count, _, name = children
        if count is None:
            return str(name), 1
        value = self.number([count])
        if value.denominator != 1 or value < 1:
            message = f"stoichiometry must be a positive integer, not {quoted(str(count))}"
            raise InputError(message, line=count.line)
        if value > MAX_STOICHIOMETRY:
            raise stoichiometry_error(count.line)
        return str(name), int(value)

    def flux(self, children: list[Any]) -> Flux:
        (expression,) = children
        return Flux(expression)

    def hill(self, children: list[Token]) -> Hill:
        (token,) = children
        _, *arguments = token.split()
        values = list(map(QuickParser().parse, arguments))
        if None in values:
            raise InputError("a Hill rate has the form 'Hill K R1 R2 n1 n2'", line=line_of(token))
        return self.editor_hill(values)

    def editor_hill(self, children: list[Any]) -> Hill:
        return Hill(*children)


@cache
def model_parser() -> Parser:
    return Parser(grammar_of("idol.language") + grammar_of("crn.language"), ReactionBuilder())
