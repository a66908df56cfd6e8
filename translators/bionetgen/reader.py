"""BioNetGen's .net files: a generated network of species and reactions. Groups and functions are views."""

import re
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from crn.collector import ReactionCollector, Side
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.arrays.column import Column
from idol.language.names import unused_name
from idol.model import Model
from idol.support.errors import InputError, located, quoted
from idol.support.numbers import ONE, ZERO
from idol.support.reporting import note
from idol.support.source import Source, plain_path
from translators.bionetgen.formulas import TIME, formula
from translators.exchange.extras import with_extras
from translators.exchange.inlining import Definitions

EXTRAS_MARK = "#@lumpkit "
_READ = ("parameters", "species", "reactions", "groups", "functions")
_DESCRIBING = ("molecule types", "observables", "reaction rules", "compartments", "energy patterns")
_NAME = r"[A-Za-z_][A-Za-z0-9_]*"
_SHAPES = {
    "parameters": (rf"(?:[0-9]+\s+)?({_NAME})(?:\s*=\s*|\s+)(.+)", "a name and its value"),
    "functions": (
        rf"(?:[0-9]+\s+)?({_NAME})(?:\(\s*\))?(?:\s*=\s*|\s+)(.+)",
        "a function without arguments, and its formula",
    ),
    "species": (r"([0-9]{1,9})\s+(\S+)\s+(.+)", "a number, a species and its initial value"),
    "reactions": (r"[0-9]+\s+([0-9,]+)\s+([0-9,]+)\s+(.+)", "a number, reactants, products and a rate"),
    "groups": (rf"[0-9]+\s+({_NAME})\s*(.*)", "a number, a name and its species"),
}
_LAW = re.compile(r"(?:(\S+)\*)?(Sat|MM|Hill)\s+(.+)")

_Row = tuple[int, tuple[str, ...], str]  # its line, its fields and its comment


def read_bionetgen(source: Source) -> Model:
    text = source.data.decode()
    model = _Reader(source, _sections(source, text)).model()
    extras = "".join(re.findall(f"(?m)^{EXTRAS_MARK}(.*)[|]", text))
    return with_extras(model, extras) if extras else model


def _sections(source: Source, text: str) -> dict[str, list[_Row]]:
    sections: dict[str, list[_Row]] = {}
    kind, start, shapes = None, 0, {name: re.compile(shape) for name, (shape, _) in _SHAPES.items()}
    for number, line in enumerate(text.split("\n"), 1):
        code, _, comment = line.partition("#")
        if not (code := code.strip()):
            continue
        if code.startswith(("begin", "end")) and (mark := re.fullmatch(r"(begin|end)\s+([a-z_ \t]+)", code)):
            name = " ".join(mark[2].replace("_", " ").split()).removeprefix("seed ")
            if name not in _READ + _DESCRIBING or (mark[1], kind) not in (("begin", None), ("end", name)):
                raise source.error(f"{quoted(code)} has no place here in a .net file", number)
            kind, start = name if mark[1] == "begin" else None, number
            sections.setdefault(name, [])
        elif kind in shapes:
            if not (row := shapes[kind].fullmatch(code)):
                raise source.error(f"expected {_SHAPES[kind][1]}", number)
            sections[kind].append((number, row.groups(), comment.strip()))
        elif kind is None and not code.startswith("substanceUnits"):
            raise source.error("expected the start of a section, as in 'begin species'", number)
    if kind:
        raise source.error(f"the section is never closed by 'end {kind}'", start)
    if "reactions" not in sections or not sections.get("species"):
        raise InputError(
            "it lacks species or reactions; if these are rules, run BioNetGen's generate_network", line=1
        )
    return {key: [] for key in _READ} | sections


