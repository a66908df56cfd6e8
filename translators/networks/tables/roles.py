"""Deciding what the columns of an edge list hold: as stated, by their headings, or by their values."""

from collections.abc import Sequence
from itertools import combinations

from idol.support.errors import InputError, listed
from idol.support.reporting import warn
from translators.networks.options import NONE, NetworkOptions
from translators.networks.tables import columns
from translators.networks.tables import headings as words
from translators.networks.tables.columns import REMEDY, ROLES_BY_WIDTH, SKIP, TYPE, Plan, option_for
from translators.networks.tables.guess import MOST_COLUMNS, fits, guess_columns
from translators.networks.tables.sample import Sample

_SIGNS = {"1", "+1", "-1", "0", "+", "-", "1.0", "-1.0"}
_Ends = tuple[int, int]


def plan_columns(sample: Sample, options: NetworkOptions, usual: Sequence[str] | None = None) -> Plan:
    """``usual`` are the roles that the file's dialect gives to columns without headings."""
    if (stated := options.get("columns")) is not None:
        width = max(sample.width, *map(len, sample.rows))
        roles = columns.stated_roles(stated, sample.headings, width)
        return Plan(roles, is_open=bool(columns.assignments(stated)))
    if sample.headings:
        plan = _by_headings(sample, options)
        _warn_of_unused(sample, plan.roles, options)
        _warn_of_direction(sample, options)
        return plan
    if options.get("layer_attribute") or options.get("weight_attribute"):
        raise InputError(f"it has no header that names attributes; {REMEDY}")
    return Plan(usual) if usual else guess_columns(sample)


def _by_headings(sample: Sample, options: NetworkOptions) -> Plan:
    headings = sample.headings
    named = [words.role_of(heading) for heading in headings]
    is_foreign = not any(named)
    roles = [None if role in ("source", "target", "node") else role for role in named]
    for role in ("weight", "layer"):
        _choose(roles, sample, role, options.get(f"{role}_attribute"))  # type: ignore[arg-type]
    ends = _named_ends(sample, roles)
    if ends is None and named.count("node") == 2:
        ends = named.index("node"), named.index("node", named.index("node") + 1)
    is_guess = ends is None
    if is_foreign and not any(roles) and (usual := _usual_under_headings(sample, ends)):
        return Plan(usual, is_guess)
    ends = ends or _unnamed_ends(sample, roles, named)
    roles[ends[0]], roles[ends[1]] = "source", "target"
    if "weight" not in roles and options.get("weight_attribute") is None:
        _choose_amount(roles, sample)
    for at in [at for at, role in enumerate(roles) if role == TYPE][1:]:
        roles[at] = SKIP
    found = columns.with_target_layer([role or SKIP for role in roles])
    if problem := columns.flaw(found):
        raise InputError(f"the headings {listed(headings, 12)} {problem}; {REMEDY}")
    return Plan(found, is_guess)


def _choose(roles: list[str | None], sample: Sample, role: str, asked: str | None) -> None:
    """Leaves the role to the column that is asked for, or else to the one that suits it best."""
    places = [at for at, each in enumerate(roles) if each == role]
    if asked is not None:
        is_none = asked == NONE and NONE not in map(str.casefold, sample.headings)
        kept = [] if is_none else [columns.headed(asked, sample.headings)]
        places += [at for at, each in enumerate(roles) if is_none and each == f"target_{role}"]
    elif role == "weight":  # of "weight" and "value", the first is the weight; "strength" may be in words
        kept = [at for at in places if sample.headings[at].lower() == role and sample.kinds[at] != "empty"]
        kept = kept or [at for at in places if sample.kinds[at] not in ("word", "empty")]
        if len(kept) > 1:
            _warn_of_choice(sample, f"took {sample.name(kept[0])} as the weight", kept[1:])
        kept = kept[:1]
    else:
        kept = places
    for at in {*places, *kept}:
        roles[at] = role if at in kept else SKIP


def _choose_amount(roles: list[str | None], sample: Sample) -> None:
    """Makes a column like ``Freq`` the weight, if it is the only such."""
    places = [at for at, role in enumerate(roles) if not role and words.names_amount(sample.headings[at])]
    places = [at for at in places if "combined" in sample.headings[at].lower()] or places
    if len(places) == 1 and sample.is_numeric(at := places[0]):
        cells = sample.columns[at]
        if len(cells) == len(sample.rows) and all(cell[0] in "0123456789." for cell in cells):
            roles[at] = "weight"


def _named_ends(sample: Sample, roles: Sequence[str | None]) -> _Ends | None:
    """The best pair of headings. Of pairs like ``city1, city2`` it is the one with the most values."""
    ranks = {
        pair: rank
        for pair, rank in words.paired_ends(sample.headings).items()
        if not any(roles[at] for at in pair) and (rank < 3 or all(map(sample.may_be_ids, pair)))
    }
    if not ranks:
        return None

    def merit(pair: _Ends) -> tuple[bool, int, int]:
        are_ids = all(map(sample.may_be_ids, pair))
        return not are_ids, ranks[pair], -sample.variety(*pair) if ranks[pair] == 3 else 0

    best = min(ranks, key=merit)
    rivals = [pair for pair in ranks if sample.variety(*pair) > sample.variety(*best) and not merit(pair)[0]]
    if rivals and not (ranks[best] == 0 and sample.share_ids(*best)):
        _warn_of_choice(sample, f"took {' and '.join(map(sample.name, best))} as the ends", rivals[0])
    return best


