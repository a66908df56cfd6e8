"""The arguments of a command: ``key=value, ...``, or in the legacy dialect ``{key=>value, ...}``."""

import re

from idol.support.errors import InputError, quoted

_PIECE = re.compile(r"""\"[^"]*"|'[^']*'|[^"'(){}\[\],]+|.""", re.DOTALL)
_PAIR = re.compile(r"(\w+)\s*=>?\s*(.*)", re.DOTALL)
_QUOTED = re.compile(r""""([^"]*)"|'([^']*)'""")


def parse_arguments(text: str) -> dict[str, str]:
    """Each key with its value, unquoted. What is not of the form ``key=value`` is a key with no value."""
    text = text.strip()
    if text.startswith("{") and text.endswith("}"):
        text = text[1:-1]
    arguments: dict[str, str] = {}
    for part in _split_at_commas(text):
        key, value = _key_and_value(part)
        if key in arguments:
            raise InputError(f"the argument {quoted(key)} is given twice")
        arguments[key] = value
    return arguments


def _split_at_commas(text: str) -> list[str]:
    """The parts that are not blank. A comma inside quotes or brackets does not split."""
    parts: list[list[str]] = [[]]
    depth = 0
    for piece in _PIECE.findall(text):
        if piece in ("(", "{", "["):
            depth += 1
        elif piece in (")", "}", "]"):
            depth -= 1
        if piece == "," and depth == 0:
            parts.append([])
        else:
            parts[-1].append(piece)
    texts = ["".join(pieces).strip() for pieces in parts]
    return [each for each in texts if each]


def _key_and_value(part: str) -> tuple[str, str]:
    pair = _PAIR.fullmatch(part)
    if pair is None:
        first_word = part.split()[0]
        return first_word, ""
    key, value = pair.groups()
    if _QUOTED.fullmatch(value):
        value = value[1:-1]
    return key, value
