"""Guessing what the columns of an edge list hold where no header says it."""

from collections.abc import Sequence
from itertools import pairwise

from idol.support.errors import InputError, counted
from idol.support.reporting import warn
from translators.networks.tables.columns import REMEDY, ROLES_BY_WIDTH, SKIP, Plan, end_places, option_for
from translators.networks.tables.sample import Sample, is_counting

MOST_COLUMNS = 30  # that are tried as ends
_FEWEST_NUMBERED_ROWS = 10  # fewer numbers may count up by chance


def guess_columns(sample: Sample) -> Plan:
    """The roles by the number of columns, less those of times; else the two columns that share ids."""
    if sample.width < 2:
        raise InputError(
            f"{counted(sample.width, 'field')}, where an edge list has at least 2; "
            "separate them by blanks, tabs, commas, semicolons or |, or name another --format"
        )
    places = range(sample.width)
    kept = [at for at in places if not _is_time_or_row_number(sample, at)]
    if len(kept) < 2:
        kept = list(places)
    if len(kept) not in ROLES_BY_WIDTH:
        return _plan_by_values(sample, kept)
    usual = dict(zip(kept, ROLES_BY_WIDTH[len(kept)], strict=True))
    roles = [usual.get(at, SKIP) for at in places]
    if not values_fit(sample, roles):
        return _plan_by_values(sample, kept)
    if skipped := [sample.name(at) for at in places if at not in kept]:
        warn(f"skipped {' and '.join(skipped)} as times or row numbers; {_confirming(roles)}", sample.path)
    return Plan(roles, is_guess=True)


def _is_time_or_row_number(sample: Sample, at: int) -> bool:
    if at == 0 and sample.width == 4:
        if len(sample.rows) >= _FEWEST_NUMBERED_ROWS and is_counting(sample.columns[0]):
            return "time" not in sample.kinds
    if at < 2 and sample.kinds[0] == sample.kinds[1]:
        return False  # ids of ten digits look like Unix times, but come in pairs
    return sample.kinds[at] == "time"


def values_fit(sample: Sample, roles: Sequence[str]) -> bool:
    """Whether the weights are numbers, and the first two columns are no better ends than the chosen."""
    kinds = sample.kinds
    source, target = end_places(roles)
    if "weight" in roles and kinds[roles.index("weight")] == "word":
        return False
    if (source, target) == (0, 1) or sample.share_ids(source, target) or kinds[0] != kinds[1]:
        return True
    if kinds[source] != kinds[target]:
        return kinds[target] != "decimal" and not sample.share_ids(0, 1)
    return not (kinds[0] == "word" and sample.share_ids(0, 1))


def _plan_by_values(sample: Sample, kept: Sequence[int]) -> Plan:
    """The columns that share ids as ends, a column of few words as layer, and a next number as weight."""
    source, target = _guess_ends(sample, kept)
    roles = [SKIP] * sample.width
    roles[source] = "source"
    roles[target] = "target"
    rest = [at for at in kept if at not in (source, target)]
    words = [at for at in rest if sample.kinds[at] == "word"]
    is_layered = len(words) == 1 and len(rest) <= 2 and _are_categories(sample, words[0])
    if is_layered:
        roles[words[0]] = "layer"
    later_numbers = [at for at in rest if sample.is_numeric(at) and at > target]
    if len(later_numbers) == 1:
        roles[later_numbers[0]] = "weight"

    is_evident = is_layered and sample.width == 3 and sample.share_ids(source, target)
    if not is_evident:
        warn(f"the columns' roles are a guess from their values; {_confirming(roles)}", sample.path)
    while roles[-1] == SKIP:
        roles.pop()
    return Plan(roles, is_guess=True, is_open=len(roles) < sample.width)


def _guess_ends(sample: Sample, kept: Sequence[int]) -> tuple[int, int]:
    """The first columns that share ids: two neighbours, or the first and the third."""
    pairs = list(pairwise(kept[:MOST_COLUMNS]))
    if len(kept) > 2:
        pairs.append((kept[0], kept[2]))
    sharing = [pair for pair in pairs if sample.share_ids(*pair)]
    is_ambiguous = len(kept) == 3 and len(sharing) > 1
    if sharing and not is_ambiguous:
        return sharing[0]
    # Two kinds of node share no ids. The first two will do if they are alike, and the next is no rival.
    if not sharing and sample.kinds[kept[0]] == sample.kinds[kept[1]]:
        if len(kept) == 3 or not sample.may_be_ids(kept[2]):
            return kept[0], kept[1]
    raise InputError(
        f"its {sample.width} columns have no header, and their values do not tell the two ends; "
        f"{REMEDY}, or give --format matrix or --format adjacency-list"
    )


def _are_categories(sample: Sample, at: int) -> bool:
    """Whether every row has one of a few words in the column."""
    cells = sample.columns[at]
    return (
        len(cells) == len(sample.rows)
        and sample.variety(at) <= max(2, len(cells) // 2)
        and all(cell[0].isalpha() for cell in cells)
    )


def _confirming(roles: Sequence[str]) -> str:
    return f"this is {option_for(roles)}, which you can confirm or change"
