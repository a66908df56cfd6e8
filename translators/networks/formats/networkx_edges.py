"""NetworkX's edge lists, whose lines end in a dict of attributes. The dict is never evaluated."""

import re

from idol.support.source import Source
from translators.networks.edges import UNSTATED, Edges
from translators.networks.options import NetworkOptions
from translators.networks.records import Records
from translators.networks.tables.fields import content_lines, is_comment

_TEXT = r"""'(?:[^'\\]|\\.)*+'?|"(?:[^"\\]|\\.)*+"?"""
_TOKEN = re.compile(rf"""{_TEXT}|[^'"\[\](){{}},:]++|.""")
_NUMPY = re.compile(r"(?:np|numpy)\.\w+\((.*)\)")
_TWO = re.compile(r"(\([^()]*\)|\S+) +(\([^()]*\)|\S+)")


def read_networkx_edges(source: Source, options: NetworkOptions) -> Edges:
    records = Records(source)
    for number, _, text in content_lines(source):
        if is_comment(text):
            continue
        start, brace, rest = text.strip().partition("{")
        ends, values = _ends(start), _attributes(rest.rstrip('"')) if brace else {}
        if len(ends) != 2 or values is None:
            shape = "two nodes without blanks in their names, then a dict like {'weight': 2}"
            raise source.error(f"expected {shape}; --format names another format", number)
        records.add_edge(ends[0], ends[1], UNSTATED, values, number)
    return records.edges("NetworkX edge list", options, UNSTATED)


def _ends(text: str) -> list[str]:
    text = text.rstrip(' "')
    if text.endswith(("\t", ",", ";", "|")):
        return [cell.strip(' "') for cell in text[:-1].split(text[-1])]
    return list(match.groups()) if (match := _TWO.fullmatch(text.expandtabs(1))) else []


def _attributes(text: str) -> dict[str, str] | None:
    """The items of a dict whose opening brace is gone, with values as text; None if it does not close."""
    items, depth = [[""]], 0
    for token in _TOKEN.findall(text):
        depth += (token in "([{") - (token in ")]}")
        if depth < 0:
            return {_plain(item[0]): _plain(item[1]) for item in items if len(item) == 2}
        if depth == 0 and token == ",":
            items.append([""])
        elif depth == 0 and token == ":":
            items[-1].append("")
        else:
            items[-1][-1] += token
    return None


def _plain(text: str) -> str:
    text = match[1] if (match := _NUMPY.fullmatch(text.strip())) else text.strip()
    return "" if text == "None" else text.removeprefix("u'").strip("'\"")
