"""One small network in every format, and what each format brings of its own."""

import bz2
import gzip
import io
import random
import re
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from scipy.io import savemat
from scipy.sparse import csc_array

import lumpkit
from lumpkit import InputError
from tests.support import entries

TENTH = Fraction(1, 10)
ARCS = {("Zoë A", "Bo", "bus"): TENTH, ("Bo", "Cy", "bus"): 1, ("Zoë A", "Cy", "rail"): 2}
SAMPLES = {
    "n.net": '% remark\n*Vertices 4\n1 "Zoë A" 0.5 0.5\n2 Bo\n3 "Cy"\n4 Alone\n'
    '*Arcs :1 "bus"\n1 2 0.1 c Red\n'
    '*Arcs :2 "rail"\n1 3 2\n1: 2 3 c Blue\n*Partition kinds\n*Vertices 4\n1\n1\n2\n2\n',
    "n.mpx": "#TYPE\nmultiplex\n-- remark\n#LAYERS\nbus,DIRECTED\nrail,DIRECTED\n"
    "#EDGE ATTRIBUTES\nbus,line,STRING\n"
    "weight,NUMERIC\n#ACTORS\nZoë A\nBo\nCy\nAlone\n"
    "#EDGES\nZoë A,Bo,bus,x,0.1\nBo,Cy,bus,y,1\nZoë A, Cy, rail, 2\n",
    "n.gml": 'Creator "me"\ngraph [ directed 1 node [ id 0 label "Zo&#235; A" graphics [ x 1 ] ]\n'
    'node [ id 1 label "Bo" ] node [ id 2 label "Cy" ] # remark\nnode [ id 3 label "Alone" ]\n'
    'edge [ source 0 target 1 value 0.1 layer "bus" ] edge [ source 1 target 2 layer "bus" ]\n'
    'edge [ source 0 target 2 value 2 layer "rail" ] ]\n',
    "n.graphml": '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<graphml><key id="n" for="node" attr.name="name"/>\n'
    '<key id="w" for="edge" attr.name="Weight"><default>1</default></key>'
    '<key id="l" attr.name="layer"/>\n'
    '<graph edgedefault="directed"><node id="a"><data key="n">Zoë A</data></node>\n'
    '<node id="Bo"/><node id="Cy"/><node id="Alone"/>\n'
    '<edge source="a" target="Bo"><data key="w">0.1</data><data key="l">bus</data></edge>\n'
    '<edge source="Bo" target="Cy"><data key="l">bus</data></edge>\n'
    '<edge source="a" target="Cy"><data key="w">2</data><data key="l">rail</data></edge></graph></graphml>\n',
}
SAVINGS = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "windows": lambda text: text.replace("\n", " \r\n\r\n").encode("cp1252"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
}


def labelled(network):
    nodes, layers = (
        dict(zip(names.ids, names.shown, strict=True)) for names in (network.nodes, network.layers)
    )
    return {(nodes[i], nodes[j], layers[layer]): weight for (i, j, layer), weight in entries(network).items()}


def mat(**variables):
    savemat(buffer := io.BytesIO(), variables, do_compression=True)
    return buffer.getvalue()


