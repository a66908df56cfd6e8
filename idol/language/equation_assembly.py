"""From the equations of a draft to ``Equations``."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from idol.algebra import expression as tree
from idol.algebra.expansion import check_degree
from idol.algebra.expression import POWER, SUM, Expression, Name, operands_of
from idol.algebra.like_terms import split_term
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import Ints, int32s, offsets_of
from idol.arrays.multisets import Multisets
from idol.language.draft import Definition, Draft, EquationBatch
from idol.language.namespace import Namespace
from idol.model import Equations
from idol.support.errors import listed, located, quoted
from idol.support.limits import MAX_DEGREE
from idol.support.numbers import ONE
from idol.support.reporting import note

_Term = tuple[Fraction, list[tuple[str, int]]]


def assemble_equations(draft: Draft, namespace: Namespace) -> Equations:
    """The equations: sums of plain terms in variables as flat arrays, and all others as trees."""
    section = draft.section("ODE")
    batch = _joined([*section.batches, _batch_of([*section.items, *draft.section("algebraic").items])])
    order = np.argsort(batch.lines, kind="stable")
    numbers = namespace.resolve(batch.names, batch.heads[order], lambda k: int(batch.lines[order[k]]))
    targets = numbers[batch.heads]
    _check_one_each(draft, namespace.variables, targets[order], batch.lines[order])

    row_of_term = np.repeat(np.arange(len(order), dtype=np.int32), batch.term_counts)
    degrees = batch.monomials.totals()
    if len(degrees):
        with located(line=int(batch.lines[row_of_term[degrees.argmax()]])):
            check_degree(int(degrees.max()))
    numbers = namespace.look_up(batch.names)
    strangers = np.flatnonzero((numbers < 0)[batch.monomials.items])
    lifted = np.unique(row_of_term[np.searchsorted(batch.monomials.offsets, strangers, side="right") - 1])
    monomials, coefficients = batch.monomials, batch.coefficients
    if len(lifted):
        kept = np.flatnonzero(~np.isin(row_of_term, lifted))
        monomials, coefficients = monomials.take(kept), coefficients.take(kept)
        row_of_term = row_of_term[kept]
    flat = PolynomialSystem.collected(
        len(namespace.variables), targets[row_of_term], monomials.relabelled(numbers), coefficients
    )

    parts: dict[int, list[Expression]] = {}
    lines = {}
    by_row = {**batch.trees, **_as_trees(batch, lifted)}
    for row in sorted(by_row, key=lambda row: (batch.lines[row], row)):
        parts.setdefault(int(targets[row]), []).append(by_row[row])
        lines[int(targets[row])] = int(batch.lines[row])
    return Equations(flat, {variable: tree.add(each) for variable, each in parts.items()}, lines)


def _check_one_each(draft: Draft, variables: Sequence[str], targets: Ints, lines: Ints) -> None:
    counts = np.bincount(targets, minlength=len(variables))
    if counts.max(initial=0) > 1:
        variable = int((counts > 1).argmax())
        first, second = lines[targets == variable][:2].tolist()
        message = f"{quoted(variables[variable])} already has an equation on line {first}"
        if draft.is_bare:
            raise draft.source.error(message, second)
        note(f"{message}; repeated equations add up, as in ERODE's loader", draft.source.path, second)
    if missing := [variables[variable] for variable in np.flatnonzero(counts == 0).tolist()]:
        note(f"no equation for {listed(missing)}, so the derivative is 0", draft.source.path)


def _batch_of(equations: Sequence[Definition]) -> EquationBatch:
    names: dict[str, int] = {}
    terms: list[_Term] = []
    term_counts = []
    trees = {}
    for row, (line, _, expression) in enumerate(equations):
        with located(line=line):
            plain = _plain_terms(expression)
        if plain is None:
            trees[row] = expression
        terms += plain or []
        term_counts.append(len(plain or []))
    heads = int32s(names.setdefault(equation.name, len(names)) for equation in equations)
    monomials = Multisets.of(
        [(names.setdefault(name, len(names)), count) for name, count in factors] for _, factors in terms
    )
    lines = int32s(equation.line for equation in equations)
    coefficients = Column.of(coefficient for coefficient, _ in terms)
    return EquationBatch(lines, list(names), heads, int32s(term_counts), monomials, coefficients, trees)


def _plain_terms(expression: Expression) -> list[_Term] | None:
    terms = []
    for summand in operands_of(expression, SUM) or [expression]:
        coefficient, factors = split_term(summand)
        powers = []
        for factor in factors:
            base, exponent = operands_of(factor, POWER) or (factor, ONE)
            if not (type(base) is Name and type(exponent) is Fraction and _is_plain_exponent(exponent)):
                return None
            powers.append((base.text, exponent.numerator))
        terms.append((coefficient, powers))
    return terms


def _is_plain_exponent(exponent: Fraction) -> bool:
    return exponent.denominator == 1 and 1 <= exponent.numerator <= MAX_DEGREE


def _joined(batches: Sequence[EquationBatch]) -> EquationBatch:
    """The batches as one. Only the last may have trees."""
    shifts = offsets_of(int32s(len(batch.names) for batch in batches)).tolist()
    pairs = list(zip(batches, shifts, strict=False))
    earlier_rows = sum(len(batch.lines) for batch in batches[:-1])
    return EquationBatch(
        np.concatenate([batch.lines for batch in batches]),
        [name for batch in batches for name in batch.names],
        np.concatenate([batch.heads + shift for batch, shift in pairs]),
        np.concatenate([batch.term_counts for batch in batches]),
        Multisets.concatenated([batch.monomials.shifted(shift) for batch, shift in pairs]),
        Column.concatenated([batch.coefficients for batch in batches]),
        {earlier_rows + row: expression for row, expression in batches[-1].trees.items()},
    )


def _as_trees(batch: EquationBatch, rows: Ints) -> dict[int, Expression]:
    if not len(rows):
        return {}
    offsets = offsets_of(batch.term_counts).tolist()
    monomials, coefficients = batch.monomials.tolist(), batch.coefficients.tolist()
    names = list(map(Name, batch.names))
    return {
        row: tree.add(
            [
                tree.term(coefficients[term], tree.powers(names, monomials[term]))
                for term in range(offsets[row], offsets[row + 1])
            ]
        )
        for row in rows.tolist()
    }
