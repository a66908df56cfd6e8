"""A model in floating point: its derivatives, its initial state and what it outputs."""

from collections.abc import Sequence
from graphlib import CycleError

import numpy as np

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Atom
from idol.algebra.expansion import Scope
from idol.algebra.functions import MOMENTS
from idol.algebra.polynomial_system import PolynomialSystem
from idol.arrays.integers import Floats
from idol.model import Model
from idol.support.errors import InputError, listed, located, quoted
from idol.support.reporting import note
from lumpkit.backends.simulation.evaluation import Evaluator, held_by
from lumpkit.backends.simulation.float_functions import IDENTITY


class _Unexpanded(Scope):
    """Keeps sums inside products whole: multiplied out, (1 - x)^50 would lose all its digits."""

    def product(self, factors: Sequence[Polynomial]) -> Polynomial:
        if sum(map(any, factors)) < 2:
            return super().product(factors)
        sums = {id(factor): factor for factor in factors if len(factor) > 1}
        whole = {key: self.items.applied(IDENTITY, [factor]) for key, factor in sums.items()}
        return super().product([whole.get(id(factor), factor) for factor in factors])


class VectorField:
    """The state holds the differential variables. The outputs are all variables, then the views."""

    def __init__(self, model: Model) -> None:
        self.names = model.variables
        self._scope = scope = model.bound(_Unexpanded(model.index))
        self._inputs = len(model.variables) - model.algebraic
        with located(model.path):
            system = model.dynamics.polynomials(scope)
            is_differential = system.targets < self._inputs
            definitions = system.take(np.flatnonzero(~is_differential)).polynomials()
            self._definitions = {
                variable: Atom(IDENTITY, (definitions.get(variable, {}),))
                for variable in range(self._inputs, len(model.variables))
            }
            self.derivatives = self._evaluator(system.take(np.flatnonzero(is_differential)), self._inputs)
            initial = model.initial.take(slice(self._inputs)).compact()
            with np.errstate(all="ignore"):
                starts = self._of(list(map(scope.expand, initial.table)))(np.zeros(self._inputs))
            self.initial: Floats = starts[initial.index]
            if len(undefined := np.flatnonzero(~np.isfinite(self.initial))):
                raise InputError(
                    f"the initial value of {quoted(self.names[undefined[0]])} is not a real number"
                )
            views = self._views(model)
            self.views = list(views)
            self._others = self._of([*map(arithmetic.variable, self._definitions), *views.values()])

    def outputs(self, states: Floats) -> Floats:
        """A row for each row of states."""
        if not self.views and not self._definitions:
            return states
        with np.errstate(all="ignore"):
            return np.hstack([states, np.array(list(map(self._others, states)))])

    def _views(self, model: Model) -> dict[str, Polynomial]:
        views, lost, items = {}, [], self._scope.items
        symbols = set(items.symbols.values())
        for name, view in model.views.items():
            try:
                polynomial = self._scope.expand(view)
            except InputError as error:
                raise type(error)(f"in the view {quoted(name)}: {error.message}") from None
            reached = items.reached(arithmetic.items_in(polynomial))
            functions = {items.atoms[item].function for item in reached if item in items.atoms}
            if symbols.isdisjoint(reached) and functions.isdisjoint(MOMENTS):
                views[name] = polynomial
            else:
                lost.append(name)
        if lost:
            note(f"left out views of variances or of parameters without a value: {listed(lost)}")
        return views

    def _of(self, polynomials: Sequence[Polynomial]) -> Evaluator:
        return self._evaluator(PolynomialSystem.of(0, dict(enumerate(polynomials))), len(polynomials))

    def _evaluator(self, system: PolynomialSystem, rows: int) -> Evaluator:
        items = self._scope.items
        known = items.atoms | self._definitions
        pending = np.unique(system.monomials.items[system.monomials.items >= self._inputs]).tolist()
        reached = set(pending)
        while pending:
            if (item := pending.pop()) in known:
                pending += (new := held_by(known[item]) - reached)
                reached |= new
        if missing := [name for name, item in items.symbols.items() if item in reached]:
            hint = "; for time, add a variable with the derivative 1" if {"t", "time"} & {*missing} else ""
            raise InputError(f"no value for {listed(missing)}; give each one with --set NAME=VALUE{hint}")
        atoms = {item: known[item] for item in sorted(reached & known.keys())}
        try:
            return Evaluator(system.resized(items.size if atoms else self._inputs), rows, self._inputs, atoms)
        except CycleError as error:
            circle = listed(sorted({self.names[item] for item in error.args[1] if item in self._definitions}))
            message = (
                f"the algebraic equations of {circle} are implicit, and lumpkit simulates only explicit ones"
            )
            raise InputError(message) from None
