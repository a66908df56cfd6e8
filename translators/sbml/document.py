"""Opening an SBML file, and refusing by name what would change its dynamics."""

import re
from typing import Any, NamedTuple
from xml.parsers import expat

from idol.support.errors import InputError, LimitError, quoted
from idol.support.reporting import note, warn
from idol.support.safe_xml import parse_xml
from idol.support.source import Source
from translators.sbml.library import ANNOTATION, items, libsbml

MAX_XML_DEPTH = 1_000  # libsbml recurses
_HEAD = re.compile(r"\s*(?:<\?xml\s.*?\?>)?", re.DOTALL)
_BY_ERODE = re.compile(r"<!--\s*Created by ERODE")
_MARK_WITHIN = 1000  # characters after the head, where ERODE leaves that mark
_ERODE_FAULT = (
    "ERODE wrote this file, and its SBML gives the rate constant as the whole law of a mass-action reaction; "
    "use the .ode file that it was exported from"
)
_OF_REMARKS = {*range(10401, 10405), *range(10801, 10806)}  # SBML's rules for annotations and notes
_OF_DRAWING = re.compile(r"\b(layout|render|listOf\w*(Layouts|RenderInformation))")


class Document(NamedTuple):
    sbml: Any  # libsbml's
    text: str
    extras: str  # the text of lumpkit's own annotation
    files: tuple[str, ...]


def opened(source: Source) -> Document:
    given = source.data.decode()
    head = _HEAD.match(given)
    assert head
    # The text is UTF-8 by now, whatever its head says. Its lines keep their numbers.
    line_breaks = "\n" * head[0].count("\n")
    text = '<?xml version="1.0" encoding="UTF-8"?>' + line_breaks + given[head.end() :]
    is_by_erode = _BY_ERODE.search(text, 0, head.end() + _MARK_WITHIN)
    if is_by_erode:
        warn(_ERODE_FAULT, source.path)
    try:
        extras = _scan_for_extras(source, text)
        sbml = libsbml.readSBMLFromString(text)
        if error := first_error(sbml):
            message, line = error
            raise source.error(f"not valid SBML: {message}", line)
    except InputError as problem:
        if is_by_erode:
            problem.message += f". {_ERODE_FAULT}"
        raise
    if sbml.getModel() is None:
        raise InputError("the file has no model", source.path, 1)
    return Document(sbml, text, extras, (source.path,))


def first_error(sbml: Any) -> tuple[str, int] | None:
    """The message and the line of the first error that libsbml has logged, outside drawings and remarks."""
    for error in map(sbml.getError, range(sbml.getNumErrors())):
        is_grave = error.getSeverity() >= libsbml.LIBSBML_SEV_ERROR and error.getErrorId() not in _OF_REMARKS
        if is_grave and not _OF_DRAWING.search(error.getMessage()):
            return " ".join(error.getShortMessage().split()), max(error.getLine(), 1)
    return None


def _scan_for_extras(source: Source, text: str) -> str:
    """The text of lumpkit's annotation. Entities and deep nesting are refused before libsbml meets them."""
    parser = expat.ParserCreate("utf-8", " ")
    depth = 0
    extras: list[str] = []

    def start(tag: str, _: object) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_XML_DEPTH:
            message = f"the XML is past the nesting limit of {MAX_XML_DEPTH:,}"
            raise LimitError(message, source.path, parser.CurrentLineNumber)
        if tag.startswith(ANNOTATION):
            parser.CharacterDataHandler = extras.append

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1
        if extras:
            parser.CharacterDataHandler = None

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parse_xml(parser, source, text.encode())
    return "".join(extras)


def packages(sbml: Any) -> list[str]:
    """The packages in use. libsbml also lists the newer mathematics of the core as one."""
    names = (sbml.getPlugin(place).getPackageName() for place in range(sbml.getNumPlugins()))
    return [name for name in names if name != "l3v2extendedmath"]


def refuse_features(sbml: Any) -> None:
    model = sbml.getModel()
    for name in packages(sbml):
        if _changes_dynamics(sbml, name):
            raise InputError(f"lumpkit does not support the SBML package {quoted(name)}", line=sbml.getLine())
    for rule in items(model.getListOfRules()):
        if rule.isAlgebraic():
            raise _unsupported("algebraic rules", rule)
    for reaction in items(model.getListOfReactions()):
        if reaction.getFast():
            raise _unsupported("fast reactions", reaction)
    if model.getNumConstraints():
        note("its constraints are not checked; they do not change the dynamics")


def _changes_dynamics(sbml: Any, package: str) -> bool:
    if package == "fbc":  # whose models have no kinetics, although it does not declare itself required
        return True
    if package == "comp":  # which is flattened
        return False
    return bool(sbml.getLevel() > 2 and sbml.getPackageRequired(package))


def _unsupported(feature: str, element: Any) -> InputError:
    if element.getId():
        feature += f" ({quoted(element.getId())})"
    message = f"lumpkit does not support {feature}, and they change the dynamics"
    return InputError(message, line=element.getLine())
