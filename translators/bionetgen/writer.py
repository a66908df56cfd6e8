"""Reactions as a BioNetGen .net file."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise
from urllib.parse import quote

import numpy as np

from crn.reactions import Flux, Rate, Reactions
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.algebra.like_terms import split_term
from idol.arrays.integers import offsets_of
from idol.arrays.multisets import Multiset, Multisets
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
    epsilon = model.listing and model.listing.epsilon
    lines = [OUR_HEADER + (f": an APPROXIMATE quotient, epsilon = {epsilon}" if epsilon else "")]
    for kind, rows in _Writer(model).sections().items():
        if rows or kind != "functions":
            lines += [f"begin {kind}", *(f"    {at} {row}" for at, row in enumerate(rows, 1)), f"end {kind}"]
    extras = extras_text(model)
    lines += (
        f"{EXTRAS_MARK}{extras[at : at + _COMMENT_WIDTH]}|" for at in range(0, len(extras), _COMMENT_WIDTH)
    )
    return "\n".join([*lines, ""])


class _Writer:
    """Collects a file's sections. Formulas see species through groups, and each rate is a name."""

    def __init__(self, model: CoreModel) -> None:
        self._model, self._taken = model, {*model.parameters, *RESERVED}
        self._directions = Directions(model)
        self._constants: dict[Expression, str] = {}
        self._groups: list[str] = []
        self._functions: list[str] = []
        self._parameters: list[str] = []
        self._names = {
            name: Name(claimed_name(name, self._taken) if name in RESERVED else name)
            for name in model.parameters
        }
        for name, value in model.parameters.items():
            written, true = self._names[name].text, model.true_names.get(name, name)
            self._parameters.append(f"{written} {self._formula(value)}" + _comment(true) * (true != written))

    def sections(self) -> dict[str, list[str]]:
        model = self._model
        assert isinstance(model.dynamics, Reactions)
        views = plain_views(model)
        # All are named before any helper is, so that they can keep their names.
        names = [
            claimed_name(name if is_plain_name(name) else safe_name(name), self._taken) for name in views
        ]
        for name, (true, view) in zip(names, views.items(), strict=True):
            self._add_view(name, view, _comment(true) * (name != true or name.startswith("_")))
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

    def _formula(self, value: Expression) -> str:
        for name in tree.names_in(value):
            if name not in self._names:
                self._names[name] = Name(claimed_name(f"_{name}", self._taken))
                self._groups.append(f"{self._names[name].text} {self._model.index[name] + 1}")
        return formula_text(tree.substitute(value, self._names))

    def _constant(self, value: Expression) -> str:
        if isinstance(value, Name):
            return self._formula(value)
        if value not in self._constants:
            self._constants[value] = claimed_name(f"_constant{len(self._constants) + 1}", self._taken)
            self._parameters.append(f"{self._constants[value]} {self._formula(value)}")
        return self._constants[value]

    def _function(self, value: Expression) -> str:
        name = claimed_name(f"_flux{len(self._functions) + 1}", self._taken)
        self._functions.append(f"{name}() {self._formula(value)}")
        return name

    def _start(self, value: Expression) -> str:
        return text if is_number(text := self._formula(value)) else self._constant(value)

    def _add_view(self, name: str, view: Expression, comment: str) -> None:
        """A sum of species becomes a group, and any other view a function."""
        terms, index = list(map(split_term, tree.operands_of(view, tree.SUM) or [view])), self._model.index
        members = [
            f"{times}*" * (times > 1) + str(index[factors[0].text] + 1)
            for times, factors in terms
            if times > 0 and times.denominator == 1 and len(factors) == 1
            if isinstance(factors[0], Name) and factors[0].text in index
        ]
        if len(members) == len(terms):
            self._groups.append(f"{name} {','.join(members)}{comment}")
        else:
            self._functions.append(f"{name}() {self._formula(view)}{comment}")

    def _reaction_lines(self, reactions: Reactions) -> list[str]:
        sides, rates = _side_texts(reactions.sides), reactions.rates.map(self._usual_rate).tolist()
        comments = reactions.labels.map(lambda label: f" #{label}" * bool(label)).tolist()
        unusual = np.flatnonzero([rate is None for rate in rates])
        before, after = (iter(reactions.sides.take(2 * unusual + side).tolist()) for side in (0, 1))
        lines: list[str] = []
        for row, rate in enumerate(rates):
            if rate is None:
                steps = self._unusual_lines(next(before), next(after), reactions.rates[row])
                lines += (line + comments[row] for line in steps)
            else:
                lines.append(f"{sides[2 * row]} {sides[2 * row + 1]} {rate}{comments[row]}")
        return lines

    def _usual_rate(self, rate: Rate) -> str | None:
        """The name of a rate constant, unless it is negative."""
        return None if isinstance(rate, Flux) or self._directions.value_of(rate) < 0 else self._constant(rate)

    def _unusual_lines(self, before: Multiset, after: Multiset, rate: Rate) -> list[str]:
        """The reactions for an arbitrary or negative rate."""
        reactants, products, names = Counter(dict(before)), Counter(dict(after)), self._model.variables
        powers = [tree.power(Name(names[species]), Fraction(count)) for species, count in before]
        flux = rate.expression if isinstance(rate, Flux) else tree.multiply([rate, *powers])
        if steps := self._directions.steps(reactants, products, flux):
            named = self._function if isinstance(rate, Flux) else self._constant
            return [f"{_side(step.reactants)} {_side(step.products)} {named(step.rate)}" for step in steps]
        note("some rates stay negative, as they do not vanish with what they take; only BioNetGen's ODEs run")
        if not isinstance(rate, Flux):
            return [f"{_side(reactants)} {_side(products)} {self._constant(rate)}"]
        products.subtract(reactants)
        return [
            f"0 {species + 1} {self._function(tree.term(Fraction(change), [flux]))}"
            for species, change in sorted(products.items())
            if change
        ]


def _comment(true_name: str) -> str:
    return f" # {TRUE_NAME}{quote(true_name)}"


def _side_texts(sides: Multisets) -> list[str]:
    if sides.totals().max(initial=0) > _MOST_MOLECULES:
        raise InputError(f"for BioNetGen, a side is past the limit of {_MOST_MOLECULES:,} molecules")
    numbers = list(map(str, np.repeat(sides.items + 1, sides.counts).tolist()))
    bounds = offsets_of(sides.counts)[sides.offsets].tolist()
    return [",".join(numbers[start:stop]) for start, stop in pairwise(bounds)]


def _side(side: Counter[int]) -> str:
    return ",".join(str(species + 1) for species in sorted(side.elements())) or "0"
