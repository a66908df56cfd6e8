"""BioNetGen's .net files: a generated network of species and reactions. Groups and functions are views."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np

from crn.collector import ReactionCollector
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.algebra.rewrites import REWRITES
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

_LAW = re.compile(r"(?:(?P<factor>\S+)\*)?(?P<kind>Sat|MM|Hill)\s+(?P<constants>.+)")
_GENERATED = re.compile(r"_+(?:rateLaw|\w+_local)[0-9]+")  # BioNetGen's names for the rates of rules
_TRUE_NAME_COMMENT = re.compile(rf"\s*{TRUE_NAME}(\S+)\s*")
_CONSTANTS = {"_pi": "PI", "_e": "E"}
_DEFINING_SECTIONS = ("parameters", "groups", "functions")


class _Defined(NamedTuple):
    """Where and how the file defines a name."""

    section: str
    line: int
    text: str


def read_bionetgen(source: Source) -> CoreModel:
    text = source.data.decode()
    extras = "".join(re.findall(f"\n{EXTRAS_MARK}(.*)[|]", text))
    is_ours = bool(extras) or text.startswith(OUR_HEADER)
    model = _Reader(source, read_sections(source, text), is_ours).model()
    if extras:
        return with_extras(model, extras)
    return model


def read_as_erode(source: Source, prefix: str) -> CoreModel:
    """The model under the names that ERODE's ``importBNG`` gives: the prefix and a number from 0."""
    model = read_bionetgen(source)
    count = len(read_sections(source, source.data.decode())["species"])
    species, helpers = model.variables[:count], model.variables[count:]
    taken = {*model.parameters, *helpers}
    new_names = {name: unused_name(f"{prefix}{place}", taken) for place, name in enumerate(species)}
    original_names = list(model.original_names)
    for place, name in enumerate(species):
        if not original_names[place]:
            original_names[place] = name
    return replace(renamed(model, new_names), original_names=original_names)


