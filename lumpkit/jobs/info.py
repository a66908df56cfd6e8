"""Describing a network or a model: its sizes, and its picture."""

import os

import numpy as np

from crn.reactions import reaction_count
from idol.arrays.integers import Ints, joint_keys, run_starts
from idol.model import CoreModel
from idol.support.output import write_files
from idol.support.source import PathLike
from lumpkit.plots.canvas import figure_bytes
from lumpkit.plots.networks import model_figure, network_figure
from lumpkit.results.info import LayerInfo, ModelInfo, NetworkInfo
from translators.networks.network import Network
from translators.networks.tensor import Tensor


def describe(subject: Network | CoreModel) -> NetworkInfo | ModelInfo:
    if isinstance(subject, Network):
        return _network_info(subject)
    return _model_info(subject)


def write_picture(subject: Network | CoreModel, path: PathLike) -> None:
    if isinstance(subject, Network):
        figure = network_figure(subject)
    else:
        figure = model_figure(subject)
    write_files({os.fspath(path): [figure_bytes(figure, path)]})


def _network_info(network: Network) -> NetworkInfo:
    # ``edges`` has each edge once. ``both_ways`` has it in each direction, so its sources are all the ends.
    entries = network.adjacency
    if network.directed:
        edges = entries
        both_ways = entries.followed_by(entries.transposed())
    else:
        edges = entries.take(entries.is_upper())
        both_ways = entries
    layer_nodes = _nodes_per_layer(both_ways).tolist()
    layer_edges = np.bincount(edges.layers, minlength=entries.layer_count).tolist()

    ends = both_ways.sources
    inter_layer_edges = 0
    if network.between is not None:
        ends = np.concatenate([ends, network.between.sources, network.between.targets])
        inter_layer_edges = len(network.between)
        if not network.directed:
            inter_layer_edges //= 2
    linked_nodes = int(np.count_nonzero(np.bincount(ends)))

    return NetworkInfo(
        name=network.name,
        nodes=entries.node_count,
        layers=entries.layer_count,
        edges=len(edges),
        inter_layer_edges=inter_layer_edges,
        format=network.reading.format,
        columns=network.reading.columns,
        rows=network.reading.rows,
        merged_duplicates=network.reading.duplicates,
        directed=network.directed,
        weighted=network.is_weighted(),
        self_loops=int(np.count_nonzero(edges.sources == edges.targets)),
        isolated_nodes=entries.node_count - linked_nodes,
        per_layer=tuple(map(LayerInfo, network.layers.ids, network.layers.shown, layer_nodes, layer_edges)),
    )


def _nodes_per_layer(entries: Tensor) -> Ints:
    """The number of distinct sources in each layer."""
    keys = np.sort(joint_keys(entries.layers, entries.sources))
    keys_per_layer = int(entries.sources.max(initial=0)) + 1
    layers = keys[run_starts(keys)] // keys_per_layer
    return np.bincount(layers, minlength=entries.layer_count)


def _model_info(model: CoreModel) -> ModelInfo:
    variables = len(model.variables)
    lifted = model.lifted
    # An atom such as exp(k) leaves the ODEs polynomial, as long as no variable is inside it.
    is_polynomial = all(item >= variables for item in lifted.items.reached(lifted.extras))
    terms = None
    degree = None
    if is_polynomial:
        terms = len(lifted.system)
        monomials = lifted.system.monomials
        degrees = monomials.filtered(monomials.items < variables).totals()
        degree = int(degrees.max(initial=0))

    reduced_from = None
    is_approximate = False
    if model.listing:
        reduced_from = len(model.listing.members)
        is_approximate = bool(model.listing.epsilon)

    return ModelInfo(
        name=model.name,
        form=model.form,
        variables=variables,
        algebraic=model.algebraic,
        parameters=len(model.parameters),
        symbolic_parameters=len(model.symbols),
        reactions=reaction_count(model),
        polynomial=is_polynomial,
        terms=terms,
        degree=degree,
        partition_blocks=len(model.partition),
        views=len(model.views),
        reduced_from=reduced_from,
        approximate=is_approximate,
        events=len(model.events),
    )