class _Reader:
    def __init__(self, source: Source, sections: dict[str, list[_Row]]) -> None:
        self._source, self._sections = source, sections
        self._defined: dict[str, tuple[str, int, str]] = {}
        for kind in ("parameters", "groups", "functions"):
            for line, (name, text), _ in sections[kind]:
                if self._defined.setdefault(name, (kind, line, text))[1] != line:
                    raise source.error(
                        f"{quoted(name)} is already defined on line {self._defined[name][1]}", line
                    )
        species = [fields for _, fields, _ in sections["species"]]
        self._places = {str(int(index)): place for place, (index, _, _) in enumerate(species)}
        if len(self._places) < len(species):
            raise source.error("two species have the same number", sections["species"][0][0])
        self._fixed = {place for place, (_, pattern, _) in enumerate(species) if "$" in pattern}
        self._patterns = [pattern.replace("$", "") for _, pattern, _ in species]
        plain = [pattern.removesuffix("()") for pattern in self._patterns]
        constants = {fields[0] for _, fields, _ in sections["parameters"]}
        self._is_plain = all(re.fullmatch(_NAME, name) for name in plain) and len(
            {*plain} - constants
        ) == len(plain)
        self._variables = (
            plain if self._is_plain else [unused_name(f"S{index}", constants) for index in self._places]
        )
        self._taken = {*self._variables, *self._defined}
        self._time = unused_name("time", self._taken)
        self._parameters: dict[str, Expression] = {}
        self._meanings, self._moving = Definitions(self._meaning), {*self._variables, self._time}

    def model(self) -> Model:
        meanings = {name: self._meanings[name] for name in self._defined}
        initial = [self._constant(fields[2], line) for line, fields, _ in self._sections["species"]]
        reactions = list(self._reactions())
        variables = self._variables + [self._time] * (TIME in self._meanings)
        collector = ReactionCollector(variables, self._taken)
        for line, reactants, products, rate, is_flux, label in reactions:
            with located(line=line):
                (collector.add_flux if is_flux else collector.add_mass_action)(
                    reactants, products, rate, label
                )
        if TIME in self._meanings:
            note(f"added the variable {self._time}, with the derivative 1, for time()", self._source.path)
            collector.add_flux(Counter(), Counter([len(variables) - 1]), ONE, "")
        more = len(variables) + len(collector.helpers) - len(initial)
        return Model(
            plain_path(self._source.path).stem,
            [*variables, *collector.helpers],
            collector.reactions(),
            Column.of([*initial, *[ZERO] * (TIME in self._meanings), *collector.helpers.values()]),
            [*(pattern * (not self._is_plain) for pattern in self._patterns), *[""] * more],
            parameters=self._parameters,
            views={
                name: each
                for name, each in meanings.items()
                if name not in self._parameters and not name.startswith("_")
            },
            files=(self._source.path,),
        )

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
            members = (each.rpartition("*") for each in text.replace(" ", "").split(",") if each)
            return tree.add(
                [
                    tree.multiply([self._formula(times or "1"), self._species(index)])
                    for times, _, index in members
                ]
            )

    def _formula(self, text: str) -> Expression:
        return formula(text, self._meanings.__getitem__)

    def _is_constant(self, value: Expression) -> bool:
        return self._moving.isdisjoint(tree.names_in(value))

    def _constant(self, text: str, line: int) -> Expression:
        with located(line=line):
            if not self._is_constant(value := self._formula(text)):
                raise InputError("this must be constant, but depends on species or on time")
        return value

    def _place(self, index: str) -> int:
        if index not in self._places:
            raise InputError(f"there is no species {quoted(index)}")
        return self._places[index]

    def _species(self, index: str) -> Name:
        return Name(self._variables[self._place(index)])

    def _reactions(self) -> Iterator[tuple[int, Side, Side, Expression, bool, str]]:
        rates: dict[str, tuple[Expression, bool]] = {}
        for line, (before, after, text), comment in self._sections["reactions"]:
            with located(line=line):
                taken, given = (
                    [self._place(each) for each in side.split(",") if each != "0"] for side in (before, after)
                )
                if text not in rates and not _LAW.fullmatch(text):
                    is_function = self._defined.get(text, ("",))[0] == "functions"
                    rates[text] = (rate := self._formula(text)), is_function or not self._is_constant(rate)
                rate, is_flux = rates.get(text) or (ONE, True)
                if is_flux:
                    species = [Name(self._variables[each]) for each in taken]
                    rate = tree.multiply([rate, *species]) if text in rates else self._law(text, species)
            products = Counter(each for each in given if each not in self._fixed) + Counter(
                filter(self._fixed.__contains__, taken)
            )
            yield (
                line,
                Counter(taken),
                products,
                rate,
                is_flux,
                " ".join(re.findall(_NAME, comment.partition(" unit")[0])),
            )

    def _law(self, text: str, species: list[Name]) -> Expression:
        """The three laws that BioNetGen builds in. They saturate in the first reactants."""
        match = _LAW.fullmatch(text)
        assert match is not None
        kind, (factor, rate, *constants) = match[2], map(self._formula, [match[1] or "1", *match[3].split()])
        if kind == "Sat" and 1 <= len(constants) <= len(species):
            below = [tree.invert(tree.add(pair)) for pair in zip(constants, species, strict=False)]
            return tree.multiply([factor, rate, *species, *below])
        if kind == "Hill" and len(constants) == 2 and species:
            top, half = (tree.power(each, constants[1]) for each in (species[0], constants[0]))
            return tree.multiply([factor, rate, top, *species[1:], tree.invert(tree.add([half, top]))])
        if kind == "MM" and len(constants) == 1 and len(species) == 2:
            (substrate, enzyme), half = species, constants[0]
            excess = tree.add([substrate, tree.negate(half), tree.negate(enzyme)])
            root = tree.call(
                "sqrt",
                [tree.add([tree.power(excess, Fraction(2)), tree.multiply([Fraction(4), half, substrate])])],
            )
            free = tree.multiply([ONE / 2, tree.add([excess, root])])
            return tree.multiply([factor, rate, enzyme, free, tree.invert(tree.add([half, free]))])
        raise InputError(f"the law {kind} does not fit its constants and reactants")
