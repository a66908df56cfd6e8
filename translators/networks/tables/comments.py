"""What the comments above a table state."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from translators.networks.edges import ARC, EDGE, ENTRY, UNSTATED
from translators.networks.tables.columns import ROLES_BY_WIDTH
from translators.networks.tables.fields import WHITESPACE, split_line
from translators.networks.tables.headings import paired_ends, role_of
from translators.networks.tables.sample import looks_numeric

_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+\w+")
_SETTING = re.compile(r"\b(un)?directed\s*[:=]\s*(?:(true|yes|1)|false|no|0)\b")
_STATEMENT = re.compile(
    r"(?:^|[:=,(]\s*|\b(?:is|are|an?|weighted)\s+)(un)?directed"
    r"(?:\s*(?:$|[,.;:()])|\b[\w ,]{0,20}\b(?:(graph)|network|edges?|edgelist|links|weighted|unweighted)\b)"
)
_BEFORE_HASHTAG = re.compile(rb'^([^\s%/,;|])[^\s,;|]*+(?<!#)[\t,;| ]"?#[^\s#]', re.MULTILINE)
_HEDGE = re.compile(r"\b(?:not|if|or|from an?|original|originally|was|converted)\b")


class Comments(NamedTuple):
    kind: int = UNSTATED  # the direction
    konect: str | None = None  # the first word of a file from that collection


def read_comments(texts: Sequence[str]) -> Comments:
    if texts and (konect := _KONECT.match(texts[0])):
        return Comments(ARC if konect[1] == "asym" else EDGE, konect[1])
    kinds = [kind for text in texts if (kind := _direction(text[:300].strip(" \t#%/").lower())) != UNSTATED]
    return Comments(kinds[0] if kinds else UNSTATED)


def _direction(text: str) -> int:
    if setting := _SETTING.search(text):
        return ARC if bool(setting[1]) != bool(setting[2]) else EDGE
    stated = _STATEMENT.search(text)
    if stated is None or (stated.start() and _HEDGE.search(text)):
        return UNSTATED
    # SNAP calls a graph directed even when it lists each edge both ways.
    return EDGE if stated[1] else ENTRY if stated[2] else ARC


def commented_headings(comment: str, separator: str, width: int, wanted: Sequence[str]) -> list[str]:
    """The headings in a last comment like ``# source target layer``, or in one that has those wanted."""
    text = comment.strip(" \t#%/")
    words = re.split(r"[\s,;|]+", text)
    if len(words) == width and all(map(role_of, words)):
        return words
    cells = split_line(text, separator)
    if len(cells) != width or any(map(looks_numeric, cells)):
        return []
    if wanted and set(wanted) <= set(map(str.casefold, cells)):
        return cells
    ends = next(iter(paired_ends(cells)), None)
    usual = ROLES_BY_WIDTH.get(width, ROLES_BY_WIDTH[2])
    # Between blanks it may be a sentence, such as "edges from to".
    is_placed = ends in ((0, 1), (usual.index("source"), usual.index("target")))
    return cells if ends and (separator != WHITESPACE or is_placed or "\t" in text) else []


def has_hashtags(data: bytes) -> bool:
    """Whether words like #cats are ids: one follows a plain first field, or several rows have two."""
    if b"#" not in data:
        return False
    starts = _BEFORE_HASHTAG.findall(data, 0, 1_000_000)
    return len(starts) > 2 or any(start != b"#" for start in starts)
