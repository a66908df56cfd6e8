"""What a table is taken for, checked against the graph that NetworkX, pandas or openpyxl wrote into it."""

import io
import json
import pickle
import re
from fractions import Fraction
from unittest.mock import patch

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lumpkit
from lumpkit import InputError, parse
from tests.support import compiled_kernels, edge_text, entries


def arcs(network):
    """Like ``a>b a>c=2 b>c@work``, sorted; each undirected edge with its smaller end first."""
    is_layered = len(network.layers.ids) > 1
    return " ".join(
        f"{i}{'>' if network.directed else '-'}{j}" + f"={weight}" * (weight != 1) + f"@{layer}" * is_layered
        for (i, j, layer), weight in sorted(entries(network).items())
        if network.directed or i <= j
    )


def text_by(write, graph, **options):
    write(graph, buffer := io.BytesIO(), **options)
    return buffer.getvalue().decode()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def spaced(matrix):
    np.savetxt(buffer := io.StringIO(), matrix)
    return buffer.getvalue()


def matrix(graph):
    return nx.to_pandas_adjacency(graph)


WRITERS = {
    "labelled matrix": lambda graph: matrix(graph).to_csv(),
    "with a corner": lambda graph: (
        matrix(graph).astype(str).replace("0.0", "").to_csv(sep="\t", index_label="id")
    ),
    "R's matrix": lambda graph: matrix(graph).to_csv(sep=" ", index_label=False, quoting=2),
    "column names": lambda graph: matrix(graph).to_csv(sep=";", decimal=",", index=False),
    "rows in another order": lambda graph: matrix(graph).iloc[::-1].to_csv(),
    "bare matrix": lambda graph: spaced(nx.to_numpy_array(graph)),
    "matrix frame": matrix,
    "R's edges": lambda graph: nx.to_pandas_edgelist(graph).to_csv(sep=" ", index_label=False, quoting=2),
    "pandas' edges": lambda graph: nx.to_pandas_edgelist(graph, "V1", "V2").to_csv(),
    "edges with dicts": lambda graph: text_by(nx.write_edgelist, graph),
    "gexf": lambda graph: text_by(nx.write_gexf, graph),
    "node-link": lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
    "adjacency data": lambda graph: json.dumps(nx.adjacency_data(graph)),
    "cytoscape": lambda graph: json.dumps(nx.cytoscape_data(graph)),
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize(("size", "directed"), [(3, True), (4, False), (5, True), (9, False), (9, True)])
@pytest.mark.parametrize("name", [int, "n{}".format], ids=["numbers", "words"])
def test_what_other_tools_write(writer, size, directed, name):
    graph = nx.cycle_graph(map(name, range(1, size + 1)), nx.DiGraph if directed else nx.Graph)
    graph.add_edge(name(1), name(3))
    nx.set_edge_attributes(graph, {edge: at % 3 + 0.5 for at, edge in enumerate(graph.edges)}, "weight")
    written = WRITERS[writer](graph)
    read = parse if isinstance(written, str) else lumpkit.read
    network = read(written, **{"directed": True} if directed and "edges" in writer else {})
    order = np.argsort([int(id_.lstrip("n")) for id_ in network.nodes.ids])
    assert (network.to_numpy()[0][order][:, order] == nx.to_numpy_array(graph)).all()
    assert (network.directed, network.warnings) == (directed, ())


@pytest.mark.parametrize("separator", " ,\t")
def test_networkx_adjacency_lists(separator):
    graph = nx.karate_club_graph()
    graph.add_node(34)
    network = parse(text_by(nx.write_adjlist, graph, delimiter=separator))
    assert (network.to_numpy()[0] == nx.to_numpy_array(graph, weight=None)).all() and not network.warnings


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a b c d\nb a\nc b\nd", "a-b a-c a-d b-c"),
        (",source,target\ne1,1,2\ne2,2,3", "1-2 2-3"),
        ("name,friend\nann,bo\nbo,cy", "ann-bo bo-cy"),
        (",a,b,c\na,FALSE,TRUE,FALSE\nb,TRUE,FALSE,TRUE\nc,FALSE,TRUE,FALSE", "a-b b-c"),
        ("a: b c\nb: c\nd:", "a-b a-c b-c"),
        ("a,b,c,\nb,c,,\nc,,,", "a-b a-c b-c"),
        ("a pp b c\nb pd c\nd", "a-b@pp a-c@pp b-c@pd"),
        ("a likes b\nb likes c\nc knows a\nd likes a", "a-b@likes a-c@knows a-d@likes b-c@likes"),
        ("uid1,uid2,rating\n7,8,2\n8,9,3", "7-8=2 8-9=3"),
        ("gene1,gene2,source\na,b,lab\nb,c,lab", "a-b b-c"),
        ("from,to,source\na,b,lab\nb,c,lab", "a-b b-c"),
        ("source_type,target_type,source_name,target_name\nx,y,a,b\ny,x,b,c", "a-b b-c"),
        ("from,to,2001,2002,weight\na,b,5,6,2\nb,c,7,8,3", "a-b=2 b-c=3"),
        ("source,target\na,b\nsource,target\nb,c", "a-b b-c"),
        ("source,target\nsource,a\na,target", "a-source a-target"),
        ("node1 node2\nnode2 node3", "node1-node2 node2-node3"),
        ("0,1\na,b\nb,c", "a-b b-c"),
        (",0,1,2\n0,a,b,2\n1,b,c,3", "a-b=2 b-c=3"),
        ('"V1" "V2"\n"1" 5 6\n"2" 6 7\n"3" 7 8', "5-6 6-7 7-8"),
        ("4 3\n1 2 5\n2 3 6\n3 4 7", "1-2=5 2-3=6 3-4=7"),
        ("4\n1 2\n2 3\n3 4", "1-2 2-3 3-4"),
        ("3\n0 1 0\n1 0 2\n0 2 0", "1-2 2-3=2"),
        ("0 1 1\n1 2 1\n2 0 1", "0-1 0-2 1-2"),
        ("1 2 3\n2 3 4\n3 4 5", "1-2=3 2-3=4 3-4=5"),
        (",1st,a b,c\n1st,-,2,NA\na b,2,-,1\nc,NA,1,-", "1st-a b=2 a b-c"),
        (",X1,X2,X3\n1,0,1,0\n2,0,0,1\n3,1,0,0", "1>2 2>3 3>1"),
        (",V1,V2,V3\nx,0,1,0\ny,1,0,1\nz,0,1,0", "x-y y-z"),
        ("a 0 1 0\nb 1 0 1\nc 0 1 0", "a-b b-c"),
        ("# This is a directed network of mail\n# by nobody\na b\nb c", "a>b b>c"),
        ("# directed: false\na b\nb c", "a-b b-c"),
        ("# Directed by Hitchcock\na b\nb c", "a-b b-c"),
        ("# It is not a directed graph\na b\nb c", "a-b b-c"),
        ("#a,#b\n#b,#c\n#c,#d", "#a-#b #b-#c #c-#d"),
        ("#nodes #edges\n#3 #2\n1 2\n2 3", "1-2 2-3"),
        ("% bip posweighted\n1 1 3 999\n2 1 4 999", "c1-r1=3 c1-r2=4"),
        ("(0, 1) (1, 1) {'weight': np.float64(0.5), 'at': {'x': [1, 2]}}", "(0, 1)-(1, 1)=1/2"),
        ("a,b,{'layer': 'x, y', 'weight': 2}\nb,c,{'layer': 'z'}", "a-b=2@x, y b-c@z"),
        (
            '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0, "value": 0.1}]}',
            "a-b=1/10",
        ),
        ('[{"from": "a", "to": "b"}, {"from": "b", "to": "c"}]', "a-b b-c"),
    ],
)
def test_read_without_a_warning(text, expected):
    network = parse(text)
    assert (arcs(network), network.warnings) == (expected, ())


