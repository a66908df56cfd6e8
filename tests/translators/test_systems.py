import pytest
from hypothesis import given

import lumpkit
from tests import definitions
from tests.strategies import edge_rows, summed_network
from tests.support import EXAMPLE, MODELS, emit, inner, network, odes, parse


@given(edge_rows())
def test_definitions_7_and_11_have_the_same_odes(rows):
    expected = definitions.definition_7(definitions.symmetric_tensor(rows))
    for form in ("odes", "reactions"):
        model = inner(lumpkit.translate(summed_network(rows), system="multiplex", form=form).model)
        assert odes(parse(emit(model))) == expected


def test_a_self_loop_reaches_the_layer_equation():
    text = emit(lumpkit.translate(network("1 1 1 3"), system="multiplex", form="reactions").model)
    assert " begin reactions\n  x1 + t1 -> 2*x1 + t1 , 3\n  2*x1 -> 2*x1 + t1 , 3\n end reactions\n" in text


def test_the_example_has_the_equations_written_out_beside_it():
    assert odes(lumpkit.translate(EXAMPLE).model) == odes(lumpkit.read(MODELS / "example5.idol"))


def test_variables_start_at_one_with_nodes_and_layers_apart():
    model = parse(emit(lumpkit.translate(EXAMPLE).model))
    assert model.variables == ["x1", "x2", "x3", "t1", "t2"]
    assert (model.initial_values.tolist(), [*map(list, model.partition)]) == ([1] * 5, [[0, 1, 2], [3, 4]])


def test_one_layer_gives_the_linear_system_along_the_arcs():
    assert odes(lumpkit.translate(network("a b 2\nb c 3", directed=True)).model) == {
        "x1": {"x2": 2},
        "x2": {"x3": 3},
    }


def test_definition_7_drops_directions_and_says_so():
    result = lumpkit.translate(network(EXAMPLE.read_text(), directed=True))
    assert odes(result.model) == odes(lumpkit.translate(EXAMPLE).model)
    assert "directions are dropped" in result.notes[0]


def test_several_layers_have_no_linear_system():
    with pytest.raises(lumpkit.InputError, match="for one layer"):
        lumpkit.translate(EXAMPLE, system="linear")
