"""The grammar of whole model files: that of ``idol``, plus reactions."""

from functools import cache
from typing import Any, NamedTuple

from lark import Token, UnexpectedToken

from crn.reactions import Flux, Rate
from idol.builder import Builder, line_of, reading, section_rule
from idol.errors import InputError, LimitError, quoted
from idol.limits import MAX_STOICHIOMETRY
from idol.parser import Parser, grammar_of

Side = list[tuple[str, int]]

_EMPTY_SIDE = [("SINK", 1)]


class Reaction(NamedTuple):
    line: int
    reactants: Side
    products: Side
    rate: Rate
    label: str


def stoichiometry_error(line: int) -> LimitError:
    return LimitError(f"a side is past the stoichiometry limit of {MAX_STOICHIOMETRY:,} molecules", line=line)


class ReactionBuilder(Builder):
    reactions = section_rule("reactions")

    def reaction(self, children: list[Any]) -> Reaction:
        reactants, arrow, products, rate, label = children
        state = reading.get()
        if reactants is None:
            line_start = state.text.rfind("\n", 0, arrow.start_pos) + 1
            if state.text[line_start : arrow.start_pos].strip():  # the reaction before took them as its rate
                raise UnexpectedToken(arrow, set())
        if reactants is None or products is None:
            state.warnings.append(
                (arrow.line, "an empty side is the ordinary species SINK, as in ERODE's loader")
            )
        label = " ".join(label[1:-1].split()) if label else ""
        return Reaction(arrow.line, reactants or _EMPTY_SIDE, products or _EMPTY_SIDE, rate, label)

    def side(self, children: list[Any]) -> Side:
        return children[::2]

    def species(self, children: list[Any]) -> tuple[str, int]:
        count, _, name = children
        if count is None:
            return str(name), 1
        value = self.number([count])
        if value.denominator != 1 or value < 1:
            raise InputError(
                f"stoichiometry must be a positive integer, not {quoted(str(count))}", line=count.line
            )
        if value > MAX_STOICHIOMETRY:
            raise stoichiometry_error(count.line)
        return str(name), int(value)

    def flux(self, children: list[Any]) -> Flux:
        return Flux(children[0])

    def HILL(self, token: Token) -> None:
        raise InputError("lumpkit does not read Hill rates", line=line_of(token))


@cache
def model_parser() -> Parser:
    return Parser(grammar_of("idol") + grammar_of("crn"), ReactionBuilder(), "rate")
