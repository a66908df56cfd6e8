"""Choosing the reader of a model by its content, and the writer by the file's name."""

import os
import re
from collections.abc import Iterable
from importlib import import_module
from pathlib import PurePath

from crn.conversion import in_form
from crn.language.emitter import form_for, is_bare_path, model_text
from crn.reader import read_model
from idol.model import Form, Model
from idol.support.errors import InputError, located
from idol.support.source import PathLike, Source

_FORMAT_OF_EXTENSION = {".xml": "sbml", ".sbml": "sbml", ".net": "bionetgen"}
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
    return None if path is None else _FORMAT_OF_EXTENSION.get(PurePath(path).suffix.lower())


def output_form(path: PathLike | None, form: Form | None, dialect: str) -> Form | None:
    kind = format_of(path)
    if kind and (dialect != "current" or (kind, form) == ("bionetgen", "odes")):
        raise InputError("this format has no such form or dialect", os.fspath(path or ""))
    return "reactions" if kind == "bionetgen" else form_for(None if kind else path, form, dialect)


def model_bytes(
    model: Model, path: PathLike, dialect: str = "current", kind: str | None = None
) -> Iterable[bytes]:
    if (kind := kind or format_of(path)) is None:
        return model_text(model, is_bare_path(path), dialect)
    write = getattr(import_module(f"translators.{kind}.writer"), f"{kind}_text")
    with located(model.path):
        return [write(in_form(model, "reactions") if kind == "bionetgen" else model).encode()]
