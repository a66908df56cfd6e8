"""Deciding what the columns of an edge list hold: as stated, by their headings, or by their values."""

from collections.abc import Sequence
from itertools import combinations

from idol.support.errors import InputError, listed
from idol.support.reporting import warn
from translators.networks.options import NONE, NetworkOptions
from translators.networks.tables.columns import (
    MOST_HEADINGS_SHOWN,
    REMEDY,
    ROLES_BY_WIDTH,
    SKIP,
    TYPE,
    Plan,
    assignments,
    end_places,
    flaw_in_roles,
    option_for,
    place_of_heading,
    stated_roles,
    with_target_layer,
)
from translators.networks.tables.guess import MOST_COLUMNS, guess_columns, values_fit
from translators.networks.tables.headings import (
    PLAIN_PAIR,
    VAGUE_PAIR,
    names_amount,
    names_no_amount,
    paired_ends,
    role_of,
    tokens,
)
from translators.networks.tables.sample import Sample

_SIGNS = {"1", "+1", "-1", "0", "+", "-", "1.0", "-1.0"}
_ONLY_SIGNS = {"-1", "-1.0", "+"}  # these are neither a flag nor a missing value
_INDEX_HEADINGS = ("id", "index", "edgeid", "linkid", "edge", "no")
_MOST_RIVALS_SHOWN = 4

_Ends = tuple[int, int]
_OpenRoles = list[str | None]  # None where a column's role is not decided yet


def plan_columns(sample: Sample, options: NetworkOptions, usual: Sequence[str] | None = None) -> Plan:
    """The roles of the columns. ``usual`` are those that the file's dialect gives without headings."""
    stated = options.get("columns")
    if stated is not None:
        width = max(sample.width, *map(len, sample.rows))
        roles = stated_roles(stated, sample.headings, width)
        return Plan(roles, is_open=bool(assignments(stated)))
    if sample.headings:
        plan = _plan_by_headings(sample, options)
        _warn_of_unused(sample, plan.roles, options)
        _warn_of_direction(sample, options)
        return plan
    if options.get("layer_attribute") or options.get("weight_attribute"):
        raise InputError(f"it has no header that names attributes; {REMEDY}")
    if usual:
        return Plan(usual)
    return guess_columns(sample)


def _plan_by_headings(sample: Sample, options: NetworkOptions) -> Plan:
    """Settles the weight and the layer first, and then looks for the ends among the other columns."""
    named = [role_of(heading) for heading in sample.headings]
    roles = list(named)
    for at in _places(named, "source", "target", "node"):
        roles[at] = None
    weight_heading = options.get("weight_attribute")
    layer_heading = options.get("layer_attribute")
    if weight_heading is None:
        _keep_best_weight(roles, sample)
    else:
        _assign_asked(roles, sample, "weight", weight_heading)
    if layer_heading is not None:
        _assign_asked(roles, sample, "layer", layer_heading)

    ends = _named_ends(sample, roles)
    nodes = _places(named, "node")
    if ends is None and len(nodes) == 2:
        ends = nodes[0], nodes[1]
    is_guess = ends is None
    if not any(named) and not any(roles):
        if usual := _usual_under_headings(sample, ends):
            return Plan(usual, is_guess)
    source, target = ends or _unnamed_ends(sample, roles)
    roles[source] = "source"
    roles[target] = "target"

    if "weight" not in roles and weight_heading is None:
        _take_amount_as_weight(roles, sample)
    for at in _places(roles, TYPE)[1:]:
        roles[at] = SKIP
    decided = with_target_layer([role or SKIP for role in roles])
    if problem := flaw_in_roles(decided):
        raise InputError(f"the headings {listed(sample.headings, MOST_HEADINGS_SHOWN)} {problem}; {REMEDY}")
    return Plan(decided, is_guess)


def _places(roles: _OpenRoles, *wanted: str | None) -> list[int]:
    return [at for at, role in enumerate(roles) if role in wanted]


