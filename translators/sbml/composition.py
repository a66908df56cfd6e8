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
_REMOTE = re.compile(r"[\w+.-]{2,}:|[/\\]{2}")  # the start of a URL, or of a path on another machine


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
    files = (*document.files, *map(str, parts.copies))
    return Document(sbml, libsbml.writeSBMLToString(sbml), extras="", files=files)


def _submodels(model: Any) -> list[Any]:
    plugin = model.getPlugin("comp")
    if not plugin:
        return []
    return items(plugin.getListOfSubmodels())


class _Parts:
    """The files that a model refers to, which must lie in its folder or below."""

    def __init__(self, document: Document, folder: Path) -> None:
        self._home = Path(document.files[0]).absolute().parent.resolve()
        self._folder = folder
        self.copies: dict[Path, str] = {}  # the path of each file's copy
        self._documents: dict[str, Any] = {}  # by the path of the copy
        self._sizes: dict[tuple[int, str], int | None] = {}  # None while a model is being counted
        self._redirect(document.sbml, self._home)

    def _redirect(self, sbml: Any, base: Path) -> None:
        """Make a document from the folder ``base`` refer to copies of the files that it names."""
        plugin = sbml.getPlugin("comp")
        if not plugin:
            return
        for reference in items(plugin.getListOfExternalModelDefinitions()):
            path = self._checked_path(reference, base)
            if path not in self.copies:
                self._copy(path)
            reference.setSource(self.copies[path])
            reference.unsetMd5()

    def _checked_path(self, reference: Any, base: Path) -> Path:
        name = unquote(reference.getSource().removeprefix("file:"))
        if not _REMOTE.match(name) and "\0" not in name:
            path = (base / name).resolve()
            if path.is_relative_to(self._home) and path.is_file():
                return path
        message = f"the package 'comp' refers to {quoted(name)}, which is no file in the model's folder"
        raise InputError(message, line=reference.getLine())

    def _copy(self, path: Path) -> None:
        copy = str(self._folder / f"{len(self.copies)}.xml")
        self.copies[path] = copy
        with located(str(path)):
            part = opened(read_source(path)).sbml
            self._documents[copy] = part
            self._redirect(part, path.parent)
        libsbml.writeSBMLToFile(part, copy)

    def size(self, sbml: Any, name: str) -> int:
        """The number of elements in a model once it is flat. The name "" means the file's main model."""
        key = (id(sbml), name)
        if key not in self._sizes:
            self._sizes[key] = None
            self._sizes[key] = self._counted(sbml, name)
        size = self._sizes[key]
        if size is None:
            raise InputError(f"the model {quoted(name)} is a submodel of itself")
        return size

    def _counted(self, sbml: Any, name: str) -> int:
        main = sbml.getModel()
        if name in ("", main.getId()):
            return self._size_with_submodels(sbml, main)
        if plugin := sbml.getPlugin("comp"):
            if model := plugin.getModelDefinition(name):
                return self._size_with_submodels(sbml, model)
            if reference := plugin.getExternalModelDefinition(name):
                return self.size(self._documents[reference.getSource()], reference.getModelRef())
        raise InputError(f"a submodel refers to the model {quoted(name)}, which is not defined")

    def _size_with_submodels(self, sbml: Any, model: Any) -> int:
        inner = sum(self.size(sbml, submodel.getModelRef()) for submodel in _submodels(model))
        own: int = model.getListOfAllElements().getSize()
        return 1 + own + inner
