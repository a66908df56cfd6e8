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

from idol.language.builder import Builder, File, ParseState, Part, reading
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
    cache = os.access(folder, os.R_OK) and str(folder / f"{name}.{sys.implementation.cache_tag}.lark-tables")
    return Lark(grammar, parser="lalr", cache=cache, **options)


class Parser:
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
        bounds = [1, *(part.last_line + 1 for part in file.models[:-1]), sys.maxsize]
        drafts = [
            _draft(source, part, file.is_bare, range(*lines))
            for part, lines in zip(file.models, pairwise(bounds), strict=True)
        ]
        if not file.is_bare:
            _report(source, warnings)
        return drafts

    def _run(self, text: str) -> tuple[File, list[tuple[int, str]]]:
        state = ParseState(text, [])
        token = reading.set(state)
        try:
            file = cast(File, self._lark.parse(text))
            _read_constraints(file)
            return file, state.warnings
        finally:
            reading.reset(token)


def _read_constraints(file: File) -> None:
    for item in (item for part in file.models for item in part.items):
        if isinstance(item, Section) and item.kind == "constraints":
            item.items = parse_conditions(
                grammar_of("idol.language") + grammar_of("idol.language", "constraints"), *item.items
            )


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


def _draft(source: Source, part: Part, is_bare: bool, lines: range) -> Draft:
    sections: dict[str, Section] = {}
    for item in part.items:
        if isinstance(item, Section) and (first := sections.setdefault(item.kind, item)) is not item:
            raise source.error(f"a second {item.kind} section; the first is on line {first.line}", item.line)
    commands = [item for item in part.items if isinstance(item, Command)]
    return Draft(source, part.name, part.line, is_bare, sections, commands, lines)