def _assign_asked(roles: _OpenRoles, sample: Sample, role: str, heading: str) -> None:
    """Gives the role to the column that the user asks for, or to none, and skips the others that had it."""
    for at in _places(roles, role):
        roles[at] = SKIP
    if heading == NONE and NONE not in map(str.casefold, sample.headings):
        for at in _places(roles, f"target_{role}"):
            roles[at] = SKIP
    else:
        roles[place_of_heading(heading, sample.headings)] = role


def _keep_best_weight(roles: _OpenRoles, sample: Sample) -> None:
    """Leaves at most one weight. A column headed "weight" beats "value", and "strength" may be in words."""
    places = _places(roles, "weight")
    filled = [at for at in places if sample.kinds[at] != "empty"]
    suitable = [at for at in filled if sample.headings[at].lower() == "weight"]
    if not suitable:
        suitable = [at for at in filled if sample.kinds[at] != "word"]
    for at in places:
        roles[at] = SKIP
    if suitable:
        best, *rivals = suitable
        roles[best] = "weight"
        if rivals:
            _warn_of_choice(sample, f"took {sample.name(best)} as the weight", rivals)


def _take_amount_as_weight(roles: _OpenRoles, sample: Sample) -> None:
    """Makes a column like ``Freq`` the weight, if it is the only such."""
    amounts = [at for at in _places(roles, None) if names_amount(sample.headings[at])]
    combined = [at for at in amounts if "combined" in sample.headings[at].lower()]  # as in STRING's tables
    candidates = combined or amounts
    if len(candidates) != 1:
        return
    [at] = candidates
    cells = sample.columns[at]
    is_complete = len(cells) == len(sample.rows)
    if sample.is_numeric(at) and is_complete and all(cell[0] in "0123456789." for cell in cells):
        roles[at] = "weight"


def _named_ends(sample: Sample, roles: _OpenRoles) -> _Ends | None:
    """The best pair of headings. Of pairs like ``city1, city2`` it is the one with the most values."""

    def hold_ids(pair: _Ends) -> bool:
        return all(map(sample.may_be_ids, pair))

    ranks = {}
    for pair, rank in paired_ends(sample.headings).items():
        is_free = not any(roles[at] for at in pair)
        if is_free and (rank < VAGUE_PAIR or hold_ids(pair)):
            ranks[pair] = rank
    if not ranks:
        return None

    def best_first(pair: _Ends) -> tuple[bool, int, int]:
        variety = 0
        if ranks[pair] == VAGUE_PAIR:
            variety = sample.variety(*pair)
        return not hold_ids(pair), ranks[pair], -variety

    best = min(ranks, key=best_first)
    rivals = [pair for pair in ranks if sample.variety(*pair) > sample.variety(*best) and hold_ids(pair)]
    is_evident = ranks[best] == PLAIN_PAIR and sample.share_ids(*best)
    if rivals and not is_evident:
        _warn_of_choice(sample, f"took {sample.names(*best)} as the ends", rivals[0])
    return best


def _usual_under_headings(sample: Sample, ends: _Ends | None) -> Sequence[str] | None:
    """The roles by the number of columns, if neither the headings nor the values speak against them."""
    roles = []
    headings = sample.headings
    if _is_index(sample, 0):
        roles = [SKIP]
        headings = headings[1:]
    if len(headings) not in ROLES_BY_WIDTH or not all(headings):
        return None
    roles += ROLES_BY_WIDTH[len(headings)]
    if ends is None:
        if not values_fit(sample, roles):
            return None
    elif ends != end_places(roles):
        return None
    if "weight" in roles and (not sample.is_numeric(-1) or names_no_amount(headings[-1])):
        return None
    if ends is None and "layer" in roles:
        warn(f"no heading names the ends, so the order decides; {option_for(roles)} confirms it", sample.path)
    return roles


