"""Following the splits of an epsilon-BDE along a chain, without a whole round for each link.

Take the sum of a derivative's coefficients over the terms that hold a variable of some block. Two such sums
differ by no more than the distance of their variables, so no chain of near variables crosses a gap wider than
epsilon between them, and every split here is one that whole rounds would make too. The same holds for that
sum minus the sum over the other terms, which shows gaps twice as wide where all have much the same total.
"""

from collections import Counter

import numpy as np

from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.integers import offsets_of
from reducer.engines.symbolic import split_off
from reducer.partition import Partition

_UNTOUCHED = -1  # stands for all members of a block whose sum has no terms

_Span = tuple[int, int, int]  # the two ends of an interval, and the variable that lies in it


def followed_splits(
    system: PolynomialSystem, scale: int, reach: int, before: Partition, after: Partition
) -> Partition:
    """``after`` with some of the splits that its new blocks entail. Epsilon is ``reach / scale``."""
    values = system.coefficients.map(lambda value: value.numerator * (scale // value.denominator)).tolist()
    targets = system.targets.tolist()
    uses, use_offsets = _uses(system)
    totals = [0] * system.size  # of the coefficients of each derivative
    for target, value in zip(targets, values, strict=True):
        totals[target] += value

    labels = after.labels.tolist()
    blocks = list(map(set, after.blocks()))
    total_bounds = [_bounds(totals, block) for block in blocks]

    # The first splitters are the blocks that have at most half of the block that they came from.
    parent_sizes = before.sizes[before.labels[after.representatives]]
    queue = np.flatnonzero(2 * after.sizes <= parent_sizes).tolist()
    while queue:
        splitter = blocks[queue.pop()]
        terms: set[int] = set()
        for variable in splitter:
            terms.update(uses[use_offsets[variable] : use_offsets[variable + 1]])
        sums_by_block: dict[int, Counter[int]] = {}
        for term in terms:
            target = targets[term]
            sums = sums_by_block.setdefault(labels[target], Counter())
            sums[target] += values[term]
        for label, sums in sums_by_block.items():
            spans = _spans(sums, totals, total_bounds[label], reach)
            pieces = [run for run in _runs(spans, reach) if _UNTOUCHED not in run]
            known = len(blocks)
            split_off(blocks, labels, label, pieces)
            for new_label in range(known, len(blocks)):
                queue.append(new_label)
                total_bounds.append(total_bounds[label])
    return Partition.by(np.array(labels))


def _uses(system: PolynomialSystem) -> tuple[list[int], list[int]]:
    """The terms that hold each variable, end to end, and where those of each start."""
    monomials = system.monomials
    terms = np.repeat(np.arange(len(system)), monomials.lengths)[np.argsort(monomials.items)]
    offsets = offsets_of(np.bincount(monomials.items, minlength=system.size))
    return terms.tolist(), offsets.tolist()


def _bounds(totals: list[int], block: set[int]) -> tuple[int, int]:
    own = [totals[variable] for variable in block]
    return min(own), max(own)


def _spans(sums: Counter[int], totals: list[int], total_bounds: tuple[int, int], reach: int) -> list[_Span]:
    """Where the members of a block lie on a line: by their sums, or by those minus the other terms' sums."""
    lowest, highest = total_bounds
    if highest - lowest >= reach:
        spans = [(own, own, variable) for variable, own in sums.items()]
        spans.append((0, 0, _UNTOUCHED))
        return spans
    spans = [(-highest, -lowest, _UNTOUCHED)]
    for variable, own in sums.items():
        excess = 2 * own - totals[variable]
        spans.append((excess, excess, variable))
    return spans


def _runs(spans: list[_Span], reach: int) -> list[set[int]]:
    """The owners of intervals, in groups that lie more than ``reach`` apart."""
    runs: list[set[int]] = []
    lowest, _, _ = min(spans)
    end = lowest - reach - 1  # so far below that the first interval starts a run
    for low, high, owner in sorted(spans):
        if low - end > reach:
            runs.append(set())
        runs[-1].add(owner)
        end = max(end, high)
    return runs
