"""Giving a draft's names their variable numbers."""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import repeat

import numpy as np

from idol.arrays.integers import Bools, Ints, int32s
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
        self.aliases: dict[str, str] = {}  # the sink's name, for each other spelling of it
        self._lines = lines
        has_repeats = len(self.index) < len(declared)
        if has_repeats or not self.index.keys().isdisjoint(parameters):
            self._refuse_repeat(declared, lines.tolist())

    def _refuse_repeat(self, declared: Sequence[str], lines: list[int]) -> None:
        first_lines: dict[str, int] = {}
        for name, line in zip(declared, lines, strict=True):
            self._refuse_parameter(name, line)
            if name in first_lines:
                message = f"{quoted(name)} is already declared on line {first_lines[name]}"
                raise self.source.error(message, line)
            first_lines[name] = line

    def _refuse_parameter(self, name: str, line: int) -> None:
        if name in self.parameters:
            raise self.source.error(f"{quoted(name)} is both a parameter and a variable", line)

    def look_up(self, names: Sequence[str]) -> Ints:
        """The variable for each name, or -1 where there is none."""
        first = 0
        if names:
            first = self.index.get(names[0], 0)
        stop = first + len(names)
        if self.variables[first:stop] == names:  # the usual order needs no search
            return np.arange(first, stop, dtype=np.int32)
        return int32s(map(self.index.get, names, repeat(-1)))

    def resolve(self, names: Sequence[str], uses: Ints, line_of: Callable[[int], int]) -> Ints:
        """The variable for each name. New names become variables, in the order of their first uses.

        Each of ``uses`` is a place in ``names``, and ``line_of(k)`` is the line of the k-th use.
        """
        variables = self.look_up(names)
        if variables.min(initial=0) >= 0:
            return variables
        for use in _first_uses(uses, variables < 0).tolist():
            place = int(uses[use])
            name = names[place]
            if name in self.parameters:  # tested here, so that the line is found only for an error
                self._refuse_parameter(name, line_of(use))
            variables[place] = self._add(self.aliases.get(name, name))
        return variables

    def _add(self, name: str) -> int:
        if name not in self.index:
            self.index[name] = len(self.variables)
            self.variables.append(name)
        return self.index[name]

    def unify_sinks(self, names: Sequence[str]) -> Mapping[str, str]:
        """Maps sink, trash and null, in any case, to the one species that ERODE takes them for."""
        declared = [name for name in SINKS if name in self.index]
        declared.sort(key=lambda name: self.index[name])
        if len(declared) > 1:
            first, second = declared[:2]
            message = f"{quoted(first)} and {quoted(second)} are one species to ERODE; rename one"
            raise self.source.error(message, int(self._lines[self.index[second]]))
        sink = declared[0] if declared else "SINK"
        spellings = sorted(SINKS.intersection(names))
        self.aliases = {name: sink for name in spellings if name != sink and name not in self.parameters}
        return self.aliases


def _first_uses(uses: Ints, is_new_name: Bools) -> Ints:
    """Where each new name is first used, in ascending order."""
    new_uses = np.flatnonzero(is_new_name[uses])
    _, firsts = np.unique(uses[new_uses], return_index=True)
    return np.sort(new_uses[firsts])
