"""The tables and comments that ERODE writes, in its layout."""

import os
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from crn.reactions import reaction_count
from idol.algebra import expression as tree
from idol.algebra.expression import Expression
from idol.arrays.integers import Floats
from idol.language.names import quotable, safe_name
from idol.model import CoreModel
from idol.support.errors import OutputError, counted
from idol.support.reporting import warn
from reducer.partition_files import erode_partition_bytes
from reducer.reduced import Reduced

_SEPARATOR = ", "
_REDUCTION_HEADER = (
    "ModelName, Reduction, ReductionSucceeded, Time(ms), InitPartition, Species, ReducedSpecies, "
    "RedSp/OrigSp, Reactions, ReducedReactions, Parameters, NonSingletonBlocks, "
)


def _reactions(model: CoreModel) -> int:
    """The number of reactions as ERODE gives it, which counts an equation as one."""
    count = reaction_count(model)
    if count is None:
        return len(model.variables)
    return count


def reduction_remarks(reduced: Reduced, method: str) -> str:
    """The comments at the head of a reduced file. ``method`` is in ERODE's spelling, here and below."""
    before = len(reduced.original.variables)
    after = len(reduced.lumping)
    lines = [
        f"Automatically generated from {_model_name(reduced)} via {method}",
        f"Size of initial partition: {reduced.lumping.initial_size}",
        f"Original number of species: {before}",
        f"Reduced number of species: {after} ({after / before:.2%})",
        f"Original number of reactions: {_reactions(reduced.original)}",
        f"Reduced number of reactions: {_reactions(reduced.model_with_values)}",
    ]
    return "".join(f"// {line}\n" for line in lines)


def with_member_views(reduced: Reduced) -> CoreModel:
    """The quotient with ERODE's views ``vNAME = NAME/size``: under BE, the value of each member."""
    views: dict[str, Expression] = {}
    for name, size in zip(reduced.lumping.names(), reduced.blocks.sizes.tolist(), strict=True):
        view: Expression = tree.Name(name)
        if size > 1:
            view = tree.multiply([view, Fraction(1, size)])
        views[f"v{name}"] = view
    quotient = reduced.model_with_values
    return replace(quotient, views={**views, **quotient.views})


def with_reduction_row(
    path: str, reduced: Reduced, method: str, seconds: float, quotient: CoreModel | None
) -> bytes:
    """The table as it is, or its header, and one more row."""
    model = reduced.original
    reduced_reactions = -1  # ERODE's figure for a quotient that was not built
    if quotient:
        reduced_reactions = _reactions(quotient)
    cells = [
        safe_name(model.name),
        method,
        1,
        round(1000 * seconds),
        reduced.lumping.initial_size,
        len(model.variables),
        len(reduced.lumping),
        f"{100 * len(reduced.lumping) / len(model.variables):.2f}",
        _reactions(model),
        reduced_reactions,
        len(model.parameters),
        np.count_nonzero(reduced.blocks.sizes > 1),
    ]
    row = "".join(f"{cell}{_SEPARATOR}" for cell in cells)
    return _earlier_rows(path) + f"{row}\n".encode()


def partition_report(reduced: Reduced, method: str) -> bytes:
    """What ERODE writes for ``fileWhereToStorePartition``."""
    variables = reduced.original.variables
    blocks = counted(len(reduced.lumping), "block").replace(",", "")
    head = (
        f"This is the {method} partition computed for the model {_model_name(reduced)}\n\n"
        f"The partition has {blocks} out of {len(variables)} species:\n"
    )
    return erode_partition_bytes(reduced.blocks, variables, float(reduced.request.epsilon), head)


def time_table(times: Floats, curves: Mapping[str, Floats], ends_header: bool = False) -> bytes:
    """A row for each time. With ``ends_header``, a separator also follows the last name."""
    header = _SEPARATOR.join(["# time", *curves])
    if ends_header:
        header += _SEPARATOR
    rows = (_SEPARATOR.join(map(repr, row.tolist())) for row in np.column_stack([times, *curves.values()]))
    return "\n".join([header, *rows, ""]).encode()


def _model_name(reduced: Reduced) -> str:
    [name] = quotable([reduced.original.name])
    return name


def _earlier_rows(path: str) -> bytes:
    if not os.path.exists(path):
        return f"{_REDUCTION_HEADER}\n".encode()
    try:
        with open(path, "rb") as file:
            content = file.read().removesuffix(b"\n") + b"\n"
    except OSError as error:
        raise OutputError(f"cannot add to the file: {error.strerror}", path) from None
    header, _, _ = content.partition(b"\n")
    if _REDUCTION_HEADER.encode().rstrip() not in header:
        warn("its earlier rows have other columns than the new one; give csvFile= a new name", path)
    return content
