from fractions import Fraction
from unittest.mock import patch

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import lumpkit
from idol.support.errors import InputError
from idol.support.reporting import collected_notes
from tests.support import compiled_kernels, edge_text, entries, network

CLEAN = "1 1 2 0.5\n1 2 3 1\n2 1 3 2\n"


@pytest.mark.parametrize("is_compiled", [False, True], ids=["interpreted", "compiled"])
@pytest.mark.parametrize(
    "text",
    [
        *(CLEAN.replace(" ", separator) for separator in ("\t", ",", ";", "|", " , ", "   ")),
        CLEAN.replace(" ", ";").replace(".", ","),
        CLEAN.replace("\n", "\n\n"),
        CLEAN.replace("\n", " # a remark\n"),
        CLEAN.replace(" ", ",").replace("\n", ",,\n,,,\n"),
        "# a comment\n% another\n" + CLEAN,
        "layerID nodeID nodeID weight\n" + CLEAN,
        "My network\n\nlayer source target weight\n" + CLEAN,
        "sep=;\n" + CLEAN.replace(" ", ";"),
        '"from","to","weight","layer","remark"\n1,2,0.5,1,"a, b"\n2,3,1,1,\n1,3,2,2,c\n',
        "# source target layer weight\n1 2 1 0.5\n2 3 1 1\n1 3 2 2\n",
        'Gene A;Gene B;Type;Count;Remark\n1;2;1;0,5;"two\nlines"\n2;3;1;1;\n1;3;2;2;\n',
        "year,dest_airport,Layer,origin_airport,weight\n9,2,1,1,0.5\n9,3,1,2,1\n9,3,2,1,2\n",
        "1 1 2 1 0.5\n2 1 3 1 1\n1 2 3 2 2\n",
        "1.0e+00 1.0e+00 2.0e+00 5.0e-01\n1.0 2.0 3.0 1.0\n2.0 1.0 3.0 2.0\n",
    ],
)
def test_untidy_files_read_like_a_clean_one(text, is_compiled):
    with compiled_kernels(is_compiled):
        found = entries(network(text, directed=True))
    assert found == {("1", "2", "1"): Fraction(1, 2), ("2", "3", "1"): 1, ("1", "3", "2"): 2}


@pytest.mark.parametrize(
    ("text", "options", "forth", "back"),
    [
        ("a b", {}, 1, 1),
        ("a b 2\nb a 2", {}, 2, 2),
        ("a b 2\nb a 3", {}, 5, 5),
        ("a b 2\nb a 2", {"symmetrize": "sum"}, 4, 4),
        ("a b 2\nb a 3", {"symmetrize": "max"}, 3, 3),
        ("a b 2\nb a 3", {"directed": True}, 2, 3),
        ("a b 2\nb a 3", {"unweighted": True}, 1, 1),
        ("a b 0.1\na b 0.2", {}, Fraction(3, 10), Fraction(3, 10)),
        ("7 x b a", {"columns": "weight,skip,target,source"}, 7, 7),
    ],
)
def test_weights_and_directions(text, options, forth, back):
    assert entries(network(text, **options)) == {("a", "b", "1"): forth, ("b", "a", "1"): back}


def test_choices_that_change_the_data_are_noted():
    with collected_notes() as notes:
        found = network("1 1 2 1\n1 1 2 1\n1 4 4 1\n1 1 4 0\n")
    assert entries(found)["4", "4", "1"] == 2
    assert notes == [
        "net.edges: the nodes are 1..4, of which 1 have no edge in the file",
        "net.edges: no header; read the columns as layer, source, target, weight (--columns overrides)",
        "net.edges: 1 row of weight 0 gave no edge",
        "net.edges: 1 repeated row; the weights add",
        "undirected: A = W + W^T, so the weights of the two directions add, and self-loops count twice",
    ]


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("1 1 4 1", "1 2 3 4"),
        ("1 0 2 1", "0 1 2"),
        ("1 1 5 1", "1 5"),
        ("1 10 99999999999999999999 1", "10 99999999999999999999"),
        ("10 9\n9 2", "2 9 10"),
        ("b a\nc a", "b a c"),
    ],
)
def test_which_nodes_there_are(text, ids):
    assert network(text).nodes.ids == ids.split()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1 2 3", "expected 4 fields"),
        ("1 2 3 1 9", "expected 4 fields"),
        ("1 2 3 -1", "'-1' is negative"),
        ("1 2 3 heavy", "'heavy' is not a number"),
        ("1 2 3 nan", "'nan' is not a number"),
        ("1 2 3 1e999999999", "2,000 digits"),
        ("1 2 3 1,5", "has a comma"),
        ("1 02 3 1", "may be one node or two"),
        ("1 2 " + "3" * 100_001 + " 1", "limit of 100,000 bytes"),
    ],
    ids=lambda value: value[:20],
)
def test_a_faulty_line_is_named(line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        network(f"# comment\n{CLEAN}\n{line}\n{CLEAN}")
    assert (caught.value.path, caught.value.line) == ("net.edges", 6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("# nothing\n", "no edges"),
        ("source,target\n", "a header and no edges"),
        ("a;b;1,000\nb;c;2,500\n", "decimals or thousands"),
        ("1 1 2 x\n1 2 3 1\n", "line 1: the weight 'x'"),
        ("nodeID nodeLabel\n1 Ann\n2 Bo\n", "a list of nodes"),
    ],
)
def test_what_could_be_misread_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        network(text)


