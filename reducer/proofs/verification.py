"""Proofs that a partition is an equivalence and that a model is its quotient.

Nothing here uses the compiled engine or the code that builds quotients. Each function returns a witness, or
None for a proof, or raises ``Undecided``.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from idol.algebra import arithmetic
from idol.algebra.substitution import singular_variables
from idol.arrays.integers import Ints
from idol.arrays.multisets import Multiset
from idol.model import Model
from idol.support.errors import located
from reducer.engines import symbolic
from reducer.engines.derivatives import IS_ONE
from reducer.engines.problem import Problem
from reducer.engines.search import coarsest
from reducer.partition import Partition, pre_partition
from reducer.proofs.comparison import Comparison, Undecided
from reducer.proofs.witness import Witness
from reducer.protocol import Method
from reducer.views import view_partition

_KINDS = {"bde": "derivative", "fde": "forward", "se": "rate"}

_Context = Callable[[Multiset], tuple[Multiset, str]]


def equivalence_witness(model: Model, method: str, problem: Problem, partition: Partition) -> Witness | None:
    names, count = model.variables, len(model.variables)
    if pair := partition.pair_apart_in(pre_partition(model, "none")):
        return Witness("algebraic", (names[pair[0]], names[pair[1]]), "")
    firsts = partition.representatives[partition.labels]
    labels = np.arange(problem.lifted.system.size)
    labels[problem.own] = firsts if method == "bde" else count + firsts
    sharing = np.flatnonzero(partition.sizes[partition.labels] > 1).tolist()
    comparison = Comparison([*names, *names], model.constraints, problem.lifted)
    rows = comparison.sums(problem.lifted, [[problem.first + each] for each in sharing], labels.tolist())
    sides, context = dict(zip(sharing, rows, strict=True)), _context(method, names)
    for variable, first in zip(sharing, firsts[sharing].tolist(), strict=True):
        pair_names = names[first], names[variable]
        if witness := comparison.witness(_KINDS[method], pair_names, sides[first], sides[variable], context):
            return witness
    comparison.finish()
    if method == "bde" and model.lifted.extras and singular_variables(model.lifted, firsts.tolist()):
        raise Undecided("a denominator is 0 once the members of each block are equal")
    return None


def _context(method: str, names: Sequence[str]) -> _Context:
    """A function that splits a monomial in x, y, symbols and atoms into a difference and its context."""
    count = len(names)

    def side(entries: Multiset, shift: int) -> str:
        return " + ".join(f"{times}*" * (times > 1) + names[item - shift] for item, times in entries)

    def split(monomial: Multiset) -> tuple[Multiset, str]:
        if method == "bde":
            return monomial, ""
        xs = tuple(entry for entry in monomial if entry[0] < count)
        extras = tuple(entry for entry in monomial if entry[0] >= 2 * count)
        ys = side(monomial[len(xs) : len(monomial) - len(extras)], count)
        if method == "fde":
            return xs + extras, f"{ys}'s block"
        return extras, f"together with {side(xs, 0)} " * bool(xs) + f"into the blocks of {ys}"

    return split


def is_coarsest(
    model: Model, method: Method, problem: Problem, partition: Partition, kind: str | None
) -> bool | None:
    """Whether no coarser one exists, or None. The start is ``kind``, or what it respects of ``auto``."""
    if kind is not None:
        start = method.start(model, kind)
        if partition.pair_apart_in(start):
            return False
    else:
        start = pre_partition(model, "none")
        second = pre_partition(model, "ic") if method.NAME == "bde" else view_partition(model)
        for part in (pre_partition(model, "user"), second):
            if partition.pair_apart_in(part) is None:
                start = start.meet(part)
    found, doubt = coarsest(model, problem, start, symbolic.coarsest_bde)
    if len(found) < len(partition):
        return False
    return True if doubt is None or len(partition) == len(start) else None


def quotient_witness(
    original: Model, reduced: Model, owners: Ints, method: Method, problem: Problem
) -> tuple[Witness | None, bool]:
    """A witness that ``reduced`` is not the quotient by ``owners``, and whether it holds block sums."""
    is_algebraic = np.arange(len(owners)) >= len(owners) - original.algebraic
    if len(odd := np.flatnonzero(is_algebraic != (owners >= len(reduced.variables) - reduced.algebraic))):
        names = original.variables[odd[0]], reduced.variables[owners[odd[0]]]
        return Witness("algebraic", names, ""), False
    if method.NAME == "se":
        with located(reduced.path):
            witness = _rates_witness(original, reduced, owners, problem, method.problem(reduced))
        return witness or _initial_witness(original, reduced, owners, True), True
    stated = True if method.NAME == "fde" else reduced.listing.sums if reduced.listing else None
    failures: list[tuple[Witness, bool]] = []
    doubt = None
    # ERODE's files do not say which they hold; their initial values show which to try first.
    for sums in [stated] if stated is not None else _likely_first(original, reduced, owners):
        try:
            witness = _dynamics_witness(original, reduced, owners, sums)
            witness = witness or _initial_witness(original, reduced, owners, sums)
        except Undecided as undecided:
            doubt = undecided
            continue
        if witness is None:
            return None, sums
        failures.append((witness, sums))
    if doubt:
        raise doubt
    return failures[0]


def _likely_first(original: Model, reduced: Model, owners: Ints) -> list[bool]:
    try:
        return [True, False] if _initial_witness(original, reduced, owners, False) else [False, True]
    except Undecided:
        return [False, True]


def _dynamics_witness(original: Model, reduced: Model, owners: Ints, sums: bool) -> Witness | None:
    """A witness of a wrong derivative. A block's sum depends on the sums alone, so any split will do."""
    blocks = Partition.by(owners).blocks()
    comparison = Comparison(reduced.variables, original.constraints, original.lifted, reduced.lifted)
    sizes = np.bincount(owners)[owners].tolist() if sums else None
    groups = blocks if sums else [block[:1] for block in blocks]
    expected = comparison.sums(original.lifted, groups, owners.tolist(), sizes)
    rows = [[int(owners[block[0]])] for block in blocks]
    labels = np.full(len(reduced.variables), IS_ONE)
    labels[owners] = owners
    found = comparison.sums(reduced.lifted, rows, labels.tolist())
    for block, (owner,), first, second in zip(blocks, rows, expected, found, strict=True):
        names = original.variables[block[0]], reduced.variables[owner]
        if witness := comparison.witness("quotient", names, first, second):
            return witness
    comparison.finish()
    return None


