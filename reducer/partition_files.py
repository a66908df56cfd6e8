"""Partitions as JSON, CSV and ERODE's text."""

import csv
import json
import os
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import PurePath

import numpy as np

from idol.language.renaming import variables_by_erode_name
from idol.model import CoreModel
from idol.support.errors import InputError, OutputError, listed, quoted
from idol.support.output import csv_bytes
from idol.support.reporting import note
from idol.support.source import PathLike, Source
from reducer.partition import Partition

Member = tuple[str, int | None]  # a name, and the line that has it

_APPROXIMATE = "// APPROXIMATE, epsilon = "
_BLOCK = r"Block\s+\d+,"
_PREAMBLE = "This is the .* partition computed|The partition has |Partition of species"
_SEPARATORS = "\t;,|"
_HEADER_WITHIN = 3  # rows
_ADDED_BY_ERODE = ("I", "SINK")
_JSON_SHAPE = 'a JSON partition has the form {"blocks": [["x1", "x2"], ["x3"]]}'


def check_partition_path(path: PathLike) -> None:
    if PurePath(path).suffix.lower() not in (".json", ".csv", ".txt"):
        raise OutputError("a partition file's name must end in .json, .csv or .txt", os.fspath(path))


def partition_bytes(
    path: PathLike,
    partition: Partition,
    names: Sequence[str],
    more_columns: Callable[[], Mapping[str, Sequence[str]]],
    epsilon: float | None = None,
) -> bytes:
    """The file, in the format of its extension. Only a CSV file asks for ``more_columns``."""
    extension = PurePath(path).suffix.lower()
    if extension == ".json":
        blocks = [[names[member] for member in block] for block in partition.blocks()]
        content: dict[str, object] = {"blocks": blocks}
        if epsilon:
            content |= {"approximate": True, "epsilon": epsilon}
        return (json.dumps(content) + "\n").encode()
    if extension == ".csv":
        more = dict(more_columns())
        if epsilon:
            more["approximate_epsilon"] = [str(epsilon)] * len(names)
        rows = zip(names, (partition.labels + 1).tolist(), *more.values(), strict=True)
        return csv_bytes(["variable", "block", *more], rows)
    return erode_partition_bytes(partition, names, epsilon)


def erode_partition_bytes(
    partition: Partition, names: Sequence[str], epsilon: float | None = None, head: str = ""
) -> bytes:
    """ERODE's list of blocks. After a ``head``, it also has ERODE's blanks and empty lines."""
    line_end = "\n"
    between_blocks = ""
    if head:
        line_end = " \n"
        between_blocks = "\n"
    blocks = []
    for number, block in enumerate(partition.blocks(), 1):
        members = "".join(f"{member}-{names[member]}{line_end}" for member in block)
        blocks.append(f"Block {number}, Size: {len(block)}\n{members}")
    if epsilon:
        head = f"{_APPROXIMATE}{epsilon}\n{head}"
    return (head + between_blocks.join(blocks)).encode()


def read_partition(source: Source, model: CoreModel) -> Partition:
    """The partition in a file. How the text begins decides its format."""
    text = re.sub(f"^{_APPROXIMATE}.*", "", source.data.decode())
    if re.match(r"\s*(\[|\{\s*[\"'}])", text):
        blocks = _json_blocks(source, text)
    elif re.match(r"\s*\{", text):
        blocks = _braced_blocks(source, text)
    elif re.match(rf"\s*(?:{_BLOCK}|{_PREAMBLE})", text):
        blocks = _under_our_names(_erode_blocks(source, text), model, source.path)
    else:
        blocks = _csv_blocks(source, text)
    return partition_of(blocks, model, source.path)


def partition_of(blocks: Sequence[Sequence[Member]], model: CoreModel, path: str | None = None) -> Partition:
    labels = np.full(len(model.variables), -1)
    for label, block in enumerate(blocks):
        for name, line in block:
            if name not in model.index:
                raise InputError(f"the partition names {quoted(name)}, which is not a variable", path, line)
            if labels[model.index[name]] >= 0:
                raise InputError(f"the partition lists {quoted(name)} twice", path, line)
            labels[model.index[name]] = label
    missing = [model.variables[variable] for variable in np.flatnonzero(labels < 0).tolist()]
    if missing:
        raise InputError(f"the partition leaves out {listed(missing)}; every variable needs a block", path)
    return Partition.by(labels)


