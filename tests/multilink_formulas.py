"""The formulas for multilink communities written plainly: a yardstick for the tests and the benchmarks."""

import math
from collections import Counter, defaultdict
from functools import cache
from itertools import combinations


@cache
def null_model(u, v, nodes):
    """The probabilities of the links ir, jr and ij."""
    low, high = max(0, u - nodes + 3, v - nodes + 3), min(1, u, v)
    for _ in range(60):
        both = (low + high) / 2
        p, q = (u - both) / max(nodes - 3, 1), (v - both) / max(nodes - 3, 1)
        low, high = (both, high) if both * (p * q + (1 - p) * (1 - q)) < p * q else (low, both)
    return p, q, both


def similarities(layers, nodes, epsilon=0.4, z=0.6):
    """``layers`` are sets of pairs (i, j) with i < j. Yields (ik, jk, similarity)."""
    vectors, neighbours, degrees = (
        {},
        defaultdict(set),
        [Counter(end for pair in layer for end in pair) for layer in layers],
    )
    for i, j in set().union(*layers):
        vectors[i, j] = vectors[j, i] = [(i, j) in layer for layer in layers]
        neighbours[i].add(j), neighbours[j].add(i)

    def weight(first, second):
        return z ** (1 - sum(a and b for a, b in zip(first, second, strict=True)) / len(layers))

    def chance(vector, model, which):
        return math.prod(
            each[which] if has else 1 - each[which] for has, each in zip(vector, model, strict=True)
        )

    for k in sorted(neighbours):
        for i, j in combinations(sorted(neighbours[k]), 2):
            rows = zip(degrees, vectors[i, k], vectors[j, k], strict=True)
            model, paths = [null_model(each[i] - a, each[j] - b, nodes) for each, a, b in rows], 0
            if direct := vectors.get((i, j)):
                paths += (1 - chance(direct, model, 2)) * weight(direct, direct)
            for r in neighbours[i] & neighbours[j] - {k}:
                first, second = vectors[i, r], vectors[j, r]
                paths += (1 - chance(first, model, 0) * chance(second, model, 1)) * weight(first, second)
            routes = max(1, min(len(neighbours[i]), len(neighbours[j])) - 1)
            value = epsilon * weight(vectors[i, k], vectors[j, k]) + (1 - epsilon) * paths / routes
            yield (min(i, k), max(i, k)), (min(j, k), max(j, k)), value


def best_cut(links, pairs):
    """The greatest modularity, and its communities."""
    degrees, total = Counter(link for pair in pairs for link in pair[:2]), 2 * len(pairs)
    members, best = {link: frozenset([link]) for link in links}, None
    ordered = sorted(pairs, key=lambda pair: -pair[2])
    for place, (first, second, value) in enumerate(ordered, 1):
        members |= dict.fromkeys(joined := members[first] | members[second], joined)
        if place == len(ordered) or ordered[place][2] < value - 1e-12:
            inner = 2 * sum(members[a] == members[b] for a, b, _ in pairs)
            scaled = inner * total - sum(
                sum(map(degrees.get, each, [0] * len(each))) ** 2 for each in set(members.values())
            )
            if best is None or scaled >= best[0]:
                best = scaled, set(members.values())
    return (best[0] / total**2, best[1]) if best else (0, set(members.values()))
