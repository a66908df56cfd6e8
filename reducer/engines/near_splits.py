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


def followed_splits(
    system: PolynomialSystem, scale: int, reach: int, before: Partition, after: Partition
) -> Partition:
    """``after`` with some of the splits that its new blocks entail. Epsilon is ``reach / scale``."""
    values = system.coefficients.map(lambda value: value.numerator * (scale // value.denominator)).tolist()
    targets, monomials = system.targets.tolist(), system.monomials
    uses = np.repeat(np.arange(len(system)), monomials.lengths)[np.argsort(monomials.items)].tolist()
    offsets = offsets_of(np.bincount(monomials.items, minlength=system.size)).tolist()
    totals = [0] * system.size
    for target, value in zip(targets, values, strict=True):
        totals[target] += value
    labels, blocks = after.labels.tolist(), list(map(set, after.blocks()))
    bounds = [(min(map(totals.__getitem__, each)), max(map(totals.__getitem__, each))) for each in blocks]
    queue = np.flatnonzero(2 * after.sizes <= before.sizes[before.labels[after.representatives]]).tolist()
    while queue:
        sums: dict[int, Counter[int]] = {}
        for term in {use for each in blocks[queue.pop()] for use in uses[offsets[each] : offsets[each + 1]]}:
            sums.setdefault(labels[targets[term]], Counter())[targets[term]] += values[term]
        for label, touched in sums.items():
            lowest, highest = bounds[label]
            if highest - lowest < reach:
                spans = [(2 * each - totals[v], 2 * each - totals[v], v) for v, each in touched.items()]
                spans.append((-highest, -lowest, _UNTOUCHED))
            else:
                spans = [(0, 0, _UNTOUCHED), *((each, each, v) for v, each in touched.items())]
            known = len(blocks)
            split_off(blocks, labels, label, [run for run in _runs(spans, reach) if _UNTOUCHED not in run])
            queue += range(known, len(blocks))
            bounds += [bounds[label]] * (len(blocks) - known)
    return Partition.by(np.array(labels))


def _runs(spans: list[tuple[int, int, int]], reach: int) -> list[set[int]]:
    """The owners of intervals, in groups that lie more than ``reach`` apart."""
    runs: list[set[int]] = []
    end = min(spans)[0] - reach - 1
    for low, high, owner in sorted(spans):
        if low - end > reach:
            runs.append(set())
        runs[-1].add(owner)
        end = max(end, high)
    return runs
