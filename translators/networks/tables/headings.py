"""What headings say about their columns."""

import re
from collections.abc import Sequence

from translators.networks.tables.columns import TYPE, end_places

# How surely two headings name the ends of an edge; the lowest rank is the surest.
PLAIN_PAIR = 0  # from, to
ID_PAIR = 1  # uid1, uid2
MIXED_PAIR = 2  # from, target
VAGUE_PAIR = 3  # cityA, cityB

_WORDS = {
    "source": "source src from origin sender ego pre nodei fromnode nodefrom sourcenode srcn u i",
    "target": "target tgt dst dest to destination receiver recipient alter post "
    "nodej tonode nodeto targetnode dstn v j",
    "weight": "weight weights edgeweight value count strength synapses w",
    "layer": "layer relation layer1 sourcelayer fromlayer layerfrom l",
    "target_layer": "layer2 targetlayer tolayer layerto",
    TYPE: "type edgetype linktype",
    "node": "node actor vertex",
}
_ROLE_OF_WORD = {word: role for role, words in _WORDS.items() for word in words.split()}
_THINGS = "node|actor|vertex|id|name|gene|protein|user|person|author|character"
_FIRST_OF_TWO = re.compile(rf"(?:{_THINGS})(?:id)?[1a]")
_SECOND_OF_TWO = re.compile(rf"(?:{_THINGS})(?:id)?[2b]")

# Words that tell the two ends apart, the surest first.
_CLEAR_PARTNERS = (
    "source/target src/dst src/tgt src/dest src/trg source/destination source/dest source/sink from/to "
    "sender/receiver sender/recipient origin/destination origin/dest orig/dest exporter/importer "
    "seller/buyer supplier/customer parent/child citing/cited follower/followee follower/followed "
    "follower/following winner/loser caller/callee regulator/target tf/target bait/prey reporter/partner "
    "ligand/receptor pre/post ego/alter head/tail subject/object origen/destino origem/destino von/nach"
)
_VAGUE_PARTNERS = "start/end left/right first/second one/two u/v i/j 0/1 1/2 a/b"  # unless they have a stem
_PARTNERS = [tuple(pair.split("/")) for pair in f"{_CLEAR_PARTNERS} {_VAGUE_PARTNERS}".split()]
_THIRD = {"1": "2", "2": "3", "b": "c", "j": "k"}  # with it, the headings are a series and no pair

_MOST_CHARACTERS = 100  # of a heading that is searched for such a word
_TOKEN = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+|[^\W\d_]+")
_ID_STEM = re.compile(rf"(?:{_THINGS}|uid|idx|index)*")
_ATTRIBUTE_STEM = re.compile(r"layer|l|type|class|x|y|lat|lon|lng|latitude|longitude|weight|port")
_TIME_WORDS = "time|timestamp|ts|t|date|datetime|year|month|week|day|period|start|end"
_NO_AMOUNT = re.compile(rf"{_TIME_WORDS}|id|index|idx|key|unnamed|sign|label|class|code|lat|lon|lng")
_AMOUNT = re.compile(
    r"combined score|score|n|wt|peso|poids|gewicht|.*\b(?:weight|count|freq|frequency)s?\b.*"
)

_Stem = tuple[str, ...]  # the tokens of a heading, less one


def tokens(heading: str) -> list[str]:
    """The words and numbers of a heading like ``fromNode_1``, in lower case."""
    return [token.lower() for token in _TOKEN.findall(heading)]


def role_of(cell: str) -> str | None:
    """The role that a heading names outright; "node" for an end that may be either."""
    word = re.sub(r"[^a-z0-9]", "", cell.lower())
    if _FIRST_OF_TWO.fullmatch(word):
        return "source"
    if _SECOND_OF_TWO.fullmatch(word):
        return "target"
    return _ROLE_OF_WORD.get(word) or _ROLE_OF_WORD.get(word.removesuffix("id"))


def has_wanted(cells: Sequence[str], wanted: Sequence[str]) -> bool:
    """Whether the user asks for headings, and the cells have them all. ``wanted`` is case-folded."""
    return bool(wanted) and set(wanted) <= set(map(str.casefold, cells))


def names_ids(heading: str) -> bool:
    """Whether it is like ``name`` or ``user_id``, which hardly any node is called."""
    return re.fullmatch(rf"name|(?:{_THINGS})(?:id|name)", "".join(tokens(heading))) is not None


def is_heading_word(cell: str) -> bool:
    """Whether the cell is a word that often heads a column of nodes."""
    word = cell.lower()
    if not word[1:].isalpha():  # a single letter is no word, and a word may follow a mark, as in #source
        return False
    if role_of(word) or _ID_STEM.fullmatch(word):
        return True
    return any(word in pair for pair in _PARTNERS)


def names_amount(heading: str) -> bool:
    """Whether the column is the weight where no heading says so outright."""
    return _AMOUNT.fullmatch(" ".join(tokens(heading))) is not None


def names_no_amount(heading: str) -> bool:
    """Whether its numbers are times, ids or codes, and so no weights."""
    return not heading or any(map(_NO_AMOUNT.fullmatch, tokens(heading)))


def paired_ends(headings: Sequence[str]) -> dict[tuple[int, int], int]:
    """The pairs of columns whose headings name two ends, each with its rank, the best first.

    Two headings are a pair if they have the same stem, and differ in tokens that are partners:
    ``from_city`` and ``to_city`` have the stem ``city``.
    """
    columns = _columns_by_token(headings)
    ranks: dict[tuple[int, int], int] = {}
    for first, second in _PARTNERS:
        with_second = columns.get(second, {})
        for stem, at in columns.get(first, {}).items():
            if stem not in with_second or _is_series(columns, first, second, stem):
                continue
            stem_text = "".join(stem)
            if not _ATTRIBUTE_STEM.fullmatch(stem_text):
                ranks.setdefault((at, with_second[stem]), _rank(first, second, stem_text))

    roles = list(map(role_of, headings))
    if "source" in roles and "target" in roles:
        named = end_places(roles)
        ranks[named] = min(ranks.get(named, MIXED_PAIR), MIXED_PAIR)
    return {pair: ranks[pair] for pair in sorted(ranks, key=lambda pair: ranks[pair])}


def _columns_by_token(headings: Sequence[str]) -> dict[str, dict[_Stem, int]]:
    """For each token and each stem, the first column whose heading consists of the two."""
    columns: dict[str, dict[_Stem, int]] = {}
    for at, heading in enumerate(headings):
        words = tokens(heading[:_MOST_CHARACTERS])
        for cut, word in enumerate(words):
            stem = (*words[:cut], *words[cut + 1 :])
            columns.setdefault(word, {}).setdefault(stem, at)
    return columns


def _is_series(columns: dict[str, dict[_Stem, int]], first: str, second: str, stem: _Stem) -> bool:
    """Whether a third heading continues the two, as ``x3`` or ``x0`` does ``x1, x2``."""
    if second in _THIRD and stem in columns.get(_THIRD[second], {}):
        return True
    return first == "1" and stem in columns.get("0", {})


def _rank(first: str, second: str, stem: str) -> int:
    if stem:
        if _ID_STEM.fullmatch(stem):
            return ID_PAIR
        return VAGUE_PAIR
    if f"{first}/{second}" in _VAGUE_PARTNERS.split():
        return VAGUE_PAIR
    return PLAIN_PAIR
