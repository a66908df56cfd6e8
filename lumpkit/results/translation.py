"""What ``translate`` returns."""

from dataclasses import dataclass, field
from functools import cached_property

from idol.model import CoreModel
from lumpkit.inputs.loading import as_model
from lumpkit.results.model import Model
from lumpkit.results.result import Result
from translators.networks.network import Network


@dataclass(frozen=True, kw_only=True)
class Translation(Result):
    """A translated model and its sizes. ``terms`` counts the terms of polynomial ODEs.

    If a network was written, ``form`` is "network", ``variables`` counts its nodes, and ``edges`` is set.
    """

    form: str
    variables: int
    terms: int | None
    reactions: int | None
    edges: int | None = None
    files: tuple[str, ...]
    _subject: Network | CoreModel = field(repr=False, compare=False)

    @cached_property
    def model(self) -> Model:
        """The model; if a network was written, its usual translation."""
        return Model(as_model(self._subject, None, {}))
