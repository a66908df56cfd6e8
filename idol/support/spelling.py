"""Any text in ASCII, for the places that take nothing else."""

import re
import unicodedata


def in_ascii(text: str, unknown: str) -> str:
    """The text with Greek letters spelt out, without accents, and with ``unknown`` for any other sign."""

    def spelt(match: re.Match[str]) -> str:
        if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(match[0], "")):
            name = greek[2].lower().replace("lamda", "lambda")
            return name if greek[1] == "SMALL" else name.title()
        return "" if unicodedata.combining(match[0]) else unknown

    return re.sub(r"[^ -~]", spelt, unicodedata.normalize("NFKD", text))
