"""Badly scaled networks, and their centralities from the definitions in mpmath."""

from itertools import pairwise

import mpmath
import numpy as np
import sympy

mp = mpmath.mp.clone()
mp.dps = 900


def ring(random, size):
    return [(i, (i + 1) % size) for i in range(size)]


def chain_of_cycles(random, size):
    cuts = [0, *sorted(random.sample(range(1, size), min(3, size - 1))), size]
    cycles = [range(start, stop) for start, stop in pairwise(cuts)]
    links = [(random.randrange(cycle.start), random.choice(cycle)) for cycle in cycles[1:]]
    closing = [(size - 1, 0)] * (random.random() < 0.3)
    return (
        [(i, cycle[(i + 1 - cycle.start) % len(cycle)]) for cycle in cycles for i in cycle] + links + closing
    )


def near_dag(random, size):
    forward = [tuple(sorted(random.sample(range(size), 2))) for _ in range(size)]
    return [(i, i + 1) for i in range(size - 1)] + forward + [random.choice(forward)[::-1]]


FAMILIES = ring, chain_of_cycles, near_dag


def weighted(random, arcs):
    """``{arc: weight}`` with weights from 1e-12 to 1e12. Half the time they are so few that radii tie."""
    if random.random() < 0.5:
        return {arc: random.choice(["1e-12", "1", "1e12"]) for arc in arcs}
    return {arc: f"{random.randint(1, 9)}e{random.randint(-12, 11)}" for arc in arcs}


class Reference:
    def __init__(self, weights, size):
        self.size, self._weights = size, {arc: mp.mpf(text) for arc, text in weights.items()}
        exact = sympy.SparseMatrix(size, size, {arc: sympy.Rational(text) for arc, text in weights.items()})
        polynomial = sympy.Poly(exact.to_DM().to_field().charpoly(), sympy.Dummy()).sqf_part()
        coefficients = [mp.mpf(each.p) / each.q for each in polynomial.all_coeffs()]
        root, step = 2 * max(abs(each) ** (mp.one / k) for k, each in enumerate(coefficients) if k), mp.inf
        while root and step > root * mp.mpf(
            "1e-600"
        ):  # from above, Newton's method falls to the largest root
            value, slope = mp.polyval(coefficients, root, derivative=True)
            root -= (step := value / slope)
        self.radius = root

    def _inverse(self, alpha, weights=None):
        """(I - alpha A)^-1 by Gauss and Jordan."""
        identity = np.array(mp.eye(self.size).tolist())
        both = np.hstack([identity, identity])
        for arc, weight in (weights or self._weights).items():
            both[arc] -= alpha * weight
        for pivot in range(self.size):
            used = np.flatnonzero(both[pivot])
            both[pivot, used] /= both[pivot, pivot]
            for row in set(np.flatnonzero(both[:, pivot])) - {pivot}:
                both[row, used] -= both[pivot, used] * both[row, pivot]
        return both[:, self.size :]

    def exponential(self, beta):
        with mp.workdps(25):
            total = term = np.array(mp.eye(self.size).tolist())
            order = 0
            while (term > total * mp.mpf("1e-20")).any():
                order, earlier, term = order + 1, term, np.full_like(term, mp.zero)
                for (i, j), weight in self._weights.items():
                    term[i] += earlier[j] * (weight * beta / order)
                total = total + term
            return total

    def scores(self, measure, alpha=None, beta=None, damping=None):
        if measure == "eigenvector":
            vector = self._inverse((1 - mp.mpf("1e-500")) / self.radius).sum(axis=1)
            return vector / mp.norm(vector)
        degrees = [sum(w for (i, _), w in self._weights.items() if i == node) for node in range(self.size)]
        if measure == "pagerank":
            walk = {(j, i): weight / degrees[i] for (i, j), weight in self._weights.items()}
            vector = self._inverse(damping, walk).sum(axis=1)
            return vector / vector.sum()
        if measure == "degree":
            return degrees
        matrix = self.exponential(beta) if beta else self._inverse(alpha)
        return matrix.diagonal() if measure.endswith("subgraph") else matrix.sum(axis=1)


def f_eigenvector(weights, nodes, layers):
    """The nodes' scores from ``{(i, j, layer): weight}``, by iterating on logarithms."""
    i, j, layer = np.array(list(weights)).T
    logs, x, t = np.log([float(text) for text in weights.values()]), np.zeros(nodes), np.zeros(layers)

    def advanced(places, terms, size, root):
        sums = np.full(size, -np.inf)
        np.logaddexp.at(sums, places, terms)
        return sums / root - np.logaddexp.reduce(sums / root)

    for _ in range(1200):
        x, t = advanced(i, logs + x[j] + t[layer], nodes, 2.1), advanced(layer, logs + x[i] + x[j], layers, 2)
    return np.exp(x)


def relative_error(found, expected, floor=1e-200):
    return float(
        max(abs(ours - theirs) / (theirs + floor) for ours, theirs in zip(found, expected, strict=True))
    )
