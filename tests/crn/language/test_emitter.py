import re
from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

import lumpkit
from crn.conversion import in_form
from tests.strategies import model_texts
from tests.support import EXAMPLE, compiled_kernels, emit, odes, parse, reactions_file


@settings(max_examples=120)
@given(model_texts(), st.booleans())
def test_parsing_what_was_emitted_gives_the_model(text, is_compiled):
    model = parse(text)
    with compiled_kernels(is_compiled):
        assert replace(parse(emit(model)), name=model.name) == model


@given(model_texts(kinds=("ODE", "bare")))
def test_the_bare_notation_loses_nothing_either(text):
    model = parse(text)
    assert replace(parse(emit(model, is_bare=True)), name=model.name) == model


@given(model_texts(), st.sampled_from(["odes", "reactions"]))
def test_both_forms_have_the_same_odes(text, form):
    model = parse(text)
    converted = parse(emit(in_form(model, form)))
    found = {
        name: {
            "*".join(each for each in monomial.split("*") if each != "I"): value
            for monomial, value in terms.items()
        }
        for name, terms in odes(converted).items()
    }
    assert (converted.form, found, converted.parameters) == (form, odes(model), model.parameters)


def test_a_constant_term_gets_a_source_that_stays_at_one():
    model = in_form(parse("x' = 2"), "reactions")
    assert "I -> x + I , 2" in emit(model)
    assert (model.initial_values[model.index["I"]], odes(model)) == (1, {"x": {"I": 2}})


def test_a_negated_power_means_the_same_to_both_of_erodes_readers():
    assert "d(x) = -1*x^2\n" in emit(parse("x' = -x^2"))


def test_reserved_names_are_replaced_and_kept_as_original_names():
    model = parse(emit(parse(reactions_file("init -> _b , E", init="init _b", parameters="E = 2"))))
    assert (model.variables, model.original_names, list(model.parameters)) == (
        ["init_", "v_b"],
        ["init", "_b"],
        ["E_"],
    )
    assert odes(model) == {"init_": {"init_": -2}, "v_b": {"init_": 2}}


def test_labels_cannot_break_out_of_a_model_file(write, tmp_path):
    labels = ['a" ) end init', "x // y /* z", "d=1 # \\", "Zoë 東京", "50%20:1"]
    edges = write("n.edges", "1 1 2 1\n1 2 3 1\n2 3 4 1\n2 4 5 1\n")
    write("n_nodes.txt", "id\tlabel\n" + "".join(f"{id_}\t{label}\n" for id_, label in enumerate(labels, 1)))
    for name in ("out.crn", "out.idol"):
        lumpkit.reduce(edges, tmp_path / name)
        text = (tmp_path / name).read_text(encoding="ascii")
        assert all(re.fullmatch(r"[\w%:().,&+~-]+", each) for each in re.findall(r'\( "(.*)" \)', text))
        assert [each.label for each in sorted(lumpkit.centrality(tmp_path / name).nodes)] == labels


def test_the_erode_script_loads_the_model_by_a_relative_path(tmp_path):
    (tmp_path / "scripts").mkdir()
    lumpkit.translate(EXAMPLE, tmp_path / "net._ode", erode_script=tmp_path / "scripts/run.ode")
    assert (tmp_path / "scripts/run.ode").read_text() == (
        "begin model example5\n"
        ' load(fileIn="../net._ode")\n'
        ' reduceBE(prePartition=USER,reducedFile="../net_BE._ode")\n'
        "end model\n"
    )
