"""Reduced models that are written by hand or by ERODE, so that the verdicts do not depend on `reduce`."""

from dataclasses import replace
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import lumpkit
from idol.listing import BlockListing
from lumpkit import InputError
from tests.support import CASES, EXAMPLE, inner, ode_file, parse

ERODE = CASES / "erode"


def quotient(text, method, blocks, sums=True, **stated):
    members = [member for block in blocks for member in block]
    owners = [owner for owner, block in enumerate(blocks) for _ in block]
    listing = BlockListing(members, [""] * len(members), owners, method, sums, **stated)
    return replace(inner(parse(text)), listing=listing)


def lumping(text, *forms, **stated):
    forms = [{name: Fraction(value) for name, value in form.items()} for form in forms]
    return replace(
        inner(parse(text)), listing=BlockListing([], [], [], "linear", True, forms=forms, **stated)
    )


def edited(path, old, new, write):
    assert old in path.read_text()
    return write(path.name, path.read_text().replace(old, new))


@pytest.mark.parametrize("original", ["added_sink.ode", "imported.net"])
def test_erodes_added_sink_and_its_names_for_an_import(cli, original):
    outcome = cli("verify", ERODE / original, ERODE / f"{original[:-4]}.erode.ode")
    assert (outcome.status, outcome.out.splitlines()[-1]) == (0, "it is the coarsest")


@pytest.mark.parametrize(
    "change", [("z -> SINK , 1.0", "z -> SINK , 2.0"), ("z -> x ,", "z + SINK -> x + SINK ,")]
)
def test_the_sink_hides_no_wrong_reaction(write, change):
    proof = lumpkit.verify(ERODE / "added_sink.ode", edited(ERODE / "added_sink.erode.ode", *change, write))
    assert proof.witness.kind == "quotient"


def test_erodes_import_with_full_patterns(write):
    text = (ERODE / "imported.erode.ode").read_text().replace("vS", "v")
    for name, pattern in {"S0": "A()", "S1": "B()", "S2": "C()"}.items():
        text = text.replace(name, pattern)
    assert lumpkit.verify(ERODE / "imported.net", write("patterns.ode", text)).coarsest


def test_erodes_names_are_not_taken_for_ours_which_are_one_off(write):
    original = edited(ERODE / "imported.net", "1 1 3 k\n 2 2 3 k", "1 2 3 k\n 2 1 3 2*k", write)
    assert not lumpkit.verify(original, ERODE / "imported.erode.ode")
    bare = edited(ERODE / "imported.erode.ode", "Comments associated", "", write)
    assert lumpkit.verify(ERODE / "imported.net", bare, partition=[["A", "B"], ["C"]])


TWINS = "d(a) = -k*a\nd(b) = -j*b"


@pytest.mark.parametrize(
    ("method", "sums", "view", "right", "wrong"),
    [
        ("bde", False, "a*b + k", "a^2 + k", "a^2"),
        ("bde", True, "a*b", "a^2/4", "a^2"),
        ("bde", False, "exp(b)/(1 + a)", "exp(a)/(1 + a)", "exp(a)/(2 + a)"),
        ("fde", True, "(a + b)^2", "a^2", "a"),
        ("fde", True, "1/(2*a + 2*b)", "0.5/a", "1/a"),
    ],
)
def test_views_are_proved(method, sums, view, right, wrong):
    original = parse(ode_file(TWINS, parameters="k = 1 j = 1", views=f"v = {view}"))

    def proof(found):
        text = ode_file(
            "d(a) = -k*a", f"a = {1 + sums}", parameters="k = 1", views=f"v = {found}\nmine = 7*a"
        )
        return lumpkit.verify(original, quotient(text, method, ["ab"], sums))

    assert proof(right).views == ("v",)
    assert "no views named 'mine'" in proof(right).notes[-1]
    assert (proof(wrong).witness.kind, proof(wrong).witness.variables) == ("view", ("v", "v"))