def _unnamed_ends(sample: Sample, roles: _OpenRoles) -> _Ends:
    """The ends where the headings name one at most: columns that share ids, and best those with a hint."""
    free = [at for at in _places(roles, None) if not _is_index(sample, at)]
    if len(free) > 2:
        free = [at for at in free if sample.may_be_ids(at)]
    if len(free) < 2 and sample.width >= 2:
        if sample.width > 2:
            _warn_of_choice(sample, "took the first two columns as the ends", ())
        return 0, 1

    hints = {at: _hinted_end(sample.headings[at]) for at in free}

    def hint_count(pair: _Ends) -> int:
        return sum(hints[at] is not None for at in pair)

    pairs = sorted(combinations(free[:MOST_COLUMNS], 2), key=hint_count, reverse=True)
    sharing = [pair for pair in pairs if sample.share_ids(*pair)]
    is_against_hints = any(hints.values()) and sharing and hint_count(sharing[0]) == 0
    if not pairs or (len(pairs) > 1 and is_against_hints):
        headings = listed(sample.headings, MOST_HEADINGS_SHOWN)
        raise InputError(f"the headings {headings} do not name two ends; {REMEDY}")
    candidates = sharing or pairs
    first, second = candidates[0]
    if len(pairs) > 1 and len(sharing) != 1:
        others = [at for at in free if at not in (first, second)]
        _warn_of_choice(sample, f"took {sample.names(first, second)} as the ends", others)
    if hints[first] != hints[second] and (hints[first] == "target" or hints[second] == "source"):
        return second, first
    return first, second


def _hinted_end(heading: str) -> str | None:
    """The end that the heading names, or the last that a word in it does, as in ``origin_airport``."""
    words = [token for token in tokens(heading) if len(token) > 1]
    hint = None
    for text in (heading, *words):
        role = role_of(text)
        if role in ("source", "target"):
            hint = role
    return hint


def _is_index(sample: Sample, at: int) -> bool:
    """Whether the column only names or numbers the rows."""
    if sample.width <= 2:
        return False
    heading = sample.headings[at].lower()
    if not heading or heading.startswith("unnamed: "):  # as pandas writes and reads its index
        return True
    return heading.replace("_", "") in _INDEX_HEADINGS and sample.variety(at) == len(sample.rows)


def _warn_of_choice(sample: Sample, choice: str, rivals: Sequence[int]) -> None:
    if rivals:
        choice += f", and not {', '.join(map(sample.name, rivals[:_MOST_RIVALS_SHOWN]))}"
    warn(f"{choice}; --columns chooses, as in --columns source=1,target=2,weight=3", sample.path)


def _warn_of_direction(sample: Sample, options: NetworkOptions) -> None:
    """Warns of a column "directed" that says so of some edge."""
    if options.get("directed") is not None:
        return
    for heading, cells in zip(sample.headings, sample.columns, strict=True):
        if heading.lower() == "directed" and any(cell.lower() in ("true", "yes", "1") for cell in cells):
            warn(f"the column {heading!r} is ignored; give --directed or --undirected", sample.path)


def _warn_of_unused(sample: Sample, roles: Sequence[str], options: NetworkOptions) -> None:
    """Warns of a skipped column of signs, and of skipped amounts where nothing else is the weight."""
    if options.get("unweighted") or options.get("weight_attribute") is not None:
        return
    amounts = []
    for at, role in enumerate(roles):
        if role != SKIP:
            continue
        if _holds_signs(sample, at):
            warn(
                f"the signs in {sample.name(at)} are ignored, so negative edges count like positive ones; "
                f"--layer-attribute makes a layer of each sign, and {option_for(roles)} ignores them",
                sample.path,
            )
        elif _may_be_weights(sample, at) and sample.variety(at) > 1:
            amounts.append(sample.headings[at])
    if amounts and "weight" not in roles:
        warn(
            f"read without weights, though it has {listed(amounts)}; "
            "--weight-attribute names the column of weights, or none",
            sample.path,
        )


def _holds_signs(sample: Sample, at: int) -> bool:
    if "sign" in tokens(sample.headings[at]):
        return True
    values = set(sample.columns[at])
    return values <= _SIGNS and not values.isdisjoint(_ONLY_SIGNS)


def _may_be_weights(sample: Sample, at: int) -> bool:
    heading = sample.headings[at]
    if role_of(heading) == "weight" or names_amount(heading):
        return True
    return sample.is_numeric(at) and not names_no_amount(heading)
