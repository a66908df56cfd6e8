"""Cutting a .net file into the rows of its sections."""

import re

from idol.support.errors import InputError, quoted
from idol.support.reporting import note, warn
from idol.support.source import Source

NAME = r"[A-Za-z_][A-Za-z0-9_]*"
# A row's line, its fields and its comment. A named tuple would slow the reading of large files.
Row = tuple[int, tuple[str, ...], str]

# For each section, the pattern of a row's fields, and what a message calls them.
_SHAPES = {
    "parameters": (rf"(?:[0-9]+\s+)?({NAME})(?:\s*=\s*|\s+)(.+)", "a name and its value"),
    "functions": (
        rf"(?:[0-9]+\s+)?({NAME})(?:\(([\w\s,]*)\))?(?:\s*=\s*|\s+)(.+)",
        "a function and its formula",
    ),
    "species": (r"(?:([0-9]{1,9})\s+|(?![0-9]))(\S+)\s+(.+)", "a number, a species and its initial value"),
    "reactions": (r"[0-9]+\s+([0-9,]+)\s+([0-9,]+)\s+(.+)", "a number, reactants, products and a rate"),
    "groups": (r"[0-9]+\s+([A-Za-z_][!-~]*)\s*(.*)", "a number, a name and its species"),
}
# These describe the rules that the network came from, or repeat it in other words.
_DESCRIBING = (
    "molecule types",
    "observables",
    "reaction rules",
    "compartments",
    "energy patterns",
    "population types",
    "population maps",
    "reactions text",
    "actions",
    "protocol",
)
_HEADERS = ("version", "codename", "setOption", "setModelName", "substanceUnits")
_MARK = re.compile(r"(begin|end)\s+([a-z_ \t]+)")
_CALL = re.compile(rf"({NAME})\s*\(.*\)\s*;?")


def read_sections(source: Source, text: str) -> dict[str, list[Row]]:
    """The rows of each section that holds the network."""
    sections: dict[str, list[Row]] = {}
    kind = None  # of the open section
    start = 0
    pattern = None  # of its rows, if they are read
    for number, line in enumerate(text.split("\n"), 1):
        code, _, comment = line.partition("#")
        code = code.strip()
        if not code:
            continue
        if code[0] in "be" and (mark := _MARK.fullmatch(code)):  # the first letter rules most lines out
            kind = _section_after(source, mark, kind, number)
            start = number
            pattern = None
            if kind in _SHAPES:
                pattern_text, expected = _SHAPES[kind]
                pattern = re.compile(pattern_text)
                rows = sections.setdefault(kind, [])
        elif kind is None:
            _pass_over(source, code, number)
        elif pattern:
            row = pattern.fullmatch(code)
            if not row:
                raise source.error(f"expected {expected}", number)
            rows.append((number, row.groups(""), comment))
    if kind:
        raise source.error(f"the section is never closed by 'end {kind}'", start)
    if "reactions" not in sections or not sections.get("species"):
        message = "it lacks species or reactions; if these are rules, run BioNetGen's generate_network"
        raise InputError(message, line=1)
    return {kind: sections.get(kind, []) for kind in _SHAPES}


def _section_after(source: Source, mark: re.Match[str], inside: str | None, line: int) -> str | None:
    """The section that is open after a line such as ``begin species``."""
    word, title = mark.groups()
    name = " ".join(title.replace("_", " ").split()).removeprefix("seed ")
    if word == "begin" and name == inside == "groups":
        note("a second 'begin groups' is read as 'end groups': ERODE's export ends so", source.path, line)
        return None
    if word == "end" and name == inside:
        return None
    is_known = name in _SHAPES or name in _DESCRIBING
    if word == "end" or inside is not None or not is_known:
        raise source.error(f"{quoted(mark[0])} has no place here in a .net file", line)
    if name in ("actions", "protocol"):
        warn(f"its {name} are not run; let BioNetGen write the network after them", source.path, line)
    return name


def _pass_over(source: Source, code: str, line: int) -> None:
    """Accepts a header or an action between sections."""
    if code.startswith("substanceUnits"):
        return
    call = _CALL.fullmatch(code)
    if not call:
        raise source.error("expected the start of a section, as in 'begin species'", line)
    name = call[1]
    if name not in _HEADERS:
        warn(f"the action {quoted(name)} is not run; let BioNetGen write the network after it", source.path)