@pytest.mark.parametrize("derivative", ["0", "1"])
def test_a_pole_where_members_are_equal_decides_nothing(derivative):
    original = parse(ode_file("d(a) = (a - b)/(a - b)\nd(b) = 0"))
    reduced = quotient(ode_file(f"d(a) = {derivative}", "a = 2"), "fde", ["ab"])
    assert "a denominator is 0" in lumpkit.verify(original, reduced).undecided


def test_a_member_is_not_half_of_a_forward_sum():
    original = parse(ode_file("d(a) = -a\nd(b) = -b", views="v = a"))
    reduced = quotient(ode_file("d(a) = -a", "a = 2", views="v = a/2"), "fde", ["ab"])
    assert lumpkit.verify(original, reduced).witness.difference == "0.5*a - 0.5*b"


@pytest.mark.parametrize(
    ("parameters", "start", "fixed", "flaw"),
    [
        ("k = 1 j = 1 m = 1", "1", "k j", None),
        ("k = 1 j = k m = 1", "1", "j", None),
        ("k = 1 j = 1 m = 1", "1", "k", ("derivative", ("j",))),
        ("k = 1 j = k m = 1", "1", "", ("derivative", ("k", "j"))),
        ("k = 1 j = 1 m = 1", "m", "k j", ("start", ("m",))),
    ],
)
def test_a_files_word_on_free_parameters_is_proved(parameters, start, fixed, flaw):
    original = parse(ode_file("d(a) = m - k*a\nd(b) = m - j*b", f"a = 1 b = {start}", parameters=parameters))
    text = ode_file("d(a) = m - k*a", parameters=parameters)
    stated = {"fixed_parameters": tuple(fixed.split()), "frees_the_rest": True}
    proof = lumpkit.verify(original, quotient(text, "bde", ["ab"], False, **stated))
    assert (proof.witness and (proof.witness.kind, proof.witness.parameters)) == flaw
    if flaw is None:
        assert proof.fixed_parameters == stated["fixed_parameters"]
        assert proof.free_parameters == tuple(name for name in "kjm" if name not in fixed)
    unstated = lumpkit.verify(original, quotient(text, "bde", ["ab"], False))
    assert (unstated.valid, unstated.fixed_parameters, unstated.free_parameters) == (True, tuple("kjm"), ())


@pytest.mark.parametrize(
    ("rate", "parameters", "kind"), [("2", "k = 1 j = 2*k", "quotient"), ("j", "k = 1 j = 2", "parameter")]
)
def test_a_free_parameter_must_act_alike_in_both_files(rate, parameters, kind):
    original = parse(ode_file("d(a) = j*a", parameters="k = 1 j = 2*k"))
    reduced = quotient(ode_file(f"d(a) = {rate}*a", parameters=parameters), "fde", ["a"], frees_the_rest=True)
    assert lumpkit.verify(original, reduced).witness.kind == kind


def test_a_parameter_that_only_the_reduced_file_has_keeps_its_value():
    original = parse(ode_file("d(a) = k*a", parameters="k = 3"))
    reduced = quotient(ode_file("d(a) = k*a/cell", parameters="k = 3 cell = 1"), "bde", ["a"])
    assert lumpkit.verify(original, reduced, symbolic_parameters=True).free_parameters == ("k",)


def test_a_word_that_cannot_be_decided_gets_a_warning():
    original = parse(ode_file("d(a) = a^k*a^k", parameters="k = 1"))
    reduced = quotient(ode_file("d(a) = (a^2)^k", parameters="k = 1"), "bde", ["a"], frees_the_rest=True)
    proof = lumpkit.verify(original, reduced)
    assert (proof.valid, proof.fixed_parameters) == (True, ("k",))
    assert "calls 'k' free, which is not proved" in proof.warnings[0]


