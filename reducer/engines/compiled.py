"""The compiled engine: O(m log n) refinement modulo a prime, then one check in exact arithmetic."""

import random
from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.integers import Ints, joint_keys
from idol.arrays.tables import Table
from idol.support.numbers import common_denominator
from reducer.engines.modular_kernel import Field, ModularTerms, State, refine
from reducer.partition import Partition

_FEW_COEFFICIENTS = 10_000


def coarsest_bde(
    system: PolynomialSystem, start: Partition, primes: Iterable[int] | None = None
) -> Partition:
    """The coarsest BDE that refines ``start``.

    Different values prove different polynomials, so no split is wrong; the check finds a missing one.
    Each new attempt takes another prime, since coefficients that agree modulo one agree at every point.
    """
    partition = start
    for prime in primes or _large_primes():
        if (residues := _residues(system.coefficients.table, prime)) is not None:
            partition = refined(system, partition, residues, prime)
            if _cannot_collide(system, prime) or is_bde(system, partition):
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


def _is_linear(system: PolynomialSystem) -> bool:
    monomials = system.monomials
    is_one_each = (
        len(monomials.items) == len(system) and (monomials.offsets[1:] > monomials.offsets[:-1]).all()
    )
    return bool(is_one_each and monomials.counts.max(initial=1) == 1)


def _cannot_collide(system: PolynomialSystem, prime: int) -> bool:
    """Whether the kernel only adds coefficients, and no two of their sums differ by as much as the prime."""
    table = system.coefficients.table
    if len(table) > _FEW_COEFFICIENTS or not _is_linear(system):
        return False
    scale = common_denominator(table, prime)
    return scale is not None and 2 * scale * max(map(abs, table), default=0) * len(system) < prime


def _residues(coefficients: Table[Fraction], prime: int) -> Ints | None:
    """The coefficients modulo the prime; None if it divides a denominator.

    All are multiplied by one random number, which spreads any pattern in them over the kernel's hash table.
    """
    try:
        return np.array(coefficients.residues(prime, random.Random(0).randrange(1, prime)), np.int64)
    except ValueError:
        return None


def refined(system: PolynomialSystem, start: Partition, residues: Ints, prime: int) -> Partition:
    """One run of the kernel."""
    size, monomials, labels = system.size, system.monomials, start.labels.astype(np.int32)
    if _is_linear(system):
        width, draws, point = 1 + (len(residues) > 1), np.zeros(0, np.int64), np.zeros(0, np.int64)
    else:
        width, draws = 3, np.frombuffer(random.Random(prime).randbytes(8 * size), np.int64) % prime
        point = np.empty(size, np.int64)
    terms = ModularTerms(
        system.targets,
        np.ascontiguousarray(system.coefficients.index, np.int32),
        residues,
        monomials.offsets,
        monomials.items,
        monomials.counts,
        use_offsets=np.zeros(size + 2, np.int32 if len(monomials.items) < 2**31 else np.int64),
        uses=np.empty((len(monomials.items), width), np.int32),
    )
    records = np.zeros((size + 1, 2), np.int64)
    order, queue, touched, members, piece_bounds = np.empty((5, size + 2), np.int32)
    state = State(
        variables=records.view(np.int32),
        changes=records[:, 1],
        blocks=np.zeros((size, 3), np.int32),
        order=order,
        point=point,
        draws=draws,
        queue=queue,
        touched=touched,
        members=members,
        slots=np.zeros(4 * size, np.int32),
        pieces=np.empty((size + 1, 2), np.int64),
        piece_bounds=piece_bounds,
    )
    inverse = (pow(prime, -1, 2**64) + 2**63) % 2**64 - 2**63
    refine(terms, state, Field(prime, inverse), labels, len(start))
    return Partition(labels)
