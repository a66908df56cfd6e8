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
from idol.arrays.integers import Ints, offsets_of
from idol.arrays.multisets import Multisets
from idol.arrays.row_text import format_rows
from idol.language.names import MISREAD_VARIABLES, TRUE_NAME_MARK, quotable, safe_name
from idol.listing import listing_comments, origin_comment
from idol.model import CoreModel, Equations
from idol.support.numbers import format_literal

FORMAT_VERSION = 2
SECTION_MARK = "//@"  # the bare notation has no sections, so it carries them in comments

_PIECE = 4096  # lines
_UNESCAPED_SIGNS = "!&()+,-.:;<>@^~"  # of a true name

# The shape of a term is a sum of these flags. With its coefficient, it decides the text before its monomial.
_FIRST = 1  # of its equation
_CONSTANT = 2
_STARTS_WITH_POWER = 4
_SHAPES = range(8)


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
    """The equations as ``x' = ...``, and then the other sections in comments."""
    yield header_comments(model).encode()
    yield from derivatives_text(model, "{}' = ")
    needs_init = any(model.original_names) or not model.initial.where(lambda value: value == 1).all()
    yield from _declaring_sections(model, SECTION_MARK, with_init=needs_init)
    yield from _closing_sections(model, SECTION_MARK)


def _differential_rows(model: CoreModel) -> range:
    return range(len(model.variables) - model.algebraic)


def _algebraic_rows(model: CoreModel) -> range:
    return range(len(model.variables) - model.algebraic, len(model.variables))


def _declaring_sections(model: CoreModel, mark: str = "", with_init: bool = True) -> Iterator[bytes]:
    symbols = [name + _true_name_comment(name, model.true_names) for name in model.symbols]
    yield section_text("symbolic parameters", symbols, mark)
    conditions = f" {AND}\n".join(map(format_condition, model.constraints))
    yield section_text("constraints", conditions.splitlines(), mark)
    yield section_text("parameters", definition_lines(model.parameters, model.true_names), mark)
    values = model.initial.map(lambda value: f" = {format_expression(value)}")
    if with_init:
        yield from _init_section("init", model, values, _differential_rows(model), mark)
    yield from _init_section("alginit", model, values, _algebraic_rows(model), mark)
    yield section_text("partition", block_lines(model), mark)


def _init_section(
    kind: str, model: CoreModel, values: Column[str], rows: range, mark: str
) -> Iterator[bytes]:
    """What ``section_text`` would give for these variables, in pieces, since there may be millions."""
    if not rows:
        return
    yield f"{mark} begin {kind}\n".encode()
    for start in rows[::_PIECE]:
        piece = slice(start, min(start + _PIECE, rows.stop))
        yield _indented(declaration_lines(model, values, piece), mark).encode()
    yield f"{mark} end {kind}\n".encode()


def _closing_sections(model: CoreModel, mark: str = "") -> Iterator[bytes]:
    if model.algebraic:
        equations = b"".join(_equations_text(model, _algebraic_rows(model), "{} = "))
        yield section_text("algebraic", equations.decode().splitlines(), mark)
    yield section_text("views", definition_lines(model.views, model.true_names), mark)
    yield from listing_text(model)


def derivatives_text(model: CoreModel, head: str) -> Iterator[bytes]:
    """A line for each ODE. It starts with ``head``, in which ``{}`` stands for the variable."""
    return _equations_text(model, _differential_rows(model), head)


def _equations_text(model: CoreModel, rows: range, head: str) -> Iterator[bytes]:
    """The equations of these variables.

    ``format_rows`` writes a lead text and then a monomial for each row. A term's lead is its sign and its
    coefficient. Before each equation's terms goes an empty row, whose lead ends one line and starts the next.
    """
    equations = model.dynamics
    assert isinstance(equations, Equations)
    flat = equations.flat
    if len(rows) < flat.size:
        flat = flat.take(np.flatnonzero((flat.targets >= rows.start) & (flat.targets < rows.stop)))
    term_offsets = flat.term_offsets()[rows.start : rows.stop + 1]
    first_terms = term_offsets[:-1]

    line_ends = _line_ends(equations.trees, rows, term_offsets)
    names = model.variables[rows.start : rows.stop]
    head_leads = [end + head.format(name) for end, name in zip(["", *line_ends], names, strict=False)]
    term_leads = flat.coefficients.combine(Column(_SHAPES, _term_shapes(flat)), _term_lead)

    lead_index = np.insert(term_leads.index, first_terms, np.arange(len(rows)) + len(term_leads.table))
    leads = Column([*term_leads.table, *head_leads], lead_index)
    lengths = np.insert(flat.monomials.lengths, first_terms, 0)
    monomials = Multisets(offsets_of(lengths), flat.monomials.items, flat.monomials.counts)
    yield from format_rows(monomials, model.variables, leads, as_reactions=False)
    if line_ends:
        yield line_ends[-1].encode()


