"""What headings say about their columns."""

import re
from collections.abc import Sequence

from translators.networks.tables.columns import TYPE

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
_ONE_OF_TWO = re.compile(rf"(?:{_THINGS})(?:id)?(?:([1a])|[2b])")

# Words that tell the two ends apart, the surest first.
_PAIRS = (
    "source/target src/dst src/tgt src/dest src/trg source/destination source/dest source/sink from/to "
    "sender/receiver sender/recipient origin/destination origin/dest orig/dest exporter/importer "
    "seller/buyer supplier/customer parent/child citing/cited follower/followee follower/followed "
    "follower/following winner/loser caller/callee regulator/target tf/target bait/prey reporter/partner "
    "ligand/receptor pre/post ego/alter head/tail subject/object origen/destino origem/destino von/nach "
    "start/end left/right first/second one/two u/v i/j 0/1 1/2 a/b"
)
_PARTNERS = [tuple(pair.split("/")) for pair in _PAIRS.split()]
_THIRD = {"1": "2", "2": "3", "b": "c", "j": "k"}  # with it, the headings are a series and no pair
_TOKEN = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+|[^\W\d_]+")
_ID_STEM = re.compile(rf"(?:{_THINGS}|uid|idx|index)*")
_ATTRIBUTE_STEM = re.compile(r"layer|l|type|class|x|y|lat|lon|lng|latitude|longitude|weight|port")
_TIME_WORDS = "time|timestamp|ts|t|date|datetime|year|month|week|day|period|start|end"
_NO_AMOUNT = re.compile(rf"{_TIME_WORDS}|id|index|idx|key|unnamed|sign|label|class|code|lat|lon|lng")
_AMOUNT = re.compile(
    r"combined score|score|n|wt|peso|poids|gewicht|.*\b(?:weight|count|freq|frequency)s?\b.*"
)


def tokens(heading: str) -> list[str]:
    return [token.lower() for token in _TOKEN.findall(heading)]


def role_of(cell: str) -> str | None:
    word = re.sub(r"[^a-z0-9]", "", cell.lower())
    if end := _ONE_OF_TWO.fullmatch(word):
        return "source" if end[1] else "target"
    return _ROLE_OF_WORD.get(word) or _ROLE_OF_WORD.get(word.removesuffix("id"))


def names_ids(heading: str) -> bool:
    """Whether it is like ``name`` or ``user_id``, which hardly any node is called."""
    return re.fullmatch(rf"name|(?:{_THINGS})(?:id|name)", "".join(tokens(heading))) is not None


def is_heading_word(cell: str) -> bool:
    """Whether the cell is a word that often heads a column of nodes."""
    word = cell.lower()
    is_known = role_of(word) or _ID_STEM.fullmatch(word) or any(word in pair for pair in _PARTNERS)
    return word[1:].isalpha() and bool(is_known)


def names_amount(heading: str) -> bool:
    """Whether the column is the weight where no heading says so outright."""
    return _AMOUNT.fullmatch(" ".join(tokens(heading))) is not None


def names_no_amount(heading: str) -> bool:
    """Whether its numbers are times, ids or codes, and so no weights."""
    return not heading or any(map(_NO_AMOUNT.fullmatch, tokens(heading)))


def paired_ends(headings: Sequence[str]) -> dict[tuple[int, int], int]:
    """The pairs of columns whose headings name two ends, each with its rank, the best first.

    Rank 0 is like ``from, to``, 1 like ``uid1, uid2``, 2 like ``from, target``, and 3 like ``cityA, cityB``.
    """
    places: dict[str, dict[tuple[str, ...], int]] = {}  # by a token, and the rest of the heading
    for at, words in enumerate(tokens(heading[:100]) for heading in headings):
        for cut, word in enumerate(words):
            places.setdefault(word, {}).setdefault((*words[:cut], *words[cut + 1 :]), at)
    found: dict[tuple[int, int], int] = {}
    for first, second in _PARTNERS:
        for rest, at in places.get(first, {}).items():
            other, stem = places.get(second, {}).get(rest), "".join(rest)
            is_series = rest in places.get(_THIRD.get(second, ""), {}) or (
                first == "1" and rest in places.get("0", {})
            )
            if other is not None and not is_series and not _ATTRIBUTE_STEM.fullmatch(stem):
                is_vague = not stem and _PARTNERS.index((first, second)) >= _PARTNERS.index(("start", "end"))
                rank = 3 if is_vague or not _ID_STEM.fullmatch(stem) else 1 if stem else 0
                found.setdefault((at, other), rank)
    roles = list(map(role_of, headings))
    if "source" in roles and "target" in roles:
        named = roles.index("source"), roles.index("target")
        found[named] = min(found.get(named, 2), 2)
    return dict(sorted(found.items(), key=lambda item: item[1]))
