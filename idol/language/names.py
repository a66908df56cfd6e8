"""Names and quoted text that both of ERODE's readers take."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from urllib.parse import quote

from idol.algebra.functions import CONSTANTS
from idol.language.reserved import RESERVED_PREFIXES, RESERVED_WORDS

TRUE_NAME_MARK = " // true name: "

# ERODE's editor takes these names, but its simulator reads them as its own constants and its clock.
SIMULATOR_WORDS = frozenset(["time", "pi", "Pi"])
MISREAD_VARIABLES = SIMULATOR_WORDS | frozenset(CONSTANTS)

# ERODE takes these words, in any mix of cases, for one species.
_SINK_WORDS = ("sink", "trash", "null")


def _in_every_case(words: Iterable[str]) -> Iterator[str]:
    for word in words:
        choices = zip(word, word.upper(), strict=True)
        yield from map("".join, product(*choices))


SINKS = frozenset(_in_every_case(_SINK_WORDS))

_ANY_PREFIX = "|".join(RESERVED_PREFIXES)
_ANY_SINK = "|".join(_SINK_WORDS)
_BAD_START = re.compile(rf"[^A-Za-z]|$|{_ANY_PREFIX}")
_SUSPECT_LINE = re.compile(rf"\n(?:[^A-Za-z]|{_ANY_PREFIX}|(?i:{_ANY_SINK}))")
_UNQUOTABLE = re.compile(r"""[^ -~]|["'=#\\]|/(?=[/*])""")
# Without "?", which is what a character becomes that cannot be encoded.
_QUOTABLE_BYTES = bytes(byte for byte in range(ord(" "), ord("~") + 1) if byte not in b"\"'=#\\/?")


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
    if name in RESERVED_WORDS:
        name += "_"
    return name


def _safe_parameter(text: str) -> str:
    name = safe_name(text)
    if name.startswith(("hill", "Hill")):
        name = "v" + name
    ends_like_exponent = re.search(r"[0-9][eE]$", name)
    if name in MISREAD_VARIABLES or is_sink(name) or ends_like_exponent:
        name += "_"
    return name


def renamings(variables: Sequence[str], parameters: Iterable[str] = ()) -> dict[str, str]:
    """New names, distinct from all others, for those that ERODE would refuse or misread."""
    wanted = _changes(parameters, _safe_parameter)
    for name in sorted(MISREAD_VARIABLES.intersection(variables)):
        wanted[name] = name + "_"
    if _may_need_renaming(variables):
        wanted |= _changes(variables, safe_name)
        # One of them may be ERODE's sink, which is an ordinary variable; two would merge.
        sinks = [name for name in variables if name in SINKS]
        for name in sinks[1:]:
            wanted[name] = name + "_"
    if not wanted:
        return {}
    taken = {*variables, *parameters}
    return {name: claimed_name(new, taken) for name, new in wanted.items()}


def _changes(names: Iterable[str], made_safe: Callable[[str], str]) -> dict[str, str]:
    """The new name for each one that is not safe as it is."""
    changes = {}
    for name in names:
        new = made_safe(name)
        if new != name:
            changes[name] = new
    return changes


def _may_need_renaming(variables: Sequence[str]) -> bool:
    """A quick test of all names at once, which spares a large model a call for each."""
    lines = "\n" + "\n".join(variables)
    if _SUSPECT_LINE.search(lines) or "arbitrary" in lines or not lines.isascii():
        return True
    return not RESERVED_WORDS.isdisjoint(variables)


def unused_name(name: str, taken: set[str]) -> str:
    """The name, with as many underscores after it as make it new."""
    while name in taken:
        name += "_"
    return name


def claimed_name(name: str, taken: set[str]) -> str:
    """An unused name like the given one, which is also added to ``taken``."""
    unused = unused_name(name, taken)
    taken.add(unused)
    return unused


def quotable(texts: Sequence[str]) -> Sequence[str]:
    """Original names, with what would end the string or the line percent-encoded."""
    suspect_bytes = " ".join(texts).encode(errors="replace").translate(None, delete=_QUOTABLE_BYTES)
    if not suspect_bytes:
        return texts
    return [_UNQUOTABLE.sub(lambda match: quote(match[0], safe=""), text) for text in texts]
