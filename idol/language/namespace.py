"""Giving a draft's names their variable numbers."""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import repeat

import numpy as np

from idol.arrays.integers import Ints, int32s
from idol.language.names import SINKS
from idol.support.errors import quoted
from idol.support.source import Source


class Namespace:
    """The variables in their order: those of the init section, then the others as they first appear."""

    def __init__(
        self, source: Source, parameters: Collection[str], declared: Sequence[str], lines: Ints
    ) -> None:
        self.source = source
        self.parameters = parameters
        self.variables = list(declared)
        self.index = dict(zip(declared, range(len(declared)), strict=True))
        self.aliases: dict[str, str] = {}
        self._lines = lines
        if len(self.index) < len(declared) or not self.index.keys().isdisjoint(parameters):
            self._refuse_repeat(declared, lines.tolist())

    def _refuse_repeat(self, declared: Sequence[str], lines: list[int]) -> None:
        first_lines: dict[str, int] = {}
        for name, line in zip(declared, lines, strict=True):
            self._refuse_parameter(name, line)
            if name in first_lines:
                raise self.source.error(
                    f"{quoted(name)} is already declared on line {first_lines[name]}", line
                )
            first_lines[name] = line

    def _refuse_parameter(self, name: str, line: int) -> None:
        if name in self.parameters:
            raise self.source.error(f"{quoted(name)} is both a parameter and a variable", line)

    def look_up(self, names: Sequence[str]) -> Ints:
        """The variable for each name, or -1 where there is none."""
        first = self.index.get(names[0], 0) if names else 0
        if self.variables[first : first + len(names)] == names:  # the usual order needs no search
            return np.arange(first, first + len(names), dtype=np.int32)
        return int32s(map(self.index.get, names, repeat(-1)))

    def resolve(self, names: Sequence[str], uses: Ints, line_of: Callable[[int], int]) -> Ints:
        """The variable for each name. New names become variables, in the order of their first uses."""
        numbers = self.look_up(names)
        if numbers.min(initial=0) < 0:
            unknown = np.flatnonzero((numbers < 0)[uses])
            for use in np.sort(unknown[np.unique(uses[unknown], return_index=True)[1]]).tolist():
                name = names[int(uses[use])]
                if name in self.parameters:
                    self._refuse_parameter(name, line_of(use))
                numbers[uses[use]] = self._add(self.aliases.get(name, name))
        return numbers

    def _add(self, name: str) -> int:
        if name not in self.index:
            self.index[name] = len(self.variables)
            self.variables.append(name)
        return self.index[name]

    def unify_sinks(self, names: Sequence[str]) -> Mapping[str, str]:
        """Maps sink, trash and null, in any case, to the one species that ERODE takes them for."""
        declared = sorted(filter(self.index.__contains__, SINKS), key=self.index.__getitem__)
        if len(declared) > 1:
            message = f"{quoted(declared[0])} and {quoted(declared[1])} are one species to ERODE; rename one"
            raise self.source.error(message, int(self._lines[self.index[declared[1]]]))
        sink = declared[0] if declared else "SINK"
        self.aliases = {
            name: sink
            for name in sorted(SINKS.intersection(names))
            if name != sink and name not in self.parameters
        }
        return self.aliases
