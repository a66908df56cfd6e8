"""Parsing model text with Lark."""

import re
from importlib import resources
from typing import Any

import numpy as np
from lark import Lark, UnexpectedInput

from idol.builder import Builder, File, Reading, reading
from idol.draft import Draft, Section
from idol.errors import InputError, LimitError, counted, located
from idol.limits import MAX_BRACKET_DEPTH
from idol.reporting import note
from idol.source import Source
from idol.syntax_errors import describe_syntax_error

_NOT_CODE = re.compile(r'"[^"\n]*"|(?://|#)[^\n]*')


def grammar_of(package: str) -> str:
    return resources.files(package).joinpath("grammar.lark").read_text(encoding="utf-8")


class Parser:
    def __init__(self, grammar: str, builder: Builder, *more_starts: str) -> None:
        self._lark = Lark(grammar, parser="lalr", transformer=builder, start=["start", *more_starts])

    def parse(self, source: Source, text: str) -> Draft:
        """``text`` is the source, perhaps less some lines' content, with every line in its place."""
        with located(source.path):
            _check_brackets(text)
            try:
                file, warnings = self._run(text, "start")
            except UnexpectedInput as error:
                raise describe_syntax_error(self._lark, source, text, error) from None
        if not file.is_bare:
            _report(source, warnings)
        return _draft(source, file)

    def fragment(self, text: str, start: str) -> Any:
        """What the rule makes of the text, or None if there is anything to tell the user about it."""
        try:
            _check_brackets(text)
            value, warnings = self._run(text, start)
        except (UnexpectedInput, InputError):
            return None
        return None if warnings else value

    def _run(self, text: str, start: str) -> tuple[Any, list[tuple[int, str]]]:
        state = Reading(text, [])
        token = reading.set(state)
        try:
            return self._lark.parse(text, start), state.warnings
        finally:
            reading.reset(token)


def _check_brackets(text: str) -> None:
    if text.count("(") <= MAX_BRACKET_DEPTH:
        return
    code = np.frombuffer(_NOT_CODE.sub("", text).encode(), np.uint8)
    places = np.flatnonzero((code == ord("(")) | (code == ord(")")))
    too_deep = np.cumsum(np.where(code[places] == ord("("), 1, -1)) > MAX_BRACKET_DEPTH
    if too_deep.any():
        line = int(np.count_nonzero(code[: places[too_deep.argmax()]] == ord("\n"))) + 1
        raise LimitError(f"brackets are past the nesting limit of {MAX_BRACKET_DEPTH:,}", line=line)


def _report(source: Source, warnings: list[tuple[int, str]]) -> None:
    lines_of: dict[str, list[int]] = {}
    for line, warning in warnings:
        lines_of.setdefault(warning, []).append(line)
    for warning, lines in lines_of.items():
        others = f" (and {counted(len(lines) - 1, 'more place')})" if len(lines) > 1 else ""
        note(f"{source.path}, line {lines[0]}{others}: {warning}")


def _draft(source: Source, file: File) -> Draft:
    sections: dict[str, Section] = {}
    for part in file.parts:
        if isinstance(part, Section) and (first := sections.setdefault(part.kind, part)) is not part:
            raise source.error(f"a second {part.kind} section; the first is on line {first.line}", part.line)
    commands = [part for part in file.parts if isinstance(part, str)]
    return Draft(source, file.name, file.is_bare, sections, commands)
