"""``keep``, the matrix, lifting, and the report of ``reduce``."""

import re

import numpy as np
import pytest
import sympy

import lumpkit
from lumpkit import InputError
from tests.support import CASES, EXAMPLE, ISLANDS, network, ode_file, parse, reactions_file

CHAIN = CASES / "biology" / "chain.xml"
MODEL = parse(
    ode_file(
        "d(a) = -a\nd(b) = -b\nd(c) = a + b",
        'a = 1 b = 1 ( "B(x~P)" ) c = 0',
        parameters="k = 2",
        views="both = a + b\nsquare = a^2",
    )
)


@pytest.mark.parametrize(
    ("keep", "name", "form"),
    [
        ("b", "b", {"b": 1}),
        ("B(x~P)", "b", {"b": 1}),
        (" a + 2*b ", "a_plus_2_b", {"a": 1, "b": 2}),
        ("total = both - (b - c)/2", "total", {"a": 1, "b": 0.5, "c": 0.5}),
        ("k*a", "kept_1", {"a": 2}),
        (sympy.Symbol("a") - sympy.Symbol("c") / 2, "a_minus_0_5_c", {"a": 1, "c": -0.5}),
    ],
)
@pytest.mark.parametrize("method", ["bde", "fde", "linear"])
def test_a_kept_form_becomes_a_view(keep, name, form, method):
    result = lumpkit.reduce(MODEL, method=method, keep=[keep], pre_partition="none")
    assert result.kept == (name,) and result._model.listing.kept == {name: form}
    exact = {"a": np.exp(-1), "b": np.exp(-1), "c": 2 - 2 * np.exp(-1)}
    final = lumpkit.simulate(result.model, t_end=1).final_views[name]
    assert final == pytest.approx(sum(value * exact[each] for each, value in form.items()), abs=1e-5)


@pytest.mark.parametrize(
    ("keep", "message"),
    [
        ("a*b", "not a linear form"),
        ("a + 1", "not a linear form"),
        ("square", "not a linear form"),
        (sympy.exp(sympy.Symbol("a")), "not a linear form"),
        ("a + x", "cannot keep 'x': the model has no variable, view or node"),
        ("a - a", "it is 0"),
        ("a +", "no variable, view, node or linear form"),
        ("", "no variable, view, node or linear form"),
        ("k = a", "the name 'k' is taken"),
    ],
)
def test_what_cannot_be_kept_is_refused(keep, message):
    with pytest.raises(InputError, match=message):
        lumpkit.reduce(MODEL, keep=[keep])


def test_nodes_are_kept_by_id_or_label():
    by_label, by_id = (lumpkit.reduce(ISLANDS, method="fde", keep=each) for each in ("Tern_Island", 8))
    assert by_label._model.listing.kept == {"Tern_Island": {"x8": 1}} and by_id.kept == ("x8",)
    assert ["x8"] in by_id.partition
    result = lumpkit.reduce(network("x2 x1\nx1 z\n"), method="linear", keep="x1")  # the id, not the variable
    assert list(result._model.listing.kept.values()) == [
        {f"x{list(result.original._inner.original_names).index('x1') + 1}": 1}
    ]


def test_an_fde_of_conserved_totals_warns_and_shows_its_sum(cli):
    outcome = cli("reduce", CHAIN, "--method", "fde")
    assert re.search(r"\nS +3  S \+ M \+ P\n", outcome.out) and re.match(r"warning: .*--keep", outcome.err)
    kept = lumpkit.reduce(CHAIN, method="fde", keep="P")
    assert ["P"] in kept.partition and not kept.warnings
    assert not lumpkit.reduce(parse(ode_file("d(a) = -a\nd(b) = a\nd(c) = c*c")), method="fde").warnings


def test_the_report_names_the_largest_blocks_by_their_labels(cli):
    lines = cli("reduce", ISLANDS).out.splitlines()
    assert re.fullmatch(r"x7 +4  Gull_Island = Tern_Island = Seal_Island = Otter_Island", lines[8])


def test_the_report_does_not_count_a_sink_or_a_source_as_a_gain(cli, write):
    path = write("m.ode", reactions_file("I -> I + a , 1\na -> SINK , 1", "a = 0 c = 1 I = 1 SINK = 0"))
    assert cli("reduce", path, "--json").json["blocks"] == 3
    assert re.search(r"variables +2 +2  100.0%\nnot counted: 'I', 'SINK'", cli("reduce", path).out)
    infected = write("sir.ode", reactions_file("S + I -> 2*I , 1\nI -> R , 1", "S = 1 I = 1 R = 0"))
    assert "not counted" not in cli("reduce", infected).out


@pytest.mark.parametrize(
    ("options", "row"), [({}, [1, 0, 0]), ({"sums": True}, [1, 1, 0]), ({"epsilon": 0.1}, [0.5, 0.5, 0])]
)
def test_the_matrix_maps_a_state_and_lift_maps_it_back(options, row):
    result, state = lumpkit.reduce(MODEL, **options), np.array([[3.0, 4, 5, 6], [3, 4, 5, 6], [7, 8, 9, 0]])
    assert result.matrix.toarray().tolist() == [row, [0, 0, 1]]
    reduced = result.matrix @ state
    assert result.lift(reduced).tolist() == result.lift(reduced.T).T.tolist() == state.tolist()
    assert result.lift({"a": reduced[0, 0], "c": 7}) == {"a": 3, "b": 3, "c": 7}


@pytest.mark.parametrize("values", [[1, 2], 1, {"x1": 1}])
def test_values_that_do_not_fit_are_not_lifted(values):
    with pytest.raises(InputError):
        lumpkit.reduce(EXAMPLE).lift(values)
