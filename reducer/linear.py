"""Linear lumping: the fewest linear forms that obey equations of their own and give the kept ones.

The rows of L are a lumping of x' = f(x) exactly when their span is closed under v -> v J(x) for every x,
where J is the Jacobian (Ovchinnikov, Pérez Verona, Pogudin and Tribastone 2021). FDE's rows sum blocks.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Lifted
from idol.algebra.expansion import Scope
from idol.algebra.expression import Expression
from idol.algebra.gradients import Gradients
from idol.algebra.identities import ExactItems
from idol.algebra.polynomial_system import PolynomialSystem
from idol.listing import LINEAR
from idol.model import Model
from idol.support.errors import InputError, located
from idol.support.numbers import ONE
from idol.support.reporting import note
from idol.support.stopwatch import Stopwatch
from reducer.demands import vanishing
from reducer.engines.search import why_smaller_may_exist
from reducer.partition import event_variables
from reducer.protocol import Request
from reducer.quotients.forms import form_names, linear_quotient
from reducer.reliance import with_free_parameters
from reducer.subspaces.forms import Forms, Gradient
from reducer.subspaces.jacobian import Jacobian
from reducer.subspaces.search import candidates
from reducer.views import is_linear, view_gradients

NAME = LINEAR


@dataclass(kw_only=True)
class LinearLumping:
    model: Model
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

    def demands(self, general: Model) -> Iterator[Expression]:
        equations = _Equations(general, self.views)
        derivatives = self.basis.applied(equations.system)
        remainders = equations.remainders(self.basis, derivatives, equations.views.values())
        return vanishing(equations.items, list(remainders))

    def quotient(self, fixed: Collection[str]) -> Model:
        with located(self.model.path):
            return linear_quotient(
                self.model, with_free_parameters(self.model, fixed), self.basis, self.views
            )


def lump(model: Model, request: Request, watch: Stopwatch) -> LinearLumping:
    """The smallest lumping that keeps the request's views, or else the linear ones, and what events use."""
    with located(model.path):
        with watch.stage("translate", "building the ODEs"):
            if model.algebraic:
                raise InputError("a linear lumping does not apply to algebraic variables; BDE does")
            equations = _Equations(model, model.views)
            kept = _kept_gradients(model, equations, request.kept)
        with watch.stage("refine", f"lumping {len(model.variables):,} variables"):
            for basis in candidates(equations.jacobian(), kept):
                derivatives = basis.applied(equations.system)
                if equations.vanish(equations.remainders(basis, derivatives, kept)):
                    break
            views = [
                name for name, view in equations.views.items() if equations.vanish(basis.remainders(view))
            ]
    slopes = (slope for gradient in kept for slope in gradient.values())
    used = PolynomialSystem.sum([derivatives, PolynomialSystem.of(basis.size, dict(enumerate(slopes)))])
    lifted = Lifted.of(used, equations.items)
    if doubt := why_smaller_may_exist(model, lifted) if len(basis) > 1 else None:
        note(f"the lumping is valid, but a smaller one may exist: {doubt}")
    return LinearLumping(
        model=model, basis=basis, views=views, initial_size=len(kept), doubt=doubt, symbols=lifted.symbols
    )


class _Equations:
    """A model's right-hand sides and the gradients of some views, in one set of items."""

    def __init__(self, model: Model, views: Iterable[str]) -> None:
        self._count = len(model.variables)
        self.items = ExactItems(self._count)
        self.system = model.dynamics.polynomials(model.bound(Scope(model.index, self.items)))
        self.views = view_gradients(model, self.items, views)
        self._gradient = Gradients(self.items, self._count)
        atoms = sorted(self.items.atoms.keys() & Lifted(self.system, self.items).extras)
        self._atom_gradients = {atom: self._gradient(arithmetic.variable(atom)) for atom in atoms}

    def jacobian(self) -> Jacobian:
        return Jacobian(Lifted(self.system, self.items), self._count, self._atom_gradients)

    def remainders(
        self, basis: Forms, derivatives: PolynomialSystem, kept: Iterable[Gradient]
    ) -> Iterator[Polynomial]:
        """What keeps the forms' derivatives, and the kept forms, from being functions of the forms."""
        varying = [atom for atom, gradient in self._atom_gradients.items() if gradient]
        has_atom = np.zeros(self.items.size, np.bool_)
        monomials = derivatives.monomials
        has_atom[np.repeat(derivatives.targets, monomials.lengths)[np.isin(monomials.items, varying)]] = True
        gradients = chain(
            kept, map(self._gradient, derivatives.equations_of(has_atom).polynomials().values())
        )
        yield from chain.from_iterable(map(basis.remainders, gradients))
        yield from basis.flat_remainders(derivatives.equations_of(~has_atom).resized(self.items.size))

    def vanish(self, polynomials: Iterable[Polynomial]) -> bool:
        return all(map(self.items.is_zero, polynomials))


def _kept_gradients(model: Model, equations: _Equations, names: Sequence[str]) -> list[Gradient]:
    views, count = equations.views, len(model.variables)
    names = names or [name for name, view in views.items() if is_linear(view, equations.items, count)]
    if not names:
        raise InputError("the model has no linear view, so there is nothing to keep; name it with --keep")
    for_events = [{variable: arithmetic.constant(ONE)} for variable in event_variables(model)]
    return [*(views[name] for name in names), *for_events]
