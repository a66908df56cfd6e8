"""Describing a network or a model."""

import numpy as np

from crn.reactions import reaction_count
from idol.arrays.integers import joint_keys, run_starts
from idol.model import CoreModel
from lumpkit.results.info import LayerInfo, ModelInfo, NetworkInfo
from translators.networks.network import Network


def _network_info(network: Network) -> NetworkInfo:
    entries, between = network.adjacency, network.between
    edges = entries if network.directed else entries.take(entries.is_upper())
    both = entries.followed_by(entries.transposed()) if network.directed else entries
    pairs = np.sort(joint_keys(both.layers, both.sources))
    node_layers = pairs[run_starts(pairs)] // (int(both.sources.max(initial=0)) + 1)
    ends = (
        both.sources if between is None else np.concatenate([both.sources, between.sources, between.targets])
    )
    layer_nodes, layer_edges = (
        np.bincount(each, minlength=entries.layer_count).tolist() for each in (node_layers, edges.layers)
    )
    return NetworkInfo(
        name=network.name,
        nodes=entries.node_count,
        layers=entries.layer_count,
        edges=len(edges),
        inter_layer_edges=0 if between is None else len(between) // (2 - network.directed),
        format=network.reading.format,
        columns=network.reading.columns,
        rows=network.reading.rows,
        merged_duplicates=network.reading.duplicates,
        directed=network.directed,
        weighted=network.is_weighted(),
        self_loops=int(np.count_nonzero(edges.sources == edges.targets)),
        isolated_nodes=entries.node_count - int(np.count_nonzero(np.bincount(ends))),
        per_layer=tuple(map(LayerInfo, network.layers.ids, network.layers.shown, layer_nodes, layer_edges)),
    )


def _model_info(model: CoreModel) -> ModelInfo:
    lifted = model.lifted
    is_polynomial = all(item >= len(model.variables) for item in lifted.items.reached(lifted.extras))
    monomials = lifted.system.monomials
    degrees = monomials.filtered(monomials.items < len(model.variables)).totals()
    return ModelInfo(
        name=model.name,
        form=model.form,
        variables=len(model.variables),
        algebraic=model.algebraic,
        parameters=len(model.parameters),
        symbolic_parameters=len(model.symbols),
        reactions=reaction_count(model),
        polynomial=is_polynomial,
        terms=len(lifted.system) if is_polynomial else None,
        degree=int(degrees.max(initial=0)) if is_polynomial else None,
        partition_blocks=len(model.partition),
        views=len(model.views),
        reduced_from=len(model.listing.members) if model.listing else None,
        approximate=bool(model.listing and model.listing.epsilon),
        events=len(model.events),
    )