def _usual_under_headings(sample: Sample, ends: _Ends | None) -> Sequence[str] | None:
    """The roles by the number of columns, if neither the headings nor the values speak against them."""
    skipped = _is_index(sample, 0)
    roles = [SKIP] * skipped + list(ROLES_BY_WIDTH.get(sample.width - skipped, ()))
    if len(roles) < 2 or not all(sample.headings[skipped:]):
        return None
    if ends != (roles.index("source"), roles.index("target")) and (ends or not fits(sample, roles)):
        return None
    if "weight" in roles and (not sample.is_numeric(-1) or words.names_no_amount(sample.headings[-1])):
        return None
    if ends is None and "layer" in roles:
        warn(f"no heading names the ends, so the order decides; {option_for(roles)} confirms it", sample.path)
    return roles


def _unnamed_ends(sample: Sample, roles: Sequence[str | None], named: Sequence[str | None]) -> _Ends:
    """The ends where the headings name one at most."""
    free = [at for at, role in enumerate(roles) if not role and not _is_index(sample, at)]
    free = [at for at in free if sample.may_be_ids(at)] if len(free) > 2 else free
    if len(free) < 2 <= sample.width:
        if sample.width > 2:
            _warn_of_choice(sample, "took the first two columns as the ends", ())
        return 0, 1
    hints = {
        at: role
        for at in free
        for role in (
            named[at],
            *map(words.role_of, (t for t in words.tokens(sample.headings[at]) if t[1:])),
        )
        if role in ("source", "target")
    }
    pairs = sorted(combinations(free[:MOST_COLUMNS], 2), key=lambda pair: -len(hints.keys() & pair))
    sharing = [pair for pair in pairs if sample.share_ids(*pair)]
    if not pairs or (len(pairs) > 1 and hints and sharing and not hints.keys() & sharing[0]):
        raise InputError(f"the headings {listed(sample.headings, 12)} do not name two ends; {REMEDY}")
    first, second = (sharing or pairs)[0]
    if len(pairs) > 1 and len(sharing) != 1:
        others = [at for at in free if at not in (first, second)]
        _warn_of_choice(sample, f"took {sample.name(first)} and {sample.name(second)} as the ends", others)
    is_turned = hints.get(first) == "target" != hints.get(second) or hints.get(
        second
    ) == "source" != hints.get(first)
    return (second, first) if is_turned else (first, second)


def _is_index(sample: Sample, at: int) -> bool:
    """Whether the column only names or numbers the rows."""
    heading = sample.headings[at].lower() if sample.headings else ""
    if sample.headings and (not heading or heading.startswith("unnamed: ")):
        return sample.width > 2
    is_key = sample.width > 2 and sample.variety(at) == len(sample.rows)
    return is_key and heading.replace("_", "") in ("id", "index", "edgeid", "linkid", "edge", "no")


def _warn_of_choice(sample: Sample, choice: str, others: Sequence[int]) -> None:
    rest = f", and not {', '.join(map(sample.name, others[:4]))}" if others else ""
    warn(f"{choice}{rest}; --columns chooses, as in --columns source=1,target=2,weight=3", sample.path)


def _warn_of_direction(sample: Sample, options: NetworkOptions) -> None:
    for heading, cells in zip(sample.headings, sample.columns, strict=True):
        is_set = heading.lower() == "directed" and {"true", "yes", "1"} & set(map(str.lower, cells))
        if is_set and options.get("directed") is None:
            warn(f"the column {heading!r} is ignored; give --directed or --undirected", sample.path)


def _warn_of_unused(sample: Sample, roles: Sequence[str], options: NetworkOptions) -> None:
    """Warns of a skipped column of signs, and of skipped amounts where nothing else is the weight."""
    if options.get("unweighted") or options.get("weight_attribute") is not None:
        return
    amounts = []
    for at in (at for at, role in enumerate(roles) if role == SKIP):
        values, heading = set(sample.columns[at]), sample.headings[at]
        if "sign" in words.tokens(heading) or (values <= _SIGNS and values & {"-1", "-1.0", "+"}):
            warn(
                f"the signs in {sample.name(at)} are ignored, so negative edges count like positive ones; "
                f"--layer-attribute makes a layer of each sign, and {option_for(roles)} ignores them",
                sample.path,
            )
        elif (
            words.role_of(heading) == "weight"
            or words.names_amount(heading)
            or (sample.is_numeric(at) and not words.names_no_amount(heading))
        ):
            amounts += [heading] * (len(values) > 1)
    if amounts and "weight" not in roles:
        warn(
            f"read without weights, though it has {listed(amounts)}; "
            "--weight-attribute names the column of weights, or none",
            sample.path,
        )
