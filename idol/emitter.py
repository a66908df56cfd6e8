"""Writing a model as text: in the form that both of ERODE's readers take, or in the bare notation."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from idol.arrays import offsets_of
from idol.column import Column
from idol.errors import listed
from idol.expression import Expression, Name, format_expression, substitute
from idol.listing import listing_comments, origin_comment
from idol.model import Equations, Model
from idol.multisets import Multisets
from idol.names import quotable, renamings, safe_name
from idol.numbers import format_number
from idol.reporting import note
from idol.row_text import format_rows

FORMAT_VERSION = 1
SECTION_MARK = "//@"  # the bare notation has no sections, so it carries them in comments

_FIRST, _CONSTANT, _STARTS_WITH_POWER = 1, 2, 4


def renamed_for_erode(model: Model) -> Model:
    new_names = renamings(model.variables, model.parameters)
    new_views = renamings(list(model.views))
    if not new_names and not new_views:
        return model
    changes = [f"{old} -> {new}" for old, new in (new_names | new_views).items()]
    note(f"renamed what ERODE reserves: {listed(changes, 8)}")
    trees = {old: Name(new) for old, new in new_names.items()}
    return replace(
        model,
        variables=[new_names.get(name, name) for name in model.variables],
        dynamics=model.dynamics.substituted(trees),
        initial=model.initial.map(lambda value: substitute(value, trees)),
        original_names=[
            original or (name if name in new_names else "")
            for name, original in zip(model.variables, model.original_names, strict=True)
        ],
        parameters={
            new_names.get(name, name): substitute(each, trees) for name, each in model.parameters.items()
        },
        views={new_views.get(name, name): substitute(each, trees) for name, each in model.views.items()},
    )


def erode_text(model: Model, kind: str, dynamics: Iterable[bytes]) -> Iterator[bytes]:
    """The file around a section of equations or reactions. The names must be safe already."""
    yield f"{_header(model)}begin model {safe_name(model.name)}\n".encode()
    yield _section("parameters", _definitions(model.parameters.items()))
    yield _section("init", _declarations(model))
    yield _section("partition", _blocks(model))
    yield f" begin {kind}\n".encode()
    yield from dynamics
    yield f" end {kind}\n".encode()
    yield _section("views", _definitions(model.views.items()))
    yield _listing(model)
    yield b"end model\n"


def bare_text(model: Model, equations: Equations) -> Iterator[bytes]:
    yield _header(model).encode()
    yield from equations_text(equations, model.variables, "{}' = ")
    yield _section("parameters", _definitions(model.parameters.items()), SECTION_MARK)
    if any(model.original_names) or not model.initial.where(lambda value: value == 1).all():
        yield _section("init", _declarations(model), SECTION_MARK)
    yield _section("partition", _blocks(model), SECTION_MARK)
    yield _section("views", _definitions(model.views.items()), SECTION_MARK)
    yield _listing(model)


def equations_text(equations: Equations, names: Sequence[str], head: str) -> Iterator[bytes]:
    flat = equations.flat
    offsets = flat.term_offsets()
    has_terms = np.diff(offsets) > 0
    line_ends = np.where(has_terms, "\n", "0\n").tolist()
    for variable, tree in equations.trees.items():
        text = format_expression(tree)
        joint = f" - {text[1:]}" if text.startswith("-") else f" + {text}"
        line_ends[variable] = (joint if has_terms[variable] else text) + "\n"
    # Before each equation's terms goes an empty row, whose lead ends the last line and starts this one.
    heads = [end + head.format(name) for end, name in zip(["", *line_ends], names, strict=False)]
    leads = flat.coefficients.combine(Column(range(8), _shapes(equations)), _term_lead)
    index = np.insert(leads.index, offsets[:-1], np.arange(len(names)) + len(leads.table))
    lengths = np.insert(flat.monomials.lengths, offsets[:-1], 0)
    rows = Multisets(offsets_of(lengths), flat.monomials.items, flat.monomials.counts)
    yield from format_rows(rows, names, Column([*leads.table, *heads], index), as_sums=False)
    yield line_ends[-1].encode()


def _shapes(equations: Equations) -> np.ndarray:
    monomials = equations.flat.monomials
    first_counts = np.append(monomials.counts, 1)[monomials.offsets[:-1]]
    is_first = np.diff(equations.flat.targets, prepend=-1) > 0
    return np.asarray(
        _FIRST * is_first + _CONSTANT * (monomials.lengths == 0) + _STARTS_WITH_POWER * (first_counts > 1)
    )


def _term_lead(coefficient: Fraction, shape: int) -> str:
    size = format_number(abs(coefficient))
    sign = (" - " if coefficient < 0 else " + ") if not shape & _FIRST else "-" * (coefficient < 0)
    if shape & _CONSTANT:
        return sign + size
    if size == "1" and not (
        sign == "-" and shape & _STARTS_WITH_POWER
    ):  # ERODE's editor reads -x^2 as (-x)^2
        return sign
    return f"{sign}{size}*"


def _header(model: Model) -> str:
    return f"// lumpkit format {FORMAT_VERSION}\n" + (origin_comment(model.listing) if model.listing else "")


def _section(kind: str, lines: Sequence[str], mark: str = "") -> bytes:
    if not lines:
        return b""
    body = f"\n{mark}  ".join(lines)
    return f"{mark} begin {kind}\n{mark}  {body}\n{mark} end {kind}\n".encode()


def _definitions(definitions: Iterable[tuple[str, Expression]]) -> list[str]:
    return [f"{name} = {format_expression(expression)}" for name, expression in definitions]


def _declarations(model: Model) -> list[str]:
    values = model.initial.map(format_expression).tolist()
    return [
        f'{name} = {value} ( "{original}" )' if original else f"{name} = {value}"
        for name, value, original in zip(model.variables, values, quotable(model.original_names), strict=True)
    ]


def _blocks(model: Model) -> list[str]:
    """One line each: ERODE's loader drops a block that is wrapped."""
    lines = ["{" + ",".join(map(model.variables.__getitem__, block)) + "}," for block in model.partition]
    return [*lines[:-1], lines[-1][:-1]] if lines else []


def _listing(model: Model) -> bytes:
    if model.listing is None:
        return b""
    safe = replace(
        model.listing,
        members=quotable(model.listing.members),
        original_names=quotable(model.listing.original_names),
    )
    return "".join(listing_comments(safe, model.variables)).encode()
