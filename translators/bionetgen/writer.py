"""Reactions as a BioNetGen .net file."""

from collections.abc import Callable, Iterable
from fractions import Fraction

from crn.reactions import Flux, Reactions
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name, Operation, format_expression
from idol.algebra.like_terms import split_term
from idol.arrays.multisets import Multiset
from idol.language.names import claimed_name
from idol.model import Model
from idol.support.errors import InputError, listed, quoted
from idol.support.numbers import ONE, is_number
from translators.bionetgen.reader import EXTRAS_MARK
from translators.exchange.extras import extras_text
from translators.exchange.views import plain_views

_KEPT = "+ * - / ^ ln log10 exp sqrt abs min max sin cos tan asin acos atan sinh cosh tanh"
_RESERVED = frozenset(f"{_KEPT} time if sum avg log log2 rint sign Sat MM Hill Ele".split())
_MOST_MOLECULES = 1000  # the format lists each one
_COMMENT_WIDTH = 100


def bionetgen_text(model: Model) -> str:
    if model.symbols:
        raise InputError(
            f"BioNetGen needs a value for every parameter, and has none for {listed(model.symbols)}"
        )
    assert isinstance(model.dynamics, Reactions)
    return _Writer(model).text(model.dynamics)


def _spelled(operation: Operation) -> Expression:
    operator, operands = operation.operator, operation.operands
    others: dict[str, Callable[[], Expression]] = {
        "log": lambda: tree.call("ln", operands),
        "log1p": lambda: tree.call("ln", [tree.add([ONE, *operands])]),
        "expm1": lambda: tree.add([tree.call("exp", operands), -ONE]),
        "signum": lambda: Name("if({0}>0,1,if({0}<0,-1,0))".format(format_expression(operands[0]))),
        "E": lambda: tree.call("exp", [ONE]),
        "PI": lambda: tree.call("acos", [-ONE]),
    }
    if operator not in others and operator not in _KEPT.split():
        raise InputError(f"BioNetGen has no {quoted(operator)}")
    return others[operator]() if operator in others else operation


class _Writer:
    """Collects a file's sections. Formulas see species through groups, and each rate is a name."""

    def __init__(self, model: Model) -> None:
        self._model, self._taken = model, {*model.parameters, *_RESERVED}
        self._names = {
            name: Name(claimed_name(name, self._taken) if name in _RESERVED else name)
            for name in model.parameters
        }
        self._parameters = {
            self._names[name].text: self._formula(value) for name, value in model.parameters.items()
        }
        self._constants: dict[Expression, str] = {}
        self._groups: dict[str, str] = {}
        self._functions: dict[str, str] = {}

    def _formula(self, value: Expression) -> str:
        for name in tree.names_in(value):
            if name not in self._names:
                self._names[name] = Name(claimed_name(f"_{name}", self._taken))
                self._groups[self._names[name].text] = str(self._model.index[name] + 1)
        return format_expression(tree.rewritten(tree.substitute(value, self._names), _spelled)).replace(
            " ", ""
        )

    def _constant(self, value: Expression) -> str:
        if isinstance(value, Name):
            return self._formula(value)
        if value not in self._constants:
            self._constants[value] = claimed_name(f"_constant{len(self._constants) + 1}", self._taken)
            self._parameters[self._constants[value]] = self._formula(value)
        return self._constants[value]

    def _start(self, value: Expression) -> str:
        return text if is_number(text := self._formula(value)) else self._constant(value)

    def _add_view(self, name: str, view: Expression) -> None:
        terms, index = (
            [split_term(each) for each in tree.operands_of(view, tree.SUM) or [view]],
            self._model.index,
        )
        members = [
            f"{times}*" * (times > 1) + str(index[factors[0].text] + 1)
            for times, factors in terms
            if times > 0 and times.denominator == 1 and len(factors) == 1
            if isinstance(factors[0], Name) and factors[0].text in index
        ]
        if len(members) == len(terms):
            self._groups[claimed_name(name, self._taken)] = ",".join(members)
        else:
            self._functions[claimed_name(name, self._taken)] = self._formula(view)

    def _reaction_lines(self, reactions: Reactions) -> Iterable[str]:
        """The reactions. Rates are multiplied by the reactants, so a flux changes each species alone."""
        sides = reactions.sides.tolist()
        rows = zip(
            sides[::2],
            sides[1::2],
            reactions.changes.tolist(),
            reactions.rates.tolist(),
            reactions.labels.tolist(),
            strict=True,
        )
        for reactants, products, changes, rate, label in rows:
            comment = f" #{label}" * bool(label)
            if not isinstance(rate, Flux):
                yield f"{_side(reactants)} {_side(products)} {self._constant(rate)}{comment}"
                continue
            for species, change in changes:
                name = claimed_name(f"_flux{len(self._functions) + 1}", self._taken)
                self._functions[name] = self._formula(tree.term(Fraction(change), [rate.expression]))
                yield f"0 {species + 1} {name}{comment}"

    def text(self, reactions: Reactions) -> str:
        model = self._model
        for name, view in plain_views(model).items():
            self._add_view(name, view)
        starts = model.initial.map(self._start).tolist()
        lines = list(self._reaction_lines(reactions))
        sections = {
            "parameters": [f"{name} {value}" for name, value in self._parameters.items()],
            "functions": [f"{name}() {value}" for name, value in self._functions.items()],
            "species": [f"{name}() {value}" for name, value in zip(model.variables, starts, strict=True)],
            "reactions": lines,
            "groups": [f"{name} {members}" for name, members in self._groups.items()],
        }
        is_approximate = model.listing and model.listing.epsilon
        parts = [
            "# Written by lumpkit"
            + (f": an APPROXIMATE quotient, epsilon = {is_approximate}" if is_approximate else "")
        ]
        for kind, rows in sections.items():
            if rows or kind != "functions":
                parts += [
                    f"begin {kind}",
                    *(f"    {number} {row}" for number, row in enumerate(rows, 1)),
                    f"end {kind}",
                ]
        extras = extras_text(model)
        parts += (
            f"{EXTRAS_MARK}{extras[at : at + _COMMENT_WIDTH]}|"
            for at in range(0, len(extras), _COMMENT_WIDTH)
        )
        return "\n".join([*parts, ""])


def _side(side: Multiset) -> str:
    if sum(count for _, count in side) > _MOST_MOLECULES:
        raise InputError(f"for BioNetGen, a side is past the limit of {_MOST_MOLECULES:,} molecules")
    return ",".join(str(species + 1) for species, count in side for _ in range(count))
