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
    parts: list[list[str]] = [[]]
    depth = 0
    for piece in _PIECE.findall(text):
        depth += (piece in ("(", "{", "[")) - (piece in (")", "}", "]"))
        if piece == "," and not depth:
            parts.append([])
        else:
            parts[-1].append(piece)
    arguments: dict[str, str] = {}
    for part in filter(None, ("".join(pieces).strip() for pieces in parts)):
        key, value = pair.groups() if (pair := _PAIR.fullmatch(part)) else (part.split()[0], "")
        if key in arguments:
            raise InputError(f"the argument {quoted(key)} is given twice")
        arguments[key] = value[1:-1] if _QUOTED.fullmatch(value) else value
    return arguments
