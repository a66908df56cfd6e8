"""The compiled engine: O(m log n) refinement modulo a prime, then one check in exact arithmetic."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import Ints, joint_keys, offsets_of
from reducer.engines.counting import counted_bde
from reducer.engines.modular_kernel import Blocks, Field, Scratch, Terms, refine
from reducer.partition import Partition


def coarsest_bde(
    system: PolynomialSystem, start: Partition, primes: Iterable[int] | None = None
) -> Partition:
    """The coarsest BDE that refines ``start``.

    Different values prove different polynomials, so no split is wrong; the check finds a missing one.
    Each new attempt takes another prime, since coefficients that agree modulo one agree at every point.
    """
    if (counted := counted_bde(system, start)) is not None:
        return counted
    partition = start
    for prime in primes or _large_primes():
        residues = _residues(system.coefficients, prime)
        if residues is not None:
            partition = _refined(system, partition, residues, prime)
            if is_bde(system, partition):
                return partition
    raise AssertionError("the primes ran out")


def is_bde(system: PolynomialSystem, partition: Partition) -> bool:
    labels, variables = partition.labels, np.arange(system.size)
    lumped = system.equations_of(partition.sizes[labels] > 1).renumbered(system.size, variables, labels)
    offsets = lumped.term_offsets()
    firsts = partition.representatives[labels]
    if not np.array_equal(np.diff(offsets), np.diff(offsets)[firsts]):
        return False
    terms = joint_keys(lumped.monomials.keys(), lumped.coefficients.distinct().index)
    counterparts = np.arange(len(lumped)) + (offsets[firsts] - offsets[:-1])[lumped.targets]
    return np.array_equal(terms, terms[counterparts])


def _large_primes() -> Iterator[int]:
    prime = 2**61 - 1
    while True:
        yield prime
        from sympy import nextprime

        prime = int(nextprime(prime))


def _residues(coefficients: Column[Fraction], prime: int) -> Ints | None:
    """The coefficients modulo the prime; None if it divides a denominator."""
    ratios = list(map(Fraction.as_integer_ratio, coefficients.table))
    denominators = {denominator for _, denominator in ratios}
    if any(denominator % prime == 0 for denominator in denominators):
        return None
    inverses = {denominator: pow(denominator, -1, prime) for denominator in denominators}
    table = [numerator * inverses[denominator] % prime for numerator, denominator in ratios]
    return np.array(table, np.int64)[coefficients.index]


def _refined(system: PolynomialSystem, partition: Partition, residues: Ints, prime: int) -> Partition:
    size, monomials = system.size, system.monomials
    terms = Terms(
        offsets=system.term_offsets(),
        targets=system.targets,
        residues=residues,
        factor_offsets=monomials.offsets,
        factors=monomials.items,
        exponents=monomials.counts,
        use_offsets=np.cumsum(np.bincount(monomials.items, minlength=size + 1)),
        uses=np.empty(len(monomials.items), np.int32),
        values=np.empty(len(system), np.int64),
    )
    blocks = _blocks(partition, np.random.default_rng(prime).integers(1, prime, size))
    scratch = Scratch(
        stale_blocks=np.empty(size, np.int32),
        moved=np.empty(size, np.int32),
        slots=np.empty(4 * size, np.int32),
        members=np.empty(size, np.int32),
        pieces=np.empty(size, np.int32),
        piece_values=np.empty(size, np.int64),
        piece_bounds=np.empty(size, np.int32),
    )
    inverse = (pow(prime, -1, 2**64) + 2**63) % 2**64 - 2**63
    refine(terms, blocks, scratch, Field(prime, inverse), len(partition))
    return Partition.by(blocks.labels)


def _blocks(partition: Partition, draws: Ints) -> Blocks:
    size = len(partition.labels)
    places = np.empty(size, np.int32)
    places[partition.members] = np.arange(size)
    bounds = np.pad(offsets_of(partition.sizes), (0, size - len(partition))).astype(np.int32)
    return Blocks(
        labels=partition.labels.astype(np.int32),
        order=partition.members.astype(np.int32),
        places=places,
        starts=bounds[:-1].copy(),
        stops=bounds[1:].copy(),
        stale=np.zeros(size, np.int32),
        draws=draws,
        point=draws[partition.labels],
        derivatives=np.zeros(size, np.int64),
        is_alone=partition.sizes[partition.labels] == 1,
    )
