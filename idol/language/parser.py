"""Parsing model text with Lark."""

import os
import re
import sys
from contextlib import suppress
from importlib import resources
from importlib.util import cache_from_source
from itertools import pairwise
from pathlib import Path
from typing import Any, cast

import numpy as np
from lark import Lark, UnexpectedInput

from idol.language.builder import Builder, ParsedFile, ParsedModel, ParseState, reading
from idol.language.constraint_parser import parse_conditions
from idol.language.draft import Command, Draft, Section
from idol.language.syntax_errors import describe_syntax_error
from idol.support.errors import LimitError, counted, located
from idol.support.limits import MAX_BRACKET_DEPTH
from idol.support.reporting import note
from idol.support.source import Source

_NOT_CODE = re.compile(r'"[^"\n]*"|(?://|#)[^\n]*')


def grammar_of(package: str, name: str = "grammar") -> str:
    return resources.files(package).joinpath(f"{name}.lark").read_text(encoding="utf-8")


def lalr_parser(name: str, grammar: str, **options: Any) -> Lark:
    """A parser whose tables, which take a tenth of a second to build, are kept beside the bytecode."""
    folder = Path(cache_from_source(__file__)).parent
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    cache: str | bool = False
    if os.access(folder, os.R_OK):
        cache = str(folder / f"{name}.{sys.implementation.cache_tag}.lark-tables")
    return Lark(grammar, parser="lalr", cache=cache, **options)


class Parser:
    """Reads the models of a file with a grammar, and the builder that has callbacks for its rules."""

    def __init__(self, grammar: str, builder: Builder) -> None:
        self._lark = lalr_parser(type(builder).__name__, grammar, transformer=builder)

    def parse(self, source: Source, text: str) -> list[Draft]:
        """A draft of each model. ``text`` is the source, less what the scanner took, line for line."""
        with located(source.path):
            _check_brackets(text)
            try:
                file, warnings = self._run(text)
            except UnexpectedInput as error:
                raise describe_syntax_error(self._lark, source, text, error) from None
        # A model's lines start after the end of the one before, and so include the comments above it.
        later_starts = [model.last_line + 1 for model in file.models[:-1]]
        line_ranges = pairwise([1, *later_starts, sys.maxsize])
        drafts = []
        for model, (start, stop) in zip(file.models, line_ranges, strict=True):
            drafts.append(_draft(source, model, file.is_bare, range(start, stop)))
        if not file.is_bare:
            _report(source, warnings)
        return drafts

    def _run(self, text: str) -> tuple[ParsedFile, list[tuple[int, str]]]:
        state = ParseState(text, [])
        token = reading.set(state)
        try:
            file = cast(ParsedFile, self._lark.parse(text))
            _read_constraints(file)
            return file, state.warnings
        finally:
            reading.reset(token)


def _read_constraints(file: ParsedFile) -> None:
    """Replaces the text of each constraints section by its conditions, which have a grammar of their own."""
    for model in file.models:
        for item in model.items:
            if isinstance(item, Section) and item.kind == "constraints":
                [text] = item.items
                grammar = grammar_of("idol.language") + grammar_of("idol.language", "constraints")
                item.items = parse_conditions(grammar, text)


def _check_brackets(text: str) -> None:
    if text.count("(") <= MAX_BRACKET_DEPTH:
        return
    code = np.frombuffer(_NOT_CODE.sub("", text).encode(), np.uint8)
    brackets = np.flatnonzero((code == ord("(")) | (code == ord(")")))
    depths = np.cumsum(np.where(code[brackets] == ord("("), 1, -1))
    is_too_deep = depths > MAX_BRACKET_DEPTH
    if is_too_deep.any():
        position = brackets[is_too_deep.argmax()]
        line = int(np.count_nonzero(code[:position] == ord("\n"))) + 1
        raise LimitError(f"brackets are past the nesting limit of {MAX_BRACKET_DEPTH:,}", line=line)


def _report(source: Source, warnings: list[tuple[int, str]]) -> None:
    """Makes one note of each warning, however often it applies."""
    lines_of: dict[str, list[int]] = {}
    for line, warning in warnings:
        lines_of.setdefault(warning, []).append(line)
    for warning, (first_line, *other_lines) in lines_of.items():
        place = f"{source.path}, line {first_line}"
        if other_lines:
            place += f" (and {counted(len(other_lines), 'more place')})"
        note(f"{place}: {warning}")


def _draft(source: Source, model: ParsedModel, is_bare: bool, lines: range) -> Draft:
    sections: dict[str, Section] = {}
    commands: list[Command] = []
    for item in model.items:
        if isinstance(item, Command):
            commands.append(item)
        elif isinstance(item, Section):
            first = sections.setdefault(item.kind, item)
            if first is not item:
                message = f"a second {item.kind} section; the first is on line {first.line}"
                raise source.error(message, item.line)
    return Draft(source, model.name, model.line, is_bare, sections, commands, lines)
