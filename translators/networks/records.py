"""Collecting nodes and edges that come one at a time, with named attributes."""

from collections.abc import Mapping

import numpy as np

from idol.arrays.column import Column
from idol.arrays.integers import Ints, int32s
from idol.support.errors import InputError, counted, listed, quoted
from idol.support.reporting import note, warn
from idol.support.source import Source
from translators.networks.edges import Edges
from translators.networks.names import Names, likeness
from translators.networks.options import NONE, TARGET_LAYER, NetworkOptions
from translators.networks.tables.numbering import natural_order
from translators.networks.tables.weights import parse_weights
from translators.networks.tensor import Tensor

_USUAL_ATTRIBUTES = {"weight": ("weight", "value"), "layer": ("layer", "relation")}
_OTHER_WEIGHT = "--weight-attribute names another attribute, or none"
_UNREMARKABLE = {TARGET_LAYER, "id", "key", "label", "graphics", "total", "layer_label"}  # even if unused
_MOST_NAMES_SHOWN = 8


class Records:
    """The nodes and edges that a reader has found so far. ``path`` names a file that has no ``source``."""

    def __init__(self, source: Source | None, path: str | None = None) -> None:
        self._source = source
        self._path = path
        if source:
            self._path = source.path
        self.nodes: dict[str, int] = {}  # the place of each id
        self.labels: dict[str, str] = {}
        self.layers: dict[str, str] = {}  # those that are declared, with their labels
        self._ends: list[str] = []  # the source and the target of each edge in turn
        self._kinds: list[int] = []
        self._lines: list[int] = []  # or the edge's number, where there are no lines
        self._attributes: dict[str, dict[int, str]] = {}  # by name and by edge

    def add_node(self, id_: str, label: str = "", line: int | None = None) -> None:
        if not id_:
            raise InputError("a node has no id", self._path, line)
        if id_ in self.nodes:
            raise InputError(f"the node {quoted(id_)} is declared twice", self._path, line)
        self.nodes[id_] = len(self.nodes)
        if label and label != id_:
            self.labels[id_] = label

    def add_edge(
        self, source: str, target: str, kind: int, attributes: Mapping[str, str], line: int = 0
    ) -> None:
        if not source or not target:
            raise InputError("an edge lacks its source or its target", self._path, line)
        edge = len(self._kinds)
        for name, value in attributes.items():
            if value:
                self._attributes.setdefault(name, {})[edge] = value
        self._ends += source, target
        self._kinds.append(kind)
        self._lines.append(line or edge + 1)

    def edges(self, format_name: str, options: NetworkOptions, empty_kind: int) -> Edges:
        """All that was collected. ``empty_kind`` is the direction of a network without edges."""
        self._add_undeclared_nodes()
        weight_attribute = self._chosen_attribute("weight", options.get("weight_attribute"))
        layer_attribute = self._chosen_attribute("layer", options.get("layer_attribute"))
        unweighted = bool(options.get("unweighted"))
        self._report_unused({weight_attribute, layer_attribute}, unweighted)

        nodes = Names.with_labels(list(self.nodes), self.labels)
        layers, source_layers, target_layers = self._number_layers(layer_attribute)
        ends = int32s(map(self.nodes.__getitem__, self._ends))
        texts = self._column(weight_attribute, "1")
        weights = parse_weights(self._source, texts, int32s(self._lines), unweighted, _OTHER_WEIGHT)
        rows = Tensor(
            node_count=len(nodes.ids),
            layer_count=len(layers.ids),
            sources=ends[0::2],
            targets=ends[1::2],
            layers=source_layers,
            weights=weights,
            target_layers=target_layers,
        )

        kinds: Ints | int = empty_kind
        if self._kinds:
            kinds = int32s(self._kinds)
        columns = []
        if weight_attribute:
            columns.append(f"{weight_attribute} as weight")
        if layer_attribute:
            columns.append(f"{layer_attribute} as layer")
        files = []
        if self._path:
            files.append(self._path)
        return Edges(format_name, nodes, layers, rows, kinds, tuple(columns), tuple(files))

    def _add_undeclared_nodes(self) -> None:
        undeclared = [id_ for id_ in dict.fromkeys(self._ends) if id_ not in self.nodes]
        if not self.nodes:
            undeclared = natural_order(undeclared)
        elif undeclared:
            added = counted(len(undeclared), "node")
            note(f"added {added} that only edges name: {listed(undeclared)}", self._path)
            self._warn_of_lookalike(undeclared)
        for id_ in undeclared:
            self.add_node(id_)

    def _warn_of_lookalike(self, undeclared: list[str]) -> None:
        declared = {likeness(id_): id_ for id_ in self.nodes}
        for id_ in undeclared:
            if lookalike := declared.get(likeness(id_)):
                problem = (
                    f"an edge names {quoted(id_)}, which is read as another node than {quoted(lookalike)}"
                )
                warn(f"{problem}; if they are one, spell it one way", self._path)
                return

    def _chosen_attribute(self, role: str, asked: str | None) -> str | None:
        """The attribute that the user asks for, or else one with a usual name for the role; in any case."""
        spellings = {name.casefold(): name for name in self._attributes}
        if asked is None:
            for name in _USUAL_ATTRIBUTES[role]:
                if name in spellings:
                    return spellings[name]
            return None
        if asked in self._attributes:
            return asked
        if asked.casefold() in spellings:
            return spellings[asked.casefold()]
        if asked == NONE:
            return None
        present = listed(list(self._attributes), _MOST_NAMES_SHOWN) or "none"
        raise InputError(f"no edge has the attribute {quoted(asked)}; they have {present}", self._path)

    def _report_unused(self, used: set[str | None], unweighted: bool) -> None:
        """Notes the attributes that play no part. Signs would change the result, so they get a warning."""
        unused = sorted(self._attributes.keys() - used - _UNREMARKABLE)
        if not unused:
            return
        text = (
            f"unused edge attributes: {listed(unused)}; --weight-attribute or --layer-attribute chooses one"
        )
        if "sign" in map(str.lower, unused) and not unweighted:
            warn(text, self._path)
        else:
            note(text, self._path)

    def _column(self, attribute: str | None, default: str) -> Column[str]:
        """Each edge's value of the attribute."""
        edge_count = len(self._kinds)
        if attribute is None:
            return Column.filled(default, edge_count)
        values = self._attributes[attribute]
        if len(values) < edge_count:
            edges = counted(edge_count - len(values), "edge")
            note(f"{edges} without {quoted(attribute)} got {quoted(default)} for it", self._path)
        return Column.of(values.get(edge, default) for edge in range(edge_count))

    def _number_layers(self, attribute: str | None) -> tuple[Names, Ints, Ints | None]:
        """The layers, where each edge starts among them, and where it ends if some edge says so."""
        if attribute is None:
            return self._layers_without_attribute(), np.zeros(len(self._kinds), np.int32), None
        source_ids = self._column(attribute, NONE)
        target_ids = self._attributes.get(TARGET_LAYER, {})
        occurring = dict.fromkeys([*source_ids.table, *target_ids.values()])
        declared = self.layers
        if declared.keys().isdisjoint(occurring):
            declared = {}  # the attribute stands for something else than the declared layers
        undeclared = [id_ for id_ in occurring if id_ not in declared]
        ids = [*declared, *natural_order(undeclared)]
        layers = Names.with_labels(ids, declared)

        places = {id_: place for place, id_ in enumerate(ids)}
        source_layers = int32s(places[id_] for id_ in source_ids.table)[source_ids.index]
        if not target_ids:
            return layers, source_layers, None
        target_layers = source_layers.copy()
        target_layers[list(target_ids)] = [places[id_] for id_ in target_ids.values()]
        return layers, source_layers, target_layers

    def _layers_without_attribute(self) -> Names:
        """The declared layers, unless there are edges and it is open in which of several they lie."""
        if self.layers and (len(self.layers) == 1 or not self._kinds):
            return Names(list(self.layers), list(self.layers.values()))
        return Names.numbered(1)


def chosen_network(names: list[str], asked: str | None, path: str) -> int:
    """The place of the network that is asked for by name or number, else of the first."""
    if asked is None:
        if len(names) > 1:
            note(f"read the network {quoted(names[0])} and not {listed(names[1:])}; --network chooses", path)
        return 0
    if asked in names:
        return names.index(asked)
    numbers = Names.numbered(len(names)).ids
    if asked in numbers:
        return numbers.index(asked)
    choices = listed(names, _MOST_NAMES_SHOWN)
    raise InputError(f"it has no network {quoted(asked)}; choose among {choices} by name or number", path)
