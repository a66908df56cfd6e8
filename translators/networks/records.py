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

_USUAL = {"weight": ("weight", "value"), "layer": ("layer", "relation")}
_OTHER_WEIGHT = "--weight-attribute names another attribute, or none"
_UNREMARKABLE = {TARGET_LAYER, "id", "key", "label", "graphics", "total", "layer_label"}


class Records:
    def __init__(self, source: Source | None, path: str | None = None) -> None:
        self._source, self._path = source, source.path if source else path
        self.nodes: dict[str, int] = {}
        self.labels: dict[str, str] = {}
        self.layers: dict[str, str] = {}  # those that are declared, with their labels
        self._ends: list[str] = []
        self._kinds: list[int] = []
        self._lines: list[int] = []
        self._attributes: dict[str, dict[int, str]] = {}

    def add_node(self, id_: str, label: str = "", line: int | None = None) -> None:
        if not id_ or id_ in self.nodes:
            problem = f"the node {quoted(id_)} is declared twice" if id_ else "a node has no id"
            raise InputError(problem, self._path, line)
        self.nodes[id_] = len(self.nodes)
        if label and label != id_:
            self.labels[id_] = label

    def add_edge(
        self, source: str, target: str, kind: int, attributes: Mapping[str, str], line: int = 0
    ) -> None:
        if not source or not target:
            raise InputError("an edge lacks its source or its target", self._path, line)
        for name, value in attributes.items():
            if value:
                self._attributes.setdefault(name, {})[len(self._kinds)] = value
        self._ends += source, target
        self._kinds.append(kind)
        self._lines.append(line or len(self._kinds))

    def edges(self, format_name: str, options: NetworkOptions, empty_kind: int) -> Edges:
        nodes, count = self.nodes, len(self._kinds)
        if (undeclared := [id_ for id_ in dict.fromkeys(self._ends) if id_ not in nodes]) and nodes:
            note(
                f"added {counted(len(undeclared), 'node')} that only edges name: {listed(undeclared)}",
                self._path,
            )
        declared = {likeness(id_): id_ for id_ in nodes} if undeclared else {}
        if slip := next((id_ for id_ in undeclared if likeness(id_) in declared), None):
            pair = f"{quoted(slip)}, which is read as another node than {quoted(declared[likeness(slip)])}"
            warn(f"an edge names {pair}; if they are one, spell it one way", self._path)
        for id_ in undeclared if nodes else natural_order(undeclared):
            self.add_node(id_)
        weight = self._chosen("weight", options.get("weight_attribute"))
        layer = self._chosen("layer", options.get("layer_attribute"))
        if unused := sorted(self._attributes.keys() - {weight, layer, *_UNREMARKABLE}):
            hint = "--weight-attribute or --layer-attribute chooses one"
            is_signed = "sign" in map(str.lower, unused) and not options.get("unweighted")
            (warn if is_signed else note)(f"unused edge attributes: {listed(unused)}; {hint}", self._path)
        layers, starts, stops = self._layers(layer)
        ends = int32s(map(nodes.__getitem__, self._ends))
        texts, unweighted = self._column(weight, "1"), bool(options.get("unweighted"))
        weights = parse_weights(self._source, texts, int32s(self._lines), unweighted, _OTHER_WEIGHT)
        return Edges(
            format_name,
            Names(list(nodes), [self.labels.get(id_, "") for id_ in nodes]),
            layers,
            Tensor(len(nodes), len(layers.ids), ends[0::2], ends[1::2], starts, weights, stops),
            int32s(self._kinds) if count else empty_kind,
            tuple(f"{name} as {role}" for name, role in ((weight, "weight"), (layer, "layer")) if name),
            (self._path,) if self._path else (),
        )

    def _chosen(self, role: str, asked: str | None) -> str | None:
        names = {name.casefold(): name for name in self._attributes}
        if asked is None:
            return next((names[each] for each in _USUAL[role] if each in names), None)
        if asked in self._attributes or asked.casefold() in names:
            return asked if asked in self._attributes else names[asked.casefold()]
        if asked != NONE:
            have = f"they have {listed(list(self._attributes), 8)}" if names else "they have none"
            raise InputError(f"no edge has the attribute {quoted(asked)}; {have}", self._path)
        return None

    def _column(self, name: str | None, default: str) -> Column[str]:
        if name is None:
            return Column.filled(default, len(self._kinds))
        values = self._attributes[name]
        if missing := len(self._kinds) - len(values):
            note(
                f"{counted(missing, 'edge')} without {quoted(name)} got {quoted(default)} for it", self._path
            )
        return Column.of(values.get(row, default) for row in range(len(self._kinds)))

    def _layers(self, name: str | None) -> tuple[Names, Ints, Ints | None]:
        if name is None:
            is_declared = self.layers and (len(self.layers) == 1 or not self._kinds)
            names = Names(list(self.layers), list(self.layers.values())) if is_declared else Names.numbered(1)
            return names, np.zeros(len(self._kinds), np.int32), None
        starts, stops = self._column(name, NONE), self._attributes.get(TARGET_LAYER, {})
        occurring = dict.fromkeys([*starts.table, *stops.values()])
        declared = self.layers if self.layers.keys() & occurring.keys() else {}
        ids = [*declared, *natural_order([id_ for id_ in occurring if id_ not in declared])]
        places = {id_: place for place, id_ in enumerate(ids)}
        first = int32s(map(places.__getitem__, starts.table))[starts.index]
        last = first.copy()
        last[list(stops)] = [places[id_] for id_ in stops.values()]
        return Names(ids, [declared.get(id_, "") for id_ in ids]), first, last if stops else None


def chosen_network(names: list[str], asked: str | None, path: str) -> int:
    """The place of the network that is asked for by name or number, else of the first."""
    if asked is None:
        if len(names) > 1:
            note(f"read the network {quoted(names[0])} and not {listed(names[1:])}; --network chooses", path)
        return 0
    if asked in names or asked in map(str, range(1, len(names) + 1)):
        return names.index(asked) if asked in names else int(asked) - 1
    raise InputError(
        f"it has no network {quoted(asked)}; choose among {listed(names, 8)} by name or number", path
    )
