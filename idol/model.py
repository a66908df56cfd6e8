"""A model: variables, their dynamics, and what a model file says about them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import ClassVar, Literal, Protocol, Self

from idol.column import Column
from idol.errors import located
from idol.expansion import Scope
from idol.expression import Expression, substitute
from idol.listing import BlockListing
from idol.polynomial import PolynomialSystem

Form = Literal["odes", "reactions"]


class Dynamics(Protocol):
    """Equations here, or reactions in ``crn``."""

    form: ClassVar[Form]

    def polynomials(self, scope: Scope) -> PolynomialSystem: ...

    def substituted(self, replacements: Mapping[str, Expression]) -> Self:
        """With names replaced in the expression trees; flat arrays hold no names."""
        ...


@dataclass(frozen=True)
class Equations:
    """A variable's derivative is its terms in ``flat`` plus its tree, if it has one."""

    form: ClassVar[Form] = "odes"

    flat: PolynomialSystem
    trees: Mapping[int, Expression] = field(default_factory=dict)
    lines: Mapping[int, int] = field(default_factory=dict, compare=False)

    def polynomials(self, scope: Scope) -> PolynomialSystem:
        expanded = {}
        for variable, tree in self.trees.items():
            with located(line=self.lines.get(variable)):
                expanded[variable] = scope.expand(tree)
        return PolynomialSystem.sum([self.flat, PolynomialSystem.of(self.flat.size, expanded)])

    def substituted(self, replacements: Mapping[str, Expression]) -> "Equations":
        trees = {variable: substitute(tree, replacements) for variable, tree in self.trees.items()}
        return Equations(self.flat, trees, self.lines)


@dataclass(frozen=True, repr=False)
class Model:
    """An ODE or reaction model. ``name``, ``variables``, ``form`` and ``notes`` are public."""

    name: str
    variables: Sequence[str]
    dynamics: Dynamics
    initial: Column[Expression]
    original_names: Sequence[str]  # "" where a variable has none
    parameters: Mapping[str, Expression] = field(default_factory=dict)
    partition: Sequence[Sequence[int]] = ()  # the blocks that the file lists
    views: Mapping[str, Expression] = field(default_factory=dict)
    listing: BlockListing | None = None  # in a quotient
    files: tuple[str, ...] = field(default=(), compare=False)  # where it was read from
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __repr__(self) -> str:
        return f"<Model {self.name!r}: {len(self.variables)} variables, {self.form}>"

    @property
    def form(self) -> Form:
        return self.dynamics.form

    @property
    def path(self) -> str | None:
        return self.files[0] if self.files else None

    @cached_property
    def index(self) -> dict[str, int]:
        return dict(zip(self.variables, range(len(self.variables)), strict=True))

    @cached_property
    def parameter_values(self) -> dict[str, Fraction]:
        values: dict[str, Fraction] = {}
        scope = Scope({}, values)
        for name, expression in self.parameters.items():
            values[name] = scope.value(expression)
        return values

    @cached_property
    def initial_values(self) -> Column[Fraction]:
        return self.initial.map(Scope({}, self.parameter_values).value)

    @cached_property
    def system(self) -> PolynomialSystem:
        """The ODEs, with parameters replaced by their values."""
        with located(self.path):
            return self.dynamics.polynomials(Scope(self.index, self.parameter_values))