PATH = [(at, at + 1) for at in range(1, 25)]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("a b 2 late\nb c 3 early\nc a 1 soon", "a guess from their values"),
        ("source,target,weight\na,b,2,x\nb,c,1", "line 2: ignored the fields past column 3"),
        ("source,target\na,b\n#b,c\nc,d", "line 3: skipped a comment that looks like an edge"),
        ("source,target\n#b,c\nc,d", "line 2: skipped a comment that looks like an edge"),
        ("Maker Taker\nann bob\nbob cy", "line 1: .* may be a header"),
        ("1 2 1999\n2 3 2005\n3 4 2001", "look like years"),
        ("1 2 0\n2 3 1\n3 4 0\n4 5 1", "are often 0"),
        (edge_text((i, j, 20 * i) for i, j in PATH), "only rise"),
        (edge_text((i, j, 3, 1_300_000_000 + i) for i, j in PATH), "skipped column 4 as times"),
        (edge_text((i, 7 * i % 11, 5 * i % 13, 0.5) for i, _ in PATH), "skipped column 1 as .* row numbers"),
        ("1 Ann\n2 Bo\n3 Cy", "not look like ids of one kind"),
        ("a;b,21\nb;c,130\nc;a,17", "several fields"),
        ("(1, 2)\n(2, 3)", "several fields"),
        ("4 6\n1 2\n1 3\n1 4\n2 3\n2 4\n3 4", "line 1: skipped .* numbers of nodes and edges"),
        (",a,b,c\na,,1,2\nb,,,3\nc,,,", "only one triangle"),
        (",x,y,z\na,3,0,5\nb,2,1,1", "two-mode matrix"),
        (",a,b,Total\na,0,2,2\nb,2,0,2\nTotal,2,2,4", "'Total' is read as a node"),
        (",a,b,c\na,999,2,999\nb,2,999,1\nc,999,1,999", "the diagonal's 999"),
        ("from,to,weight\na,b,1\nb,c,2\nTotal,,3", "line 4: skipped 1 row without a source or a target"),
        ("1 2 3 4\n2 1 3 5\n3 1 2 6\n4 1 5 6\n5 2 4 6\n6 3 4 5", "read as an adjacency list"),
        ("person,friend\nann,bo\nbo,cy", "may be a header"),
        ("from,to,directed\na,b,True", "the column 'directed' is ignored"),
        ("1 2 3\n2 3 1\n3 1", "adjacency list"),
        ("from,to,weight,vote\na,b,1,-1\nb,c,2,1", "the signs in 'vote'"),
        ("from,to,km\na,b,5\nb,c,2", "though it has 'km'"),
        ("p,q,r,weight\na,x,k,1\nb,y,l,2", "took 'p' and 'q' as the ends"),
    ],
    ids=lambda value: value[:24],
)
def test_doubts_are_warnings_that_name_an_option(text, warning):
    assert re.search(f"{warning}.*--", " ".join(parse(text).warnings))


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("0 1 1\n1 0 1\n1 1 0", {"format": "edges", "directed": True}, "0>1 1>0"),
        ("1 2\n2 3", {"format": "matrix"}, "1-1 1-2=2 2-2=3"),
        ("1 0\n1 1", {"format": "two-mode"}, "c1-r1 c1-r2 c2-r2"),
        ("1 2 3\n2 3 4", {"format": "adjacency-list"}, "1-2 1-3 2-3 2-4"),
        ("a b\tsees\tc d", {"format": "sif"}, "a b-c d"),
        ("source,target\na,b\n#b,c", {"comments": False}, "#b-c a-b"),
        ("a,#b\n#b,c", {"comments": True}, "#b-a"),
        ('Title\nx,"Who, then",y\na,b,c', {"columns": "source=Who, then,target=y"}, "b-c"),
        ("1 2 3\n2 3 4 5 6", {"columns": ["target=2", "source=1"]}, "1-2 2-3"),
        ("a b -1\na b 1\nb c NA\nc d 0", {"unweighted": True}, "a-b b-c"),
        (",a,b\na,0,-1\nb,-1,0", {"unweighted": True}, "a-b"),
        ("*Vertices 2\n*Edges\n1 2 -1", {"unweighted": True}, "1-2"),
    ],
)
def test_options_settle_it(text, options, expected):
    network = parse(text, **options)
    assert (arcs(network), network.warnings) == (expected, ())


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("x,y\n1,2", {"columns": "source=x,target=z"}, "headed 'z'; the headings are 'x', 'y'"),
        ("1 2", {"columns": "source=1,target=3"}, "from 1 to 2"),
        ("1 2", {"columns": "source=1,target=1"}, "one column two roles"),
        ("1 2", {"columns": "source,target=2"}, "every column as role="),
        ("1 2", {"format": "dot"}, "format must be one of edges, matrix"),
        ("1 2", {"sheet": "a"}, "'sheet' does not apply"),
        ("0 1 0\n1 0\n0 1 0", {"format": "matrix"}, "line 2: expected a matrix's row"),
        (",a,a\na,0,1\nb,1,0", {"format": "matrix"}, "2 columns are called 'a'"),
        (",a,b,c\na,0,1,#REF!\nb,1,0,1\nc,0,1,0", {}, "line 2: the matrix's entry '#REF!'"),
        ("1 2\n2 {}\n3 {}", {}, "multiline adjacency list"),
        ("a b", {"format": "sif"}, "line 1: SIF has"),
        ("a b {'weight': 1}\nb c d {}", {}, "line 2: expected two nodes"),
        ("a b {'weight': __import__('os')}", {}, "line 1: the weight .* is not a number"),
        ('{"nodes": [],\n"links": [}', {}, "line 2: not well-formed JSON"),
        ('{"a": 1}', {}, "no list of 'links'"),
        ('<!DOCTYPE g [<!ENTITY a "a">]><gexf>&a;</gexf>', {}, "entity 'a' is not resolved"),
        (
            "Year,Source,P,Q\n1,wild,a,b\n2,farm,b,c",
            {},
            "the headings 'Year', 'Source', 'P', 'Q' .* --columns",
        ),
    ],
)
def test_refusals(text, options, cause):
    with pytest.raises(InputError, match=cause):
        parse(text, **options)


