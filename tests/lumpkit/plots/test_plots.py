"""What the figures hold, read from their artists. Only a few are rendered, since that is slow."""

from unittest.mock import patch
from xml.etree import ElementTree

import networkx
import numpy as np
import pytest
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.text import Text

import lumpkit
from lumpkit.backends.centrality.measures.request import with_marginals
from lumpkit.inputs.loading import load
from lumpkit.plots.canvas import plain
from lumpkit.plots.communities import community_figure
from lumpkit.plots.graphs import DrawnGraph
from lumpkit.plots.influences import influence_graph
from lumpkit.plots.layout import node_places
from lumpkit.plots.networks import network_figure
from lumpkit.plots.reductions import reduction_figure
from lumpkit.plots.scores import centrality_figure
from tests.support import EXAMPLE, ISLANDS, MODELS, parse


def texts(figure):
    return [each.get_text() for each in figure.findobj(Text)]


def dots(axes):
    return axes.findobj(PathCollection)[0]


def test_each_layer_has_its_edges_and_the_same_places():
    panels = network_figure(load(ISLANDS, {})).axes
    assert [len(axes.findobj(LineCollection)[0].get_segments()) for axes in panels] == [25, 10, 10, 5]
    assert len({frozenset(map(tuple, dots(axes).get_offsets().tolist())) for axes in panels}) == 1


def test_blocks_share_a_colour_and_have_the_area_of_their_members():
    figure = reduction_figure(lumpkit.reduce(ISLANDS)._reduced, "bde")
    before, after = map(dots, figure.axes)
    assert sorted(np.unique(before.get_facecolors(), axis=0, return_counts=True)[1]) == [2, 2, 4, 4, 6]
    assert after.get_sizes() / after.get_sizes().min() == pytest.approx([4, 4, 2, 2, *[1] * 6])
    assert {"North_Pier, South_Pier", "Gull_Island +3", "ferry"} <= set(texts(figure))


def test_a_linear_lumping_is_coloured_by_form():
    reduction = lumpkit.reduce(MODELS / "enzymes.ode", method="linear")
    assert {"y1: a, b", "in no form"} <= set(texts(reduction_figure(reduction._reduced, "linear")))


def test_influences_reach_through_functions_and_not_through_what_cancels():
    graph = influence_graph(parse("a' = -a + 1/(1 + exp(c))\nb' = a*b + c - c\nc' = 0"))
    assert [*zip(graph.sources, graph.targets, strict=True)] == [(0, 1), (2, 0)]


def test_a_large_network_gets_a_summary_that_says_so():
    star = networkx.star_graph(2000)
    assert "the 200 nodes with the most neighbours" in network_figure(load(star, {})).get_suptitle()
    figure = reduction_figure(lumpkit.reduce(star)._reduced, "bde")
    assert "a summary" in figure.get_suptitle()
    assert [bar.get_width() for bar in figure.axes[1].patches] == [2000, 1]


def test_the_layout_repeats_and_keeps_nodes_apart():
    parts = [
        networkx.star_graph(50),
        networkx.cycle_graph(9),
        networkx.path_graph(2),
        networkx.empty_graph(7),
    ]
    sources, targets = np.transpose(networkx.disjoint_union_all(parts).edges)
    first, second = (node_places(DrawnGraph.of(69, sources, targets, False)) for _ in range(2))
    gaps = np.linalg.norm(first[:, None] - first, axis=2) + np.eye(69)
    assert np.array_equal(first, second) and gaps.min() > 0.01


def test_the_heat_map_marks_absent_nodes_and_counts_what_it_drops():
    network = load({str(layer): networkx.Graph([(0, 1 + layer % 2)]) for layer in range(62)}, {})
    run = with_marginals({"alpha": 0.25}, np.tile([3.0, 2.0, 1.0], 62), 62)
    figure = centrality_figure("net", "katz", network, [run], [], [], 0)
    (image,) = (image for axes in figure.axes for image in axes.images)
    assert image.get_array().mask[:, :2].tolist() == [[False, False], [False, True], [True, False]]
    assert "the 60 highest of 62 layers" in image.axes.get_title("left")
    assert "= 0.25" in figure.get_suptitle() and "Katz" in figure.axes[0].get_xlabel()


def test_the_dendrogram_names_its_leaves():
    leaves = community_figure("net", lumpkit.communities(EXAMPLE)).axes[0].get_xticklabels()
    assert sorted(leaf.get_text()[::4] for leaf in leaves) == ["12", "13", "23"]


def test_long_labels_wrap_whole():
    assert plain("suppressive_genetic_interaction", 20) == "suppressive_genetic_\ninteraction"


def test_odd_labels_are_drawn_as_text(tmp_path, cli, write):
    edges = write("odd.csv", "source,target\n$\\bad{$,<a&b>\n<a&b>,_x\n_x,_x\n")
    assert "wrote" in cli("info", edges, "--directed", "--plot", tmp_path / "p.svg").out
    assert ElementTree.parse(tmp_path / "p.svg").getroot().tag.endswith("svg")


def test_labelling_ticks_leaves_the_warning_filters_alone():
    result = lumpkit.communities(EXAMPLE)
    with patch("warnings.catch_warnings", side_effect=AssertionError):
        assert "1 \N{EN DASH} 2" in texts(community_figure("net", result))
