"""What a proof trusts: the docs list exactly what it shares with the search, and that agrees with sympy."""

import re
import subprocess
import sys
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra.atoms import Items
from idol.algebra.constraints import solved
from idol.algebra.erode_functions import SPELLINGS, respelled_polynomial
from idol.algebra.functions import exact_value
from idol.algebra.high_precision import constant_value, is_not_zero_somewhere
from idol.algebra.polynomial_system import PolynomialSystem
from idol.algebra.to_sympy import to_sympy
from idol.arrays.column import Column
from idol.arrays.multisets import Multisets
from tests.reducer.proofs.formulas import (
    GENERAL,
    POLYNOMIALS,
    SYMBOL,
    VARIABLES,
    formulas,
    in_sympy,
    is_zero,
    model_of,
)
from tests.support import ROOT, compiled_kernels, ode_file, parse, reactions_file
from tests.test_architecture import MODULES, modules_named_in

ALGEBRA_OF_THE_SEARCH = {"idol.algebra.gradients", "idol.algebra.identities", "idol.algebra.substitution"}
NO_ATOMS = Items(len(VARIABLES))
MONOMIALS = st.dictionaries(st.integers(0, 2), st.integers(1, 3)).map(
    lambda each: tuple(sorted(each.items()))
)
NUMBERS = st.sampled_from([1, -1, 2, Fraction(1, 3), Fraction(-1, 3), 2**64]).map(Fraction)
SMALL_POLYNOMIALS = st.dictionaries(MONOMIALS, NUMBERS, max_size=4)


def reached_from(roots):
    """The modules, and all that they import, however late or indirectly."""
    found = set(roots)
    pending = list(roots)
    while pending:
        new = modules_named_in(MODULES[pending.pop()]) - found
        found |= new
        pending += new
    return found


def listed_as_trusted():
    """The files and folders in the first column of the docs' table."""
    page = (ROOT / "docs/verification.md").read_text(encoding="utf-8")
    section = page.partition("\n## What a proof trusts\n")[2].partition("\n## ")[0]
    first_cells = re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)
    return set(re.findall(r"`(.+?)`", " ".join(first_cells)))


def test_the_docs_list_exactly_what_the_proofs_share_with_the_search():
    reducer = {module for module in MODULES if module.startswith("reducer.")}
    proofs = {module for module in reducer if module.startswith("reducer.proofs.")}
    shared = reached_from(proofs) & reached_from(reducer - proofs)
    listed = listed_as_trusted()
    folders = [entry for entry in listed if entry.endswith("/")]

    def entry_for(file):
        return next((folder for folder in folders if file.startswith(folder)), file)

    assert {entry_for(MODULES[module]) for module in shared} == listed
    assert not any("idol/algebra/".startswith(folder) or folder.startswith("reducer/") for folder in folders)


def test_verify_cannot_reach_the_algebra_of_the_search():
    assert reached_from(["lumpkit.api.reduce"]) >= ALGEBRA_OF_THE_SEARCH
    assert reached_from(["lumpkit.api.verify"]).isdisjoint(ALGEBRA_OF_THE_SEARCH)


def test_a_proof_does_not_load_the_algebra_of_the_search(write):
    model = write("m.idol", "a' = a/(a + b) + exp(c), b' = b/(a + b), c' = max(a + b, 1)")
    script = (
        "import sys, lumpkit\n"
        "assert lumpkit.verify(sys.argv[1], partition=[['a', 'b'], ['c']], method='fde')\n"
        "print(*sys.modules)"
    )
    command = [sys.executable, "-c", script, model]
    loaded = set(subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=True).stdout.split())
    assert "reducer.proofs.differentiation" in loaded
    assert loaded.isdisjoint(ALGEBRA_OF_THE_SEARCH)


def plain(polynomial):
    return in_sympy(NO_ATOMS, polynomial)


def right_hand_sides(model):
    polynomials = model.lifted.system.polynomials()
    return [in_sympy(model.lifted.items, polynomials.get(row, {})) for row in range(len(VARIABLES))]


