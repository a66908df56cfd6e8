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
    extension = PurePath(path).suffix.lower()
    if extension == ".json":
        blocks = [[names[member] for member in block] for block in partition.blocks()]
        marks = {"approximate": True, "epsilon": epsilon} if epsilon else {}
        return (json.dumps({"blocks": blocks, **marks}) + "\n").encode()
    if extension == ".csv":
        more = {**more_columns(), **({"approximate_epsilon": [str(epsilon)] * len(names)} if epsilon else {})}
        rows = zip(names, (partition.labels + 1).tolist(), *more.values(), strict=True)
        return csv_bytes(["variable", "block", *more], rows)
    return erode_partition_bytes(partition, names, epsilon)


def erode_partition_bytes(
    partition: Partition, names: Sequence[str], epsilon: float | None = None, head: str = ""
) -> bytes:
    """ERODE's list of blocks. After a ``head``, it also has ERODE's blanks and empty lines."""
    end, gap = (" \n", "\n") if head else ("\n", "")
    blocks = (
        f"Block {number}, Size: {len(block)}\n" + "".join(f"{each}-{names[each]}{end}" for each in block)
        for number, block in enumerate(partition.blocks(), 1)
    )
    return (f"{_APPROXIMATE}{epsilon}\n" * bool(epsilon) + head + gap.join(blocks)).encode()


def read_partition(source: Source, model: CoreModel) -> Partition:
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
    if missing := [model.variables[variable] for variable in np.flatnonzero(labels < 0).tolist()]:
        raise InputError(f"the partition leaves out {listed(missing)}; every variable needs a block", path)
    return Partition.by(labels)


def _json_blocks(source: Source, text: str) -> list[list[Member]]:
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise source.error(f"not valid JSON: {error.msg}", error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError(_JSON_SHAPE, source.path) from None
    blocks = content.get("blocks") if isinstance(content, dict) else content
    if not isinstance(blocks, list) or not all(
        isinstance(block, list) and all(isinstance(name, str) for name in block) for block in blocks
    ):
        raise InputError(_JSON_SHAPE, source.path)
    return [[(name.strip(), None) for name in block] for block in blocks]


def _braced_blocks(source: Source, text: str) -> list[list[Member]]:
    """The blocks of ``{a,b},{c}``, as in a partition section."""
    blocks: list[list[Member]] = []
    line = 1
    for match in re.finditer(r"\{([^{}]*)\}|[\s,]+|(.)", text):
        if match[2]:
            raise source.error(f"found {quoted(match[2])} where a block like {{a,b}} should follow", line)
        if match[1]:
            blocks.append([(name.strip(), line) for name in match[1].split(",")])
        line += match[0].count("\n")
    return blocks


def _erode_blocks(source: Source, text: str) -> list[list[Member]]:
    blocks: list[list[Member]] = []
    for number, line in enumerate(text.split("\n"), 1):
        if re.match(_BLOCK, line := line.strip()):
            blocks.append([])
        elif blocks and (member := re.match(r"\d+-(\S+)", line)):
            blocks[-1].append((member[1], number))
        elif line == "Partition of params":
            break
        elif line and (blocks or not re.match(_PREAMBLE, line)):
            raise source.error("expected 'Block 1, Size: 3' or a member like '0-x1'", number)
    return blocks


def _under_our_names(blocks: list[list[Member]], model: CoreModel, path: str) -> list[list[Member]]:
    """ERODE's blocks in the model's variables, without those of the source and the sink that ERODE adds."""
    ours = variables_by_erode_name(model, [name for block in blocks for name, _ in block])
    if changed := [f"{name} as {variable}" for name, variable in ours.items() if name != variable]:
        note(f"read ERODE's names: {listed(changed)}", path)
    return [
        [(ours.get(name, name), line) for name, line in block]
        for block in blocks
        if len(block) != 1 or block[0][0] in ours or block[0][0] not in ("I", "SINK")
    ]


def _cells(line: str, separator: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]


def _csv_blocks(source: Source, text: str) -> list[list[Member]]:
    """The blocks of a table with the columns variable and block, in that order unless a header says."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;|")]
    separator = next(
        (each for each in "\t;,|" if lines and each in lines[0][1] and each in lines[-1][1]), None
    )
    separator = separator or next((each for each in "\t;,|" if lines and each in lines[-1][1]), " ")
    try:
        rows = [(at, _cells(line, separator)) for at, line in lines if not line.startswith(("#", "sep="))]
    except csv.Error as error:
        raise InputError(f"not a partition in CSV: {error}", source.path) from None
    name_at, block_at = 0, 1
    for place, (_, cells) in enumerate(rows[:3]):
        header = [cell.lower() for cell in cells]
        if "block" in header and (
            named := [at for at, cell in enumerate(header) if cell in ("variable", "name")]
        ):
            name_at, block_at, rows = named[0], header.index("block"), rows[place + 1 :]
            break
    blocks: dict[str, list[Member]] = {}
    for number, cells in rows:
        if len(cells) <= max(name_at, block_at) or not cells[block_at]:
            raise source.error("expected a variable and its block", number)
        blocks.setdefault(cells[block_at], []).append((cells[name_at], number))
    return list(blocks.values())
