"""The quotient of a network as a network of its blocks."""

from typing import NamedTuple

from idol.arrays.integers import Ints, numbered_by_appearance
from translators.networks.names import Names
from translators.networks.network import Network

BlockAttributes = dict[str, list[int] | list[str]]  # "size" and "members", each with a value for every block


class QuotientNetwork(NamedTuple):
    network: Network
    of_nodes: BlockAttributes
    of_layers: BlockAttributes


def quotient_network(network: Network, node_blocks: Ints, layer_blocks: Ints) -> QuotientNetwork:
    """The network of blocks, whose arc from I to J has the mean weight of a member of I into all of J."""
    node_blocks = numbered_by_appearance(node_blocks)
    layer_blocks = numbered_by_appearance(layer_blocks)
    adjacency = network.adjacency.averaged(node_blocks, layer_blocks)
    nodes, of_nodes = _describe_blocks(network.nodes, node_blocks)
    layers, of_layers = _describe_blocks(network.layers, layer_blocks)
    directed = network.directed or not adjacency.is_symmetric()
    return QuotientNetwork(Network(network.name, nodes, layers, adjacency, directed), of_nodes, of_layers)


def _describe_blocks(names: Names, block_numbers: Ints) -> tuple[Names, BlockAttributes]:
    """The blocks' names, which are those of their first members, and their sizes and members."""
    blocks: list[list[int]] = [[] for _ in range(int(block_numbers.max()) + 1)]
    for member, number in enumerate(block_numbers.tolist()):
        blocks[number].append(member)
    ids = [names.ids[block[0]] for block in blocks]
    labels = [names.labels[block[0]] for block in blocks]
    members = ["; ".join(names.ids[member] for member in block) for block in blocks]
    return Names(ids, labels), {"size": list(map(len, blocks)), "members": members}
