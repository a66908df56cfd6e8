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
    mark: bytes | None = None


_ATTRIBUTES = ("layer_attribute", "weight_attribute")
_LINES = ("header", "comments")
_TABLE = ("columns", *_LINES, *_ATTRIBUTES)
FORMAT_OPTIONS = (*_TABLE, "network", "sheet")

_COMMENTS = rb"(?>(?:\s++|[%#][^\n]*+)*)"
_PROLOGUE = rb"(?s:(?>(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*+>)*))"
_GML = rb"""\A%b(?:(?:Creator|Version)\s+(?:"[^"]*"|\S+)%b)*graph\s*\[""" % (_COMMENTS, _COMMENTS)
_PAJEK = rb"^[ \t]*\*[ \t]*(?:vertices|network|arcs|edges|links|intra|multilayer|multiplex)(?:list)?\b"
_MULTINET = rb"^[ \t]*(?-i:#%b)\b[ \t,;]*(?:multi\w+|[0-9.]+)?[ \t,;]*$" % SECTIONS.encode()
_NETWORKX = (
    rb"""\A%b(?:[^\n{]++(?<=[\s,;|])|[^\n{]++(?<=[,;\t]"))\{(?:u?['"][^\n]*)?\}"?[ \t]*$""" % _COMMENTS
)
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
_UNREAD = {
    rb"%b(?:\S+ 0\n)*+\S+ [0-9]+\n\S+ \{" % _COMMENTS: (
        "this is NetworkX's multiline adjacency list; save it with write_edgelist or write_graphml"
    ),
    rb"\s*dl[\s,]+n[rc]?\s*=|\s*(?://[^\n]*+\s*)*+(?:strict\s+)?(?:di)?graph\s*(?:\"[^\"]*\"|\S*)\s*\{": (
        "lumpkit reads neither UCINET's DL nor Graphviz files; save it as Pajek or GraphML"
    ),
    rb"%b\s*targets\s*,\s*f(?:actors|unctions)\b" % _COMMENTS: (
        "this is a Boolean network, whose rules are neither edges nor ODEs; lumpkit does not read those"
    ),
}
_HEAD_BYTES = 1 << 16


def is_binary(path: PathLike, data: bytes) -> bool:
    """Whether the file is MATLAB's or a workbook."""
    return (
        data.startswith(ZIP_MARK)
        or (data.startswith(MATLAB_MARK) and b"MAT-file" in data[:30])
        or (plain_path(path).suffix.lower() == ".mat" and b"\0" in data[:4])
    )


def format_of(content: Source | bytes, stated: str | None) -> str:
    """The name of the format; "edges" for any table of text, whose shape is decided later."""
    check_choice("format", stated, (None, *FORMATS))
    if isinstance(content, bytes):
        name = "excel" if content.startswith(ZIP_MARK) else "matlab"
        if stated not in (None, name) and (name == "matlab" or FORMATS[stated].module):
            raise InputError(f"its format is {name!r}, and cannot be {stated!r}")
        return name
    if stated in ("excel", "matlab"):
        raise InputError(f"this is text, so its format cannot be {stated!r}")
    if stated:
        return stated
    head, extension = content.data[:_HEAD_BYTES], plain_path(content.path).suffix.lower()
    for name, known in FORMATS.items():
        if known.mark and re.search(known.mark, head, re.IGNORECASE | re.MULTILINE):
            return name
    for mark, refusal in _UNREAD.items():
        if re.match(mark, head, re.IGNORECASE) or (extension == ".bnet" and "Boolean" in refusal):
            raise content.error(refusal, 1)
    return "multinet" if extension == ".mpx" else "muxviz" if is_configuration(content) else "edges"
