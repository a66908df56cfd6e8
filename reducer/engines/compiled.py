"""The compiled engine: O(m log n) refinement modulo a prime, then one check in exact arithmetic."""

import random
from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.integers import Ints, joint_keys
from idol.arrays.tables import Table
from idol.support.numbers import common_denominator
from reducer.engines.modular_kernel import COFACTOR, KIND, TARGET, Field, ModularTerms, State, refine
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
        residues = _residues(system.coefficients.table, prime)
        if residues is None:
            continue
        partition = refined(system, partition, residues, prime)
        if _cannot_collide(system, prime) or is_bde(system, partition):
            return partition
    raise AssertionError("the primes ran out")


def is_bde(system: PolynomialSystem, partition: Partition) -> bool:
    """Whether, with each variable replaced by its block, every derivative equals its representative's.

    The terms of a derivative come in one fixed order, so they are compared place by place.
    """
    labels = partition.labels
    has_company = partition.sizes[labels] > 1
    lumped = system.equations_of(has_company).renumbered(system.size, np.arange(system.size), labels)
    offsets = lumped.term_offsets()
    representatives = partition.representatives[labels]
    term_counts = np.diff(offsets)
    if not np.array_equal(term_counts, term_counts[representatives]):
        return False
    terms = joint_keys(lumped.monomials.keys(), lumped.coefficients.distinct().index)
    shifts = offsets[representatives] - offsets[:-1]
    counterparts = np.arange(len(lumped)) + shifts[lumped.targets]
    return np.array_equal(terms, terms[counterparts])


def _large_primes() -> Iterator[int]:
    prime = 2**61 - 1
    while True:
        yield prime
        from sympy import nextprime  # only now, since the first prime nearly always does

        prime = int(nextprime(prime))


def _is_linear(system: PolynomialSystem) -> bool:
    """Whether every term is a coefficient times one variable."""
    monomials = system.monomials
    if len(monomials.items) != len(system):
        return False
    has_no_constant = (monomials.offsets[1:] > monomials.offsets[:-1]).all()
    return bool(has_no_constant and monomials.counts.max(initial=1) == 1)


def _cannot_collide(system: PolynomialSystem, prime: int) -> bool:
    """Whether the kernel only adds coefficients, and no two of their sums differ by as much as the prime."""
    table = system.coefficients.table
    if len(table) > _FEW_COEFFICIENTS or not _is_linear(system):
        return False
    scale = common_denominator(table, prime)
    if scale is None:
        return False
    largest_sum = scale * max(map(abs, table), default=0) * len(system)
    return 2 * largest_sum < prime


def _residues(coefficients: Table[Fraction], prime: int) -> Ints | None:
    """The coefficients modulo the prime; None if it divides a denominator.

    All are multiplied by one random number, which spreads any pattern in them over the kernel's hash table.
    """
    multiplier = random.Random(0).randrange(1, prime)
    try:
        return np.array(coefficients.residues(prime, multiplier), np.int64)
    except ValueError:
        return None


def refined(system: PolynomialSystem, start: Partition, residues: Ints, prime: int) -> Partition:
    """One run of the kernel."""
    labels = start.labels.astype(np.int32)
    is_linear = _is_linear(system)
    state = _new_state(system.size, prime, is_linear)
    terms = _modular_terms(system, residues, is_linear)
    inverse = pow(prime, -1, 2**64)
    if inverse >= 2**63:  # the kernel's words are signed
        inverse -= 2**64
    refine(terms, state, Field(prime, inverse), labels, len(start))
    return Partition(labels)


def _modular_terms(system: PolynomialSystem, residues: Ints, is_linear: bool) -> ModularTerms:
    monomials = system.monomials
    if not is_linear:
        last_field = COFACTOR
    elif len(residues) > 1:
        last_field = KIND
    else:
        last_field = TARGET
    use_count = len(monomials.items)
    offset_type = np.int32 if use_count < 2**31 else np.int64
    return ModularTerms(
        targets=system.targets,
        kinds=np.ascontiguousarray(system.coefficients.index, np.int32),
        residues=residues,
        offsets=monomials.offsets,
        factors=monomials.items,
        exponents=monomials.counts,
        use_offsets=np.zeros(system.size + 2, offset_type),
        uses=np.empty((use_count, last_field + 1), np.int32),
    )


def _new_state(size: int, prime: int, is_linear: bool) -> State:
    if is_linear:
        draws = np.zeros(0, np.int64)
        point = np.zeros(0, np.int64)
    else:
        draws = np.frombuffer(random.Random(prime).randbytes(8 * size), np.int64) % prime
        point = np.empty(size, np.int64)
    # A variable's record is two words: one with its block and its place, and one with its change.
    records = np.zeros((size + 1, 2), np.int64)
    order, queue, touched, members, piece_bounds = np.empty((5, size + 2), np.int32)
    return State(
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
