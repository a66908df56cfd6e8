"""From the equations of a draft to ``Equations``."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from idol.algebra import expression as tree
from idol.algebra.expansion import check_degree
from idol.algebra.expression import POWER, Expression, Name, operands_of, summands_of
from idol.algebra.like_terms import split_term
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import Bools, Ints, int32s, offsets_of
from idol.arrays.multisets import Multisets
from idol.language.draft import Definition, Draft, EquationBatch
from idol.language.namespace import Namespace
from idol.model import Equations
from idol.support.errors import listed, located, quoted
from idol.support.limits import MAX_DEGREE
from idol.support.numbers import ONE
from idol.support.reporting import note

_Term = tuple[Fraction, list[tuple[str, int]]]  # a coefficient, and names with their exponents


def assemble_equations(draft: Draft, namespace: Namespace) -> Equations:
    """The equations: sums of plain terms in variables as flat arrays, and all others as trees.

    What Lark read joins the scanner's batches, so that all equations are rows of one batch. Only then is it
    known which names are variables. A row whose terms use any other name is turned back into a tree.
    """
    section = draft.section("ODE")
    parsed = _batch_of([*section.items, *draft.section("algebraic").items])
    batch = _joined([*section.batches, parsed])
    variable_of_row = _resolve_heads(draft, namespace, batch)
    row_of_term = np.repeat(np.arange(len(batch.lines), dtype=np.int32), batch.term_counts)
    _check_degrees(batch, row_of_term)

    variable_of_name = namespace.look_up(batch.names)
    rows_with_parameters = _rows_that_use(batch, row_of_term, variable_of_name < 0)
    monomials = batch.monomials
    coefficients = batch.coefficients
    if len(rows_with_parameters):
        flat_terms = np.flatnonzero(~np.isin(row_of_term, rows_with_parameters))
        monomials = monomials.take(flat_terms)
        coefficients = coefficients.take(flat_terms)
        row_of_term = row_of_term[flat_terms]
    flat = PolynomialSystem.collected(
        len(namespace.variables),
        variable_of_row[row_of_term],
        monomials.relabelled(variable_of_name),
        coefficients,
    )

    tree_of_row = {**batch.trees, **_as_trees(batch, rows_with_parameters)}
    trees, lines = _trees_by_variable(tree_of_row, variable_of_row, batch.lines)
    return Equations(flat, trees, lines)


def _resolve_heads(draft: Draft, namespace: Namespace, batch: EquationBatch) -> Ints:
    """The variable of each equation. Undeclared ones are added in the order of the file."""
    order = np.argsort(batch.lines, kind="stable")
    heads = batch.heads[order]
    lines = batch.lines[order]
    variable_of_name = namespace.resolve(batch.names, heads, lambda use: int(lines[use]))
    _check_one_each(draft, namespace.variables, variable_of_name[heads], lines)
    return variable_of_name[batch.heads]


def _check_degrees(batch: EquationBatch, row_of_term: Ints) -> None:
    degrees = batch.monomials.totals()
    if not len(degrees):
        return
    highest_term = degrees.argmax()
    with located(line=int(batch.lines[row_of_term[highest_term]])):
        check_degree(int(degrees[highest_term]))


def _rows_that_use(batch: EquationBatch, row_of_term: Ints, is_marked_name: Bools) -> Ints:
    """The rows in whose terms one of the marked names occurs."""
    entries = np.flatnonzero(is_marked_name[batch.monomials.items])
    terms = batch.monomials.rows_of(entries)
    return np.unique(row_of_term[terms])


def _trees_by_variable(
    tree_of_row: dict[int, Expression], variable_of_row: Ints, line_of_row: Ints
) -> tuple[dict[int, Expression], dict[int, int]]:
    """For each variable that has trees, their sum in the order of the file, and the line of the last."""
    summands: dict[int, list[Expression]] = {}
    lines = {}
    for row in sorted(tree_of_row, key=lambda row: (line_of_row[row], row)):
        variable = int(variable_of_row[row])
        summands.setdefault(variable, []).append(tree_of_row[row])
        lines[variable] = int(line_of_row[row])
    sums = {variable: tree.add(each) for variable, each in summands.items()}
    return sums, lines


def _check_one_each(draft: Draft, variables: Sequence[str], targets: Ints, lines: Ints) -> None:
    """Tells of the first variable that has several equations, and of those that have none."""
    counts = np.bincount(targets, minlength=len(variables))
    if counts.max(initial=0) > 1:
        variable = int((counts > 1).argmax())
        first, second = lines[targets == variable][:2].tolist()
        message = f"{quoted(variables[variable])} already has an equation on line {first}"
        if draft.is_bare:
            raise draft.source.error(message, second)
        note(f"{message}; repeated equations add up, as in ERODE's loader", draft.source.path, second)
    missing = [variables[variable] for variable in np.flatnonzero(counts == 0).tolist()]
    if missing:
        note(f"no equation for {listed(missing)}, so the derivative is 0", draft.source.path)


def _batch_of(equations: Sequence[Definition]) -> EquationBatch:
    """Equations that Lark read, as the scanner would give them. One that is not plain keeps its tree."""
    terms: list[_Term] = []
    term_counts = []
    trees = {}
    for row, (line, _, expression) in enumerate(equations):
        with located(line=line):
            plain = _plain_terms(expression)
        if plain is None:
            trees[row] = expression
            term_counts.append(0)
        else:
            terms += plain
            term_counts.append(len(plain))
    numbers: dict[str, int] = {}  # of the names, as they first appear
    heads = int32s(numbers.setdefault(equation.name, len(numbers)) for equation in equations)
    monomials = Multisets.of(
        [(numbers.setdefault(name, len(numbers)), count) for name, count in powers] for _, powers in terms
    )
    return EquationBatch(
        lines=int32s(equation.line for equation in equations),
        names=list(numbers),
        heads=heads,
        term_counts=int32s(term_counts),
        monomials=monomials,
        coefficients=Column.of(coefficient for coefficient, _ in terms),
        trees=trees,
    )


def _plain_terms(expression: Expression) -> list[_Term] | None:
    """The terms, if each is a number times whole powers of names."""
    terms = []
    for summand in summands_of(expression):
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
    names: list[str] = []
    heads = []
    monomials = []
    for batch in batches:  # its names go after those of the earlier batches
        heads.append(batch.heads + len(names))
        monomials.append(batch.monomials.shifted(len(names)))
        names += batch.names
    earlier_rows = sum(len(batch.lines) for batch in batches[:-1])
    return EquationBatch(
        lines=np.concatenate([batch.lines for batch in batches]),
        names=names,
        heads=np.concatenate(heads),
        term_counts=np.concatenate([batch.term_counts for batch in batches]),
        monomials=Multisets.concatenated(monomials),
        coefficients=Column.concatenated([batch.coefficients for batch in batches]),
        trees={earlier_rows + row: expression for row, expression in batches[-1].trees.items()},
    )


def _as_trees(batch: EquationBatch, rows: Ints) -> dict[int, Expression]:
    """The terms of each of these rows as one tree."""
    if not len(rows):
        return {}
    offsets = offsets_of(batch.term_counts).tolist()
    monomials = batch.monomials.tolist()
    coefficients = batch.coefficients.tolist()
    names = list(map(Name, batch.names))
    trees = {}
    for row in rows.tolist():
        terms = range(offsets[row], offsets[row + 1])
        summands = [tree.term(coefficients[term], tree.powers(names, monomials[term])) for term in terms]
        trees[row] = tree.add(summands)
    return trees
