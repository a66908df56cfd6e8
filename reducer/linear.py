"""Linear lumping: the fewest linear forms that obey equations of their own and give the kept ones.

The rows of L are a lumping of x' = f(x) exactly when their span is closed under v -> v J(x) for every x,
where J is the Jacobian (Ovchinnikov, Pérez Verona, Pogudin and Tribastone 2021). FDE's rows sum blocks.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Lifted
from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression
from idol.algebra.gradients import Gradients
from idol.algebra.identities import ExactItems
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.integers import Bools
from idol.methods import LINEAR
from idol.model import CoreModel
from idol.support.errors import InputError, located
from idol.support.reporting import note
from idol.support.stopwatch import Stopwatch
from reducer.engines.search import why_smaller_may_exist
from reducer.fixed_parameters import with_free_parameters
from reducer.parameter_conditions import vanishing
from reducer.partition import event_variables
from reducer.protocol import Request
from reducer.quotients.forms import form_names, linear_quotient
from reducer.subspaces.forms import Forms
from reducer.subspaces.jacobian import ModularJacobian
from reducer.subspaces.search import candidates
from reducer.views import is_linear, view_polynomials

NAME = LINEAR.name


@dataclass
class LinearLumping:
    model: CoreModel
    basis: Forms  # in reduced row echelon form
    views: Sequence[str]  # those that can be computed from it
    initial_size: int
    doubt: str | None
    symbols: Sequence[str]
    is_backward: bool = False
    engine: str = "modular"
    sizes: Sequence[int] = ()
    partition: None = None

    def __len__(self) -> int:
        return len(self.basis)

    def forms(self) -> Forms:
        return self.basis

    def names(self) -> list[str]:
        return form_names(self.model, self.basis)

    def demands(self, general: CoreModel) -> Iterator[Expression]:
        equations = _Equations(general, self.views)
        derivatives = self.basis.applied(equations.system)
        return vanishing(equations.items, list(equations.remainders(self.basis, derivatives, self.views)))

    def quotient(self, fixed: Collection[str]) -> CoreModel:
        with located(self.model.path):
            return linear_quotient(
                self.model, with_free_parameters(self.model, fixed), self.basis, self.views
            )


def lump(model: CoreModel, request: Request, watch: Stopwatch) -> LinearLumping:
    """The smallest lumping that keeps the request's views, or else the linear ones, and what events use."""
    if model.algebraic:
        raise InputError("a linear lumping does not apply to algebraic variables; BDE does", model.path)
    with watch.stage("translate", "building the ODEs"), located(model.path):
        equations = _Equations(model, model.views)
        kept, for_events = request.kept or equations.linear_views(), event_variables(model)
    with watch.stage("refine", f"lumping {len(model.variables):,} variables"), located(model.path):
        basis, derivatives = equations.smallest_basis(kept, for_events)
        views = equations.views_of(basis)
    outputs = PolynomialSystem.of(basis.size, {row: equations.views[name] for row, name in enumerate(kept)})
    used = Lifted.of(PolynomialSystem.sum([derivatives, outputs]), equations.items)
    if doubt := why_smaller_may_exist(model, used) if len(basis) > 1 else None:
        note(f"the lumping is valid, but a smaller one may exist: {doubt}")
    size = len(kept) + len(for_events)
    return LinearLumping(model, basis, views, initial_size=size, doubt=doubt, symbols=used.symbols)


class _Equations:
    """A model's right-hand sides and some of its views, multiplied out in one set of items."""

    def __init__(self, model: CoreModel, views: Iterable[str]) -> None:
        self._count = len(model.variables)
        self.items = ExactItems(self._count)
        self.system = model.dynamics.polynomials(model.bound(Scope(model.index, self.items)))
        self.views = view_polynomials(model, self.items, views)
        self._gradient = Gradients(self.items, self._count)

    def linear_views(self) -> list[str]:
        if names := [name for name, view in self.views.items() if is_linear(view, self.items, self._count)]:
            return names
        raise InputError("the model has no linear view, so there is nothing to keep; name it with --keep")

    def smallest_basis(self, views: Sequence[str], variables: list[int]) -> tuple[Forms, PolynomialSystem]:
        """The forms that keep the views and the variables, and their derivatives."""
        kept = [*map(self.views.__getitem__, views), *map(arithmetic.variable, variables)]
        jacobian = ModularJacobian(Lifted(self.system, self.items), self._count)
        guesses = candidates(jacobian, list(map(self._gradient, kept)))
        return next(
            (basis, derivatives)
            for basis in guesses
            if basis.is_alone()[variables].all()
            and self._vanish(self.remainders(basis, derivatives := basis.applied(self.system), views))
        )

    def views_of(self, basis: Forms) -> list[str]:
        """The views that can be computed from the forms."""
        unused = set(range(self._count)).difference(basis.variables.tolist())
        is_mixed = self._mixed_items(basis)
        return [
            name
            for name, view in self.views.items()
            if (
                is_linear(view, self.items, self._count)
                or unused.isdisjoint(self.items.reached(arithmetic.items_in(view)))
            )
            and self._vanish(self._remainders_of(view, basis, is_mixed))
        ]

    def remainders(
        self, basis: Forms, derivatives: PolynomialSystem, views: Iterable[str]
    ) -> Iterator[Polynomial]:
        """What keeps the forms' derivatives, and the views, from being functions of the forms."""
        is_mixed, monomials = self._mixed_items(basis), derivatives.monomials
        mixed_atoms = is_mixed[monomials.items] & (monomials.items >= self._count)
        has_atom = np.zeros(self.items.size, np.bool_)
        has_atom[np.repeat(derivatives.targets, monomials.lengths)[mixed_atoms]] = True
        for each in [
            *map(self.views.__getitem__, views),
            *derivatives.equations_of(has_atom).polynomials().values(),
        ]:
            yield from self._remainders_of(each, basis, is_mixed)
        yield from basis.flat_remainders(derivatives.equations_of(~has_atom).resized(self.items.size))

    def _remainders_of(self, polynomial: Polynomial, basis: Forms, is_mixed: Bools) -> Iterator[Polynomial]:
        terms = {key: value for key, value in polynomial.items() if any(is_mixed[item] for item, _ in key)}
        return basis.remainders(self._gradient(terms))

    def _mixed_items(self, basis: Forms) -> Bools:
        """The variables that are no form by themselves, and the atoms that hold one. Only they matter."""
        is_mixed = np.zeros(self.items.size, np.bool_)
        is_mixed[: self._count] = ~basis.is_alone()
        for item, atom in self.items.atoms.items():
            is_mixed[item] = any(is_mixed[list(arithmetic.items_in(each))].any() for each in atom.arguments)
        return is_mixed

    def _vanish(self, polynomials: Iterable[Polynomial]) -> bool:
        return all(map(self.items.is_zero, polynomials))