@given(
    st.lists(
        st.lists(st.sampled_from(["0", "1", "2", "a", "b", "", "#a", "to", "from", "0.5"]), max_size=7),
        max_size=7,
    ),
    st.sampled_from(" ,\t"),
    st.sampled_from([None, "matrix", "sif", "adjacency-list"]),
    st.sampled_from([None, True, False]),
)
def test_any_table_is_read_or_refused(rows, separator, format, header):
    try:
        found = lumpkit.info(parse("\n".join(map(separator.join, rows)), format=format, header=header))
    except InputError as error:
        assert error.path == "<text>"
    else:
        assert found.nodes > 0


def test_an_end_that_looks_like_a_declared_node():
    text = '{"nodes": ["Ann", "Bo"], "links": [["Ann", "BO"]]}'
    assert "'BO', which is read as another node than 'Bo'" in parse(text).warnings[0]


def test_frames_take_the_same_road():
    for size in (2, 3, 5):
        graph = nx.path_graph(size)
        graph.add_edge(0, 0, weight=2)
        assert (lumpkit.read(matrix(graph)).to_numpy()[0] == nx.to_numpy_array(graph)).all()
    two_mode = pd.DataFrame({"who": ["p", "q", "r"], "e1": [1, 0, 1], "e2": [0, 1, 0]})
    for frame in (two_mode, two_mode.set_index("who")):
        assert arcs(lumpkit.read(frame)) == "e1-p e1-r e2-q"
    edges = pd.DataFrame({"uid1": [1, 2, 3], "uid2": [2, 3, 4], "time": [0, 600, 1200]})
    assert arcs(lumpkit.read(edges[edges.uid1 > 1])) == "2-3 3-4"
    assert arcs(lumpkit.read(edges, columns="source=uid1,target=2,weight=time")) == "2-3=600 3-4=1200"
    layered = pd.DataFrame([[1, 101, 202], [1, 202, 303], [2, 303, 404], [2, 101, 303]])
    assert "--columns layer=1,source=2,target=3" in lumpkit.read(layered).warnings[0]


