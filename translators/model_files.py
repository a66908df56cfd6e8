"""Choosing the reader of a model by its content, and the writer by the file's name."""

import os
import re
from collections.abc import Iterable
from importlib import import_module
from pathlib import PurePath
from typing import Any, NamedTuple

from crn.conversion import in_form
from crn.language.emitter import form_for, is_bare_path, model_text
from crn.reader import read_model
from idol.language.names import safe_name
from idol.model import CoreModel, Form
from idol.support.errors import InputError, check_choice, counted, listed, located
from idol.support.source import PathLike, Source


class _ModelFormat(NamedTuple):
    """But for ERODE's, a format's key below names its package, and there the writer's ``KEY_text``."""

    title: str
    extensions: tuple[str, ...]
    form: Form | None = None  # the only one that it holds
    has_events: bool = False


ERODE = "erode"
_FORMATS = {
    ERODE: _ModelFormat("ERODE's format", (".ode", ".crn", "._ode", ".idol")),
    "sbml": _ModelFormat("SBML", (".xml", ".sbml"), has_events=True),
    "bionetgen": _ModelFormat("BioNetGen's format", (".net",), "reactions"),
    "matlab": _ModelFormat("the MATLAB function", (".m",), "odes"),
}
# How a file starts, after any comments and declarations.
_MARKS = {
    "sbml": rb"(?>(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\])?\s*>)*)<(?:\w+:)?sbml\b",
    "bionetgen": rb"(?>(?:\s++|#[^\n]*+|\w+\([^\n]*+)*)"
    rb"begin[ \t]+(?:parameters|molecule|compartments|species|seed|reaction)",
}


def foreign_format(source: Source) -> str | None:
    """The format of a model that is not in ERODE's; None for any other file."""
    if PurePath(source.path).suffix.lower() == ".bngl" and b"begin reactions" not in source.data:
        message = "these are BioNetGen's rules; run generate_network, and give the .net file"
        raise InputError(message, source.path)
    if re.match(rb"function [^\n]*\n% The ODEs of", source.data):
        raise InputError("lumpkit writes MATLAB functions, but does not read them", source.path)
    for kind, mark in _MARKS.items():
        if re.match(mark, source.data, re.DOTALL):
            return kind
    return None


def read_any_model(source: Source, name: str | None = None) -> CoreModel:
    kind = foreign_format(source)
    if kind is None:
        return read_model(source, name=name)
    if name is not None:
        raise InputError("the option 'model' is for ERODE files, which may hold several", source.path)
    with located(source.path):
        read = getattr(import_module(f"translators.{kind}.reader"), f"read_{kind}")
        model: CoreModel = read(source)
    return model


def format_of(path: PathLike | None) -> str:
    """The format that the path's extension names, and ERODE's if it names none."""
    extension = PurePath(path or "").suffix.lower()
    for kind, format_ in _FORMATS.items():
        if extension in format_.extensions:
            return kind
    return ERODE


def output_form(path: PathLike | None, form: Form | None, dialect: str) -> Form | None:
    """The form in which the model goes to that path; None keeps the model's own."""
    kind = format_of(path)
    if kind == ERODE:
        return form_for(path, form, dialect)
    asked_form = form_for(None, form)
    only_form = _FORMATS[kind].form
    lacks_form = only_form is not None and asked_form not in (None, only_form)
    if dialect != "current" or lacks_form:
        raise InputError("this format has no such form or dialect", os.fspath(path or ""))
    return only_form or asked_form


def model_bytes(
    model: CoreModel, path: PathLike, dialect: str = "current", kind: str | None = None, **options: Any
) -> Iterable[bytes]:
    """The content of the model's file, in the format ``kind`` or the path's. Options go to its writer."""
    is_bare = kind is None and is_bare_path(path)
    kind = kind or format_of(path)
    format_ = _FORMATS[kind]
    if model.events and not format_.has_events:
        names = [event.name for event in model.events]
        events = f"{counted(len(names), 'event')} ({listed(names)})"
        raise InputError(f"{format_.title} cannot hold the model's {events}; write SBML (.xml)", model.path)
    if kind == ERODE:
        return model_text(model, is_bare, dialect, **options)
    if kind == "matlab":
        options["name"] = PurePath(path).stem  # MATLAB calls a function by its file's name
    write = getattr(import_module(f"translators.{kind}.writer"), f"{kind}_text")
    with located(model.path):
        text = write(in_form(model, format_.form), **options)
    return [text.encode()]


def text_in_format(model: CoreModel, name: str) -> str:
    """The text of the model's file, in the format that an extension or a key of the table names."""
    extensions = _extensions_by_name()
    if isinstance(name, str):  # anything else is refused next
        name = name.lower().removeprefix(".")
    check_choice("format", name, list(extensions))
    path = safe_name(model.name) + extensions[name]
    form = output_form(path, None, "current")
    return b"".join(model_bytes(in_form(model, form), path)).decode()


def _extensions_by_name() -> dict[str, str]:
    """Each extension under its own name, and then each format's first under the format's."""
    extensions = {}
    for format_ in _FORMATS.values():
        for extension in format_.extensions:
            extensions[extension.removeprefix(".")] = extension
    for kind, format_ in _FORMATS.items():
        extensions[kind] = format_.extensions[0]
    return extensions
