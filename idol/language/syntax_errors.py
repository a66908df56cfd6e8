"""Lark's errors in users' words."""

import re

from lark import Lark, UnexpectedInput, UnexpectedToken

from idol.language.builder import ParseState, reading
from idol.support.errors import InputError, quoted
from idol.support.source import Source

# In the order in which a message lists them.
_TERMINALS = {
    "ARROW": "'->'",
    "COMMA": "','",
    "EQUAL": "'='",
    "RPAR": "')'",
    "RBRACE": "'}'",
    "LBRACE": "'{'",
    "BEGIN_MODEL": "'begin model'",
    "DERIVATIVE": "an equation",
    "NUMBER": "a number",
    "NAME": "a name",
    "TIMES": "'*'",
    "PLUS": "'+'",
    "BEGIN_VIEWS": "a section",
}
# The sections whose name is not that of their END_ terminal in lower case.
_SECTIONS = {"ODE": "ODE", "SYMBOLS": "symbolic parameters", "CONCENTRATIONS": "initialConcentrations"}
# A pattern for text at which the parser stops for a known cause, and that cause.
_KNOWN_CAUSES = (
    (
        r"begin\s+(Multivalued\s+)?Boolean\s+network",
        "this is a Boolean network, not an ODE or reaction model",
    ),
    (r"begin\s+Probabilistic\s+Program", "this is a probabilistic program, not an ODE or reaction model"),
    (r"begin\s+model\b", "a second model starts here, before the end of the first"),
    (r"begin\s+constraints\b", "these constraints have no 'end constraints', or lie inside another section"),
    (r"/\*", "this comment is never closed"),
)
_WORD = re.compile(r"(begin|end)[ \t]+\w+|->|[\w.]+|.", re.DOTALL)
_END_OF_TEXT = "$END"  # Lark's terminal


def describe_syntax_error(lark: Lark, source: Source, text: str, error: UnexpectedInput) -> InputError:
    """An error that says what was found, and what should have followed."""
    if isinstance(error, UnexpectedToken) and error.token.type == _END_OF_TEXT:
        expected, _ = _what_may_follow(lark, text)
        missing = _section_end(expected) or _alternatives(expected)
        return source.error(f"the file ends where {missing} should follow", max(error.line, 1))
    position = error.pos_in_stream or 0
    for pattern, message in _KNOWN_CAUSES:
        if re.compile(pattern).match(text, position):
            return source.error(message, error.line)
    expected, _ = _what_may_follow(lark, text[:position])
    problem = f"found {quoted(_word_at(text, position))} where {_alternatives(expected)} should follow"
    # Line breaks mean nothing to the grammar, so it may stumble on the line after the faulty one.
    line_start = text.rfind("\n", 0, position) + 1
    if unfinished := _unfinished_line(lark, text[:line_start]):
        return source.error(f"the line is incomplete: on line {error.line}, {problem}", unfinished)
    excerpt = source.excerpt(error.line, error.column)
    return InputError(problem, source.path, error.line, error.column, excerpt)


def _word_at(text: str, position: int) -> str:
    if word := _WORD.match(text, position):
        return word[0]
    return ""


def _what_may_follow(lark: Lark, text: str) -> tuple[set[str], int]:
    """The terminals that may follow the text, and the line of its last token."""
    outer_state = reading.set(ParseState(text, []))
    try:
        parser = lark.parse_interactive(text, "start")
        line = 0
        for token in parser.iter_parse():
            line = token.line or 0
        return set(parser.accepts()), line
    except UnexpectedInput:  # the text stops inside a comment
        return set(), 0
    finally:
        reading.reset(outer_state)


def _unfinished_line(lark: Lark, text: str) -> int:
    """The text's last line of code if that leaves an item unfinished, else 0."""
    expected, line = _what_may_follow(lark, text)
    if _END_OF_TEXT in expected or _section_end(expected):
        return 0
    return line


def _section_end(terminals: set[str]) -> str | None:
    """The words that end a section or a model, if one of the terminals does."""
    for terminal in terminals:
        _, is_end, kind = terminal.partition("END_")
        if is_end:
            return f"'end {_SECTIONS.get(kind, kind.lower())}'"
    return None


def _alternatives(terminals: set[str]) -> str:
    """The terminals in words, as in ``a number, a name or '+'``."""
    if "DIVIDE" in terminals:  # after a complete expression
        if "RPAR" in terminals:
            return "an operator or ')'"
        return "an operator or the end of the line"
    words = [word for name, word in _TERMINALS.items() if name in terminals]
    if end := _section_end(terminals):
        words.append(end)
    if not words:
        return "nothing"
    *others, last = words
    if not others:
        return last
    return f"{', '.join(others)} or {last}"
