"""The public function ``read``."""

from typing import Unpack

from lumpkit.inputs.loading import Input, ReadOptions, as_public, load
from lumpkit.results.model import Model
from translators.networks.network import Network


def read(path: Input, **options: Unpack[ReadOptions]) -> Network | Model:
    """Read a network or a model; the content decides which it is, and in which format.

    The other functions take the result in place of a path, and take the same inputs and options.

    Parameters
    ----------
    path
        A file; a list of files or a folder, with a file for each layer; a scipy or numpy matrix, whose row i
        holds the arcs from node i; a NetworkX graph; a pandas data frame; a list or dict of these, one for
        each layer; a pymnet network; or a dict from sympy symbols to their derivatives. ``"-"`` is standard
        input.
    directed : bool
        By default a direction that the input states is believed, and an edge list is undirected.
    unweighted : bool
        Set every entry of the adjacency tensor to 1.
    symmetrize : {"sum", "max"}
        How the two directions combine. By default they add, unless every edge is listed both ways.
    layers : str or list
        The layers to keep, by id or label, such as ``"bus,2+3,5-8"``. ``+`` merges layers.
    columns : str, list or dict
        Roles by heading or by number from 1, as in ``"source=Seller,target=2"`` or such a dict; or each
        column's role in order, as in ``"source,target,layer"``. The roles are ``source``, ``target``,
        ``weight``, ``layer``, ``target_layer`` and ``skip``.
    format : str
        Overrides the detection: ``edges``, ``matrix``, ``two-mode``, ``adjacency-list``, ``sif``,
        ``networkx``, ``json``, ``graphml``, ``gexf``, ``gml``, ``pajek``, ``multinet``, ``muxviz``,
        ``matrix-market``, ``matlab`` or ``excel``.
    sheet : str or int
        The name or number of a workbook's sheet.
    comments : bool
        Whether a line that starts with ``#word`` is a comment, rather than an edge. By default detected.
    header : bool
        Whether the first row is a header. By default that is detected.
    layer_attribute, weight_attribute : str
        The edge attribute or column to use, or ``"none"``. By default those called layer and weight.
    named_ids : bool
        Keep only the ids that occur, where a layered edge list would have the whole range 1..max.
    nodes_file, layers_file : path
        Lists of ids and labels. By default ``X_nodes.txt`` and ``X_layers.txt`` beside the edges.
    model, network : str
        The name or number of the one to read from a file that has several. By default the first.
    encoding : str
        Of text that is not Unicode. By default Windows-1252.

    Raises
    ------
    InputError
        With the file, the line and the cause.

    Examples
    --------
    >>> read("models/example5.edges")
    <Network 'example5': 3 nodes, 2 layers>
    """
    return as_public(load(path, options))
