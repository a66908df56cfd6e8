"""Reading a model file of either form, in any of ERODE's dialects."""

import re
from dataclasses import replace

from crn.language.assembly import assemble_reactions
from crn.language.dialects import LEGACY_START, respelled
from crn.language.parser import model_parser
from crn.scanner.scan import Remainder, scan
from idol.language.assembly import assemble
from idol.language.draft import Draft
from idol.language.emitter import FORMAT_VERSION, SECTION_MARK
from idol.language.equation_assembly import assemble_equations
from idol.model import CoreModel
from idol.support.errors import InputError, LimitError, listed, quoted
from idol.support.reporting import note
from idol.support.source import Source

SCAN_FROM_BYTES = 10_000  # Lark reads less than this in a few hundredths of a second

_LAYOUT = rb"(?>(?:\s++|(?://|#)[^\n]*+|/\*.*?\*/)*)"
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
    if draft.commands and not draft.sections:
        commands = listed([command.name for command in draft.commands])
        message = f"this is an ERODE script ({commands}); use 'lumpkit run', or give the model that it loads"
        raise InputError(message, source.path, draft.line)
    model = model_of(draft)
    if draft.commands:
        commands = listed([command.name for command in draft.commands])
        note(f"its commands ({commands}) are not copied, and only 'lumpkit run' executes them", source.path)
    return model


def read_drafts(source: Source, use_scanner: bool | None = None) -> list[Draft]:
    version = _VERSION.match(source.data)
    if version and int(version[1]) > FORMAT_VERSION:
        raise source.error("a later release of lumpkit wrote this file; upgrade to read it", 1)
    if _BARE_START.match(source.data):
        data = source.data.replace(f"\n{SECTION_MARK} ".encode(), b"\n " + b" " * len(SECTION_MARK))
        return _parsed(source, data, True, use_scanner)
    if not _LEGACY_START.match(source.data):
        try:
            return _parsed(source, source.data, False, use_scanner)
        except LimitError:
            raise
        except InputError:
            if (plain := respelled(source)).data == source.data:
                raise
    else:
        plain = respelled(source)
    drafts = _parsed(source, plain.data, False, use_scanner)
    for line, remark in plain.remarks:
        note(remark, source.path, line)
    return [replace(draft, stand_ins=plain.stand_ins) for draft in drafts]


def model_of(draft: Draft) -> CoreModel:
    lines = [draft.sections[kind].line for kind in ("ODE", "reactions") if kind in draft.sections]
    if len(lines) > 1:
        raise draft.source.error("a model has an ODE section or a reactions section, not both", max(lines))
    if not lines:
        raise draft.source.error("the model has no ODE section and no reactions section", draft.line)
    return assemble(draft, assemble_reactions if "reactions" in draft.sections else assemble_equations)


def _parsed(source: Source, data: bytes, is_bare: bool, use_scanner: bool | None) -> list[Draft]:
    if use_scanner is None:
        use_scanner = len(data) >= SCAN_FROM_BYTES
    remainder = scan(data, is_bare) if use_scanner else Remainder(data.decode(), {})
    drafts = model_parser().parse(source, remainder.text)
    for section in (section for draft in drafts for section in draft.sections.values()):
        if taken := remainder.sections.pop((section.kind, section.line), None):
            section.batches += taken.batches
            if taken.items:
                section.items = sorted([*section.items, *taken.items], key=lambda item: item.line)
    if remainder.sections:  # what looked like a section lay inside something else
        return _parsed(source, data, is_bare, False)
    return drafts


def _chosen(drafts: list[Draft], name: str | None) -> Draft:
    names, path = [draft.name for draft in drafts], drafts[0].source.path
    if name is None:
        draft = next((draft for draft in drafts if draft.has_dynamics), drafts[0])
        if len(drafts) > 1 and draft.has_dynamics:
            others = listed([each.name for each in drafts if each is not draft])
            note(f"read the model {quoted(draft.name)} and not {others}; --model chooses", path)
        return draft
    if names.count(name) == 1:
        return drafts[names.index(name)]
    if name in map(str, range(1, len(drafts) + 1)):
        return drafts[int(name) - 1]
    problem = "several models" if name in names else "no model"
    raise InputError(
        f"it has {problem} named {quoted(name)}; choose among {listed(names, 8)} by name or number", path
    )
