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


class Plan(NamedTuple):
    roles: Sequence[str]
    is_guess: bool = False  # neither the user nor the headings name the ends
    is_open: bool = False  # further fields may follow, and need no remark


def option_for(roles: Sequence[str]) -> str:
    """The option that states these roles."""
    return "--columns " + ",".join(f"{role}={at}" for at, role in enumerate(roles, 1) if role != SKIP)


def assignments(columns: Columns | None) -> list[tuple[str, str]]:
    """Each role with its heading or number; none if the option is a plain list of roles."""
    if isinstance(columns, Mapping):
        return [(role, str(column)) for role, column in columns.items()]
    if isinstance(columns, str):  # a heading may hold commas
        columns = re.split(r",(?=\s*[\w-]+\s*=)", columns)
    items = [str(item).partition("=") for item in columns or ()]
    if not any(sign for _, sign, _ in items):
        return []
    if not all(sign and "," not in role for role, sign, _ in items):
        raise InputError("give every column as role=heading or role=number, or else only a list of roles")
    return [(role.strip(), column.strip()) for role, _, column in items]


def stated_roles(columns: Columns, headings: Sequence[str], width: int) -> list[str]:
    """The role of each column, up to the last that the option mentions."""
    if assigned := assignments(columns):
        places = {_place(column, headings, width): role for role, column in assigned}
        if len(places) < len(assigned):
            raise InputError("--columns gives one column two roles")
        words = [places.get(at, SKIP) for at in range(max(places) + 1)]
    else:
        words = re.split(r"[,\s]+", columns.strip()) if isinstance(columns, str) else list(map(str, columns))
    roles = [SKIP if word in ("-", "_", "ignore") else word.lower().replace("-", "_") for word in words]
    if unknown := [role for role in roles if role not in ROLES]:
        raise InputError(
            f"the roles in --columns are {', '.join(ROLES)}, not {quoted(unknown[0])}; "
            "headings are given as in source=Seller,target=Buyer"
        )
    roles = with_target_layer(roles)
    if problem := flaw(roles):
        raise InputError(f"the columns {problem}")
    return roles


def with_target_layer(roles: Sequence[str]) -> list[str]:
    """The roles with the second of two layers as the target's."""
    found = list(roles)
    if found.count("layer") == 2 and "target_layer" not in found:
        found[found.index("layer", found.index("layer") + 1)] = "target_layer"
    return found


def flaw(roles: Sequence[str]) -> str | None:
    if "source" not in roles or "target" not in roles or ("target_layer" in roles and "layer" not in roles):
        return "must include a source and a target, and a layer if there is a target layer"
    repeated = [role for role in ROLES if role != SKIP and roles.count(role) > 1]
    return f"name the {repeated[0]} twice" if repeated else None


def headed(heading: str, headings: Sequence[str]) -> int:
    """The column with that heading, in any case if none has it exactly."""
    found = [at for at, each in enumerate(headings) if each == heading]
    found = found or [at for at, each in enumerate(headings) if each.casefold() == heading.casefold()]
    if len(found) == 1:
        return found[0]
    if not headings:
        raise InputError(f"no header names {quoted(heading)}; {REMEDY}")
    problem = "several columns are" if found else "no column is"
    raise InputError(
        f"{problem} headed {quoted(heading)}; the headings are {listed(headings, 12)}, "
        "and --columns also takes their numbers"
    )


def _place(column: str, headings: Sequence[str], width: int) -> int:
    if re.fullmatch("[0-9]{1,9}", column):
        if 1 <= int(column) <= width:
            return int(column) - 1
        if column not in headings:
            raise InputError(f"there is no column {column}; the numbers in --columns go from 1 to {width}")
    return headed(column, headings)
