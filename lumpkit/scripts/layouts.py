"""The tables and comments that ERODE writes, in its layout."""

import os
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from crn.reactions import reaction_count
from idol.algebra import expression as tree
from idol.arrays.integers import Floats
from idol.language.names import quotable, safe_name
from idol.model import CoreModel
from idol.support.errors import OutputError, counted
from idol.support.reporting import warn
from lumpkit.results.reduction import Reduction
from reducer.partition_files import erode_partition_bytes

_SEPARATOR = ", "
_REDUCTION_HEADER = (
    "ModelName, Reduction, ReductionSucceeded, Time(ms), InitPartition, Species, ReducedSpecies, "
    "RedSp/OrigSp, Reactions, ReducedReactions, Parameters, NonSingletonBlocks, "
)


def _reactions(model: CoreModel) -> int:
    """The number of reactions as ERODE gives it, which counts an equation as one."""
    count = reaction_count(model)
    return len(model.variables) if count is None else count


def reduction_remarks(reduction: Reduction, method: str) -> str:
    lines = [
        f"Automatically generated from {quotable([reduction._original.name])[0]} via {method}",
        f"Size of initial partition: {reduction.initial_blocks}",
        f"Original number of species: {reduction.variables}",
        f"Reduced number of species: {reduction.blocks} ({reduction.blocks / reduction.variables:.2%})",
        f"Original number of reactions: {_reactions(reduction._original)}",
        f"Reduced number of reactions: {_reactions(reduction._model)}",
    ]
    return "".join(f"// {line}\n" for line in lines)


def with_member_views(reduction: Reduction) -> CoreModel:
    """The quotient with ERODE's views ``vNAME = NAME/size``: under BE, the value of each member."""
    views = {
        f"v{block[0]}": tree.multiply([tree.Name(block[0]), Fraction(1, len(block))])
        if len(block) > 1
        else tree.Name(block[0])
        for block in reduction.partition
    }
    return replace(reduction._model, views=views | {**reduction._model.views})


def with_reduction_row(path: str, reduction: Reduction, method: str, quotient: CoreModel | None) -> bytes:
    """The table as it is, or its header, and one more row. ERODE gives -1 for a quotient not built."""
    model = reduction._original
    cells = [
        safe_name(model.name),
        method,
        1,
        round(1000 * reduction.seconds["refine"]),
        reduction.initial_blocks,
        reduction.variables,
        reduction.blocks,
        f"{100 * reduction.blocks / reduction.variables:.2f}",
        _reactions(model),
        _reactions(quotient) if quotient else -1,
        len(model.parameters),
        sum(len(block) > 1 for block in reduction.partition),
    ]
    earlier = f"{_REDUCTION_HEADER}\n".encode()
    if os.path.exists(path):
        try:
            with open(path, "rb") as file:
                earlier = file.read().removesuffix(b"\n") + b"\n"
        except OSError as error:
            raise OutputError(f"cannot add to the file: {error.strerror}", path) from None
    if _REDUCTION_HEADER.encode().rstrip() not in earlier.partition(b"\n")[0]:
        warn("its earlier rows have other columns than the new one; give csvFile= a new name", path)
    return earlier + (_SEPARATOR.join(map(str, [*cells, ""])) + "\n").encode()


def partition_report(reduction: Reduction, method: str) -> bytes:
    """What ERODE writes for ``fileWhereToStorePartition``."""
    model, blocks = reduction._original, counted(reduction.blocks, "block").replace(",", "")
    head = (
        f"This is the {method} partition computed for the model {quotable([model.name])[0]}\n\n"
        f"The partition has {blocks} out of {reduction.variables} species:\n"
    )
    return erode_partition_bytes(reduction._blocks, model.variables, reduction.epsilon, head)


def time_table(times: Floats, curves: Mapping[str, Floats], ends_header: bool = False) -> bytes:
    """A row for each time. With ``ends_header``, a separator also follows the last name."""
    rows = (_SEPARATOR.join(map(repr, row.tolist())) for row in np.column_stack([times, *curves.values()]))
    return "\n".join([_SEPARATOR.join(["# time", *curves, *[""] * ends_header]), *rows, ""]).encode()
