"""Writing a model as text: in the form that both of ERODE's readers take, or in the bare notation."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from urllib.parse import quote

import numpy as np

from idol.algebra.constraints import AND, format_condition
from idol.algebra.expression import Expression, format_expression
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import offsets_of
from idol.arrays.multisets import Multisets
from idol.arrays.row_text import format_rows
from idol.language.names import MISREAD_VARIABLES, TRUE_NAME_MARK, quotable, safe_name
from idol.listing import listing_comments, origin_comment
from idol.model import CoreModel, Equations
from idol.support.numbers import format_literal

FORMAT_VERSION = 2
SECTION_MARK = "//@"  # the bare notation has no sections, so it carries them in comments

_PIECE = 4096  # lines
_FIRST, _CONSTANT, _STARTS_WITH_POWER = 1, 2, 4


def erode_text(model: CoreModel, kind: str, dynamics: Iterable[bytes], remarks: str = "") -> Iterator[bytes]:
    """An ERODE file with the given section of equations or reactions, for a model with safe names."""
    yield f"{header_comments(model)}{remarks}begin model {safe_name(model.name)}\n".encode()
    yield from _declaring_sections(model)
    yield f" begin {kind}\n".encode()
    yield from dynamics
    yield f" end {kind}\n".encode()
    yield from _closing_sections(model)
    yield b"end model\n"


def bare_text(model: CoreModel) -> Iterator[bytes]:
    yield header_comments(model).encode()
    yield from derivatives_text(model, "{}' = ")
    is_default = not any(model.original_names) and model.initial.where(lambda value: value == 1).all()
    yield from _declaring_sections(model, SECTION_MARK, with_init=not is_default)
    yield from _closing_sections(model, SECTION_MARK)


def _declaring_sections(model: CoreModel, mark: str = "", with_init: bool = True) -> Iterator[bytes]:
    symbols = [name + _true_name(name, model.true_names) for name in model.symbols]
    yield section_text("symbolic parameters", symbols, mark)
    conditions = f" {AND}\n".join(map(format_condition, model.constraints))
    yield section_text("constraints", conditions.splitlines(), mark)
    yield section_text("parameters", definition_lines(model.parameters, model.true_names), mark)
    values = model.initial.map(lambda value: f" = {format_expression(value)}")
    count, differential = len(model.variables), len(model.variables) - model.algebraic
    for kind, rows in ("init", range(differential * with_init)), ("alginit", range(differential, count)):
        yield f"{mark} begin {kind}\n".encode() * bool(rows)
        for start in rows[::_PIECE]:
            lines = declaration_lines(model, values, slice(start, min(start + _PIECE, rows.stop)))
            yield (f"{mark}  " + f"\n{mark}  ".join(lines) + "\n").encode()
        yield f"{mark} end {kind}\n".encode() * bool(rows)
    yield section_text("partition", block_lines(model), mark)


def _closing_sections(model: CoreModel, mark: str = "") -> Iterator[bytes]:
    if model.algebraic:
        rows = range(len(model.variables) - model.algebraic, len(model.variables))
        yield section_text(
            "algebraic", b"".join(_equations_text(model, rows, "{} = ")).decode().splitlines(), mark
        )
    yield section_text("views", definition_lines(model.views, model.true_names), mark)
    yield from listing_text(model)


def derivatives_text(model: CoreModel, head: str) -> Iterator[bytes]:
    return _equations_text(model, range(len(model.variables) - model.algebraic), head)


def _equations_text(model: CoreModel, rows: range, head: str) -> Iterator[bytes]:
    equations, names = model.dynamics, model.variables
    assert isinstance(equations, Equations)
    flat = equations.flat
    if len(rows) < flat.size:
        flat = flat.take(np.flatnonzero((flat.targets >= rows.start) & (flat.targets < rows.stop)))
    offsets = flat.term_offsets()[rows.start : rows.stop + 1]
    has_terms = np.diff(offsets) > 0
    line_ends = np.where(has_terms, "\n", "0\n").tolist()
    for variable, tree in equations.trees.items():
        if variable in rows:
            row, text = variable - rows.start, format_expression(tree)
            joint = f" - {text[1:]}" if text.startswith("-") else f" + {text}"
            line_ends[row] = (joint if has_terms[row] else text) + "\n"
    # Before each equation's terms goes an empty row, whose lead ends the last line and starts this one.
    heads = [
        end + head.format(name)
        for end, name in zip(["", *line_ends], names[rows.start : rows.stop], strict=False)
    ]
    leads = flat.coefficients.combine(Column(range(8), _term_shapes(flat)), _term_lead)
    index = np.insert(leads.index, offsets[:-1], np.arange(len(rows)) + len(leads.table))
    lengths = np.insert(flat.monomials.lengths, offsets[:-1], 0)
    terms = Multisets(offsets_of(lengths), flat.monomials.items, flat.monomials.counts)
    yield from format_rows(terms, names, Column([*leads.table, *heads], index), as_reactions=False)
    yield "".join(line_ends[-1:]).encode()


def _term_shapes(flat: PolynomialSystem) -> np.ndarray:
    monomials = flat.monomials
    first_counts = np.append(monomials.counts, 1)[monomials.offsets[:-1]]
    is_first = np.diff(flat.targets, prepend=-1) > 0
    return np.asarray(
        _FIRST * is_first + _CONSTANT * (monomials.lengths == 0) + _STARTS_WITH_POWER * (first_counts > 1)
    )


def _term_lead(coefficient: Fraction, shape: int) -> str:
    size = format_literal(abs(coefficient))
    sign = (" - " if coefficient < 0 else " + ") if not shape & _FIRST else "-" * (coefficient < 0)
    if shape & _CONSTANT:
        return sign + size
    negates_power = sign == "-" and shape & _STARTS_WITH_POWER  # ERODE's editor reads -x^2 as (-x)^2
    return sign if size == "1" and not negates_power else f"{sign}{size}*"


def header_comments(model: CoreModel) -> str:
    return f"// lumpkit format {FORMAT_VERSION}\n" + (origin_comment(model.listing) if model.listing else "")


def section_text(kind: str, lines: Sequence[str], mark: str = "") -> bytes:
    if not lines:
        return b""
    body = f"\n{mark}  ".join(lines)
    return f"{mark} begin {kind}\n{mark}  {body}\n{mark} end {kind}\n".encode()


def definition_lines(definitions: Mapping[str, Expression], true_names: Mapping[str, str]) -> list[str]:
    return [
        f"{name} = {format_expression(expression)}{_true_name(name, true_names)}"
        for name, expression in definitions.items()
    ]


def _true_name(name: str, true_names: Mapping[str, str]) -> str:
    return TRUE_NAME_MARK + quote(true_names[name], safe="!&()+,-.:;<>@^~") if name in true_names else ""


def declaration_lines(model: CoreModel, values: Column[str], rows: slice = slice(None)) -> list[str]:
    """A line for each of these variables: its name, the given text for its value, and its original name."""
    names, originals = model.variables[rows], quotable(model.original_names[rows])
    lines = [
        f'{name}{value} ( "{original}" )' if original else name + value
        for name, value, original in zip(names, values.take(rows).tolist(), originals, strict=True)
    ]
    for name, true in model.true_names.items():
        if true in MISREAD_VARIABLES and name in names:
            lines[names.index(name)] += _true_name(name, model.true_names)
    return lines


def block_lines(model: CoreModel) -> list[str]:
    """The partition, with one line for each block: ERODE's loader drops a block that is wrapped."""
    lines = ["{" + ",".join(map(model.variables.__getitem__, block)) + "}," for block in model.partition]
    return [*lines[:-1], lines[-1][:-1]] if lines else []


def listing_text(model: CoreModel) -> Iterator[bytes]:
    if model.listing is None:
        return
    safe = replace(
        model.listing,
        members=quotable(model.listing.members),
        original_names=quotable(model.listing.original_names),
    )
    yield from map(str.encode, listing_comments(safe, model.variables))
