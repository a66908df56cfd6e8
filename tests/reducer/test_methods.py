"""FDE and SE, and models that are not polynomials with numbers for coefficients."""

from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import lumpkit
from lumpkit import InputError
from tests import definitions
from tests.evaluation import derivatives_at, reaction_list
from tests.strategies import expression_texts, mass_action_texts, model_texts
from tests.support import MODELS, as_sets, emit, inner, ode_file, odes, parse, reactions_file

POINT = [Fraction(number, 7) for number in (3, 5, 11, 2, 13, 17)]


def blocks(text, **options):
    return " ".join(map("".join, lumpkit.reduce(parse(text), **options).partition))


def both_engines(model, **options):
    symbolic, compiled = (lumpkit.reduce(model, engine=each, **options) for each in ("symbolic", "compiled"))
    assert symbolic.partition == compiled.partition
    assert lumpkit.verify(model, parse(emit(compiled.model)), pre_partition=options["pre_partition"]).coarsest
    return compiled


def check_sums_move_alike(model, reduction):
    members = [[model.index[name] for name in block] for block in reduction.partition]

    def sums(values):
        return [sum(values[member] for member in block) for block in members]

    found = derivatives_at(parse(emit(reduction.model)), sums(POINT))
    assert found == pytest.approx(sums(derivatives_at(model, POINT)), rel=1e-9)


@settings(max_examples=100)
@given(mass_action_texts() | model_texts(), st.sampled_from(["none", "ic"]))
def test_fde_is_that_of_the_definition(text, start):
    model = parse(text)
    reduction = both_engines(model, method="fde", pre_partition=start)
    assert as_sets(reduction.partition) == definitions.coarsest_fde(odes(model), first_blocks(model, start))
    check_sums_move_alike(model, reduction)


@settings(max_examples=100)
@given(mass_action_texts(), st.sampled_from(["none", "ic"]))
def test_se_is_that_of_the_definition(text, start):
    model = parse(text)
    found = both_engines(model, method="se", pre_partition=start).partition
    assert as_sets(found) == definitions.coarsest_se(reaction_list(model), first_blocks(model, start))


def first_blocks(model, start):
    found = {}
    for name, value in zip(model.variables, model.initial_values.tolist(), strict=True):
        found.setdefault(value * (start == "ic"), []).append(name)
    return list(found.values())


@pytest.mark.parametrize(("middle", "fde", "se"), [(2, "ab c", "a b c"), (1, "a b c", "ab c")])
def test_neither_of_fde_and_se_refines_the_other(middle, fde, se):
    text = reactions_file(f"2*a -> c , 1\na + b -> c , {middle}\n2*b -> c , 1", init="a=1 b=1 c")
    assert [blocks(text, method=method, pre_partition="ic") for method in ("fde", "se")] == [fde, se]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (reactions_file("a -> b , 1 - k", parameters="k = 2"), "line 9: the rate '1 - k' is negative"),
        (reactions_file("a -> b , arbitrary a"), "line 9: SE is for mass action"),
        ("x' = x", "this model has ODEs"),
    ],
)
def test_se_needs_a_markov_chain(text, cause):
    with pytest.raises(InputError, match=cause):
        blocks(text, method="se")


def test_views_stay_computable_unless_another_start_is_chosen():
    text = ode_file("d(a) = -a\nd(b) = -b\nd(c) = -c", views="v = (a + b)^2 + 2*c")
    assert blocks(text, method="fde") == "ab c"
    merged = lumpkit.reduce(parse(text), method="fde", pre_partition="none", form="odes")
    assert (merged.blocks, inner(merged.model).views) == (1, {})


