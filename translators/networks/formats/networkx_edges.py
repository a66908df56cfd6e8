"""NetworkX's edge lists, whose lines end in a dict of attributes. The dict is never evaluated."""

import re

from idol.support.source import Source
from translators.networks.edges import UNSTATED, Edges
from translators.networks.options import NetworkOptions
from translators.networks.records import Records
from translators.networks.tables.fields import content_lines, is_comment

_STRING = r"""'(?:[^'\\]|\\.)*+'?|"(?:[^"\\]|\\.)*+"?"""
_TOKEN = re.compile(rf"""{_STRING}|[^'"\[\](){{}},:]++|.""")  # a string, other text, or one mark
_NUMPY_SCALAR = re.compile(r"(?:np|numpy)\.\w+\((.*)\)")
_TWO_NODES = re.compile(r"(\([^()]*\)|\S+) +(\([^()]*\)|\S+)")  # each a tuple or a word
_SEPARATORS = ("\t", ",", ";", "|")


def read_networkx_edges(source: Source, options: NetworkOptions) -> Edges:
    records = Records(source)
    for number, _, text in content_lines(source):
        if is_comment(text):
            continue
        before_dict, brace, in_dict = text.strip().partition("{")
        ends = _ends(before_dict)
        attributes: dict[str, str] | None = {}
        if brace:
            attributes = _attributes(in_dict.rstrip('"'))
        if len(ends) != 2 or attributes is None:
            shape = "two nodes without blanks in their names, then a dict like {'weight': 2}"
            raise source.error(f"expected {shape}; --format names another format", number)
        start, end = ends
        records.add_edge(start, end, UNSTATED, attributes, number)
    return records.edges("NetworkX edge list", options, UNSTATED)


def _ends(text: str) -> list[str]:
    """The nodes before the dict. Whatever stands just before that also stands between them."""
    text = text.rstrip(' "')
    if text.endswith(_SEPARATORS):
        separator = text[-1]
        return [cell.strip(' "') for cell in text.removesuffix(separator).split(separator)]
    match = _TWO_NODES.fullmatch(text.expandtabs(1))
    if match is None:
        return []
    return list(match.groups())


def _attributes(text: str) -> dict[str, str] | None:
    """The items of a dict whose opening brace is gone, with values as text; None if it does not close."""
    items = [[""]]  # the text of each, split at its colons
    depth = 0
    for token in _TOKEN.findall(text):
        if token in ("(", "[", "{"):
            depth += 1
        elif token in (")", "]", "}"):
            depth -= 1
        if depth < 0:
            pairs = [item for item in items if len(item) == 2]
            return {_plain(key): _plain(value) for key, value in pairs}
        if depth == 0 and token == ",":
            items.append([""])
        elif depth == 0 and token == ":":
            items[-1].append("")
        else:
            items[-1][-1] += token
    return None


def _plain(text: str) -> str:
    """A value as Python prints it, without quotes or numpy's wrapper. None is nothing."""
    text = text.strip()
    if scalar := _NUMPY_SCALAR.fullmatch(text):
        text = scalar[1]
    if text == "None":
        return ""
    return text.removeprefix("u'").strip("'\"")
