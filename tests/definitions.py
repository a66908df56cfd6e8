"""The paper's definitions written plainly, as a yardstick that shares no code with the product."""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations

import numpy as np


def symmetric_tensor(rows):
    """A = W + W^T from rows ``(layer, source, target, weight)``."""
    tensor = defaultdict(Fraction)
    for layer, i, j, weight in rows:
        tensor[i, j, layer] += Fraction(weight)
        tensor[j, i, layer] += Fraction(weight)
    return tensor


def definition_7(tensor):
    found = defaultdict(Counter)
    for (i, j, layer), weight in tensor.items():
        found[f"x{i}"][f"t{layer}*x{j}"] += weight
        found[f"t{layer}"]["*".join(sorted([f"x{i}", f"x{j}"]))] += weight
    return {name: dict(terms) for name, terms in found.items()}


def substituted(derivative, block_of):
    terms = Counter()
    for monomial, value in derivative.items():
        terms[tuple(sorted(block_of[name] for name in monomial.split("*") if name))] += value
    return frozenset(term for term in terms.items() if term[1])


def coarsest_bde(derivatives, blocks):
    return _refined(blocks, lambda name, block_of: substituted(derivatives.get(name, {}), block_of))


def derivative_at(derivative, point):
    total = Fraction(0)
    for monomial, value in derivative.items():
        for name in filter(None, monomial.split("*")):
            value *= point[name]
        total += value
    return total


def f_eigenvector(tensor, nodes, layers, alpha, beta):
    dense = np.zeros((nodes, nodes, layers))
    for (i, j, layer), weight in tensor.items():
        dense[i - 1, j - 1, layer - 1] = weight
    x, t = np.ones(nodes), np.ones(layers)
    for _ in range(1000):
        x, t = (
            np.einsum("ijl,j,l", dense, x, t) ** (1 / alpha),
            np.einsum("ijl,i,j", dense, x, x) ** (1 / beta),
        )
        x, t = x / x.sum(), t / t.sum()
    return x, t


def _refined(blocks, key):
    while True:
        block_of = {name: number for number, block in enumerate(blocks) for name in block}
        pieces = defaultdict(set)
        for name, number in block_of.items():
            pieces[number, key(name, block_of)].add(name)
        if len(pieces) == len(blocks):
            return set(map(frozenset, blocks))
        blocks = list(pieces.values())


def coarsest_fde(derivatives, blocks):
    """Each block's summed derivative has one slope along all members of a block."""

    def slopes(name, block_of):
        terms = Counter()
        for target, derivative in derivatives.items():
            for monomial, value in derivative.items():
                factors = monomial.split("*")
                if times := factors.count(name):
                    factors.remove(name)
                    terms[block_of[target], *factors] += times * value
        return frozenset(term for term in terms.items() if term[1])

    return _refined(blocks, slopes)


def coarsest_se(reactions, blocks):
    """From ``(reactants, products, rate)``, with each side a list of names."""

    def rates(name, block_of):
        totals = Counter()
        for reactants, products, rate in reactions:
            if name in reactants:
                others = sorted(reactants)
                others.remove(name)
                for side, sign in ((products, 1), (reactants, -1)):
                    totals[tuple(others), tuple(sorted(map(block_of.get, side)))] += sign * rate
        return frozenset(total for total in totals.items() if total[1])

    return _refined(blocks, rates)


def coarsest_near_bde(derivatives, blocks, epsilon):
    while True:
        block_of = {name: number for number, block in enumerate(blocks) for name in block}
        rows = {name: dict(substituted(derivatives.get(name, {}), block_of)) for name in block_of}
        pieces = {name: frozenset([name]) for name in block_of}
        for a, b in (pair for block in blocks for pair in combinations(block, 2)):
            if (
                sum(abs(rows[a].get(key, 0) - rows[b].get(key, 0)) for key in rows[a].keys() | rows[b].keys())
                <= epsilon
            ):
                pieces |= dict.fromkeys(joined := pieces[a] | pieces[b], joined)
        if len(set(pieces.values())) == len(blocks):
            return set(pieces.values())
        blocks = list(set(pieces.values()))