def _rates_witness(
    original: Model, reduced: Model, owners: Ints, problem: Problem, other: Problem
) -> Witness | None:
    """A witness of a wrong rate. Under an SE, the reactions of the blocks' first members stand for all."""
    partition, count = Partition.by(owners), len(reduced.variables)
    system = problem.lifted.system
    is_left_out = np.zeros(system.size, np.bool_)
    is_left_out[: len(owners)] = ~partition.is_representative()
    kept = system.monomials.filtered(is_left_out[system.monomials.items]).lengths == 0
    lifted = replace(problem.lifted, system=system.take(np.flatnonzero(kept)))
    comparison = Comparison([*reduced.variables] * 2, original.constraints, lifted, other.lifted)
    sides = []
    firsts = partition.representatives
    for each, items, rows in (
        (replace(problem, lifted=lifted), owners, firsts),
        (other, np.arange(count), owners[firsts]),
    ):
        labels = np.zeros(each.lifted.system.size, np.int64)
        labels[: each.count], labels[each.own] = items, count + items
        sides.append(comparison.sums(each.lifted, (each.first + rows)[:, None].tolist(), labels.tolist()))
    context = _context("se", reduced.variables)
    for first, expected, found in zip(firsts.tolist(), *sides, strict=True):
        names = original.variables[first], reduced.variables[owners[first]]
        if witness := comparison.witness("quotient rate", names, expected, found, context):
            return witness
    comparison.finish()
    return None


def _initial_witness(original: Model, reduced: Model, owners: Ints, sums: bool) -> Witness | None:
    comparison = Comparison([], original.constraints)
    values, found = (_initial_polynomials(model, comparison) for model in (original, reduced))
    for block in Partition.by(owners).blocks():
        owner = int(owners[block[0]])
        expected = arithmetic.total(values[each] for each in (block if sums else block[:1]))
        names = original.variables[block[0]], reduced.variables[owner]
        if witness := comparison.witness("initial value", names, expected, found[owner]):
            return witness
    comparison.finish()
    return None


def _initial_polynomials(model: Model, comparison: Comparison) -> list[arithmetic.Polynomial]:
    scope, initial = model.scope(), model.initial.compact()
    table = list(map(scope.expand, initial.table))
    table = list(map(comparison.substitution(scope.items, []), table)) if any(map(any, table)) else table
    return [table[place] for place in initial.index.tolist()]
