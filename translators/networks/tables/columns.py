"""The roles that the columns of an edge list may have, and the option ``--columns`` that states them."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from idol.support.errors import InputError, listed, quoted
from translators.networks.options import Columns

SKIP = "skip"
TYPE = "type"  # the direction in Gephi's tables, and else the layer
ROLES = ("layer", "source", "target", "weight", "target_layer", TYPE, SKIP)
ROLES_BY_WIDTH = {
    2: ("source", "target"),
    3: ("source", "target", "weight"),
    4: ("layer", "source", "target", "weight"),
    5: ("source", "layer", "target", "target_layer", "weight"),
}
REMEDY = "say what the columns hold, as in --columns source=1,target=2"
MOST_HEADINGS_SHOWN = 12

_COMMA_BEFORE_ROLE = re.compile(r",(?=\s*[\w-]+\s*=)")  # other commas belong to a heading


class Plan(NamedTuple):
    """What each column of an edge list is read as."""

    roles: Sequence[str]
    is_guess: bool = False  # neither the user nor the headings name the ends
    is_open: bool = False  # further fields may follow, and need no remark


def end_places(roles: Sequence[str | None]) -> tuple[int, int]:
    """The columns of the source and of the target."""
    return roles.index("source"), roles.index("target")


def option_for(roles: Sequence[str]) -> str:
    """The option that states these roles."""
    stated = [f"{role}={number}" for number, role in enumerate(roles, 1) if role != SKIP]
    return "--columns " + ",".join(stated)


def assignments(columns: Columns | None) -> list[tuple[str, str]]:
    """Each role with its heading or number; none if the option is a plain list of roles."""
    if isinstance(columns, Mapping):
        return [(role, str(column)) for role, column in columns.items()]
    if isinstance(columns, str):
        columns = _COMMA_BEFORE_ROLE.split(columns)
    items = [str(item) for item in columns or ()]
    if not any("=" in item for item in items):
        return []
    assigned = []
    for item in items:
        role, equals_sign, column = item.partition("=")
        if not equals_sign or "," in role:
            raise InputError("give every column as role=heading or role=number, or else only a list of roles")
        assigned.append((role.strip(), column.strip()))
    return assigned


def stated_roles(columns: Columns, headings: Sequence[str], width: int) -> list[str]:
    """The role of each column, up to the last that the option mentions."""
    roles = [_as_role(word) for word in _stated_words(columns, headings, width)]
    for role in roles:
        if role not in ROLES:
            raise InputError(
                f"the roles in --columns are {', '.join(ROLES)}, not {quoted(role)}; "
                "headings are given as in source=Seller,target=Buyer"
            )
    roles = with_target_layer(roles)
    if problem := flaw_in_roles(roles):
        raise InputError(f"the columns {problem}")
    return roles


def _stated_words(columns: Columns, headings: Sequence[str], width: int) -> list[str]:
    """The role of each column, as the user spells it."""
    if assigned := assignments(columns):
        by_place = {_place_of_column(column, headings, width): role for role, column in assigned}
        if len(by_place) < len(assigned):
            raise InputError("--columns gives one column two roles")
        return [by_place.get(at, SKIP) for at in range(max(by_place) + 1)]
    if isinstance(columns, str):
        return re.split(r"[,\s]+", columns.strip())
    return list(map(str, columns))


def _as_role(word: str) -> str:
    if word in ("-", "_", "ignore"):
        return SKIP
    return word.lower().replace("-", "_")


def with_target_layer(roles: Sequence[str]) -> list[str]:
    """The roles with the second of two layers as the target's."""
    changed = list(roles)
    layers = [at for at, role in enumerate(roles) if role == "layer"]
    if len(layers) == 2 and "target_layer" not in roles:
        changed[layers[1]] = "target_layer"
    return changed


def flaw_in_roles(roles: Sequence[str]) -> str | None:
    """What is wrong with the roles, as the end of a sentence about the columns."""
    lacks_end = "source" not in roles or "target" not in roles
    lacks_layer = "target_layer" in roles and "layer" not in roles
    if lacks_end or lacks_layer:
        return "must include a source and a target, and a layer if there is a target layer"
    for role in ROLES:
        if role != SKIP and roles.count(role) > 1:
            return f"name the {role} twice"
    return None


def place_of_heading(heading: str, headings: Sequence[str]) -> int:
    """The column with that heading, in any case if none has it exactly."""
    found = [at for at, each in enumerate(headings) if each == heading]
    if not found:
        found = [at for at, each in enumerate(headings) if each.casefold() == heading.casefold()]
    if len(found) == 1:
        return found[0]
    if not headings:
        raise InputError(f"no header names {quoted(heading)}; {REMEDY}")
    remedy = (
        f"the headings are {listed(headings, MOST_HEADINGS_SHOWN)}, and --columns also takes their numbers"
    )
    if found:
        raise InputError(f"several columns are headed {quoted(heading)}; {remedy}")
    raise InputError(f"no column is headed {quoted(heading)}; {remedy}")


def _place_of_column(column: str, headings: Sequence[str], width: int) -> int:
    """The place of a column that is given by its number from 1, or else by its heading."""
    if re.fullmatch("[0-9]{1,9}", column):
        if 1 <= int(column) <= width:
            return int(column) - 1
        if column not in headings:
            raise InputError(f"there is no column {column}; the numbers in --columns go from 1 to {width}")
    return place_of_heading(column, headings)
