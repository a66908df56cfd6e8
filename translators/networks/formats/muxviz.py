"""muxViz's configuration files: ``edges;label;layout`` for each layer, or one ``edges;layers;layout``."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from idol.support.errors import quoted
from idol.support.reporting import note
from idol.support.source import Source, read_source
from translators.networks.edges import Edges
from translators.networks.formats.layer_files import merged_layers
from translators.networks.options import NetworkOptions
from translators.networks.tables.fields import Line, content_lines, is_comment, split_line
from translators.networks.tables.table import read_table

_FILE = r"""[ "]*[^;\n]*\.[A-Za-z]\w{0,7}[ "]*"""
_USUAL_FILE = r"""[ "]*[^;\n]*\.(?:edges|txt|csv)[ "]*"""
_LINE = re.compile(rf"{_FILE};[^;\n]*;{_FILE};*\s*|{_USUAL_FILE};[^;\n]*;*\s*")  # with a layout, or without
_LONGEST_LINE = 2000


def is_configuration(source: Source) -> bool:
    """Whether it names files that exist or have usual names, which a list of web links does not."""
    line = next(_lines(source), None)
    if line is None or len(line.text) > _LONGEST_LINE or not _LINE.fullmatch(line.text):
        return False
    edge_file, *_ = split_line(line.text, ";")
    return edge_file.endswith(".edges") or "layout" in line.text or _names_a_file(source, edge_file)


def read_muxviz(source: Source, options: NetworkOptions) -> Edges:
    rows = [(line.number, split_line(line.text, ";")) for line in _lines(source)]
    parts = []
    labels = []
    for line, cells in rows:
        if not 1 <= len(cells) <= 3:
            raise source.error("expected a file of edges, a label and a layout file, with ';' between", line)
        edge_file, label, layout, *_ = [*cells, "", ""]
        table_options = options.copy()
        table_options["format"] = "edges"
        if layout and not options.get("nodes_file"):
            table_options["nodes_file"] = _resolved(source, layout, line)
        # In the extended form, one file holds all layers, and the list of those takes the label's place.
        is_extended = len(rows) == 1 and (label.endswith(".txt") or _names_a_file(source, label))
        if is_extended and not options.get("layers_file"):
            table_options["layers_file"] = _resolved(source, label, line)
        edge_path = _resolved(source, edge_file, line)
        parts.append(read_table(read_source(edge_path, options.get("encoding")), table_options))
        labels.append(label)
    if is_extended:
        (edges,) = parts
    else:
        edges = merged_layers(parts, labels)
    return replace(edges, format="muxViz", files=(source.path, *edges.files))


def _lines(source: Source) -> Iterator[Line]:
    return (line for line in content_lines(source) if not is_comment(line.text))


def _names_a_file(source: Source, name: str) -> bool:
    return _find_file(source, name) is not None


def _find_file(configuration: Source, name: str) -> Path | None:
    """The file that a name most likely means. muxViz starts paths at its own folder, which may be anywhere.

    So each tail of the path is tried beside the configuration, and then the whole under each folder above.
    """
    path = Path(name.replace("\\", "/"))
    folder = Path(configuration.path).parent
    beside = [folder.joinpath(*path.parts[start:]) for start in range(len(path.parts))]
    above = [parent / path for parent in folder.absolute().parents]
    for candidate in beside + above:
        with suppress(OSError):  # a name too long, or a folder that is not ours
            if candidate.is_file():
                return candidate
    return None


def _resolved(source: Source, name: str, line: int) -> str:
    found = _find_file(source, name)
    if found is None:
        message = f"cannot find {quoted(name, 200)} beside this file or under a folder above it"
        raise source.error(message, line)
    if found != Path(source.path).parent / name:
        note(f"its paths are not relative to it; the files were found in {found.parent}", source.path)
    return str(found)
