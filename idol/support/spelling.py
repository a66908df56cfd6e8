"""Any text in ASCII, for the places that take nothing else."""

import re
import unicodedata


def in_ascii(text: str, unknown: str) -> str:
    """The text with Greek letters spelt out, without accents, and with ``unknown`` for any other sign."""
    with_accents_apart = unicodedata.normalize("NFKD", text)
    return re.sub(r"[^ -~]", lambda match: _spelt(match[0], unknown), with_accents_apart)


def _spelt(sign: str, unknown: str) -> str:
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(sign, "")):
        case, letter = greek.groups()
        name = letter.lower().replace("lamda", "lambda")  # Unicode spells it so
        if case == "CAPITAL":
            return name.title()
        return name
    if unicodedata.combining(sign):
        return ""
    return unknown