def cells(*items):
    array = np.empty(len(items), object)
    for place, item in enumerate(items):
        array[place] = item
    return array


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("saving", SAVINGS)
def test_every_format_however_it_is_saved(write, name, saving):
    found = lumpkit.read(write("network.dat", SAVINGS[saving](SAMPLES[name])))
    assert (labelled(found), found.nodes.shown, found.directed) == (
        ARCS,
        ["Zoë A", "Bo", "Cy", "Alone"],
        True,
    )


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_meets_only_our_own_errors(write, name):
    draw, refused = random.Random(0), 0
    for _ in range(150):
        tokens = re.findall(r"\w+|.", SAMPLES[name], re.DOTALL)
        at = draw.randrange(len(tokens))
        tokens[at : at + draw.choice([0, 1, 1, 8])] = [draw.choice([*tokens, "", "-1", "9" * 30])]
        refused += 1
        with suppress(InputError):
            lumpkit.info(write(name, "".join(tokens)))
            refused -= 1
    assert 5 < refused < 145


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        ("*Vertices 3\n*Edgeslist\n1 2 3\n2\n", "12 21 13 31"),
        ("*vertices 3\n*arcs\n1 2\n*edges\n2 3\n3 3\n", "12 23 32 33"),
        ("*Vertices 3\n*Matrix\n0 1 0\n0 0 1\n0 0 0\n", "12 23"),
        ("*Vertices 3 1\n*Matrix\n1 0\n", "12 21"),
        ("*Network one\n*Vertices 3\n*Arcs\n1 2\n*Network two\n*Vertices 2\n*Arcs\n2 1\n", "12"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n% c\n3 3 2\n2 1\n3 3\n", "12 21 33"),
        ("%%MatrixMarket matrix coordinate real general\n3 3 1\n1 2 1.0\n", "12"),
        ("%%MatrixMarket matrix array integer general\n3 3\n0\n1\n0\n0\n0\n0\n0\n0\n0\n", "21"),
        ("%%MatrixMarket matrix array integer symmetric\n3 3\n0\n0\n1\n0\n0\n0\n", "13 31"),
    ],
)
def test_which_way_arcs_point(write, text, arcs):
    found = lumpkit.read(write("n.txt", text))
    assert (entries(found), found.nodes.ids) == ({(*arc, "1"): 1 for arc in arcs.split()}, ["1", "2", "3"])


@pytest.mark.parametrize(
    "text",
    [
        "1 1 2 1 1\n1 1 1 2 3\n",
        "*Vertices 2\n*Intra\n1 1 2\n*Inter\n1 1 2 3\n",
        "*Multilayer\n1 1 1 2 1\n1 1 2 1 3\n",
        "#TYPE multilayer\n#EDGE ATTRIBUTES\nweight,NUMERIC\n#EDGES\n1,1,2,1,1\n1,1,1,2,3\n",
    ],
)
def test_edges_between_layers_are_kept_or_reported(write, text):
    path = write("n.txt", text)
    expected = [[0, 1, 3, 0], [1, 0, 0, 0], [3, 0, 0, 0], [0, 0, 0, 0]]
    assert (lumpkit.supra_adjacency(path).toarray().tolist(), lumpkit.info(path).inter_layer_edges) == (
        expected,
        1,
    )
    assert any("left out 1 edge between layers" in note for note in lumpkit.reduce(path).notes)


def test_matlab_files(write):
    bus, rail = np.zeros((2, 4, 4))
    bus[0, 1], bus[1, 2], rail[0, 2] = 0.1, 1, 2
    labels = cells("Zoë A", "Bo", "Cy", "Alone")
    separate = write("n.mat", mat(bus=csc_array(bus), rail=rail, labels=labels))
    assert labelled(lumpkit.read(separate, network="bus,rail")) == ARCS
    with pytest.raises(InputError, match="choose with --network"):
        lumpkit.read(separate)
    expected = {("1", "2", "1"): TENTH, ("2", "3", "1"): 1, ("1", "3", "2"): 2}
    for value in (cells(csc_array(bus), rail), np.dstack([bus, rail]), {"A": cells(bus, rail), "id": 7}):
        assert entries(lumpkit.read(write("n.mat.gz", gzip.compress(mat(x=value))))) == expected


def test_a_file_for_each_layer(write, tmp_path, cli):
    paths = [write("day10.txt", "1 2\n"), write("day9.txt", "4 2 3\n")]
    found = lumpkit.read(paths, directed=True)
    assert (labelled(found), found.nodes.ids) == (
        {("1", "2", "day10"): 1, ("4", "2", "day9"): 3},
        list("1234"),
    )
    assert lumpkit.read(tmp_path).layers.labels == ["day9", "day10"]
    assert cli("info", *paths, "--json").json["layers"] == 2


def test_layer_files_that_number_their_nodes_differently(write):
    first, second = (write(f"{a}.net", f"*Vertices 2\n1 {a}\n2 {b}\n*Arcs\n1 2\n") for a, b in ("ab", "bc"))
    assert labelled(lumpkit.read([first, second])) == {("a", "b", "a"): 1, ("b", "c", "b"): 1}