@given(SMALL_POLYNOMIALS, SMALL_POLYNOMIALS, NUMBERS)
def test_arithmetic(left, right, factor):
    results = [
        (arithmetic.total([left, right]), plain(left) + plain(right)),
        (arithmetic.difference(left, right), plain(left) - plain(right)),
        (arithmetic.times(left, right), plain(left) * plain(right)),
        (arithmetic.scaled(left, factor), plain(left) * sympy.Rational(factor)),
    ]
    for found, expected in results:
        assert plain(found) == sympy.expand(expected)
        assert len(found) == len(sympy.Poly(expected, *VARIABLES).as_dict())  # like terms are collected


@settings(max_examples=40)
@given(POLYNOMIALS)
def test_parsing_and_multiplying_out_a_polynomial(formula):
    assert right_hand_sides(model_of(formula.text))[0] == sympy.expand(formula.value)


@settings(max_examples=40)
@given(GENERAL, GENERAL)
def test_atoms_keep_the_value_of_fractions_and_functions(first, second):
    found = right_hand_sides(model_of(first.text, second.text))
    assert is_zero(found[0] - first.value)
    assert is_zero(found[1] - second.value)


@settings(max_examples=40)
@given(GENERAL)
def test_trees_and_their_text(formula):
    lifted = model_of(formula.text).lifted
    expression = lifted.items.expression(lifted.system.polynomials().get(0, {}), "abc")
    assert is_zero(to_sympy(expression) - formula.value)
    for text in (tree.format_expression(expression), tree.format_for_people(expression)):
        assert is_zero(right_hand_sides(model_of(text))[0] - formula.value)


@settings(max_examples=30)
@given(formulas("+-*", (2,)), formulas("+-*", (2,)))
def test_parameters_stand_for_their_definitions(definition, use):
    value = definition.value.xreplace(dict.fromkeys(VARIABLES, SYMBOL))
    text = ode_file(
        f"d(a) = {use.text.replace('k', 'j')}\nd(b) = 0\nd(c) = 0",
        symbolic_parameters="k",
        parameters=f"j = {re.sub('[abc]', 'k', definition.text)}",
    )
    assert right_hand_sides(parse(text))[0] == sympy.expand(use.value.xreplace({SYMBOL: value}))


@settings(max_examples=30)
@given(st.lists(st.tuples(st.integers(0, 1), MONOMIALS, NUMBERS), min_size=1, max_size=8))
def test_systems_collect_their_terms(terms):
    rows, monomials, values = zip(*terms, strict=True)
    system = PolynomialSystem.collected(3, np.array(rows), Multisets.of(monomials), Column.of(values))
    for row in (0, 1):
        expected = sympy.Add(*(plain({monomial: value}) for each, monomial, value in terms if each == row))
        assert plain(system.polynomials().get(row, {})) == expected


@pytest.mark.parametrize("is_compiled", [False, True])
@settings(max_examples=20)
@given(st.lists(st.tuples(MONOMIALS, MONOMIALS), min_size=1), st.tuples(*[st.integers(0, 2)] * 3))
def test_flat_monomials(is_compiled, pairs, labels):
    def values(monomials):
        return [plain({monomial: Fraction(1)}) for monomial in monomials.tolist()]

    left, right = (Multisets.of(side) for side in zip(*pairs, strict=True))
    renaming = {variable: VARIABLES[label] for variable, label in zip(VARIABLES, labels, strict=True)}
    with compiled_kernels(is_compiled):
        assert values(left.plus(right)) == [x * y for x, y in zip(values(left), values(right), strict=True)]
        assert values(left.minus(right)) == [x / y for x, y in zip(values(left), values(right), strict=True)]
        assert values(left.relabelled(np.array(labels))) == [x.xreplace(renaming) for x in values(left)]
        keys = left.keys().tolist()
    assert len(set(zip(keys, values(left), strict=True))) == len(set(keys)) == len(set(values(left)))


RATES = {"2": sympy.Integer(2), "0.1": sympy.Rational(1, 10), "k": SYMBOL, "(k + 1)^2": (SYMBOL + 1) ** 2}
SIDES = st.lists(st.sampled_from(VARIABLES), min_size=1, max_size=3)