def test_workbooks(write):
    nodes, ties = [["id", "label"], ["a", "Ann"]], [[None, "Our ties"], [], [None, "From", "To", "Weight"]]
    ties += [[None, "a", "b, c", 0.1], [None, "b, c", 7, 2]]
    square = [[None, "x", "y"], ["x", None, 3], ["y", 3, None]]
    path = write(
        "n.xlsx", workbook(Nodes=nodes, Edges=ties, Other=square, Bad=[["a", "b", 1], [], ["b", "c", -1]])
    )
    assert arcs(lumpkit.read(path)) == "7-b, c=2 a-b, c=1/10"
    assert arcs(lumpkit.read(path, sheet="other")) == arcs(lumpkit.read(path, sheet=4)) == "x-y=3"
    assert "--sheet" in lumpkit.read(write("m.xlsx", workbook(A=square, B=square))).warnings[0]
    for options, cause in [
        ({"sheet": "Bad"}, "line 3: .* negative"),
        ({"sheet": "z"}, "one of 'Sheet', 'Nodes'"),
    ]:
        with pytest.raises(InputError, match=cause):
            lumpkit.read(path, **options)
    with pytest.raises(InputError, match="damaged"):
        lumpkit.read(write("cut.xlsx", path.read_bytes()[:500]))
    with (
        patch.dict("sys.modules", openpyxl=None),
        pytest.raises(lumpkit.LumpkitError, match=r"lumpkit\[excel\]"),
    ):
        lumpkit.read(path)


