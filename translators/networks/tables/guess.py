"""Guessing what the columns of an edge list hold where no header says it."""

from collections.abc import Sequence
from itertools import pairwise

from idol.support.errors import InputError, counted
from idol.support.reporting import warn
from translators.networks.tables.columns import REMEDY, ROLES_BY_WIDTH, SKIP, Plan, option_for
from translators.networks.tables.sample import Sample, is_counting

MOST_COLUMNS = 30  # that are tried as ends


def guess_columns(sample: Sample) -> Plan:
    """The roles by the number of columns, less those of times; else the two columns that share ids."""
    if sample.width < 2:
        raise InputError(
            f"{counted(sample.width, 'field')}, where an edge list has at least 2; "
            "separate them by blanks, tabs, commas, semicolons or |, or name another --format"
        )
    kept = [at for at in range(sample.width) if not _is_time_or_row_number(sample, at)]
    kept = kept if len(kept) > 1 else list(range(sample.width))
    usual = dict(zip(kept, ROLES_BY_WIDTH.get(len(kept), ()), strict=False))
    roles = [usual.get(at, SKIP) for at in range(sample.width)]
    if usual and fits(sample, roles):
        if skipped := [sample.name(at) for at in range(sample.width) if at not in kept]:
            warn(
                f"skipped {' and '.join(skipped)} as times or row numbers; {_confirming(roles)}", sample.path
            )
        return Plan(roles, is_guess=True)
    return _around_ends(sample, kept)


def _is_time_or_row_number(sample: Sample, at: int) -> bool:
    if at == 0 and sample.width == 4 and len(sample.rows) > 9 and is_counting(sample.columns[0]):
        return "time" not in sample.kinds
    # Ids of ten digits look like Unix times, but come in pairs.
    return sample.kinds[at] == "time" and (at > 1 or "time" not in sample.kinds[1 - at : 2 - at])


def fits(sample: Sample, roles: Sequence[str]) -> bool:
    """Whether the weights are numbers, and the first two columns are no better ends than the chosen."""
    ends = roles.index("source"), roles.index("target")
    if "weight" in roles and sample.kinds[roles.index("weight")] == "word":
        return False
    if ends == (0, 1) or sample.share_ids(*ends) or sample.kinds[0] != sample.kinds[1]:
        return True
    if sample.kinds[ends[0]] != sample.kinds[ends[1]]:
        return sample.kinds[ends[1]] != "decimal" and not sample.share_ids(0, 1)
    return not (sample.kinds[0] == "word" and sample.share_ids(0, 1))


def _around_ends(sample: Sample, kept: Sequence[int]) -> Plan:
    """The columns that share ids as ends, a column of few words as layer, and a next number as weight."""
    pairs = [*pairwise(kept[:MOST_COLUMNS]), *zip(kept[:1], kept[2:3], strict=False)]
    sharing = [pair for pair in pairs if sample.share_ids(*pair)]
    if (
        not sharing
        and sample.kinds[kept[0]] == sample.kinds[kept[1]]
        and (len(kept) == 3 or not sample.may_be_ids(kept[2]))
    ):
        sharing = pairs[:1]
    if not sharing or (len(kept) == 3 and len(sharing) > 1):
        raise InputError(
            f"its {sample.width} columns have no header, and their values do not tell the two ends; "
            f"{REMEDY}, or give --format matrix or --format adjacency-list"
        )
    ends = sharing[0]
    roles = [SKIP] * sample.width
    roles[ends[0]], roles[ends[1]] = "source", "target"
    rest = [at for at in kept if at not in ends]
    words = [at for at in rest if sample.kinds[at] == "word"]
    numbers = [at for at in rest if sample.is_numeric(at) and at > ends[1]]
    is_layered = len(words) == 1 and len(rest) <= 2 and _are_categories(sample, words[0])
    if is_layered:
        roles[words[0]] = "layer"
    if len(numbers) == 1:
        roles[numbers[0]] = "weight"
    if not (is_layered and sample.width == 3 and sample.share_ids(*ends)):
        warn(f"the columns' roles are a guess from their values; {_confirming(roles)}", sample.path)
    while roles[-1] == SKIP:
        roles.pop()
    return Plan(roles, is_guess=True, is_open=len(roles) < sample.width)


def _are_categories(sample: Sample, at: int) -> bool:
    cells = sample.columns[at]
    return (
        len(cells) == len(sample.rows)
        and sample.variety(at) <= max(2, len(cells) // 2)
        and all(cell[0].isalpha() for cell in cells)
    )


def _confirming(roles: Sequence[str]) -> str:
    return f"this is {option_for(roles)}, which you can confirm or change"
