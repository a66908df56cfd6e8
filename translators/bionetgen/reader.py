"""BioNetGen's .net files: a generated network of species and reactions. Groups and functions are views."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from urllib.parse import unquote

import numpy as np

from crn.collector import ReactionCollector
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.arrays.column import Column
from idol.language.names import is_plain_name, unused_name
from idol.language.renaming import renamed
from idol.language.true_names import restored
from idol.model import CoreModel
from idol.support.errors import InputError, located, quoted
from idol.support.numbers import ONE, ZERO
from idol.support.reporting import note
from idol.support.source import Source, plain_path
from translators.bionetgen.formulas import TIME, formula
from translators.bionetgen.laws import flux_of_law, flux_of_rate
from translators.bionetgen.reaction_table import FluxOf, ReactionTable
from translators.bionetgen.sections import NAME, Row, read_sections
from translators.exchange.extras import with_extras
from translators.exchange.inlining import Definitions

OUR_HEADER = "# Written by lumpkit"
EXTRAS_MARK = "#@lumpkit "
TRUE_NAME = "true name: "

_LAW = re.compile(r"(?:(\S+)\*)?(Sat|MM|Hill)\s+(.+)")
_GENERATED = re.compile(r"_+(?:rateLaw|\w+_local)[0-9]+")  # BioNetGen's names for the rates of rules


def read_bionetgen(source: Source) -> CoreModel:
    text = source.data.decode()
    extras = "".join(re.findall(f"\n{EXTRAS_MARK}(.*)[|]", text))
    model = _Reader(source, read_sections(source, text), bool(extras) or text.startswith(OUR_HEADER)).model()
    return with_extras(model, extras) if extras else model


def read_as_erode(source: Source, prefix: str) -> CoreModel:
    """The model under the names that ERODE's ``importBNG`` gives: the prefix and a number from 0."""
    model, count = read_bionetgen(source), len(read_sections(source, source.data.decode())["species"])
    taken = {*model.parameters, *model.variables[count:]}
    names = {name: unused_name(f"{prefix}{at}", taken) for at, name in enumerate(model.variables[:count])}
    pairs = zip(model.variables, model.original_names, strict=True)
    original_names = [original or name * (name in names) for name, original in pairs]
    return replace(renamed(model, names), original_names=original_names)