@pytest.mark.parametrize("is_compiled", [False, True])
def test_long_weights_take_the_fast_path_exactly(is_compiled):
    values = np.random.default_rng(0).random(1000) ** 9
    texts = [*map(repr, values.tolist()), "0.10000000000000001", "0.1", "1200", "5.", ".5e3"]
    with compiled_kernels(is_compiled), patch("translators.networks.tables.edge_list.text_columns", None):
        found = parse(edge_text((at, at + 1, text) for at, text in enumerate(texts)), directed=True)
    assert list(entries(found).values()) == list(map(Fraction, texts))


def test_standard_input(cli):
    for data in (b",a,b\na,0,1\nb,1,0\n", workbook(A=[["from", "to"], ["a", "b"]])):
        with patch("sys.stdin", io.TextIOWrapper(io.BytesIO(data))):
            found = cli("info", "-", "--json").json
        assert (found["name"], found["nodes"], found["edges"]) == ("stdin", 2, 1)


def test_parse_gives_models_too_and_ignores_a_declared_encoding():
    assert list(parse("x' = -x").variables) == ["x"]
    text = '<?xml version="1.0" encoding="latin-1"?><gexf><graph><node id="Zoë"/></graph></gexf>'
    assert parse(text).nodes.ids == ["Zoë"]


def test_a_network_shows_its_documented_attributes_and_pickles():
    network = parse("from,to,km\na,b,5\nb,c,2")
    shown = [name for name in dir(network) if not name.startswith("_")]
    assert {"warnings", "to_scipy"} < set(shown) and "adjacency" not in shown
    assert all(name in type(network).__doc__ or getattr(type(network), name).__doc__ for name in shown)
    copy = pickle.loads(pickle.dumps(network))
    assert (copy, copy.warnings) == (network, network.warnings) and copy.warnings
