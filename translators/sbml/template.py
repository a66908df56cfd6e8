"""The document that a model is written into: an empty one, or what can be kept of the file it came from."""

from collections import Counter
from typing import Any

from idol.origin import SbmlOrigin
from idol.support.errors import InputError, listed
from idol.support.reporting import note
from translators.sbml.document import packages
from translators.sbml.library import items, libsbml, with_attributes

NO_UNIT = "dimensionless"
_WRAPPER = '<duplicateTopLevelElements xmlns="http://www.sbml.org/libsbml/annotation"/>'
_DESCRIBING = ("MetaId", "Name", "SBOTerm", "Notes", "Annotation", "Reversible")


def converted(origin: SbmlOrigin) -> Any:
    """The original document, in Level 3 Version 2."""
    document = libsbml.readSBMLFromString(origin.text)
    document.getErrorLog().clearLog()
    is_early = (document.getLevel(), document.getVersion()) <= (2, 1)
    if not document.setLevelAndVersion(3, 2, False):
        raise InputError("libsbml cannot convert the model to SBML Level 3 Version 2")
    if is_early:  # these allow two annotations in one namespace
        for element in document.getListOfAllElements():
            _wrap_repeated(element)
    return document


def _wrap_repeated(element: Any) -> None:
    """Move annotations that share a namespace into one element, as libsbml does with those of one name."""
    parts = _annotations(element)
    counts = Counter(part.getURI() for part in parts)
    if max(counts.values(), default=0) > 1:
        annotation = libsbml.XMLNode.convertStringToXMLNode("<annotation/>")
        wrapper = libsbml.XMLNode.convertStringToXMLNode(_WRAPPER)
        for part in parts:
            if counts[part.getURI()] > 1:
                wrapper.addChild(part)
            else:
                annotation.addChild(part)
        annotation.addChild(wrapper)
        element.setAnnotation(annotation)


def _annotations(element: Any) -> list[Any]:
    annotation = element.getAnnotation()
    if not annotation:
        return []
    parts = [annotation.getChild(place) for place in range(annotation.getNumChildren())]
    return [part for part in parts if part.isElement()]


def _elements_in(*lists: Any) -> list[Any]:
    return [element for each in lists for element in items(each)]


def _empty_document() -> Any:
    document = libsbml.SBMLDocument(3, 2)
    units = ["SubstanceUnits", "TimeUnits", "ExtentUnits", "VolumeUnits"]
    with_attributes(document.createModel(), **dict.fromkeys(units, NO_UNIT))
    return document


class Template:
    """Keeps a document's units, compartments, species and parameters, and takes out all its formulas."""

    def __init__(self, origin: SbmlOrigin | None) -> None:
        if origin:
            self.document = converted(origin)
        else:
            self.document = _empty_document()
        self.sbml = sbml = self.document.getModel()
        quantities = _elements_in(
            sbml.getListOfCompartments(), sbml.getListOfSpecies(), sbml.getListOfParameters()
        )
        self.quantities = {each.getId(): each for each in quantities}
        self.with_rate_rule = {rule.getVariable() for rule in items(sbml.getListOfRules()) if rule.isRate()}
        self._drop_drawings()
        processes = _elements_in(sbml.getListOfReactions(), sbml.getListOfEvents())
        self._processes = {each.getId(): each.clone() for each in processes}  # until ``describe`` uses them
        if origin:
            note(
                "SBML's formulas are written anew: functions and rules are written out, "
                "local parameters become global, and constraints are left out"
            )
        self._drop_formulas()

    def _drop_formulas(self) -> None:
        self.sbml.unsetConversionFactor()
        self.sbml.getListOfReactions().clear()
        self.sbml.getListOfEvents().clear()
        self.sbml.getListOfRules().clear()
        self.sbml.getListOfInitialAssignments().clear()
        self.sbml.getListOfConstraints().clear()
        self.sbml.getListOfFunctionDefinitions().clear()

    def _drop_drawings(self) -> None:
        """Packages and other tools' annotations of the model may refer to what is gone."""
        dropped = packages(self.document)
        for name in dropped:
            if plugin := self.document.getPlugin(name):
                self.document.disablePackage(plugin.getURI(), plugin.getPrefix())
        for name in [part.getName() for part in _annotations(self.sbml)]:
            if name != "RDF":
                self.sbml.removeTopLevelAnnotationElement(name)
                if name != "extras":  # lumpkit's own, which is written anew
                    dropped.append(name)
        if dropped:
            note(f"left out the packages and other tools' annotations {listed(dropped)}")

    def describe(self, element: Any, name: str) -> None:
        """Give a new reaction or event the name, notes and annotation of the file's own, if there is one."""
        old = self._processes.pop(name, None)
        if not old:
            return
        for attribute in _DESCRIBING:
            is_set = getattr(old, f"isSet{attribute}", None)  # an event is neither reversible nor not
            if is_set and is_set():
                value = getattr(old, f"get{attribute}")()
                with_attributes(element, **{attribute: value})

    def drop_unclaimed(self, claimed: set[str]) -> None:
        """Remove the quantities that the model no longer has, and say so of them and of such reactions."""
        gone = [name for name in self.quantities if name not in claimed]
        for name in gone:
            self.quantities.pop(name).removeFromParentAndDelete()
        gone += [name for name in self._processes if name]
        if gone:
            note(f"left out the SBML elements {listed(gone)}, with their names and annotations")
