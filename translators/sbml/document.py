"""Opening an SBML file, and refusing by name what would change its dynamics."""

import re
from typing import Any
from xml.parsers import expat

from idol.support.errors import InputError, LimitError, quoted
from idol.support.reporting import note
from idol.support.safe_xml import parse_xml
from idol.support.source import Source
from translators.sbml.mathml import libsbml

MAX_XML_DEPTH = 1_000  # libsbml recurses
ANY_RATE_LAW = 1  # the term of the Systems Biology Ontology with which lumpkit marks an arbitrary rate
ANNOTATION = "urn:lumpkit:extras"


def checked_document(source: Source) -> tuple[Any, str]:
    """The libsbml document, and the text of lumpkit's own annotation."""
    text = source.data.decode().lstrip()
    text = text[text.index("?>") + 2 :] if text.startswith("<?xml") else text
    extras = _scanned(source, text)
    document = libsbml.readSBMLFromString('<?xml version="1.0" encoding="UTF-8"?>' + text)
    for error in map(document.getError, range(document.getNumErrors())):
        is_of_drawing = re.search(
            r"\b(layout|render|listOf\w*(Layouts|RenderInformation))", error.getMessage()
        )
        if error.getSeverity() >= libsbml.LIBSBML_SEV_ERROR and not is_of_drawing:
            raise source.error(
                f"not valid SBML: {' '.join(error.getShortMessage().split())}", max(error.getLine(), 1)
            )
    if document.getModel() is None:
        raise InputError("the file has no model", line=1)
    _refuse_features(document, document.getModel())
    return document, extras


def _scanned(source: Source, text: str) -> str:
    parser, extras = expat.ParserCreate("utf-8", " "), []
    open_tags: list[str] = []

    def start(tag: str, _: object) -> None:
        open_tags.append(tag)
        if len(open_tags) > MAX_XML_DEPTH:
            raise LimitError(
                f"the XML is past the nesting limit of {MAX_XML_DEPTH:,}", line=parser.CurrentLineNumber
            )

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: open_tags.pop()
    parser.CharacterDataHandler = lambda data: (
        extras.append(data) if open_tags[-1].startswith(ANNOTATION) else None
    )
    parse_xml(parser, source, text.encode())
    return "".join(extras)


def _refuse_features(document: Any, model: Any) -> None:
    for plugin in map(document.getPlugin, range(document.getNumPlugins())):
        name = plugin.getPackageName()
        is_required = (
            document.getLevel() > 2 and document.getPackageRequired(name) and name != "l3v2extendedmath"
        )
        if is_required or name == "fbc":
            raise InputError(
                f"lumpkit does not support the SBML package {quoted(name)}", line=document.getLine()
            )
    features = [("events", event) for event in model.getListOfEvents()]
    features += [("algebraic rules", rule) for rule in model.getListOfRules() if rule.isAlgebraic()]
    features += [("fast reactions", each) for each in model.getListOfReactions() if each.getFast()]
    for feature, element in features:
        named = f" ({quoted(element.getId())})" if element.getId() else ""
        raise InputError(
            f"lumpkit does not support {feature}{named}, and they change the dynamics", line=element.getLine()
        )
    if model.getNumConstraints():
        note("its constraints are not checked; they do not change the dynamics")
