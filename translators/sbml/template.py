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
        annotation, wrapper = map(libsbml.XMLNode.convertStringToXMLNode, ("<annotation/>", _WRAPPER))
        for part in parts:
            (wrapper if counts[part.getURI()] > 1 else annotation).addChild(part)
        annotation.addChild(wrapper)
        element.setAnnotation(annotation)


def _annotations(element: Any) -> list[Any]:
    annotation = element.getAnnotation()
    parts = map(annotation.getChild, range(annotation.getNumChildren())) if annotation else ()
    return [part for part in parts if part.isElement()]


class Template:
    """Keeps a document's units, compartments, species and parameters, and takes out all its formulas."""

    def __init__(self, origin: SbmlOrigin | None) -> None:
        self.document = converted(origin) if origin else libsbml.SBMLDocument(3, 2)
        self.sbml = sbml = self.document.getModel() or self.document.createModel()
        if origin is None:
            units = ["SubstanceUnits", "TimeUnits", "ExtentUnits", "VolumeUnits"]
            with_attributes(sbml, **dict.fromkeys(units, NO_UNIT))
        lists = sbml.getListOfCompartments(), sbml.getListOfSpecies(), sbml.getListOfParameters()
        self.quantities = {each.getId(): each for part in lists for each in items(part)}
        self.with_rate_rule = {rule.getVariable() for rule in items(sbml.getListOfRules()) if rule.isRate()}
        self._drop_drawings()
        lists_of_processes = sbml.getListOfReactions(), sbml.getListOfEvents()
        self._processes = {each.getId(): each.clone() for part in lists_of_processes for each in items(part)}
        if origin:
            note(
                "SBML's formulas are written anew: functions and rules are written out, "
                "local parameters become global, and constraints are left out"
            )
        sbml.unsetConversionFactor()
        formulas = sbml.getListOfRules(), sbml.getListOfInitialAssignments(), sbml.getListOfConstraints()
        for part in (*lists_of_processes, *formulas, sbml.getListOfFunctionDefinitions()):
            part.clear()

    def _drop_drawings(self) -> None:
        """Packages and other tools' annotations of the model may refer to what is gone."""
        dropped = packages(self.document)
        for name in dropped:
            if plugin := self.document.getPlugin(name):
                self.document.disablePackage(plugin.getURI(), plugin.getPrefix())
        for name in [part.getName() for part in _annotations(self.sbml)]:
            if name != "RDF":
                self.sbml.removeTopLevelAnnotationElement(name)
                dropped += [name] * (name != "extras")
        if dropped:
            note(f"left out the packages and other tools' annotations {listed(dropped)}")

    def describe(self, element: Any, name: str) -> None:
        """Give a new reaction or event the name, notes and annotation of the file's own, if there is one."""
        if old := self._processes.pop(name, None):
            for attribute in ("MetaId", "Name", "SBOTerm", "Notes", "Annotation", "Reversible"):
                if getattr(old, f"isSet{attribute}", bool)():
                    with_attributes(element, **{attribute: getattr(old, f"get{attribute}")()})

    def drop_unclaimed(self, claimed: set[str]) -> None:
        """Remove the quantities that the model no longer has, and say so of them and of such reactions."""
        gone = [name for name in self.quantities if name not in claimed]
        for name in gone:
            self.quantities.pop(name).removeFromParentAndDelete()
        if gone := [*gone, *filter(None, self._processes)]:
            note(f"left out the SBML elements {listed(gone)}, with their names and annotations")
