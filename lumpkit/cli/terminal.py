"""Text that is safe to print, and tables of it."""

import re
from collections.abc import Sequence

import click

# Control codes, marks that reverse the direction of text, and the halves of undecodable file names.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_WIDEST_PADDING = 48  # one long label must not widen every row


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(lambda match: " " if match[0] == "\t" else ascii(match[0])[1:-1], text)


def table(header: Sequence[str], rows: Sequence[Sequence[object]], align: str) -> str:
    """``align`` has ``<`` or ``>`` for each column. rich's own tables take a minute for a large network."""
    from rich.cells import cell_len

    lines = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [min(max(map(cell_len, column)), _WIDEST_PADDING) for column in zip(*lines, strict=True)]

    def joined(cells: Sequence[str]) -> str:
        paddings = (" " * (width - cell_len(cell)) for cell, width in zip(cells, widths, strict=True))
        parts = zip(cells, paddings, align, strict=True)
        return "  ".join(cell + pad if side == "<" else pad + cell for cell, pad, side in parts).rstrip()

    rule = joined(["-" * width for width in widths])
    return "\n".join([click.style(joined(header), bold=True), rule, *map(joined, lines[1:])])


def facts(pairs: Sequence[tuple[str, object]]) -> str:
    """Names beside their values, less those whose value is None."""
    shown = [(name, _cell(value)) for name, value in pairs if value is not None]
    width = max(len(name) for name, _ in shown)
    return "\n".join(f"{name:<{width}}  {value}" for name, value in shown)


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,}" if isinstance(value, int) else printable(str(value))


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 0.1 else f"{seconds * 1000:.1f} ms"


def written(files: Sequence[str]) -> list[str]:
    return [f"wrote {printable(file)}" for file in files]


def paragraphs(parts: Sequence[str], files: Sequence[str]) -> str:
    """Ends with the files that were written."""
    return "\n\n".join([*parts, "\n".join(written(files))]).rstrip()
