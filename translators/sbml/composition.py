"""Models of the package comp, flattened by libsbml. It is given checked copies of the files they refer to."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import unquote

from idol.support.errors import InputError, LimitError, located, quoted
from idol.support.reporting import note
from idol.support.source import read_source
from translators.sbml.document import Document, first_error, opened
from translators.sbml.library import items, libsbml

MAX_FLAT_ELEMENTS = 20_000  # libsbml's time grows faster than their number


def flattened(document: Document) -> Document:
    """The document with its submodels written out, or itself if it has none."""
    sbml = document.sbml
    if not _submodels(sbml.getModel()):
        return document
    with TemporaryDirectory() as folder:
        parts = _Parts(document, Path(folder))
        if parts.size(sbml, "") > MAX_FLAT_ELEMENTS:
            raise LimitError(f"flattened, the model is past the limit of {MAX_FLAT_ELEMENTS:,} elements")
        options = libsbml.ConversionProperties()
        options.addOption("flatten comp", True)
        sbml.setConsistencyChecks(libsbml.LIBSBML_CAT_UNITS_CONSISTENCY, False)
        if sbml.convert(options) != libsbml.LIBSBML_OPERATION_SUCCESS:
            message, line = first_error(sbml) or ("libsbml gives no reason", None)
            raise InputError(f"the submodels of the package 'comp' cannot be flattened: {message}", line=line)
    note("its submodels were flattened; x in the submodel A is called A__x", document.files[0])
    return Document(sbml, libsbml.writeSBMLToString(sbml), "", (*document.files, *map(str, parts.copies)))


def _submodels(model: Any) -> list[Any]:
    return items(plugin.getListOfSubmodels()) if (plugin := model.getPlugin("comp")) else []


class _Parts:
    """The files that a model refers to, which must lie in its folder or below."""

    def __init__(self, document: Document, folder: Path) -> None:
        self._home, self._folder = Path(document.files[0]).absolute().parent.resolve(), folder
        self.copies: dict[Path, str] = {}
        self._documents: dict[str, Any] = {}
        self._sizes: dict[tuple[int, str], int | None] = {}
        self._redirect(document.sbml, self._home)

    def _redirect(self, sbml: Any, base: Path) -> None:
        plugin = sbml.getPlugin("comp")
        for reference in items(plugin.getListOfExternalModelDefinitions()) if plugin else []:
            name = unquote(reference.getSource().removeprefix("file:"))
            is_local = not re.match(r"[\w+.-]{2,}:|[/\\]{2}", name) and "\0" not in name
            path = (base / name).resolve() if is_local else None
            if path is None or not path.is_relative_to(self._home) or not path.is_file():
                message = (
                    f"the package 'comp' refers to {quoted(name)}, which is no file in the model's folder"
                )
                raise InputError(message, line=reference.getLine())
            if path not in self.copies:
                self.copies[path] = copy = str(self._folder / f"{len(self.copies)}.xml")
                with located(str(path)):
                    self._documents[copy] = part = opened(read_source(path)).sbml
                    self._redirect(part, path.parent)
                libsbml.writeSBMLToFile(part, copy)
            reference.setSource(self.copies[path])
            reference.unsetMd5()

    def size(self, sbml: Any, name: str) -> int:
        """The number of elements in a model once it is flat. The name "" means the file's main model."""
        if (key := (id(sbml), name)) not in self._sizes:
            self._sizes[key] = None
            plugin, model = sbml.getPlugin("comp"), sbml.getModel()
            if name not in ("", model.getId()):
                model = plugin and plugin.getModelDefinition(name)
            if model:
                inner = sum(self.size(sbml, each.getModelRef()) for each in _submodels(model))
                self._sizes[key] = 1 + model.getListOfAllElements().getSize() + inner
            elif reference := plugin and plugin.getExternalModelDefinition(name):
                self._sizes[key] = self.size(self._documents[reference.getSource()], reference.getModelRef())
            else:
                raise InputError(f"a submodel refers to the model {quoted(name)}, which is not defined")
        if (size := self._sizes[key]) is None:
            raise InputError(f"the model {quoted(name)} is a submodel of itself")
        return size
