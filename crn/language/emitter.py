"""Writing a model in either form, and the ERODE script that reduces it."""

import os
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import PurePath
from typing import cast

import numpy as np

from crn.conversion import in_form
from crn.language.legacy_emitter import legacy_text, spelled_out
from crn.language.portable import portable, readable_bare
from crn.reactions import Flux, Rate, Reactions, is_mass_action
from idol.algebra.expression import format_expression
from idol.arrays.column import Column
from idol.arrays.row_text import format_rows
from idol.language.emitter import bare_text, derivatives_text, erode_text
from idol.language.names import TRUE_NAME_MARK, quotable, safe_name
from idol.model import CoreModel, Form
from idol.support.errors import InputError, OutputError, check_choice
from idol.support.source import PathLike

DIALECTS = ("current", "legacy")

_FORM_OF_EXTENSION: dict[str, Form | None] = {
    ".ode": None,
    ".crn": "reactions",
    "._ode": "reactions",
    ".idol": "odes",
}
_INDENT = "  "


def is_model_path(path: PathLike) -> bool:
    return _extension(path) in _FORM_OF_EXTENSION


def is_bare_path(path: PathLike) -> bool:
    return _extension(path) == ".idol"


def _extension(path: PathLike) -> str:
    return PurePath(path).suffix.lower()


def form_for(path: PathLike | None, form: Form | None, dialect: str = "current") -> Form | None:
    """The form asked for, else the one that the dialect or extension implies; None keeps the model's own."""
    check_choice("form", form, (None, "reactions", "odes"))
    check_choice("dialect", dialect, DIALECTS)
    if dialect == "legacy":
        if form == "odes":
            raise InputError("the legacy dialect holds reactions, not ODEs")
        form = "reactions"
    if path is None:
        return form
    if not is_model_path(path):
        raise OutputError(
            f"the name must end in one of {', '.join(_FORM_OF_EXTENSION)}, .xml (SBML), .net (BioNetGen), "
            ".m (MATLAB), or for a network in .edges, .csv or .graphml",
            os.fspath(path),
        )
    if is_bare_path(path) and form == "reactions":
        raise OutputError("an .idol file holds ODEs; write reactions to .crn, ._ode or .ode", os.fspath(path))
    return form or _FORM_OF_EXTENSION[_extension(path)]


def model_text(
    model: CoreModel, is_bare: bool = False, dialect: str = "current", remarks: str = ""
) -> Iterator[bytes]:
    """The text of the model's file, in pieces. ``remarks`` are comment lines for its head."""
    if is_bare:
        return bare_text(in_form(readable_bare(model), "odes"))
    model = portable(model)
    if not isinstance(model.dynamics, Reactions):
        return erode_text(model, "ODE", derivatives_text(model, "  d({}) = "), remarks)
    if dialect == "legacy":
        return legacy_text(model, _reactions_text(spelled_out(model.dynamics), model.variables))
    return erode_text(model, "reactions", _reactions_text(model.dynamics, model.variables), remarks)


def _reactions_text(reactions: Reactions, names: Sequence[str]) -> Iterator[bytes]:
    """The lines of the reactions.

    ``format_rows`` writes a lead and then the two sides. So each reaction's lead is the end of the line
    before it, with the rate and the label, and then its own indent.
    """
    if not len(reactions):
        return
    line_ends = _indented_line_ends(reactions)
    last_end = line_ends[len(reactions) - 1].removesuffix(_INDENT)
    first_lead = len(line_ends.table)
    leads = Column([*line_ends.table, _INDENT], np.insert(line_ends.index[:-1], 0, first_lead))
    del line_ends
    yield from format_rows(reactions.sides, names, leads, as_reactions=True)
    yield last_end.encode()


def _indented_line_ends(reactions: Reactions) -> Column[str]:
    """For each reaction, what follows its sides, up to the indent of the next line."""
    if reactions.has_plain_rates and not any(reactions.labels.table):
        return cast(Column[Fraction], reactions.rates).literals(" , ", "\n" + _INDENT)
    return reactions.rates.combine(
        reactions.labels, lambda rate, label: f" , {_rate_text(rate)}{_label_text(label)}\n{_INDENT}"
    )


def _rate_text(rate: Rate) -> str:
    if isinstance(rate, Flux):
        return f"arbitrary {format_expression(rate.expression)}"
    return format_expression(rate)


def _label_text(label: str) -> str:
    """The label in words that ERODE takes. If those differ from it, a comment keeps the true one."""
    if not label:
        return ""
    safe = " ".join(map(safe_name, label.split()))
    if safe == label:
        return f" [{label}]"
    (true_label,) = quotable([label])
    return f" [{safe}]{TRUE_NAME_MARK}{true_label}"


def script_target(script: PathLike, model_path: PathLike) -> str:
    """The model's path as the script must spell it."""
    if PurePath(script).suffix != ".ode":
        raise OutputError("ERODE runs only scripts whose name ends in .ode", os.fspath(script))
    if is_bare_path(model_path):
        raise OutputError("ERODE cannot load an .idol file; write .crn, ._ode or .ode", os.fspath(model_path))
    script_folder = os.path.dirname(os.path.abspath(script))
    relative = PurePath(os.path.relpath(model_path, script_folder)).as_posix()
    if re.search(r'[^ -~]|["\\]', relative):
        raise OutputError("an ERODE script can name only ASCII paths without quotes", os.fspath(model_path))
    return relative


def script_text(model: CoreModel, target: str) -> bytes:
    """The script in which ERODE loads the model from ``target`` and reduces it backward."""
    pre_partition = _erode_pre_partition(model)
    # reduceBE takes only mass action; reduceBDE decides the same equivalence for anything else.
    command = "BE" if is_mass_action(model) else "BDE"
    stem, _ = os.path.splitext(target)
    return (
        f"begin model {safe_name(model.name)}\n"
        f' load(fileIn="{target}")\n'
        f' reduce{command}(prePartition={pre_partition},reducedFile="{stem}_{command}._ode")\n'
        "end model\n"
    ).encode()


def _erode_pre_partition(model: CoreModel) -> str:
    """ERODE's word for starting from the initial conditions, the file's blocks, or both."""
    starts_alike = not model.initial_classes.any()
    if not model.partition:
        return "IC"
    if starts_alike:
        return "USER"
    return "USER_and_IC"
