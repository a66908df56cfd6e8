"""libsbml, which is an extra, and the marks that lumpkit leaves in the files that it writes."""

from typing import Any

from idol.support.optional import required

libsbml = required("libsbml", "'lumpkit[sbml]'")

ANNOTATION = "urn:lumpkit:extras"
ANY_RATE_LAW = 1  # the term of the Systems Biology Ontology with which lumpkit marks an arbitrary rate
TIME = "#time"  # the name of SBML's time in a tree; no id can be this


def items(elements: Any) -> list[Any]:
    """One of libsbml's lists as Python's, several times faster than by its own iterator."""
    return list(map(elements.get, range(elements.size())))


def with_attributes(element: Any, **attributes: object) -> Any:
    """The element, after each attribute was set: ``Id="x"`` calls ``setId("x")``."""
    for name, value in attributes.items():
        getattr(element, f"set{name}")(value)
    return element
