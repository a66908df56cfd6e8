"""What the columns of an edge table hold, by their headings or as the user states it."""

import re
from collections.abc import Sequence

from idol.support.errors import InputError, listed, quoted
from translators.networks.options import NONE, NetworkOptions

SKIP = "skip"
TYPE = "type"  # the direction in Gephi's tables, and else the layer
ROLES = ("layer", "source", "target", "weight", "target_layer", TYPE, SKIP)
ROLES_BY_WIDTH = {
    2: ("source", "target"),
    3: ("source", "target", "weight"),
    4: ("layer", "source", "target", "weight"),
    5: ("source", "layer", "target", "target_layer", "weight"),
}
_WORDS = {
    "source": "source src from origin sender ego pre nodei fromnode nodefrom sourcenode srcn u i",
    "target": "target tgt dst dest to destination receiver recipient alter post "
    "nodej tonode nodeto targetnode dstn v j",
    "weight": "weight weights edgeweight value count strength synapses w",
    "layer": "layer relation layer1 sourcelayer fromlayer layerfrom l",
    "target_layer": "layer2 targetlayer tolayer layerto",
    TYPE: "type edgetype linktype",
    "node": "node actor vertex",
}
_ROLE_OF_WORD = {word: role for role, words in _WORDS.items() for word in words.split()}
_THINGS = "node|actor|vertex|id|name|gene|protein|user|person|author|character"
_ONE_OF_TWO = re.compile(rf"(?:{_THINGS})(?:id)?(?:([1a])|[2b])")


def role_of(cell: str) -> str | None:
    word = re.sub(r"[^a-z0-9]", "", cell.lower())
    if end := _ONE_OF_TWO.fullmatch(word):
        return "source" if end[1] else "target"
    return _ROLE_OF_WORD.get(word) or _ROLE_OF_WORD.get(word.removesuffix("id"))


def parse_columns(columns: str | Sequence[str]) -> list[str]:
    words = re.split(r"[,\s]+", columns.strip()) if isinstance(columns, str) else columns
    roles = [SKIP if word in ("-", "_", "ignore") else word.lower().replace("-", "_") for word in words]
    if roles.count("layer") == 2 and "target_layer" not in roles:
        roles[roles.index("layer", roles.index("layer") + 1)] = "target_layer"
    if unknown := [role for role in roles if role not in ROLES]:
        raise InputError(f"columns must be among {', '.join(ROLES)}, not {quoted(unknown[0])}")
    if problem := _flaw(roles):
        raise InputError(f"the columns {problem}")
    return roles


def _flaw(roles: Sequence[str]) -> str | None:
    if "source" not in roles or "target" not in roles or ("target_layer" in roles and "layer" not in roles):
        return "must include a source and a target, and a layer if there is a target layer"
    repeated = [role for role in ROLES if role != SKIP and roles.count(role) > 1]
    return f"name the {repeated[0]} twice" if repeated else None


def header_roles(cells: Sequence[str], options: NetworkOptions) -> Sequence[str]:
    named = [role_of(cell) for cell in cells]
    for role in _WORDS:  # of "weight" and "value", the first is the weight
        if role not in ("node", "layer") and named.count(role) > 1 and role in map(str.lower, cells):
            named = [
                SKIP if each == role != cell.lower() else each
                for each, cell in zip(named, cells, strict=True)
            ]
    _apply(named, cells, "layer", options.get("layer_attribute"))
    _apply(named, cells, "weight", options.get("weight_attribute"))
    if not any(named) and len(cells) in ROLES_BY_WIDTH and all(cells):
        return ROLES_BY_WIDTH[len(cells)]
    if named.count("layer") == 2 and len(cells) >= 4 and "target_layer" not in named:
        named[named.index("layer", named.index("layer") + 1)] = "target_layer"
    for role in ("source", "target"):  # as in source_airport
        hinted = [
            at
            for at, cell in enumerate(cells)
            if not named[at] and role in map(role_of, re.findall("[A-Za-z][a-z]+", cell))
        ]
        free = [at for at, each in enumerate(named) if each == "node"]
        free += [
            at for at, each in enumerate(named) if each is None and cells[at] and cells[at].lower() != "id"
        ]
        if role not in named and (hinted or free):
            named[(hinted or free)[0]] = role
    roles = [role if role and role != "node" else SKIP for role in named]
    if problem := _flaw(roles):
        raise InputError(f"the header's columns {problem}; say what each holds with --columns")
    return roles


def _apply(named: list[str | None], cells: Sequence[str], role: str, heading: str | None) -> None:
    if heading is None:
        return
    named[:] = [
        SKIP if each == role or ((each, role) == ("target_layer", "layer") and heading == NONE) else each
        for each in named
    ]
    if found := [at for at, cell in enumerate(cells) if cell.casefold() == heading.casefold()]:
        named[found[0]] = role
    elif heading != NONE:
        raise InputError(f"no column is headed {quoted(heading)}; the headings are {listed(cells, 12)}")
