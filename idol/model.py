"""A model: variables, their dynamics, and what a model file says about them."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import ClassVar, Literal, Protocol, Self, cast

from idol.algebra import arithmetic
from idol.algebra.atoms import Items, Lifted
from idol.algebra.constraints import solved
from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression, names_in
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.column import Column
from idol.arrays.integers import Ints, packed
from idol.events import Event
from idol.listing import BlockListing
from idol.origin import SbmlOrigin
from idol.support.errors import located

Form = Literal["odes", "reactions"]
Rewrite = Callable[[Expression], Expression]


class Dynamics(Protocol):
    """How the variables change: ``Equations`` here, or ``Reactions`` in ``crn``."""

    form: ClassVar[Form]

    def polynomials(self, scope: Scope) -> PolynomialSystem:
        """The right-hand sides multiplied out, in the variables and the scope's symbols and atoms."""
        ...

    def expressions(self) -> Iterator[tuple[int | None, Expression]]:
        """Each tree with its line; flat arrays hold no names and no functions."""
        ...

    def rewritten(self, rewrite: Rewrite) -> Self:
        """A copy in which ``rewrite`` has been applied to each tree."""
        ...


@dataclass(frozen=True)
class Equations:
    """One ODE for each variable: its terms in ``flat`` plus its tree, if it has one."""

    form: ClassVar[Form] = "odes"

    flat: PolynomialSystem
    trees: Mapping[int, Expression] = field(default_factory=dict)
    lines: Mapping[int, int] = field(default_factory=dict, compare=False)  # of the trees, for errors

    def polynomials(self, scope: Scope) -> PolynomialSystem:
        expanded = {}
        for variable, tree in self.trees.items():
            with located(line=self.lines.get(variable)):
                expanded[variable] = scope.expand(tree)
        return PolynomialSystem.sum([self.flat, PolynomialSystem.of(self.flat.size, expanded)])

    def expressions(self) -> Iterator[tuple[int | None, Expression]]:
        return ((self.lines.get(variable), tree) for variable, tree in self.trees.items())

    def rewritten(self, rewrite: Rewrite) -> "Equations":
        trees = {variable: rewrite(tree) for variable, tree in self.trees.items()}
        return Equations(self.flat, trees, self.lines)


