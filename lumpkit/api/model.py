"""``lumpkit.Model``: the public face of ``idol.model.Model``."""

from dataclasses import dataclass

import idol.model


@dataclass(frozen=True, repr=False)
class Model:
    """An ODE or reaction model."""

    _inner: idol.model.Model

    def __repr__(self) -> str:
        return repr(self._inner)

    @property
    def name(self) -> str:
        """The name that its file gives it, or else the name of that file."""
        return self._inner.name

    @property
    def variables(self) -> list[str]:
        """The names of the variables, in the order in which they are declared."""
        return list(self._inner.variables)

    @property
    def form(self) -> idol.model.Form:
        """Whether it is written as "odes" or as "reactions"."""
        return self._inner.form

    @property
    def notes(self) -> tuple[str, ...]:
        """The choices that were made for the user while it was read."""
        return self._inner.notes

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the notes which say that it may not be what the user meant."""
        return self._inner.warnings
