"""The kind of an edge whose input says whether it is directed."""

from translators.networks.edges import ARC, EDGE


def stated_kind(is_directed: bool) -> int:
    if is_directed:
        return ARC
    return EDGE