@settings(max_examples=30)
@given(st.lists(st.tuples(SIDES, SIDES, st.sampled_from(sorted(RATES))), min_size=1, max_size=4))
def test_rates_and_mass_action(reactions):
    lines = []
    expected = dict.fromkeys(VARIABLES, 0)
    for reactants, products, rate in reactions:
        lines.append(f"{' + '.join(map(str, reactants))} -> {' + '.join(map(str, products))} , {rate}")
        for species in VARIABLES:
            change = products.count(species) - reactants.count(species)
            expected[species] += change * RATES[rate] * sympy.Mul(*reactants)
    text = reactions_file("\n".join(lines)).replace(
        "parameters\n\nend ", "symbolic parameters\nk\nend symbolic "
    )
    model = parse(text)
    assert right_hand_sides(model) == [sympy.expand(each) for each in expected.values()]

    scope = model.scope()
    rows, monomials, coefficients = model.dynamics.rate_terms(scope)
    rates = [0] * len(reactions)
    for row, monomial, value in zip(rows, monomials.tolist(), coefficients.tolist(), strict=True):
        rates[row] += in_sympy(scope.items, {monomial: value})
    assert rates == [sympy.expand(RATES[rate]) for _, _, rate in reactions]


@settings(max_examples=40)
@given(
    st.lists(st.tuples(st.sampled_from("pqr"), st.sampled_from(["1", "2*p", "q + r", "r - p"])), max_size=3)
)
def test_solved_equalities_are_those_of_the_constraints(equalities):
    constraints = " and ".join([*(f"{symbol} = {value}" for symbol, value in equalities), "p != 7"])
    model = parse(ode_file("d(a) = p*q*r", symbolic_parameters="p q r", constraints=constraints))
    definitions, is_complete = solved(model.constraints)
    sides = [each.operands for each in model.constraints if each.operator == "="]
    stated = [to_sympy(left) - to_sympy(right) for left, right in sides]
    used = [sympy.Symbol(name) - to_sympy(value) for name, value in definitions.items()]
    symbols = sympy.symbols("p q r")
    implied = sympy.groebner(stated, *symbols, domain=sympy.QQ)
    assert all(implied.contains(each) for each in used)
    if is_complete:
        assert sympy.groebner(used, *symbols, domain=sympy.QQ) == implied


ARGUMENTS = [Fraction(text) for text in ("-8", "-5/2", "0", "1/2", "1", "9/4", "100")]
UNARY = "abs floor ceil round signum cbrt exp expm1 log log10 log1p sin cos tan acos atan cosh factorial"
BINARY = "min max % ^ < <= > >= = !="


@pytest.mark.parametrize(("function", "arity"), [*product(UNARY.split(), [1]), *product(BINARY.split(), [2])])
def test_exact_values_of_functions(function, arity):
    known = {}
    for arguments in product(ARGUMENTS, repeat=arity):
        divides_by_zero = (function == "%" and not arguments[1]) or (function == "^" and not arguments[0])
        if not divides_by_zero and exact_value(function, arguments) is not None:
            known[arguments] = exact_value(function, arguments)
    assert known
    for arguments, value in known.items():
        assert sympy.simplify(to_sympy(tree.call(function, arguments))) == sympy.Rational(value)


@pytest.mark.parametrize("function", sorted(SPELLINGS))
def test_spellings_in_erodes_functions(function):
    truths = [Fraction(0), Fraction(1)]
    domains = {
        **{name: [truths] * 3 for name in ("and", "or", "xor")},
        **{name: [ARGUMENTS[1:4]] * 2 for name in ("<", "<=", ">", ">=", "=", "!=")},
        "!": [truths],
        "true": [],
        "false": [],
        "if": [truths, ARGUMENTS[:3], ARGUMENTS[2:4]],
        "asinh": [ARGUMENTS],
        "acosh": [ARGUMENTS[4:]],
        "atanh": [ARGUMENTS[2:4]],
    }
    for arguments in product(*domains[function]):
        items = Items(0)
        spelled = respelled_polynomial(items, function, [arithmetic.constant(each) for each in arguments])
        expected = to_sympy(tree.call(function, arguments))
        assert float(constant_value(items, spelled)) == pytest.approx(float(expected))


@settings(max_examples=15)
@given(formulas("+-*", (2,)), st.booleans())
def test_high_precision_tells_a_difference_from_noise(formula, is_off):
    angle = f"atan({formula.text} + 7)"
    text = f"sin({angle})^2 + cos({angle})^2 - 1"
    if is_off:
        text += " + 1e-30*exp(a)"
    model = model_of(text)
    difference = model.lifted.system.polynomials()[0]
    expression = to_sympy(model.dynamics.trees[0])
    assert (
        is_not_zero_somewhere(model.lifted.items, difference) == (sympy.simplify(expression) != 0) == is_off
    )