def _line_ends(trees: Mapping[int, Expression], rows: range, term_offsets: Ints) -> list[str]:
    """What follows the flat terms of each equation: its tree, or 0 if it has neither, and the line end."""
    has_terms = np.diff(term_offsets) > 0
    line_ends: list[str] = np.where(has_terms, "\n", "0\n").tolist()
    for variable, tree in trees.items():
        if variable not in rows:
            continue
        row = variable - rows.start
        text = format_expression(tree)
        if not has_terms[row]:
            line_ends[row] = f"{text}\n"
        elif text.startswith("-"):
            line_ends[row] = f" - {text.removeprefix('-')}\n"
        else:
            line_ends[row] = f" + {text}\n"
    return line_ends


def _term_shapes(flat: PolynomialSystem) -> Ints:
    monomials = flat.monomials
    # The extra count is read for a last monomial that is empty.
    starts_with_power = np.append(monomials.counts, 1)[monomials.offsets[:-1]] > 1
    is_first = np.diff(flat.targets, prepend=-1) > 0
    is_constant = monomials.lengths == 0
    return np.asarray(_FIRST * is_first + _CONSTANT * is_constant + _STARTS_WITH_POWER * starts_with_power)


def _term_lead(coefficient: Fraction, shape: int) -> str:
    """The text before a term's monomial, such as `` - 2*``."""
    size = format_literal(abs(coefficient))
    sign = _sign_text(coefficient, shape)
    if shape & _CONSTANT:
        return sign + size
    negates_power = sign == "-" and shape & _STARTS_WITH_POWER  # ERODE's editor reads -x^2 as (-x)^2
    if size == "1" and not negates_power:
        return sign
    return f"{sign}{size}*"


def _sign_text(coefficient: Fraction, shape: int) -> str:
    if shape & _FIRST:
        return "-" if coefficient < 0 else ""
    return " - " if coefficient < 0 else " + "


def header_comments(model: CoreModel) -> str:
    header = f"// lumpkit format {FORMAT_VERSION}\n"
    if model.listing:
        header += origin_comment(model.listing)
    return header


def section_text(kind: str, lines: Sequence[str], mark: str = "") -> bytes:
    """The section, with ``mark`` at the start of every line. An empty section is left out."""
    if not lines:
        return b""
    return f"{mark} begin {kind}\n{_indented(lines, mark)}{mark} end {kind}\n".encode()


def _indented(lines: Sequence[str], mark: str) -> str:
    indent = f"{mark}  "
    body = f"\n{indent}".join(lines)
    return f"{indent}{body}\n"


def definition_lines(definitions: Mapping[str, Expression], true_names: Mapping[str, str]) -> list[str]:
    return [
        f"{name} = {format_expression(expression)}{_true_name_comment(name, true_names)}"
        for name, expression in definitions.items()
    ]


def _true_name_comment(name: str, true_names: Mapping[str, str]) -> str:
    if name not in true_names:
        return ""
    return TRUE_NAME_MARK + quote(true_names[name], safe=_UNESCAPED_SIGNS)


def declaration_lines(model: CoreModel, values: Column[str], rows: slice = slice(None)) -> list[str]:
    """A line for each of these variables: its name, the given text for its value, and its original name."""
    names = model.variables[rows]
    originals = quotable(model.original_names[rows])
    lines = []
    for name, value, original in zip(names, values.take(rows).tolist(), originals, strict=True):
        if original:
            lines.append(f'{name}{value} ( "{original}" )')
        else:
            lines.append(name + value)
    for name, true_name in model.true_names.items():
        if true_name in MISREAD_VARIABLES and name in names:
            lines[names.index(name)] += _true_name_comment(name, model.true_names)
    return lines


def block_lines(model: CoreModel) -> list[str]:
    """The partition, with one line for each block: ERODE's loader drops a block that is wrapped."""
    name_of = model.variables.__getitem__  # a block may have a million members
    lines = ["{" + ",".join(map(name_of, block)) + "}," for block in model.partition]
    if lines:
        lines[-1] = lines[-1].removesuffix(",")
    return lines


def listing_text(model: CoreModel) -> Iterator[bytes]:
    """The comments in which a quotient records its original."""
    if model.listing is None:
        return
    safe = replace(
        model.listing,
        members=quotable(model.listing.members),
        original_names=quotable(model.listing.original_names),
    )
    yield from map(str.encode, listing_comments(safe, model.variables))