@given(st.text('12a ,;\t\n"#.-', max_size=40), st.booleans())
def test_any_text_is_read_or_refused_alike_on_both_paths(text, directed):
    def outcome():
        try:
            return network(text, directed=directed)
        except InputError as error:
            return str(error)

    expected = outcome()
    with compiled_kernels():
        assert outcome() == expected


def test_names_that_look_alike_stay_apart_with_a_note():
    with collected_notes() as notes:
        assert network("ann bo\nbo Ann.", directed=True).nodes.ids == ["ann", "bo", "Ann."]
    assert "net.edges, line 2: 'Ann.' looks like 'ann', but is read as another node" in notes


def test_lists_beside_the_edges_declare_and_label(write):
    write("Net_nodes.txt", "nodeID nodeLabel lat\n1 Ann 0.5\n2 Bo 1\n3 Cy 2\n9 Alone 3\n")
    write("Net_layers.txt", "layerID layerLabel\n1 by road\n2 by sea\n")
    found = lumpkit.read(write("Net_multiplex.edges", CLEAN))
    assert found.nodes == (["1", "2", "3", "9"], ["Ann", "Bo", "Cy", "Alone"])
    assert found.layers == (["1", "2"], ["by road", "by sea"])


def test_a_repeated_id_in_a_list_is_named(write):
    nodes = write("names.csv", "id,name\n1,Ann\n1,Bo\n")
    with pytest.raises(InputError, match=r"names\.csv, line 3: the id '1' is already on line 2"):
        lumpkit.read(write("n.edges", edge_text([(1, 2)])), nodes_file=nodes)


@pytest.mark.parametrize(
    ("text", "directed", "loop"),
    [
        ("# Directed graph (each pair once)\na b\na a", True, 1),
        ("# Directed graph\na b\nb a\na a", False, 1),
        ("# Undirected graph: x.txt\na b\na a", False, 1),
        ("% asym unweighted\n% 2 2 2\na b 1 1999\na a 1 2000", True, 1),
        ("Source,Target,Type\na,b,Directed\na,a,Directed", True, 1),
        ("Source,Target,Type\na,b,Undirected\na,a,Undirected", False, 1),
        ("# any remark\na b\na a", False, 2),
    ],
)
def test_a_stated_direction_is_believed(text, directed, loop):
    found = network(text)
    arcs = {("a", "b", "1"): 1, ("a", "a", "1"): loop} | ({} if directed else {("b", "a", "1"): 1})
    assert (found.directed, entries(found)) == (directed, arcs)
    assert not network(text, directed=False).directed


def test_columns_are_chosen_by_heading():
    text = "a,b,kind,km,weight\nx,y,bus,3,7\ny,z,rail,4,8\n".replace("a,b", "from,to")
    chosen = network(text, layer_attribute="Kind", weight_attribute="km", directed=True)
    assert entries(chosen) == {("x", "y", "bus"): 3, ("y", "z", "rail"): 4}
    assert set(entries(network(text, weight_attribute="none")).values()) == {1}
    with pytest.raises(InputError, match="no column is headed 'miles'"):
        network(text, weight_attribute="miles")


CELLS = st.sampled_from(
    ["1", "2", "3", "7", "10", "0", str(10**18)] * 6 + ["007", "-1", "2.0", "1e1", str(10**19)]
)
SIZES = st.sampled_from(
    ["1", "2", "0.1", "0.25", "1e-05", "123456.789"] * 4 + ["0", "0.12345678901234567", "1e-400"]
)


@given(st.lists(st.tuples(CELLS, CELLS, CELLS, SIZES), min_size=1, max_size=5), st.sampled_from(" \t,;"))
@example([("1", str(10**18), "3", "0.1"), ("1", "3", str(10**18), "0.2")] * 2, " ")
def test_the_fast_path_reads_what_the_general_one_does(rows, separator):
    def outcome():
        try:
            with collected_notes() as notes:
                return network(edge_text(rows).replace(" ", separator)), notes
        except InputError as error:
            return str(error)

    expected = outcome()
    with patch("translators.networks.tables.plain_numbers.FROM_BYTES", 0):
        assert outcome() == expected
