"""muxViz's configuration files: ``edges;label;layout`` for each layer, or one ``edges;layers;layout``."""

import re
from collections.abc import Iterator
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
_LINE = re.compile(rf"{_FILE};[^;\n]*;{_FILE};*\s*|[ \"]*[^;\n]*\.(?:edges|txt|csv)[ \"]*;[^;\n]*;*\s*")


def is_configuration(source: Source) -> bool:
    """Whether it names files that exist or have usual names, which a list of web links does not."""
    line = next(_lines(source), None)
    if line is None or len(line.text) > 2000 or not _LINE.fullmatch(line.text):
        return False
    name = split_line(line.text, ";")[0]
    return name.endswith(".edges") or "layout" in line.text or any(_candidates(Path(source.path), name))


def read_muxviz(source: Source, options: NetworkOptions) -> Edges:
    rows = [(line.number, split_line(line.text, ";")) for line in _lines(source)]
    parts, labels = [], []
    for line, cells in rows:
        if not 1 <= len(cells) <= 3:
            raise source.error("expected a file of edges, a label and a layout file, with ';' between", line)
        edge_file, label, layout = [*cells, "", ""][:3]
        stated = options.copy()
        stated["format"] = "edges"
        if layout and not options.get("nodes_file"):
            stated["nodes_file"] = _resolved(source, layout, line)
        is_extended = len(rows) == 1 and (
            label.endswith(".txt") or any(_candidates(Path(source.path), label))
        )
        if is_extended and not options.get("layers_file"):
            stated["layers_file"] = _resolved(source, label, line)
        parts.append(
            read_table(read_source(_resolved(source, edge_file, line), options.get("encoding")), stated)
        )
        labels.append(label)
    edges = parts[0] if is_extended else merged_layers(parts, labels)
    return replace(edges, format="muxViz", files=(source.path, *edges.files))


def _lines(source: Source) -> Iterator[Line]:
    return (line for line in content_lines(source) if not is_comment(line.text))


def _candidates(configuration: Path, name: str) -> Iterator[Path]:
    """The files that a name may mean. muxViz starts paths at its own folder, which may lie anywhere."""
    path, folder = Path(name.replace("\\", "/")), configuration.parent
    tails = [folder.joinpath(*path.parts[start:]) for start in range(len(path.parts))]
    for candidate in [*tails, *(above / path for above in folder.absolute().parents)]:
        try:
            if candidate.is_file():
                yield candidate
        except OSError:  # a name too long, or a folder that is not ours
            continue


def _resolved(source: Source, name: str, line: int) -> str:
    found = next(_candidates(Path(source.path), name), None)
    if found is None:
        raise source.error(
            f"cannot find {quoted(name, 200)} beside this file or under a folder above it", line
        )
    if found != Path(source.path).parent / name:
        note(f"its paths are not relative to it; the files were found in {found.parent}", source.path)
    return str(found)
