"""The user's ids and labels for nodes and layers."""

import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np


def one_line(text: str) -> str:
    """The text with one blank for each run of white space."""
    return " ".join(text.split())


def likeness(id_: str) -> str:
    """What is the same in ids that look alike."""
    return unicodedata.normalize("NFKC", id_).casefold().rstrip(".,;")


def text_of(value: object) -> str:
    """Any value as an id or a cell: nothing for None, and 0 or 1 for a truth value."""
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return str(int(value))
    return one_line(str(value))


class Names(NamedTuple):
    """The ids and labels of the nodes, or of the layers. A label is "" where there is none."""

    ids: Sequence[str]
    labels: Sequence[str]

    @staticmethod
    def of(ids: Sequence[str]) -> "Names":
        return Names(ids, [""] * len(ids))

    @staticmethod
    def numbered(count: int, first: int = 1) -> "Names":
        return Names.of(list(map(str, range(first, first + count))))

    @staticmethod
    def with_labels(ids: Sequence[str], label_of_id: Mapping[str, str]) -> "Names":
        return Names(ids, [label_of_id.get(id_, "") for id_ in ids])

    def label_of_id(self) -> dict[str, str]:
        return dict(zip(self.ids, self.labels, strict=True))

    @property
    def shown(self) -> list[str]:
        """The labels, with the id for a missing one."""
        return [label or id_ for id_, label in zip(self.ids, self.labels, strict=True)]