CLUE = ode_file(  # y = b + 2c obeys an equation in a and y
    "d(a) = (b + 2*c)^2/(1 + a)\nd(b) = 4*c - 2*a\nd(c) = a + b", "a = 1 b = 2 c = 3", views="v = 2*b + 4*c"
)
LUMPED = ode_file("d(a) = y^2/(1 + a)\nd(y) = 2*y", "a = 1 y = 8", views="v = 2*y\nw = a - y")
KEPT = {"w": {"a": Fraction(1), "b": Fraction(-1), "c": Fraction(-2)}}


def test_a_linear_lumping_is_proved():
    proof = lumpkit.verify(parse(CLUE), lumping(LUMPED, {"a": 1}, {"b": 1, "c": 2}, kept=KEPT))
    assert (proof.valid, proof.method, proof.blocks, proof.views) == (True, "linear", 2, ("v", "w"))


@pytest.mark.parametrize(("system", "kept"), [("supra", "x3_1"), ("multiplex", "x3")])
def test_a_networks_translation_is_told_from_the_names_that_a_lumping_lists(system, kept):
    reduced = lumpkit.reduce(EXAMPLE, method="linear", system=system, keep=[kept]).model
    assert lumpkit.verify(EXAMPLE, reduced).valid


def test_a_source_that_was_added_for_reactions_is_the_constant_1():
    reduced = lumping(ode_file("d(a) = 3*I\nd(I) = 0"), {"a": 1}, {"I": 1})
    assert lumpkit.verify(parse(ode_file("d(a) = 3\nd(b) = b")), reduced).blocks == 1
    assert lumpkit.verify(parse(ode_file("d(a) = 3")), reduced).valid


@pytest.mark.parametrize(
    ("old", "new", "witness"),
    [
        ("d(y) = 2*y", "d(y) = 3*y", ("form derivative", ("b + 2*c", "y"), "-b - 2*c")),
        ("y = 8", "y = 5", ("form initial value", ("b + 2*c", "y"), "3")),
        ("w = a - y", "w = a", ("view", ("w", "w"), "-b - 2*c")),
    ],
)
def test_a_wrong_linear_lumping_has_a_witness(old, new, witness):
    reduced = lumping(LUMPED.replace(old, new), {"a": 1}, {"b": 1, "c": 2}, kept=KEPT)
    assert lumpkit.verify(parse(CLUE), reduced).witness == lumpkit.Witness(*witness)


@settings(max_examples=20)
@given(st.lists(st.integers(-1, 2), min_size=5, max_size=5), st.integers(0, 9))
def test_linear_verdicts_are_those_of_sympy(numbers, altered):
    a, b, y = sympy.symbols("a b y")
    weight, *g = numbers[0] or 3, *numbers[1:4]
    slope = g[0] + g[1] * y + g[2] * y**2
    f = {a: sympy.expand(slope.subs(y, a + weight * b) - weight * numbers[4] * a * b), b: numbers[4] * a * b}
    weight, slope = weight + (altered == 0), slope + (y ** (altered - 1) if 1 <= altered <= 3 else 0)
    gap = sympy.expand(f[a] + weight * f[b] - slope.subs(y, a + weight * b))
    original = parse(ode_file(f"d(a) = {f[a]}\nd(b) = {f[b]}", "a = 1 b = 0"))
    proof = lumpkit.verify(original, lumping(ode_file(f"d(y) = {slope}"), {"a": 1, "b": weight}))
    assert (0 if proof.valid else proof.witness.to_sympy()) == gap


@pytest.mark.parametrize(
    ("forms", "options", "cause"),
    [
        ([{"a": 1}, {"b": 1, "z": 1}], {}, "its forms hold 'z'"),
        ([{"a": 1}], {}, "'y' stands for no variable"),
        ([{"a": 1}, {"b": 1}], {"method": "fde"}, "has no blocks"),
        ([{"a": 1}, {"b": 1}], {"partition": [["a", "b", "c"]]}, "has no partition"),
    ],
)
def test_forms_that_do_not_fit_are_bad_input(forms, options, cause):
    with pytest.raises(InputError, match=cause):
        lumpkit.verify(parse(CLUE), lumping(LUMPED, *forms), **options)