@dataclass(frozen=True, repr=False)
class CoreModel:
    """An ODE or reaction model. ``lumpkit.Model`` wraps it for users."""

    name: str
    variables: Sequence[str]
    dynamics: Dynamics
    initial: Column[Expression]
    original_names: Sequence[str]  # "" where a variable has none
    parameters: Mapping[str, Expression] = field(default_factory=dict)
    partition: Sequence[Sequence[int]] = ()  # the blocks that the file lists
    views: Mapping[str, Expression] = field(default_factory=dict)
    listing: BlockListing | None = None  # in a quotient
    symbols: tuple[str, ...] = ()  # parameters without a value
    constraints: tuple[Expression, ...] = ()  # on the symbols
    algebraic: int = 0  # so many variables, the last, equal their right-hand sides
    true_names: Mapping[str, str] = field(default_factory=dict)  # of renamed parameters and views
    events: tuple[Event, ...] = ()
    is_symbolic: bool = False  # whether parameters that are given as numbers count as symbols too
    origin: SbmlOrigin | None = field(default=None, compare=False)
    sympy_symbols: Mapping[str, object] = field(default_factory=dict, compare=False)  # that a user gave
    files: tuple[str, ...] = field(default=(), compare=False)  # where it was read from
    notes: tuple[str, ...] = field(default=(), compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "partition", tuple(map(packed, self.partition)))

    def __repr__(self) -> str:
        return f"<Model {self.name!r}: {len(self.variables)} variables, {self.form}>"

    @property
    def form(self) -> Form:
        return self.dynamics.form

    @property
    def path(self) -> str | None:
        if not self.files:
            return None
        return self.files[0]

    @cached_property
    def index(self) -> dict[str, int]:
        """The number of each variable."""
        return dict(zip(self.variables, range(len(self.variables)), strict=True))

    def free_caches(self) -> None:
        """Forgets the large cached properties. They are computed again when they are needed."""
        for name in ("index", "lifted", "system"):
            self.__dict__.pop(name, None)

    def trees(self) -> Iterator[Expression]:
        """Every tree of its parameters, initial values, dynamics, views and events."""
        yield from self.parameters.values()
        yield from self.initial.table
        yield from self.views.values()
        for _, tree in self.dynamics.expressions():
            yield tree
        for event in self.events:
            yield from event.expressions()

    def names_behind(self, expressions: Iterable[Expression]) -> set[str]:
        """The names in the expressions, and all that the parameters among those are defined by."""
        found: set[str] = set()
        for expression in expressions:
            found.update(names_in(expression))
        # A parameter uses only earlier ones, so one pass from the last to the first finds them all.
        for name, value in reversed(list(self.parameters.items())):
            if name in found:
                found.update(names_in(value))
        return found

    def rewritten(self, rewrite: Rewrite) -> "CoreModel":
        """A copy in which ``rewrite`` has been applied to each tree."""
        return replace(
            self,
            dynamics=self.dynamics.rewritten(rewrite),
            initial=self.initial.map(rewrite),
            parameters={name: rewrite(value) for name, value in self.parameters.items()},
            views={name: rewrite(view) for name, view in self.views.items()},
            constraints=tuple(map(rewrite, self.constraints)),
            events=tuple(event.rewritten(rewrite) for event in self.events),
        )

    def bound(self, scope: Scope) -> Scope:
        """The scope, with the symbols and parameters defined in it."""
        scope.is_lenient = self.origin is not None  # SBML's arithmetic is that of floating point
        equalities, _ = solved(self.constraints)
        unknowns = [name for name in self.symbols if name not in equalities]
        if self.is_symbolic:
            unknowns += [name for name, value in self.parameters.items() if not any(names_in(value))]
        for name in unknowns:
            scope.parameters[name] = scope.items.symbol(self.true_names.get(name, name))
        with located(self.path):
            for name, expression in [*equalities.items(), *self.parameters.items()]:
                if name not in scope.parameters:
                    scope.parameters[name] = scope.expand(expression)
        return scope

    def scope(self) -> Scope:
        """A new scope that knows the variables, the symbols and the parameters."""
        return self.bound(Scope(self.index))

    @cached_property
    def initial_values(self) -> Column[Fraction] | None:
        """The initial values, if all are rational numbers."""
        if all(isinstance(value, Fraction) for value in self.initial.table):
            return cast(Column[Fraction], self.initial)
        scope = self.scope()
        values = self.initial.map(lambda value: arithmetic.value_of(scope.expand(value)))
        if None in values.table:
            return None
        return cast(Column[Fraction], values)

    @cached_property
    def initial_classes(self) -> Ints:
        """Equal numbers for variables that are known to start equal."""
        if self.initial_values is not None:
            return self.initial_values.distinct().index
        scope = self.scope()
        keys = self.initial.map(lambda value: scope.items.key(scope.expand(value)))
        return keys.distinct().index

    @cached_property
    def lifted(self) -> Lifted:
        """The right-hand sides, with parameters replaced by their values."""
        index: dict[str, int] = {}
        if any(self.dynamics.expressions()):  # flat arrays need no index, which is large
            index = self.index
        scope = self.bound(Scope(index, Items(len(self.variables))))
        with located(self.path):
            return Lifted.of(self.dynamics.polynomials(scope), scope.items)

    @cached_property
    def system(self) -> PolynomialSystem:
        """The right-hand sides as polynomials in the variables alone. Any other model is refused."""
        if not self.lifted.extras:
            return self.lifted.system.resized(len(self.variables))
        # A strict scope refuses the first part that is not polynomial, and so gives the error its line.
        scope = self.scope()
        scope.is_strict = True
        with located(self.path):
            return self.dynamics.polynomials(scope)
