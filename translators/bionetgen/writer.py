"""Reactions as a BioNetGen .net file."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise
from urllib.parse import quote

import numpy as np

from crn.collector import Side
from crn.reactions import Flux, Rate, Reactions
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.algebra.like_terms import split_term
from idol.arrays.integers import offsets_of
from idol.arrays.multisets import Multisets
from idol.language.names import claimed_name, is_plain_name, safe_name
from idol.language.plain_functions import in_erode_functions
from idol.model import CoreModel
from idol.support.errors import InputError, listed
from idol.support.numbers import ZERO, is_number
from idol.support.reporting import note
from translators.bionetgen.directions import Directions
from translators.bionetgen.reader import EXTRAS_MARK, OUR_HEADER, TRUE_NAME
from translators.bionetgen.spelling import BEYOND_ERODE, RESERVED, formula_text
from translators.exchange.extras import extras_text
from translators.exchange.views import plain_views

_MOST_MOLECULES = 1000  # the format lists each one
_COMMENT_WIDTH = 100


def bionetgen_text(model: CoreModel) -> str:
    if model.symbols:
        raise InputError(
            f"BioNetGen needs a value for every parameter, and has none for {listed(model.symbols)}"
        )
    model = in_erode_functions(model, kept=BEYOND_ERODE)
    lines = [_header(model)]
    for kind, rows in _Writer(model).sections().items():
        if rows or kind != "functions":
            lines.append(f"begin {kind}")
            lines += (f"    {number} {row}" for number, row in enumerate(rows, 1))
            lines.append(f"end {kind}")
    extras = extras_text(model)
    for start in range(0, len(extras), _COMMENT_WIDTH):
        lines.append(f"{EXTRAS_MARK}{extras[start : start + _COMMENT_WIDTH]}|")
    return "\n".join([*lines, ""])


def _header(model: CoreModel) -> str:
    if model.listing and model.listing.epsilon:
        return f"{OUR_HEADER}: an APPROXIMATE quotient, epsilon = {model.listing.epsilon}"
    return OUR_HEADER


class _Writer:
    """Collects a file's sections. Formulas see species through groups, and each rate is a name."""

    def __init__(self, model: CoreModel) -> None:
        self._model = model
        self._taken = {*model.parameters, *RESERVED}
        self._directions = Directions(model)
        self._constants: dict[Expression, str] = {}
        self._groups: list[str] = []
        self._functions: list[str] = []
        self._parameters: list[str] = []
        self._names: dict[str, Name] = {}  # what formulas call each parameter and species
        for name in model.parameters:
            self._names[name] = Name(name)
            if name in RESERVED:
                self._names[name] = Name(claimed_name(name, self._taken))
        for name, value in model.parameters.items():
            self._add_parameter(name, value)

    def _add_parameter(self, name: str, value: Expression) -> None:
        written = self._names[name].text
        true_name = self._model.true_names.get(name, name)
        row = f"{written} {self._formula(value)}"
        if true_name != written:
            row += _true_name_comment(true_name)
        self._parameters.append(row)

    def sections(self) -> dict[str, list[str]]:
        model = self._model
        assert isinstance(model.dynamics, Reactions)
        views = plain_views(model)
        # All are named before any helper is, so that they can keep their names.
        view_names = {true_name: self._claim_view_name(true_name) for true_name in views}
        for true_name, view in views.items():
            self._add_view(view_names[true_name], true_name, view)
        starts = model.initial.map(self._start).tolist()
        reactions = self._reaction_lines(model.dynamics)
        if not reactions:
            note("BioNetGen rejects a network without reactions, so it got one with the rate 0")
            reactions = [f"1 1,1 {self._constant(ZERO)}"]
        return {
            "parameters": self._parameters,
            "functions": self._functions,
            "species": [f"{name}() {value}" for name, value in zip(model.variables, starts, strict=True)],
            "reactions": reactions,
            "groups": self._groups,
        }

    def _claim_view_name(self, name: str) -> str:
        if not is_plain_name(name):
            name = safe_name(name)
        return claimed_name(name, self._taken)

    def _formula(self, value: Expression) -> str:
        """The formula's text. Each species in it gets a group of its own, if it has none yet."""
        for name in tree.names_in(value):
            if name not in self._names:
                self._names[name] = Name(claimed_name(f"_{name}", self._taken))
                self._groups.append(f"{self._names[name].text} {self._model.index[name] + 1}")
        return formula_text(tree.substitute(value, self._names))

    def _constant(self, value: Expression) -> str:
        """The name of a parameter with that value."""
        if isinstance(value, Name):
            return self._formula(value)
        if value not in self._constants:
            self._constants[value] = claimed_name(f"_constant{len(self._constants) + 1}", self._taken)
            self._parameters.append(f"{self._constants[value]} {self._formula(value)}")
        return self._constants[value]

    def _function(self, value: Expression) -> str:
        """The name of a new function with that value."""
        name = claimed_name(f"_flux{len(self._functions) + 1}", self._taken)
        self._functions.append(f"{name}() {self._formula(value)}")
        return name

    def _start(self, value: Expression) -> str:
        text = self._formula(value)
        if is_number(text):
            return text
        return self._constant(value)

    def _add_view(self, name: str, true_name: str, view: Expression) -> None:
        """A sum of species becomes a group, and any other view a function."""
        comment = ""
        if name != true_name or name.startswith("_"):  # which would be read as a helper
            comment = _true_name_comment(true_name)
        members = self._group_members(view)
        if members is None:
            self._functions.append(f"{name}() {self._formula(view)}{comment}")
        else:
            self._groups.append(f"{name} {','.join(members)}{comment}")

    def _group_members(self, view: Expression) -> list[str] | None:
        """Terms such as ``2*14``, or None unless the view is a sum of whole multiples of species."""
        members = []
        for term in tree.summands_of(view):
            times, factors = split_term(term)
            if times <= 0 or times.denominator != 1 or len(factors) != 1:
                return None
            (species,) = factors
            if not isinstance(species, Name) or species.text not in self._model.index:
                return None
            number = self._model.index[species.text] + 1
            if times == 1:
                members.append(str(number))
            else:
                members.append(f"{times}*{number}")
        return members

    def _reaction_lines(self, reactions: Reactions) -> list[str]:
        sides = _side_texts(reactions.sides)
        rates = reactions.rates.map(self._usual_rate).tolist()
        comments = reactions.labels.map(_label_comment).tolist()
        unusual = np.flatnonzero([rate is None for rate in rates])
        unusual_reactants = iter(reactions.sides.take(2 * unusual).tolist())
        unusual_products = iter(reactions.sides.take(2 * unusual + 1).tolist())
        lines: list[str] = []
        for row, rate in enumerate(rates):
            if rate is None:
                reactants = Counter(dict(next(unusual_reactants)))
                products = Counter(dict(next(unusual_products)))
                steps = self._unusual_lines(reactants, products, reactions.rates[row])
                lines += (line + comments[row] for line in steps)
            else:
                lines.append(f"{sides[2 * row]} {sides[2 * row + 1]} {rate}{comments[row]}")
        return lines

    def _usual_rate(self, rate: Rate) -> str | None:
        """The name of a rate constant, or None for a negative or an arbitrary rate."""
        if isinstance(rate, Flux) or self._directions.value_of(rate) < 0:
            return None
        return self._constant(rate)

    def _unusual_lines(self, reactants: Side, products: Side, rate: Rate) -> list[str]:
        """The reactions for an arbitrary or negative rate."""
        if isinstance(rate, Flux):
            flux = rate.expression
            name_of = self._function
        else:
            flux = self._mass_action(rate, reactants)
            name_of = self._constant
        if steps := self._directions.steps(reactants, products, flux):
            return [f"{_side(step.reactants)} {_side(step.products)} {name_of(step.rate)}" for step in steps]
        note("some rates stay negative, as they do not vanish with what they take; only BioNetGen's ODEs run")
        if isinstance(rate, Flux):
            return self._lines_from_nothing(reactants, products, flux)
        return [f"{_side(reactants)} {_side(products)} {self._constant(rate)}"]

    def _mass_action(self, rate: Expression, reactants: Side) -> Expression:
        names = self._model.variables
        powers = [tree.power(Name(names[species]), Fraction(count)) for species, count in reactants.items()]
        return tree.multiply([rate, *powers])

    def _lines_from_nothing(self, reactants: Side, products: Side, flux: Expression) -> list[str]:
        """For each species that changes, a reaction without reactants, whose rate is that whole change."""
        lines = []
        for species in sorted(reactants | products):
            change = products[species] - reactants[species]
            if change:
                rate = self._function(tree.term(Fraction(change), [flux]))
                lines.append(f"0 {species + 1} {rate}")
        return lines


def _true_name_comment(true_name: str) -> str:
    return f" # {TRUE_NAME}{quote(true_name)}"


def _label_comment(label: str) -> str:
    if not label:
        return ""
    return f" #{label}"


def _side_texts(sides: Multisets) -> list[str]:
    """Each side as the number of each molecule's species, such as ``1,1,4``."""
    if sides.totals().max(initial=0) > _MOST_MOLECULES:
        raise InputError(f"for BioNetGen, a side is past the limit of {_MOST_MOLECULES:,} molecules")
    numbers = list(map(str, np.repeat(sides.items + 1, sides.counts).tolist()))
    bounds = offsets_of(sides.counts)[sides.offsets].tolist()
    return [",".join(numbers[start:stop]) for start, stop in pairwise(bounds)]


def _side(side: Side) -> str:
    return ",".join(str(species + 1) for species in sorted(side.elements())) or "0"
