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
_SECTIONS = {"ODE": "ODE", "SYMBOLS": "symbolic parameters", "CONCENTRATIONS": "initialConcentrations"}
_UNREAD = (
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


def describe_syntax_error(lark: Lark, source: Source, text: str, error: UnexpectedInput) -> InputError:
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        expected = _acceptable(lark, text)
        missing = _section_end(expected) or _alternatives(expected)
        return source.error(f"the file ends where {missing} should follow", max(error.line, 1))
    position = error.pos_in_stream or 0
    for pattern, message in _UNREAD:
        if re.compile(pattern).match(text, position):
            return source.error(message, error.line)
    word = _WORD.match(text, position)
    problem = (
        f"found {quoted(word[0] if word else '')} where {_alternatives(_acceptable(lark, text[:position]))}"
    )
    before = _last_code_line(lark, text[: text.rfind("\n", 0, position) + 1])
    if before:  # line breaks mean nothing to the grammar, so it stumbles on the line after the faulty one
        return source.error(f"the line is incomplete: on line {error.line}, {problem} should follow", before)
    excerpt = source.excerpt(error.line, error.column)
    return InputError(f"{problem} should follow", source.path, error.line, error.column, excerpt)


def _after(lark: Lark, text: str) -> tuple[set[str], int]:
    """The terminals that may follow the text, and the line of its last token."""
    token = reading.set(ParseState(text, []))
    try:
        parser = lark.parse_interactive(text, "start")
        line = 0
        for last in parser.iter_parse():
            line = last.line or 0
        return set(parser.accepts()), line
    except UnexpectedInput:  # the text stops inside a comment
        return set(), 0
    finally:
        reading.reset(token)


def _acceptable(lark: Lark, text: str) -> set[str]:
    return _after(lark, text)[0]


def _last_code_line(lark: Lark, text: str) -> int:
    """The text's last line of code if that leaves an item unfinished, else 0."""
    expected, line = _after(lark, text)
    return 0 if "$END" in expected or _section_end(expected) else line


def _section_end(terminals: set[str]) -> str | None:
    kind = next((name.partition("END_")[2] for name in terminals if "END_" in name), None)
    return kind and f"'end {_SECTIONS.get(kind, kind.lower())}'"


def _alternatives(terminals: set[str]) -> str:
    words = [word for name, word in _TERMINALS.items() if name in terminals]
    if "DIVIDE" in terminals:  # after a complete expression
        words = ["an operator", "')'" if "RPAR" in terminals else "the end of the line"]
    elif end := _section_end(terminals):
        words.append(end)
    return " or ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words) or "nothing"
