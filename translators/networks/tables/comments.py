"""What the comments above a table state."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from translators.networks.edges import ARC, EDGE, ENTRY, UNSTATED
from translators.networks.tables.columns import ROLES_BY_WIDTH, end_places
from translators.networks.tables.fields import WHITESPACE, split_line
from translators.networks.tables.headings import has_wanted, paired_ends, role_of
from translators.networks.tables.sample import looks_numeric

_MARKS_AND_BLANKS = " \t#%/"
_MOST_CHARACTERS = 300  # of a comment that is searched for a direction
_MOST_BYTES = 1_000_000  # of a file that is searched for hashtags

_KONECT = re.compile(r"%\s*(?P<kind>sym|asym|bip)\s+\w+")
# As in "directed: true".
_SETTING = re.compile(r"\b(?P<un>un)?directed\s*[:=]\s*(?:(?P<true>true|yes|1)|false|no|0)\b")
# As in "this is an undirected network".
_STATEMENT = re.compile(
    r"(?:^|[:=,(]\s*|\b(?:is|are|an?|weighted)\s+)(?P<un>un)?directed"
    r"(?:\s*(?:$|[,.;:()])"
    r"|\b[\w ,]{0,20}\b(?:(?P<graph>graph)|network|edges?|edgelist|links|weighted|unweighted)\b)"
)
# With these words, the statement may be about another network.
_HEDGE = re.compile(r"\b(?:not|if|or|from an?|original|originally|was|converted)\b")
# A line whose second field is like #cats. The group is the line's first character.
_BEFORE_HASHTAG = re.compile(rb'^([^\s%/,;|])[^\s,;|]*+(?<!#)[\t,;| ]"?#[^\s#]', re.MULTILINE)


class Comments(NamedTuple):
    kind: int = UNSTATED  # the direction
    konect: str | None = None  # the first word of a file from that collection


def read_comments(texts: Sequence[str]) -> Comments:
    if not texts:
        return Comments()
    if konect := _KONECT.match(texts[0]):
        if konect["kind"] == "asym":
            return Comments(ARC, konect["kind"])
        return Comments(EDGE, konect["kind"])
    for text in texts:
        kind = _stated_direction(text)
        if kind != UNSTATED:
            return Comments(kind)
    return Comments()


def _stated_direction(comment: str) -> int:
    text = comment[:_MOST_CHARACTERS].strip(_MARKS_AND_BLANKS).lower()
    if setting := _SETTING.search(text):
        is_about_directed = not setting["un"]
        if is_about_directed == bool(setting["true"]):
            return ARC
        return EDGE
    statement = _STATEMENT.search(text)
    if statement is None:
        return UNSTATED
    if statement.start() > 0 and _HEDGE.search(text):
        return UNSTATED
    if statement["un"]:
        return EDGE
    if statement["graph"]:
        return ENTRY  # SNAP calls a graph directed even when it lists each edge both ways
    return ARC


def commented_headings(comment: str, separator: str, width: int, wanted: Sequence[str]) -> list[str]:
    """The headings in a last comment like ``# source target layer``, or in one that has those wanted."""
    text = comment.strip(_MARKS_AND_BLANKS)
    words = re.split(r"[\s,;|]+", text)
    if len(words) == width and all(map(role_of, words)):
        return words
    cells = split_line(text, separator)
    if len(cells) != width or any(map(looks_numeric, cells)):
        return []
    if has_wanted(cells, wanted):
        return cells
    best_ends = next(iter(paired_ends(cells)), None)
    if best_ends is None:
        return []
    if separator != WHITESPACE or "\t" in text:
        return cells
    # Between blanks it may be a sentence, such as "edges from to", so the ends must stand where they belong.
    usual_roles = ROLES_BY_WIDTH.get(width, ROLES_BY_WIDTH[2])
    if best_ends in ((0, 1), end_places(usual_roles)):
        return cells
    return []


def has_hashtags(data: bytes) -> bool:
    """Whether words like #cats are ids: one follows a plain first field, or several rows have two."""
    if b"#" not in data:
        return False
    line_starts = _BEFORE_HASHTAG.findall(data, 0, _MOST_BYTES)
    return len(line_starts) > 2 or any(start != b"#" for start in line_starts)
