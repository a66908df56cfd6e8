"""``lumpkit.info``."""

import os
from dataclasses import dataclass, replace
from typing import NamedTuple, Unpack

import numpy as np

from crn.reactions import reaction_count
from idol.arrays.integers import joint_keys, run_starts
from idol.model import CoreModel, Form
from idol.support.output import write_files
from idol.support.source import PathLike
from lumpkit.inputs.loading import Input, ReadOptions, load
from lumpkit.plots.canvas import check_plot_path, figure_bytes
from lumpkit.plots.networks import model_figure, network_figure
from lumpkit.results.result import Result, Table, with_notes
from translators.networks.network import Network


class LayerInfo(NamedTuple):
    """The sizes of a layer. ``nodes`` counts those with an edge in it."""

    id: str
    label: str
    nodes: int
    edges: int


@dataclass(frozen=True, kw_only=True)
class NetworkInfo(Result):
    """The sizes of a network. ``rows`` counts edges as listed; ``edges`` those within layers, each once."""

    kind: str = "network"
    name: str
    format: str
    columns: tuple[str, ...]
    nodes: int
    layers: int
    edges: int
    inter_layer_edges: int
    rows: int
    merged_duplicates: int
    directed: bool
    weighted: bool
    self_loops: int
    isolated_nodes: int
    per_layer: tuple[LayerInfo, ...]
    files: tuple[str, ...] = ()

    def _table(self) -> Table:
        return LayerInfo._fields, self.per_layer


@dataclass(frozen=True, kw_only=True)
class ModelInfo(Result):
    """The sizes of a model. Only polynomials have ``terms`` and ``degree``. ``reduced_from`` is a count."""

    kind: str = "model"
    name: str
    form: Form
    variables: int
    algebraic: int
    parameters: int
    symbolic_parameters: int
    reactions: int | None
    polynomial: bool
    terms: int | None
    degree: int | None
    partition_blocks: int
    views: int
    reduced_from: int | None
    approximate: bool
    events: int
    files: tuple[str, ...] = ()


@with_notes
def info(
    source: Input, *, plot: PathLike | None = None, **options: Unpack[ReadOptions]
) -> NetworkInfo | ModelInfo:
    """Describe a network or a model as lumpkit reads it. The options are those of `read`.

    ``plot`` names a ``.png``, ``.svg`` or ``.pdf`` file for a picture of the network, layer by layer, or of
    which of the model's variables drives which. It needs the extra ``plot``.

    Examples
    --------
    >>> info("models/example5.edges").edges
    4
    """
    check_plot_path(plot, draws_graphs=True)
    subject = load(source, options, [plot])
    result = _network_info(subject) if isinstance(subject, Network) else _model_info(subject)
    if plot is None:
        return result
    figure = network_figure(subject) if isinstance(subject, Network) else model_figure(subject)
    write_files({os.fspath(plot): [figure_bytes(figure, plot)]})
    return replace(result, files=(os.fspath(plot),))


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
