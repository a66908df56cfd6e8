"""Reading a model file of either form."""

import re

from crn.assembly import assemble_reactions
from crn.parser import model_parser
from crn.scanner import Remainder, scan
from idol.assembly import assemble
from idol.draft import Draft
from idol.emitter import FORMAT_VERSION, SECTION_MARK
from idol.equation_assembly import assemble_equations
from idol.errors import InputError, listed
from idol.model import Model
from idol.source import Source

SCAN_FROM_BYTES = 10_000  # Lark reads less than this in a few hundredths of a second

_LAYOUT = rb"(?>(?:\s++|(?://|#)[^\n]*+|/\*.*?\*/)*)"
_ERODE_START = re.compile(
    _LAYOUT + rb"begin\s+(?:model|CRN|crn|Boolean|Multivalued|Probabilistic)\b", re.DOTALL
)
_PRIME = "(?:'|\u2019|\u2032)".encode()
_BARE_START = re.compile(rb"%b(?:\w++[ \t]*%b|d\(\w+\))\s*=" % (_LAYOUT, _PRIME), re.DOTALL)
_VERSION = re.compile(rb"// lumpkit format ([0-9]{1,9})")


def looks_like_model(source: Source) -> bool:
    return bool(_ERODE_START.match(source.data) or _BARE_START.match(source.data))


def read_model(source: Source, use_scanner: bool | None = None) -> Model:
    """By default the scanner helps with large files only. The result does not depend on it."""
    version = _VERSION.match(source.data)
    if version and int(version[1]) > FORMAT_VERSION:
        raise source.error("a later release of lumpkit wrote this file; upgrade to read it", 1)
    data, is_bare = source.data, bool(_BARE_START.match(source.data))
    if is_bare:
        data = data.replace(f"\n{SECTION_MARK} ".encode(), b"\n " + b" " * len(SECTION_MARK))
    if use_scanner is None:
        use_scanner = len(data) >= SCAN_FROM_BYTES
    remainder = scan(data, is_bare) if use_scanner else Remainder(data.decode(), {})
    draft = model_parser().parse(source, remainder.text)
    for kind, section in draft.sections.items():
        section.batches += remainder.batches.pop(kind, [])
    _check_dynamics(draft)
    return assemble(draft, assemble_reactions if "reactions" in draft.sections else assemble_equations)


def _check_dynamics(draft: Draft) -> None:
    lines = [draft.sections[kind].line for kind in ("ODE", "reactions") if kind in draft.sections]
    if len(lines) > 1:
        raise draft.source.error("a model has an ODE section or a reactions section, not both", max(lines))
    if not lines and draft.commands and not draft.sections:
        message = f"this is an ERODE script ({listed(draft.commands)}); give lumpkit the model that it loads"
        raise InputError(message, draft.source.path)
    if not lines:
        last_line = draft.source.data.rstrip().count(b"\n") + 1
        raise draft.source.error("the model has no ODE section and no reactions section", last_line)