class _Reader:
    """Works out what each name means. In a file that ``is_ours``, names that start with _ are helpers."""

    def __init__(self, source: Source, sections: dict[str, list[Row]], is_ours: bool) -> None:
        self._source = source
        self._sections = sections
        self._is_ours = is_ours
        self._defined = _definitions(source, sections)
        self._places = _species_places(source, sections["species"])
        patterns = [pattern for _, (_, pattern, _), _ in sections["species"]]
        self._is_fixed = np.array(["$" in pattern for pattern in patterns])
        self._variables, self._original_names = self._names([each.replace("$", "") for each in patterns])
        self._taken = {*self._variables, *self._defined}
        self._time = unused_name("time", self._taken)
        self._moving = {*self._variables, self._time}
        self._parameters: dict[str, Expression] = {}
        self._meanings = Definitions(self._meaning)

    def _names(self, patterns: list[str]) -> tuple[list[str], list[str]]:
        """The species' names and original names. Unless all patterns can serve as names, all are numbered."""
        parameters = {name for _, (name, _), _ in self._sections["parameters"]}
        names = [pattern.removesuffix("()") for pattern in patterns]
        are_distinct = len(set(names) - parameters) == len(names)
        if are_distinct and all(map(is_plain_name, names)):
            return names, [""] * len(names)
        return [unused_name(f"S{number}", parameters) for number in self._places], patterns

    def model(self) -> CoreModel:
        meanings = {name: self._meanings[name] for name in self._defined}
        initial = [self._constant(value, line) for line, (_, _, value), _ in self._sections["species"]]
        table = ReactionTable(self._sections["reactions"], self._places, self._is_fixed, self._rate)

        added: dict[str, Expression] = {}  # the variables besides the species, with their initial values
        if TIME in self._meanings:
            added[self._time] = ZERO
        collector = ReactionCollector([*self._variables, *added], self._taken)
        if self._time in added:
            note(f"added the variable {self._time}, with the derivative 1, for time()", self._source.path)
            collector.add_flux(Counter(), Counter([len(self._variables)]), ONE, "")
        reactions = table.reactions(collector, adds_sink=not self._is_ours)
        added.update(collector.helpers)

        true_names = self._true_names()
        views = {}
        for name, meaning in meanings.items():
            if name not in self._parameters and (name in true_names or self._is_view(name)):
                views[true_names.get(name, name)] = meaning
        model = CoreModel(
            plain_path(self._source.path).stem,
            [*self._variables, *added],
            reactions,
            Column.of([*initial, *added.values()]),
            self._original_names + [""] * len(added),
            parameters=self._parameters,
            views=views,
            true_names={name: true for name, true in true_names.items() if name in self._parameters},
            files=(self._source.path,),
        )
        return restored(model)

    def _true_names(self) -> dict[str, str]:
        """The names that lumpkit had to change when it wrote the file, by the names that it gave."""
        if not self._is_ours:
            return {}
        comments = {}
        for section in _DEFINING_SECTIONS:
            for _, (name, *_), comment in self._sections[section]:
                comments[name] = comment
        true_names = {}
        for name, comment in comments.items():
            if match := _TRUE_NAME_COMMENT.fullmatch(comment):
                true_name = unquote(match[1])
                if true_name.isprintable():
                    true_names[name] = true_name
        return true_names

    def _is_view(self, name: str) -> bool:
        if self._is_ours:
            return not name.startswith("_")
        return self._defined[name].section == "groups" or not _GENERATED.fullmatch(name)

    def _meaning(self, name: str) -> Expression:
        if name not in self._defined:
            return self._built_in(name)
        section, line, text = self._defined[name]
        if section == "parameters":
            self._parameters[name] = self._constant(text, line)
            return Name(name)
        with located(line=line):
            if section == "functions":
                return self._formula(text)
            members = re.sub(r"\s", "", text).split(",")
            return tree.add([self._member(member) for member in members if member])

    def _built_in(self, name: str) -> Expression:
        if name == TIME:
            return Name(self._time)
        if name in _CONSTANTS:
            return REWRITES[_CONSTANTS[name]]()
        raise InputError(f"{quoted(name)} is not defined")

    def _member(self, text: str) -> Expression:
        """A term of a group, such as ``2*14``."""
        times, _, number = text.rpartition("*")
        if number not in self._places:
            raise InputError(f"there is no species {quoted(number)}")
        species = Name(self._variables[self._places[number]])
        if not times:
            return species
        return tree.multiply([self._formula(times), species])

    def _formula(self, text: str) -> Expression:
        return formula(text, self._meanings)

    def _is_constant(self, value: Expression) -> bool:
        return self._moving.isdisjoint(tree.names_in(value))

    def _constant(self, text: str, line: int) -> Expression:
        with located(line=line):
            value = self._formula(text)
            if not self._is_constant(value):
                raise InputError("this must be constant, but depends on species or on time")
        return value

    def _rate(self, text: str) -> Expression | FluxOf:
        """A rate constant, or else a function that gives the whole flux."""
        if law := _LAW.fullmatch(text):
            factor = self._formula(law["factor"] or "1")
            constants = [self._formula(each) for each in law["constants"].split()]
            return partial(self._flux_of_law, factor, law["kind"], constants)
        rate = self._formula(text)
        is_function = text in self._defined and self._defined[text].section == "functions"
        if self._is_constant(rate) and not is_function:
            return rate
        return lambda reactants: flux_of_rate(rate, self._species(reactants))

    def _flux_of_law(
        self, factor: Expression, kind: str, constants: Sequence[Expression], reactants: Sequence[int]
    ) -> Expression:
        return tree.multiply([factor, flux_of_law(kind, constants, self._species(reactants))])

    def _species(self, places: Sequence[int]) -> list[Name]:
        return [Name(self._variables[place]) for place in places]


def _species_places(source: Source, rows: Sequence[Row]) -> dict[str, int]:
    """Each species' place, by its number in the file. One without a number is counted from 1."""
    places = {}
    for place, (_, (number, _, _), _) in enumerate(rows):
        places[str(int(number or place + 1))] = place
    if len(places) < len(rows):
        first_line, _, _ = rows[0]
        raise source.error("two species have the same number", first_line)
    return places


def _definitions(source: Source, sections: dict[str, list[Row]]) -> dict[str, _Defined]:
    """The parameters, groups and functions. A function with arguments serves only rules, and is left out."""
    defined: dict[str, _Defined] = {}
    for section in _DEFINING_SECTIONS:
        for line, (name, *arguments, text), _ in sections[section]:
            if "".join(arguments).strip():
                continue
            if name in defined:
                if not _is_exported_rate(name, sections):
                    message = f"{quoted(name)} is already defined on line {defined[name].line}"
                    raise source.error(message, line)
                message = "of two parameters like 'rateLaw1', the later is the rate: ERODE's export adds it"
                note(message, source.path)
            defined[name] = _Defined(section, line, text)
    return defined


def _is_exported_rate(name: str, sections: dict[str, list[Row]]) -> bool:
    """Whether ERODE's export gave the name to a reaction's rate, and no formula uses an earlier one."""
    match = re.fullmatch("rateLaw([0-9]{1,9})", name)
    if not match:
        return False
    number = match[1]
    if not 0 < int(number) <= len(sections["reactions"]):
        return False
    _, _, comment = sections["reactions"][int(number) - 1]
    formulas = " ".join(value for _, (_, value), _ in sections["parameters"])
    return comment.strip() == f"Reaction{number}" and name not in re.findall(NAME, formulas)
