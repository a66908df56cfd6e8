"""Text that is safe to print, and tables of it."""

import re
from collections.abc import Sequence

import click

# Control codes, marks that reverse the direction of text, and the halves of undecodable file names.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_WIDEST_PADDING = 48  # one long label must not widen every row


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(_escaped, text)


def _escaped(match: re.Match[str]) -> str:
    character = match.group()
    if character == "\t":
        return " "
    return ascii(character).strip("'")


def table(header: Sequence[str], rows: Sequence[Sequence[object]], align: str) -> str:
    """``align`` has ``<`` or ``>`` for each column. rich's own tables take a minute for a large network."""
    from rich.cells import cell_len

    body = [[_cell(value) for value in row] for row in rows]
    widths = []
    for column in zip(header, *body, strict=True):
        widest = max(map(cell_len, column))
        widths.append(min(widest, _WIDEST_PADDING))

    def joined(cells: Sequence[str]) -> str:
        padded = []
        for cell, width, side in zip(cells, widths, align, strict=True):
            padding = " " * (width - cell_len(cell))
            if side == "<":
                padded.append(cell + padding)
            else:
                padded.append(padding + cell)
        return "  ".join(padded).rstrip()

    heading = click.style(joined(header), bold=True)
    rule = joined(["-" * width for width in widths])
    return "\n".join([heading, rule, *map(joined, body)])


def facts(pairs: Sequence[tuple[str, object]]) -> str:
    """Names beside their values, less those whose value is None."""
    shown = [(name, _cell(value)) for name, value in pairs if value is not None]
    width = max(len(name) for name, _ in shown)
    return "\n".join(f"{name:<{width}}  {value}" for name, value in shown)


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    return printable(str(value))


def duration(seconds: float) -> str:
    if seconds >= 0.1:
        return f"{seconds:.2f} s"
    return f"{seconds * 1000:.1f} ms"


def written(files: Sequence[str]) -> list[str]:
    """A line for each file that was written."""
    return [f"wrote {printable(file)}" for file in files]


def paragraphs(parts: Sequence[str], files: Sequence[str]) -> str:
    """The parts, and then the files that were written, with blank lines between."""
    last_part = "\n".join(written(files))
    return "\n\n".join([*parts, last_part]).rstrip()
