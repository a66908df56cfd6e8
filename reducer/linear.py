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
from idol.methods import Method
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


@dataclass(kw_only=True)
class LinearLumping:
    """The lumping whose new variables are the rows of ``basis``."""

    method: Method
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
        equations = _ExpandedModel(general, self.views)
        derivatives = self.basis.applied(equations.system)
        remainders = list(equations.remainders(self.basis, derivatives, self.views))
        return vanishing(equations.items, remainders)

    def quotient(self, fixed: Collection[str]) -> CoreModel:
        with located(self.model.path):
            general = with_free_parameters(self.model, fixed)
            return linear_quotient(self.model, general, self.method, self.basis, self.views)


def lump(model: CoreModel, request: Request, watch: Stopwatch) -> LinearLumping:
    """The smallest lumping that keeps the request's views, or else the linear ones, and what events use."""
    if model.algebraic:
        raise InputError("a linear lumping does not apply to algebraic variables; BDE does", model.path)
    with watch.stage("translate", "building the ODEs"), located(model.path):
        equations = _ExpandedModel(model, model.views)
        kept = request.kept or equations.linear_views()
        for_events = event_variables(model)

    with watch.stage("refine", f"lumping {len(model.variables):,} variables"), located(model.path):
        basis, derivatives = equations.smallest_basis(kept, for_events)
        views = equations.views_of(basis)

    # Functions and symbols that the lumping does not use can hide no smaller one.
    outputs = PolynomialSystem.of(basis.size, {row: equations.views[name] for row, name in enumerate(kept)})
    used = Lifted.of(PolynomialSystem.sum([derivatives, outputs]), equations.items)
    doubt = None
    if len(basis) > 1:
        doubt = why_smaller_may_exist(model, used)
    if doubt:
        note(f"the lumping is valid, but a smaller one may exist: {doubt}")
    return LinearLumping(
        method=request.method,
        model=model,
        basis=basis,
        views=views,
        initial_size=len(kept) + len(for_events),
        doubt=doubt,
        symbols=used.symbols,
    )


class _ExpandedModel:
    """A model's right-hand sides and some of its views, multiplied out in one set of items."""

    def __init__(self, model: CoreModel, views: Iterable[str]) -> None:
        self._count = len(model.variables)
        self.items = ExactItems(self._count)
        self.system = model.dynamics.polynomials(model.bound(Scope(model.index, self.items)))
        self.views = view_polynomials(model, self.items, views)
        self._gradient = Gradients(self.items, self._count)

    def linear_views(self) -> list[str]:
        names = [name for name, view in self.views.items() if is_linear(view, self.items, self._count)]
        if not names:
            raise InputError("the model has no linear view, so there is nothing to keep; name it with --keep")
        return names

    def smallest_basis(self, views: Sequence[str], variables: list[int]) -> tuple[Forms, PolynomialSystem]:
        """The forms that keep the views and the variables, and their derivatives.

        The candidates are found modulo primes, so each is checked exactly before it is taken.
        """
        kept = [self.views[name] for name in views]
        kept += [arithmetic.variable(variable) for variable in variables]
        jacobian = ModularJacobian(Lifted(self.system, self.items), self._count)
        for basis in candidates(jacobian, [self._gradient(each) for each in kept]):
            if not basis.is_alone()[variables].all():
                continue
            derivatives = basis.applied(self.system)
            if self._all_vanish(self.remainders(basis, derivatives, views)):
                return basis, derivatives
        raise AssertionError("the candidates end only with an error")

    def views_of(self, basis: Forms) -> list[str]:
        """The views that can be computed from the forms."""
        unused = set(range(self._count)).difference(basis.variables.tolist())
        is_mixed = self._mixed_items(basis)
        found = []
        for name, view in self.views.items():
            if not is_linear(view, self.items, self._count):
                reached = self.items.reached(arithmetic.items_in(view))
                if not unused.isdisjoint(reached):
                    continue
            if self._all_vanish(self._remainders_of(view, basis, is_mixed)):
                found.append(name)
        return found

    def remainders(
        self, basis: Forms, derivatives: PolynomialSystem, views: Iterable[str]
    ) -> Iterator[Polynomial]:
        """What keeps the forms' derivatives, and the views, from being functions of the forms.

        Equations with a mixed atom need the chain rule. All others are checked in flat arrays.
        """
        is_mixed = self._mixed_items(basis)
        monomials = derivatives.monomials
        is_mixed_atom = is_mixed[monomials.items] & (monomials.items >= self._count)
        equation_of_factor = np.repeat(derivatives.targets, monomials.lengths)
        has_mixed_atom = np.zeros(self.items.size, np.bool_)
        has_mixed_atom[equation_of_factor[is_mixed_atom]] = True

        polynomials = [self.views[name] for name in views]
        polynomials += derivatives.equations_of(has_mixed_atom).polynomials().values()
        for polynomial in polynomials:
            yield from self._remainders_of(polynomial, basis, is_mixed)
        flat = derivatives.equations_of(~has_mixed_atom).resized(self.items.size)
        yield from basis.flat_remainders(flat)

    def _remainders_of(self, polynomial: Polynomial, basis: Forms, is_mixed: Bools) -> Iterator[Polynomial]:
        mixed_terms = {
            monomial: coefficient
            for monomial, coefficient in polynomial.items()
            if any(is_mixed[item] for item, _ in monomial)
        }
        return basis.remainders(self._gradient(mixed_terms))

    def _mixed_items(self, basis: Forms) -> Bools:
        """The variables that are no form by themselves, and the atoms that hold one. Only they matter."""
        is_mixed = np.zeros(self.items.size, np.bool_)
        is_mixed[: self._count] = ~basis.is_alone()
        for item, atom in self.items.atoms.items():
            inner_items = [list(arithmetic.items_in(argument)) for argument in atom.arguments]
            is_mixed[item] = any(is_mixed[each].any() for each in inner_items)
        return is_mixed

    def _all_vanish(self, polynomials: Iterable[Polynomial]) -> bool:
        return all(map(self.items.is_zero, polynomials))
