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


class _Format(NamedTuple):
    """But for ERODE's, a format's key below names its package, and there the writer's ``KEY_text``."""

    title: str
    extensions: tuple[str, ...]
    form: Form | None = None  # the only one that it holds
    has_events: bool = False


ERODE = "erode"
_FORMATS = {
    ERODE: _Format("ERODE's format", (".ode", ".crn", "._ode", ".idol")),
    "sbml": _Format("SBML", (".xml", ".sbml"), has_events=True),
    "bionetgen": _Format("BioNetGen's format", (".net",), "reactions"),
    "matlab": _Format("the MATLAB function", (".m",), "odes"),
}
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
    if re.match(rb"function [^\n]*\n% The ODEs of", source.data):
        raise InputError("lumpkit writes MATLAB functions, but does not read them", source.path)
    return name


def read_any_model(source: Source, name: str | None = None) -> CoreModel:
    if (kind := foreign_format(source)) is None:
        return read_model(source, name=name)
    if name is not None:
        raise InputError("the option 'model' is for ERODE files, which may hold several", source.path)
    with located(source.path):
        model: CoreModel = getattr(import_module(f"translators.{kind}.reader"), f"read_{kind}")(source)
    return model


def format_of(path: PathLike | None) -> str:
    """The format that the path's extension names, and ERODE's if it names none."""
    extension = PurePath(path or "").suffix.lower()
    return next((kind for kind, format_ in _FORMATS.items() if extension in format_.extensions), ERODE)


def output_form(path: PathLike | None, form: Form | None, dialect: str) -> Form | None:
    """The form in which the model goes to that path; None keeps the model's own."""
    if (kind := format_of(path)) == ERODE:
        return form_for(path, form, dialect)
    only, form = _FORMATS[kind].form, form_for(None, form)
    if dialect != "current" or (only and form not in (None, only)):
        raise InputError("this format has no such form or dialect", os.fspath(path or ""))
    return only or form


def model_bytes(
    model: CoreModel, path: PathLike, dialect: str = "current", kind: str | None = None, **options: Any
) -> Iterable[bytes]:
    """The content of the model's file, in the format ``kind`` or the path's. Options go to its writer."""
    is_bare, kind = kind is None and is_bare_path(path), kind or format_of(path)
    format_ = _FORMATS[kind]
    if model.events and not format_.has_events:
        events = f"{counted(len(model.events), 'event')} ({listed([each.name for each in model.events])})"
        raise InputError(f"{format_.title} cannot hold the model's {events}; write SBML (.xml)", model.path)
    if kind == ERODE:
        return model_text(model, is_bare, dialect, **options)
    if kind == "matlab":
        options["name"] = PurePath(path).stem  # MATLAB calls a function by its file's name
    write = getattr(import_module(f"translators.{kind}.writer"), f"{kind}_text")
    with located(model.path):
        return [write(in_form(model, format_.form), **options).encode()]


def text_in_format(model: CoreModel, name: str) -> str:
    """The text of the model's file, in the format that an extension or a key of the table names."""
    extensions = {each[1:]: each for format_ in _FORMATS.values() for each in format_.extensions}
    extensions |= {kind: format_.extensions[0] for kind, format_ in _FORMATS.items()}
    name = name.lower().removeprefix(".") if isinstance(name, str) else name
    check_choice("format", name, list(extensions))
    path = safe_name(model.name) + extensions[name]
    return b"".join(model_bytes(in_form(model, output_form(path, None, "current")), path)).decode()