def _json_blocks(source: Source, text: str) -> list[list[Member]]:
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise source.error(f"not valid JSON: {error.msg}", error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError(_JSON_SHAPE, source.path) from None
    blocks = content
    if isinstance(content, dict):
        blocks = content.get("blocks")
    if not isinstance(blocks, list) or not all(map(_is_list_of_names, blocks)):
        raise InputError(_JSON_SHAPE, source.path)
    return [[(name.strip(), None) for name in block] for block in blocks]


def _is_list_of_names(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(name, str) for name in value)


def _braced_blocks(source: Source, text: str) -> list[list[Member]]:
    """The blocks of ``{a,b},{c}``, as in a partition section."""
    blocks: list[list[Member]] = []
    line = 1
    for match in re.finditer(r"\{([^{}]*)\}|[\s,]+|(.)", text):
        members, stray = match.groups()
        if stray:
            raise source.error(f"found {quoted(stray)} where a block like {{a,b}} should follow", line)
        if members:
            blocks.append([(name.strip(), line) for name in members.split(",")])
        line += match[0].count("\n")
    return blocks


def _erode_blocks(source: Source, text: str) -> list[list[Member]]:
    blocks: list[list[Member]] = []
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        member = re.match(r"\d+-(\S+)", line)
        if re.match(_BLOCK, line):
            blocks.append([])
        elif blocks and member:
            blocks[-1].append((member[1], number))
        elif line == "Partition of params":
            break
        elif line and (blocks or not re.match(_PREAMBLE, line)):
            raise source.error("expected 'Block 1, Size: 3' or a member like '0-x1'", number)
    return blocks


def _under_our_names(blocks: list[list[Member]], model: CoreModel, path: str) -> list[list[Member]]:
    """ERODE's blocks in the model's variables, without those of the source and the sink that ERODE adds."""
    ours = variables_by_erode_name(model, [name for block in blocks for name, _ in block])
    changed = [f"{name} as {variable}" for name, variable in ours.items() if name != variable]
    if changed:
        note(f"read ERODE's names: {listed(changed)}", path)
    renamed = []
    for block in blocks:
        names = [name for name, _ in block]
        if len(names) == 1 and names[0] in _ADDED_BY_ERODE and names[0] not in ours:
            continue
        renamed.append([(ours.get(name, name), line) for name, line in block])
    return renamed


def _csv_blocks(source: Source, text: str) -> list[list[Member]]:
    """The blocks of a table with the columns variable and block, in that order unless a header says."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;|")]
    separator = _separator([line for _, line in lines])
    try:
        rows = [(at, _cells(line, separator)) for at, line in lines if not line.startswith(("#", "sep="))]
    except csv.Error as error:
        raise InputError(f"not a partition in CSV: {error}", source.path) from None

    name_column = 0
    block_column = 1
    for place, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
        headings = [cell.lower() for cell in cells]
        name_columns = [column for column, heading in enumerate(headings) if heading in ("variable", "name")]
        if name_columns and "block" in headings:
            name_column = name_columns[0]
            block_column = headings.index("block")
            rows = rows[place + 1 :]
            break

    blocks: dict[str, list[Member]] = {}
    for number, cells in rows:
        if len(cells) <= max(name_column, block_column) or not cells[block_column]:
            raise source.error("expected a variable and its block", number)
        blocks.setdefault(cells[block_column], []).append((cells[name_column], number))
    return list(blocks.values())


def _separator(lines: list[str]) -> str:
    """One that the first and the last line both have, or else the last alone: the first may be a title."""
    if not lines:
        return " "
    in_last = [separator for separator in _SEPARATORS if separator in lines[-1]]
    in_both = [separator for separator in in_last if separator in lines[0]]
    preferred_first = [*in_both, *in_last, " "]
    return preferred_first[0]


def _cells(line: str, separator: str) -> list[str]:
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]