class _Reader:
    """Works out what each name means. In a file that ``is_ours``, names that start with _ are helpers."""

    def __init__(self, source: Source, sections: dict[str, list[Row]], is_ours: bool) -> None:
        self._source, self._sections, self._is_ours = source, sections, is_ours
        self._defined = _definitions(source, sections)
        species = [fields for _, fields, _ in sections["species"]]
        self._places = {str(int(index or place + 1)): place for place, (index, _, _) in enumerate(species)}
        if len(self._places) < len(species):
            raise source.error("two species have the same number", sections["species"][0][0])
        self._is_fixed = np.array(["$" in pattern for _, pattern, _ in species])
        self._patterns = [pattern.replace("$", "") for _, pattern, _ in species]
        self._variables = [pattern.removesuffix("()") for pattern in self._patterns]
        constants = {fields[0] for _, fields, _ in sections["parameters"]}
        if all(map(is_plain_name, self._variables)) and len({*self._variables} - constants) == len(species):
            self._patterns = [""] * len(species)
        else:
            self._variables = [unused_name(f"S{index}", constants) for index in self._places]
        self._taken = {*self._variables, *self._defined}
        self._time = unused_name("time", self._taken)
        self._parameters: dict[str, Expression] = {}
        self._meanings, self._moving = Definitions(self._meaning), {*self._variables, self._time}

    def model(self) -> CoreModel:
        meanings = {name: self._meanings[name] for name in self._defined}
        initial = [self._constant(fields[2], line) for line, fields, _ in self._sections["species"]]
        table = ReactionTable(self._sections["reactions"], self._places, self._is_fixed, self._rate)
        clock = [self._time] * (TIME in self._meanings)
        collector = ReactionCollector(self._variables + clock, self._taken)
        if clock:
            note(f"added the variable {self._time}, with the derivative 1, for time()", self._source.path)
            collector.add_flux(Counter(), Counter([len(self._variables)]), ONE, "")
        reactions = table.reactions(collector, adds_sink=not self._is_ours)
        true_names = self._true_names()
        model = CoreModel(
            plain_path(self._source.path).stem,
            [*self._variables, *clock, *collector.helpers],
            reactions,
            Column.of([*initial, *[ZERO] * len(clock), *collector.helpers.values()]),
            [*self._patterns, *[""] * (len(clock) + len(collector.helpers))],
            parameters=self._parameters,
            true_names={name: true for name, true in true_names.items() if name in self._parameters},
            files=(self._source.path,),
        )
        shown = [
            name
            for name in meanings
            if name not in self._parameters and (name in true_names or self._is_view(name))
        ]
        return restored(replace(model, views={true_names.get(name, name): meanings[name] for name in shown}))

    def _true_names(self) -> dict[str, str]:
        rows = (row for kind in ("parameters", "groups", "functions") for row in self._sections[kind])
        comments = {
            fields[0]: re.fullmatch(rf"\s*{TRUE_NAME}(\S+)\s*", comment) for _, fields, comment in rows
        }
        names = {name: unquote(match[1]) for name, match in comments.items() if match and self._is_ours}
        return {name: true for name, true in names.items() if true.isprintable()}

    def _is_view(self, name: str) -> bool:
        if self._is_ours:
            return not name.startswith("_")
        return self._defined[name][0] == "groups" or not _GENERATED.fullmatch(name)

    def _meaning(self, name: str) -> Expression:
        if name not in self._defined:
            constants = {
                TIME: Name(self._time),
                "_pi": tree.call("acos", [-ONE]),
                "_e": tree.call("exp", [ONE]),
            }
            if name not in constants:
                raise InputError(f"{quoted(name)} is not defined")
            return constants[name]
        kind, line, text = self._defined[name]
        if kind == "parameters":
            self._parameters[name] = self._constant(text, line)
            return Name(name)
        with located(line=line):
            if kind == "functions":
                return self._formula(text)
            return tree.add([self._member(each) for each in re.sub(r"\s", "", text).split(",") if each])

    def _member(self, text: str) -> Expression:
        """A term of a group, such as ``2*14``."""
        times, _, index = text.rpartition("*")
        if index not in self._places:
            raise InputError(f"there is no species {quoted(index)}")
        species = Name(self._variables[self._places[index]])
        return tree.multiply([self._formula(times), species]) if times else species

    def _formula(self, text: str) -> Expression:
        return formula(text, self._meanings)

    def _is_constant(self, value: Expression) -> bool:
        return self._moving.isdisjoint(tree.names_in(value))

    def _constant(self, text: str, line: int) -> Expression:
        with located(line=line):
            if not self._is_constant(value := self._formula(text)):
                raise InputError("this must be constant, but depends on species or on time")
        return value

    def _rate(self, text: str) -> Expression | FluxOf:
        """A rate constant, or else a function that gives the whole flux."""

        def species(places: Sequence[int]) -> list[Name]:
            return [Name(self._variables[place]) for place in places]

        if law := _LAW.fullmatch(text):
            factor, *constants = map(self._formula, [law[1] or "1", *law[3].split()])
            return lambda places: tree.multiply([factor, flux_of_law(law[2], constants, species(places))])
        rate = self._formula(text)
        if self._is_constant(rate) and self._defined.get(text, ("",))[0] != "functions":
            return rate
        return lambda places: flux_of_rate(rate, species(places))


def _definitions(source: Source, sections: dict[str, list[Row]]) -> dict[str, tuple[str, int, str]]:
    """Each name's section, line and text. A function with arguments serves only rules, and is left out."""
    defined: dict[str, tuple[str, int, str]] = {}
    for kind in ("parameters", "groups", "functions"):
        for line, (name, *arguments, text), _ in sections[kind]:
            if "".join(arguments).strip():
                continue
            if name in defined and not _is_exported_rate(name, sections):
                raise source.error(f"{quoted(name)} is already defined on line {defined[name][1]}", line)
            if name in defined:
                note(
                    "of two parameters like 'rateLaw1', the later is the rate: ERODE's export adds it",
                    source.path,
                )
            defined[name] = kind, line, text
    return defined


def _is_exported_rate(name: str, sections: dict[str, list[Row]]) -> bool:
    """Whether ERODE's export gave the name to a reaction's rate, and no formula uses an earlier one."""
    match, reactions = re.fullmatch("rateLaw([0-9]{1,9})", name), sections["reactions"]
    if not match or not 0 < int(match[1]) <= len(reactions):
        return False
    formulas = " ".join(fields[1] for _, fields, _ in sections["parameters"])
    return reactions[int(match[1]) - 1][2].strip() == f"Reaction{match[1]}" and name not in re.findall(
        NAME, formulas
    )
