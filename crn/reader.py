"""Reading a model file of either form, in any of ERODE's dialects."""

import re
from dataclasses import replace

from crn.language.assembly import assemble_reactions
from crn.language.dialects import LEGACY_START, Respelled, respelled
from crn.language.parser import model_parser
from crn.scanner.scan import scan
from idol.language.assembly import assemble
from idol.language.draft import Draft, Section
from idol.language.emitter import FORMAT_VERSION, SECTION_MARK
from idol.language.equation_assembly import assemble_equations
from idol.model import CoreModel
from idol.support.errors import InputError, LimitError, listed, quoted
from idol.support.reporting import note
from idol.support.source import Source

SCAN_FROM_BYTES = 10_000  # Lark reads less than this in a few hundredths of a second

_LAYOUT = rb"(?>(?:\s++|(?://|#)[^\n]*+|/\*.*?\*/)*)"  # blanks and comments
_ERODE_START = re.compile(
    _LAYOUT
    + rb"(?:begin\s+(?:model|CRN|crn|Boolean|Multivalued|Probabilistic)\b|precision\s*=|unique\s+reagents)",
    re.DOTALL,
)
_LEGACY_START = re.compile(_LAYOUT + LEGACY_START, re.DOTALL)
_PRIME = "(?:'|\u2019|\u2032)".encode()
_BARE_START = re.compile(rb"%b(?:\w++[ \t]*%b|d\(\w+\))\s*=" % (_LAYOUT, _PRIME), re.DOTALL)
_VERSION = re.compile(rb"(?://|#) lumpkit format ([0-9]{1,9})")


def looks_like_model(source: Source) -> bool:
    return bool(_ERODE_START.match(source.data) or _BARE_START.match(source.data))


def read_model(source: Source, use_scanner: bool | None = None, name: str | None = None) -> CoreModel:
    """The model of that name or number, or the first.

    By default the scanner helps with large files only. The result does not depend on it.
    """
    draft = _chosen(read_drafts(source, use_scanner), name)
    if not draft.commands:
        return model_of(draft)
    commands = listed([command.name for command in draft.commands])
    if not draft.sections:
        message = f"this is an ERODE script ({commands}); use 'lumpkit run', or give the model that it loads"
        raise InputError(message, source.path, draft.line)
    model = model_of(draft)
    note(f"its commands ({commands}) are not copied, and only 'lumpkit run' executes them", source.path)
    return model


def read_drafts(source: Source, use_scanner: bool | None = None) -> list[Draft]:
    """The models of a file as parsed. What the grammar refuses is tried again as ERODE's loader reads it."""
    version = _VERSION.match(source.data)
    if version and int(version[1]) > FORMAT_VERSION:
        raise source.error("a later release of lumpkit wrote this file; upgrade to read it", 1)
    if _BARE_START.match(source.data):
        return _parsed(source, _without_section_marks(source.data), use_scanner, is_bare=True)
    if _LEGACY_START.match(source.data):
        return _parsed_respelled(source, respelled(source), use_scanner)
    try:
        return _parsed(source, source.data, use_scanner)
    except LimitError:
        raise
    except InputError:
        respelling = respelled(source)
        if respelling.data == source.data:
            raise
    return _parsed_respelled(source, respelling, use_scanner)


def model_of(draft: Draft) -> CoreModel:
    equations = draft.sections.get("ODE")
    reactions = draft.sections.get("reactions")
    if equations and reactions:
        later_line = max(equations.line, reactions.line)
        raise draft.source.error("a model has an ODE section or a reactions section, not both", later_line)
    if reactions:
        return assemble(draft, assemble_reactions)
    if equations:
        return assemble(draft, assemble_equations)
    raise draft.source.error("the model has no ODE section and no reactions section", draft.line)


def _without_section_marks(data: bytes) -> bytes:
    """A bare file keeps its sections in marked comments. Blanks take the marks' place, so columns hold."""
    mark = f"{SECTION_MARK} ".encode()
    return data.replace(b"\n" + mark, b"\n" + b" " * len(mark))


def _parsed_respelled(source: Source, respelling: Respelled, use_scanner: bool | None) -> list[Draft]:
    drafts = _parsed(source, respelling.data, use_scanner)
    for line, remark in respelling.remarks:
        note(remark, source.path, line)
    return [replace(draft, stand_ins=respelling.stand_ins) for draft in drafts]


def _parsed(source: Source, data: bytes, use_scanner: bool | None, is_bare: bool = False) -> list[Draft]:
    """Lark parses what the scanner leaves, and what the scanner took is then put back in its sections."""
    if use_scanner is None:
        use_scanner = len(data) >= SCAN_FROM_BYTES
    if not use_scanner:
        return model_parser().parse(source, data.decode())
    remainder = scan(data, is_bare)
    drafts = model_parser().parse(source, remainder.text)
    for draft in drafts:
        for section in draft.sections.values():
            taken = remainder.sections.pop((section.kind, section.line), None)
            if taken:
                _put_back(taken, section)
    if remainder.sections:  # what looked like a section lay inside something else
        return _parsed(source, data, use_scanner=False, is_bare=is_bare)
    return drafts


def _put_back(taken: Section, section: Section) -> None:
    section.batches += taken.batches
    if taken.items:
        section.items = sorted([*section.items, *taken.items], key=lambda item: item.line)


def _chosen(drafts: list[Draft], name: str | None) -> Draft:
    if name is None:
        return _first_with_dynamics(drafts)
    names = [draft.name for draft in drafts]
    if names.count(name) == 1:
        return drafts[names.index(name)]
    numbers = [str(number) for number in range(1, len(drafts) + 1)]
    if name in numbers:
        return drafts[numbers.index(name)]
    problem = "several models" if name in names else "no model"
    message = f"it has {problem} named {quoted(name)}; choose among {listed(names, 8)} by name or number"
    raise InputError(message, drafts[0].source.path)


def _first_with_dynamics(drafts: list[Draft]) -> Draft:
    """The first model that has ODEs or reactions, or else the very first."""
    chosen = next((draft for draft in drafts if draft.has_dynamics), drafts[0])
    if len(drafts) > 1 and chosen.has_dynamics:
        others = listed([draft.name for draft in drafts if draft is not chosen])
        note(f"read the model {quoted(chosen.name)} and not {others}; --model chooses", chosen.source.path)
    return chosen