def test_a_muxviz_configuration_finds_its_files(write):
    write("bus.edges", "1 2 0.1\n2 3 1\n"), write("rail.edges", '"Zoë A" Cy 2\n')
    write("places.txt", "nodeID nodeLabel\n1 Zoë A\n2 Bo\n3 Cy\n4 Alone\n")
    text = "data\\Town\\bus.edges;bus;data\\Town\\places.txt\ndata/Town/rail.edges;rail;places.txt\n"
    assert labelled(lumpkit.read(write("town.txt", text), directed=True)) == ARCS
    with pytest.raises(InputError, match=r"line 2: cannot find 'data/Town/tram\.edges'"):
        lumpkit.read(write("town.txt", text.replace("rail.", "tram.")))


@pytest.mark.parametrize(
    ("choice", "layers", "weight"),
    [
        ("rail", ["rail"], 2),
        ("2,BUS", ["rail", "bus"], 2),
        (["bus+2"], ["bus+rail"], 2),
        ("1-2", ["bus", "rail"], 2),
    ],
)
def test_layers_are_chosen_by_id_or_label(write, choice, layers, weight):
    path = write("n.net", SAMPLES["n.net"])
    found = lumpkit.read(path, layers=choice)
    assert (found.layers.shown, len(found.nodes.ids), max(entries(found).values())) == (layers, 4, weight)
    assert lumpkit.read(lumpkit.read(path), layers=choice) == found
    with pytest.raises(InputError, match="no layer 'tram'; the layers are 'bus', 'rail'"):
        lumpkit.read(path, layers="tram")


def test_a_code_page_can_be_named_or_declared(write):
    assert lumpkit.read(write("n.txt", "Юра Оля".encode("cp1251")), encoding="cp1251").nodes.ids == [
        "Юра",
        "Оля",
    ]
    text = SAMPLES["n.graphml"].replace("UTF-8", "KOI8-R").replace("Zoë", "Юля")
    assert lumpkit.read(write("n.xml", text.encode("koi8-r"))).nodes.labels[0] == "Юля A"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("*Vertices 2\n*Edges\n1 2\n1 3\n", "line 4: '3' is none of the 2 vertices"),
        ("*Vertices 2\n*Edges\n1 2 -1\n", "line 3: the weight '-1' is negative"),
        ("*Vertices 2\n*States\n1 2\n", r"line 2: lumpkit does not read the section '\*states'"),
        ("*Vertices 2000000000\n*Edges\n1 2\n", "line 1: 2,000,000,000 nodes are declared"),
        (
            "%%MatrixMarket matrix coordinate real general\n999999999 999999999 0\n",
            "line 2: .* past the limit",
        ),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n", "should have 2 entries, and has 1"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 2 1\n", "square"),
        ("%%MatrixMarket matrix coordinate complex general\n2 2 1\n1 2 1 1\n", "line 1: a network is a real"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "line 3: the node '1' is declared twice"),
        ("graph [\nnode [ id 1\n", "line 2: the list 'node' is never closed"),
        ("<graphml>\n<graph>\n</graphml>", "line 3: not well-formed XML"),
        ('<!DOCTYPE g [<!ENTITY e SYSTEM "other.txt">]><graphml>&e;</graphml>', "entity 'e' is not resolved"),
        ('<!DOCTYPE g [<!ENTITY a "aaaa">]><graphml>&a;</graphml>', "entity 'a' is not resolved"),
        ('<?xml version="1.0"?><svg/>', "not GraphML"),
        (mat(A=np.eye(3))[:150], "damaged"),
        (mat(A=-np.eye(3)), "row 1, column 1: the weight '-1.0' is negative"),
        (b"MATLAB 7.3 MAT-file" + bytes(200), "-v7"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_faults_are_placed(write, content, cause):
    with pytest.raises(InputError, match=cause) as caught:
        lumpkit.read(path := write("n.dat", content))
    assert caught.value.path == str(path)


def test_unpacking_has_a_limit(write, monkeypatch):
    monkeypatch.setattr("idol.support.source.FREELY_UNPACKED", 0)
    with pytest.raises(lumpkit.LimitError, match="200 times its size"):
        lumpkit.read(write("n.gz", gzip.compress(b"1 2\n" * 1_000_000)))


def test_models_are_no_layers(write):
    with pytest.raises(InputError, match=r"b.ode: this is a model"):
        lumpkit.read([write("a.txt", "1 2"), write("b.ode", "x' = x")])
