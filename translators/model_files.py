"""Choosing the reader of a model by its content, and the writer by the file's name."""

import os
import re
from collections.abc import Iterable
from importlib import import_module
from pathlib import PurePath
from typing import NamedTuple

from crn.conversion import in_form
from crn.language.emitter import form_for, is_bare_path, model_text
from crn.reader import read_model
from idol.language.names import safe_name
from idol.model import Form, Model
from idol.support.errors import InputError, check_choice, counted, listed, located
from idol.support.source import PathLike, Source


class _Format(NamedTuple):
    """A format other than ERODE's. Its key below names its package, and the writer's ``KEY_text``."""

    title: str
    extensions: tuple[str, ...]
    form: Form | None = None  # the only one that it holds
    has_events: bool = False


_FORMATS = {
    "sbml": _Format("SBML", (".xml", ".sbml"), has_events=True),
    "bionetgen": _Format("BioNetGen's format", (".net",), "reactions"),
    "matlab": _Format("the MATLAB function", (".m",), "odes"),
}
_ERODE = _Format("ERODE's format", (".ode", ".crn", "._ode", ".idol"))
_MARKS = {
    "sbml": rb"(?>(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\])?\s*>)*)<(?:\w+:)?sbml\b",
    "bionetgen": rb"(?>(?:\s++|#[^\n]*+|\w+\([^\n]*+)*)"
    rb"begin[ \t]+(?:parameters|molecule|compartments|species|seed|reaction)",
}


def foreign_format(source: Source) -> str | None:
    name = next((name for name, mark in _MARKS.items() if re.match(mark, source.data, re.DOTALL)), None)
    if PurePath(source.path).suffix.lower() == ".bngl" and b"begin reactions" not in source.data:
        raise InputError(
            "these are BioNetGen's rules; run generate_network, and give the .net file", source.path
        )
    return name


def read_any_model(source: Source, name: str | None = None) -> Model:
    if (kind := foreign_format(source)) is None:
        return read_model(source, name=name)
    if name is not None:
        raise InputError("the option 'model' is for ERODE files, which may hold several", source.path)
    with located(source.path):
        model: Model = getattr(import_module(f"translators.{kind}.reader"), f"read_{kind}")(source)
    return model


def format_of(path: PathLike | None) -> str | None:
    """The format that the path's extension names, or None for ERODE's and for unknown ones."""
    extension = PurePath(path or "").suffix.lower()
    return next((kind for kind, format_ in _FORMATS.items() if extension in format_.extensions), None)


def output_form(path: PathLike | None, form: Form | None, dialect: str) -> Form | None:
    """The form in which the model goes to that path; None keeps the model's own."""
    if (kind := format_of(path)) is None:
        return form_for(path, form, dialect)
    only = _FORMATS[kind].form
    if dialect != "current" or (only and form_for(None, form) not in (None, only)):
        raise InputError("this format has no such form or dialect", os.fspath(path or ""))
    return only or form_for(None, form)


def _refuse_events(model: Model, kind: str | None) -> None:
    """Raises if the model has events and the format, which is ERODE's for None, cannot hold them."""
    format_ = _FORMATS[kind] if kind else _ERODE
    if model.events and not format_.has_events:
        events = f"{counted(len(model.events), 'event')} ({listed([each.name for each in model.events])})"
        raise InputError(f"{format_.title} cannot hold the model's {events}; write SBML (.xml)", model.path)


def model_bytes(
    model: Model,
    path: PathLike,
    dialect: str = "current",
    kind: str | None = None,
    remarks: str = "",
    **options: object,
) -> Iterable[bytes]:
    """The content of the model's file, in the format ``kind`` ("erode" too) or else that of the path.

    ``remarks`` are comment lines for the head of an ERODE file; ``options`` go to another format's writer.
    """
    is_bare = kind is None and is_bare_path(path)
    kind = None if kind == "erode" else kind or format_of(path)
    _refuse_events(model, kind)
    if kind is None:
        return model_text(model, is_bare, dialect, remarks)
    if kind == "matlab":
        options["name"] = PurePath(path).stem  # MATLAB calls a function by its file's name
    write = getattr(import_module(f"translators.{kind}.writer"), f"{kind}_text")
    with located(model.path):
        return [write(in_form(model, _FORMATS[kind].form), **options).encode()]


def text_in_format(model: Model, name: str) -> str:
    """The text of the model's file in the format that an extension names, or "bionetgen" or "matlab"."""
    extensions = {each[1:]: each for format_ in (_ERODE, *_FORMATS.values()) for each in format_.extensions}
    extensions |= {kind: format_.extensions[0] for kind, format_ in _FORMATS.items()}
    name = name.lower().removeprefix(".") if isinstance(name, str) else name
    check_choice("format", name, list(extensions))
    path = safe_name(model.name) + extensions[name]
    return b"".join(model_bytes(in_form(model, output_form(path, None, "current")), path)).decode()