@pytest.mark.parametrize(
    ("first", "second", "expected", "coarsest"),
    [
        ("1/(1 + a)", "(2 - 2*b)/(2 - 2*a*b)", "ab", True),
        ("1/a + 1/(a + 1)", "(2*b + 1)/(b^2 + b)", "ab", True),
        ("1/(1 + 1/a)", "b/(b + 1)", "ab", True),
        ("1/(1 + a)", "1/(1 + 1e-30 + b)", "a b", True),
        ("min(a, 2) + exp(b)", "exp(a) + min(2, b)", "ab", True),
        ("abs(a - b) + 1", "1", "ab", True),
        ("exp(2*a)", "exp(b)^2", "a b", None),
        ("max(a, 0)", "b", "a b", None),
        ("1/(a - b)", "1/(a - b)", "a b", None),
    ],
)
def test_bde_beyond_polynomials(first, second, expected, coarsest):
    result = lumpkit.reduce(parse(f"a' = {first}\nb' = {second}"))
    assert (" ".join(map("".join, result.partition)), result.coarsest) == (expected, coarsest)
    assert any("a coarser one may exist" in note for note in result.notes) == (coarsest is None)


@given(expression_texts(("a", "b", "c")), expression_texts(("S", "c")), st.booleans())
def test_planted_equivalences_of_any_expressions(side, of_sum, is_forward):
    swapped = side.replace("abs", "#").replace("max", "$").translate(str.maketrans("ab", "ba"))
    swapped = swapped.replace("#", "abs").replace("$", "max")
    of_sum = of_sum.replace("S", "(a + b)")
    sides = (side, f"{of_sum} - ({side})") if is_forward else (side, swapped)
    try:
        model = parse(ode_file("d(a) = {}\nd(b) = {}\nd(c) = {}".format(*sides, of_sum), "a=1 b=1 c=2"))
        derivatives_at(model, [POINT[0], POINT[0], POINT[2]]), derivatives_at(model, POINT)
    except (InputError, ArithmeticError):
        assume(False)
    reduction = lumpkit.reduce(model, method="fde" if is_forward else "bde", pre_partition="ic")
    assert reduction.partition == [["a", "b"], ["c"]]
    assert lumpkit.verify(model, parse(emit(reduction.model))).valid
    if is_forward:
        check_sums_move_alike(model, reduction)


def test_a_rational_fde():
    model = inner(lumpkit.read(MODELS / "enzymes.ode"))
    reduction = lumpkit.reduce(model, method="fde")
    assert (reduction.partition, reduction.coarsest) == ([["a", "b"], ["product"]], True)
    check_sums_move_alike(model, reduction)
    with pytest.raises(lumpkit.NotPolynomialError, match="leave out --engine"):
        lumpkit.reduce(model, engine="compiled")


@pytest.mark.parametrize("method", ["bde", "fde", "se"])
@pytest.mark.parametrize("engine", ["symbolic", "compiled"])
def test_symbolic_parameters_keep_equal_values_apart(method, engine):
    lines = "a -> z , k\nb -> z , j\nc -> z , twice/2"
    text = reactions_file(lines, init="a=1 b=1 c=1 z", parameters="k = 2\nj = 1 + 1\ntwice = 2*k")
    options = {"method": method, "engine": engine, "pre_partition": "ic"}
    assert (blocks(text, **options), blocks(text, symbolic_parameters=True, **options)) == ("abc z", "ac b z")
    assert blocks(text.replace("j = 1 + 1", "j"), **options) == "ac b z"


@pytest.mark.parametrize(
    ("constraints", "expected", "coarsest"),
    [("p > 0", "a b", True), ("p = q", "ab", True), ("p <= q and p >= q", "a b", None)],
)
def test_constraints(constraints, expected, coarsest):
    text = ode_file("d(a) = p*a\nd(b) = q*b", symbolic_parameters="p q", constraints=constraints)
    assert (blocks(text), lumpkit.reduce(parse(text)).coarsest) == (expected, coarsest)


def test_algebraic_variables_merge_only_with_each_other():
    model = parse(ode_file("d(a) = u\nd(b) = v", alginit="u=1 v=1", algebraic="u = v\nv = u"))
    reduction = lumpkit.reduce(model, pre_partition="none")
    assert reduction.partition == [["a", "b"], ["u", "v"]]
    assert lumpkit.verify(model, parse(emit(reduction.model))).coarsest
    assert lumpkit.verify(model, partition=[model.variables]).witness.kind == "algebraic"
    with pytest.raises(InputError, match="does not apply to algebraic"):
        lumpkit.reduce(model, method="fde")
