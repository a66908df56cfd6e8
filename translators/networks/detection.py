"""The formats of network files, and how a file's content shows which it has."""

import re
from typing import NamedTuple

from idol.support.errors import InputError, check_choice
from idol.support.source import MATLAB_MARK, ZIP_MARK, PathLike, Source, plain_path
from translators.networks.formats.multinet import SECTIONS
from translators.networks.formats.muxviz import is_configuration


class Format(NamedTuple):
    module: str | None  # in ``formats``; None for a table
    options: tuple[str, ...]  # those of FORMAT_OPTIONS that it takes
    mark: bytes | None = None  # a pattern that the start of such a file has


class _UnreadFormat(NamedTuple):
    """A format that is recognised only to be refused, since it would be misread as a table."""

    mark: bytes
    refusal: str
    extension: str | None = None


_ATTRIBUTES = ("layer_attribute", "weight_attribute")
_LINES = ("header", "comments")
_TABLE = ("columns", *_LINES, *_ATTRIBUTES)
FORMAT_OPTIONS = (*_TABLE, "network", "sheet")

# What may come before a mark: comment lines, and what XML has above its root.
_COMMENTS = rb"(?>(?:\s++|[%#][^\n]*+)*)"
_PROLOGUE = rb"(?s:(?>(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*+>)*))"
_GML = rb"""\A%b(?:(?:Creator|Version)\s+(?:"[^"]*"|\S+)%b)*graph\s*\[""" % (_COMMENTS, _COMMENTS)
_PAJEK = rb"^[ \t]*\*[ \t]*(?:vertices|network|arcs|edges|links|intra|multilayer|multiplex)(?:list)?\b"
_MULTINET = rb"^[ \t]*(?-i:#%b)\b[ \t,;]*(?:multi\w+|[0-9.]+)?[ \t,;]*$" % SECTIONS.encode()
# A first row that ends in a dictionary, such as: a b {'weight': 2}
_NETWORKX = (
    rb"""\A%b(?:[^\n{]++(?<=[\s,;|])|[^\n{]++(?<=[,;\t]"))\{(?:u?['"][^\n]*)?\}"?[ \t]*$""" % _COMMENTS
)
# The marks are tried in this order.
FORMATS = {
    "edges": Format(None, _TABLE),
    "matrix": Format(None, _LINES),
    "two-mode": Format(None, _LINES),
    "adjacency-list": Format(None, _LINES),
    "sif": Format(None, _LINES),
    "matrix-market": Format("matrix_market", (), rb"\A\s*%%?MatrixMarket"),
    "gexf": Format("gexf", _ATTRIBUTES, rb"\A%b<(?:\w+:)?gexf\b" % _PROLOGUE),
    "graphml": Format("graphml", (*_ATTRIBUTES, "network"), rb"\A\s*<(?:[?!]|graphml)"),
    "json": Format("node_link", _ATTRIBUTES, rb'\A\s*[\[{]\s*["{\[]'),
    "pajek": Format("pajek", ("network",), _PAJEK),
    "gml": Format("gml", (*_ATTRIBUTES, "network"), _GML),
    "multinet": Format("multinet", _ATTRIBUTES, _MULTINET),
    "networkx": Format("networkx_edges", _ATTRIBUTES, _NETWORKX),
    "muxviz": Format("muxviz", _TABLE),
    "matlab": Format("matlab", ("network",)),
    "excel": Format("workbook", (*_TABLE, "sheet")),
}
_MULTILINE_ADJACENCY = rb"%b(?:\S+ 0\n)*+\S+ [0-9]+\n\S+ \{" % _COMMENTS
_UCINET = rb"\s*dl[\s,]+n[rc]?\s*="
_GRAPHVIZ = rb"\s*(?://[^\n]*+\s*)*+(?:strict\s+)?(?:di)?graph\s*(?:\"[^\"]*\"|\S*)\s*\{"
_BOOLEAN_NETWORK = rb"%b\s*targets\s*,\s*f(?:actors|unctions)\b" % _COMMENTS
_UNREAD_FORMATS = (
    _UnreadFormat(
        _MULTILINE_ADJACENCY,
        "this is NetworkX's multiline adjacency list; save it with write_edgelist or write_graphml",
    ),
    _UnreadFormat(
        _UCINET + b"|" + _GRAPHVIZ,
        "lumpkit reads neither UCINET's DL nor Graphviz files; save it as Pajek or GraphML",
    ),
    _UnreadFormat(
        _BOOLEAN_NETWORK,
        "this is a Boolean network, whose rules are neither edges nor ODEs; lumpkit does not read those",
        extension=".bnet",
    ),
)
_HEAD_BYTES = 1 << 16


def is_binary(path: PathLike, data: bytes) -> bool:
    """Whether the file is MATLAB's or a workbook."""
    if data.startswith(ZIP_MARK):
        return True
    if data.startswith(MATLAB_MARK) and b"MAT-file" in data[:30]:
        return True
    # MATLAB's version 4 has no mark, but starts with a small integer.
    return plain_path(path).suffix.lower() == ".mat" and b"\0" in data[:4]


def format_of(content: Source | bytes, stated: str | None) -> str:
    """The name of the format; "edges" for any table of text, whose shape is decided later."""
    check_choice("format", stated, (None, *FORMATS))
    if isinstance(content, bytes):
        return _binary_format(content, stated)
    if stated in ("excel", "matlab"):
        raise InputError(f"this is text, so its format cannot be {stated!r}")
    if stated:
        return stated
    return _text_format(content)


def _binary_format(data: bytes, stated: str | None) -> str:
    name = "matlab"
    if data.startswith(ZIP_MARK):
        name = "excel"
    if stated is None or stated == name:
        return name
    if name == "excel" and FORMATS[stated].module is None:
        return name  # the stated format is that of the table on its sheet
    raise InputError(f"its format is {name!r}, and cannot be {stated!r}")


def _text_format(source: Source) -> str:
    head = source.data[:_HEAD_BYTES]
    extension = plain_path(source.path).suffix.lower()
    for name, known in FORMATS.items():
        if known.mark and re.search(known.mark, head, re.IGNORECASE | re.MULTILINE):
            return name
    for unread in _UNREAD_FORMATS:
        if re.match(unread.mark, head, re.IGNORECASE) or extension == unread.extension:
            raise source.error(unread.refusal, 1)
    if extension == ".mpx":
        return "multinet"
    if is_configuration(source):
        return "muxviz"
    return "edges"
