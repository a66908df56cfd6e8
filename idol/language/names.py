"""Names and quoted text that both of ERODE's readers take."""

import re
from collections.abc import Iterable, Sequence
from itertools import product
from urllib.parse import quote

from idol.algebra.functions import CONSTANTS
from idol.language.reserved import RESERVED_PREFIXES, RESERVED_WORDS

TRUE_NAME_MARK = " // true name: "

# ERODE's editor takes these names, but its simulator reads them as its own constants and its clock.
SIMULATOR_WORDS = frozenset(["time", "pi", "Pi"])
MISREAD_VARIABLES = SIMULATOR_WORDS | frozenset(CONSTANTS)

SINKS = frozenset(
    "".join(letters)
    for word in ("sink", "trash", "null")
    for letters in product(*zip(word, word.upper(), strict=True))
)
_BAD_START = re.compile(rf"[^A-Za-z]|$|{'|'.join(RESERVED_PREFIXES)}")
_SUSPECT = re.compile(rf"\n(?:[^A-Za-z]|{'|'.join(RESERVED_PREFIXES)}|(?i:sink|trash|null))")
_UNQUOTABLE = re.compile(r"""[^ -~]|["'=#\\]|/(?=[/*])""")
_PLAIN = bytes(byte for byte in range(ord(" "), ord("~") + 1) if byte not in b"\"'=#\\/?")


def is_sink(name: str) -> bool:
    return name in SINKS


def is_plain_name(text: str) -> bool:
    """Whether the grammar takes the text as a name."""
    return text.isidentifier() and text.isascii()


def safe_name(text: str) -> str:
    """The text itself if ERODE takes it as a name, else something like it."""
    name = re.sub(r"[^A-Za-z0-9_]", "_", text).replace("arbitrary", "arbitr_ary")
    if _BAD_START.match(name):
        name = "v" + name
    return name + "_" if name in RESERVED_WORDS else name


def _safe_parameter(text: str) -> str:
    name = safe_name(text)
    if name.startswith(("hill", "Hill")):
        name = "v" + name
    is_misread = name in MISREAD_VARIABLES or is_sink(name) or re.search(r"[0-9][eE]$", name)
    return name + "_" if is_misread else name


def renamings(variables: Sequence[str], parameters: Iterable[str] = ()) -> dict[str, str]:
    """New names, distinct from all others, for those that ERODE would refuse or misread."""
    wanted = {name: new for name in parameters if (new := _safe_parameter(name)) != name}
    wanted |= {name: name + "_" for name in sorted(MISREAD_VARIABLES.intersection(variables))}
    joined = "\n" + "\n".join(variables)
    if (
        _SUSPECT.search(joined)
        or "arbitrary" in joined
        or not joined.isascii()
        or not RESERVED_WORDS.isdisjoint(variables)
    ):
        wanted |= {name: new for name in variables if (new := safe_name(name)) != name}
        # One of them may be ERODE's sink, which is an ordinary variable; two would merge.
        wanted |= {name: name + "_" for name in list(filter(is_sink, variables))[1:]}
    taken = {*variables, *parameters} if wanted else set()
    return {name: claimed_name(new, taken) for name, new in wanted.items()}


def unused_name(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    return name


def claimed_name(name: str, taken: set[str]) -> str:
    """An unused name like the given one, which is also added to ``taken``."""
    taken.add(name := unused_name(name, taken))
    return name


def quotable(texts: Sequence[str]) -> Sequence[str]:
    """Original names, with what would end the string or the line percent-encoded."""
    if not " ".join(texts).encode(errors="replace").translate(None, _PLAIN):
        return texts
    return [_UNQUOTABLE.sub(lambda match: quote(match[0], safe=""), text) for text in texts]
