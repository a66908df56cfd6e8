"""A model as flat arrays of instructions."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from crn.reactions import Flux, Reactions, expression_of
from idol.algebra.constraints import solved
from idol.algebra.expression import Expression
from idol.arrays.integers import Floats, Ints, int32s
from idol.events import Event
from idol.model import CoreModel, Equations
from idol.support.errors import InputError, listed, located
from idol.support.numbers import ONE
from idol.support.reporting import note
from lumpkit.backends.simulation import kernels as op
from lumpkit.backends.simulation.graph import InstructionGraph, Value, rounded


class EventSlots(NamedTuple):
    """An event, with the slot of each of its formulas."""

    event: Event
    trigger: int
    delay: int | None
    priority: int | None
    targets: Ints
    sources: Ints


@dataclass(frozen=True, eq=False)
class Program:
    """The derivatives are ``matrix @ values``, once ``code`` has run. The first slots are the variables."""

    variables: Sequence[str]
    initial: Floats  # of the differential variables
    code: Ints
    values: Floats  # has the constants
    matrix: csr_array
    events: Sequence[EventSlots]
    views: Mapping[str, int]  # the slot of each

    @staticmethod
    def of(model: CoreModel, selected: Mapping[str, Expression] | None = None) -> "Program":
        """The program of a model. What is ``selected`` joins the views, and must have a value."""
        with located(model.path), np.errstate(all="ignore"):
            return _Compiler(model).program(selected or {})


class _Terms(NamedTuple):
    """Term k adds ``weights[k]`` times the slot ``slots[k]`` to the right-hand side of ``targets[k]``."""

    targets: Ints
    slots: Ints
    weights: Floats


class _Compiler:
    """Puts the formulas of one model into a graph, and that into arrays."""

    def __init__(self, model: CoreModel) -> None:
        self._model = model
        self._differential = len(model.variables) - model.algebraic  # how many; the algebraic ones follow
        self._parameters: dict[str, Value] = {}
        self._graph = InstructionGraph(len(model.variables), self._meaning)
        solutions = solved(model.constraints).definitions
        for name, definition in (solutions | dict(model.parameters)).items():
            self._parameters[name] = self._graph.value(definition)

    def program(self, selected: Mapping[str, Expression]) -> Program:
        model = self._model
        graph = self._graph
        initial = self._initial()
        terms = self._terms()
        definitions = self._definitions(terms)
        events = list(map(self._event, model.events))
        views = self._views()
        selected_slots = self._slots(selected.values()).tolist()
        views.update(zip(selected, selected_slots, strict=True))

        code = np.frombuffer(graph.code, np.int32).reshape(-1, 4).copy()
        algebraic = slice(self._differential, len(model.variables))
        code[algebraic, op.CODE_OPERATION] = op.COPY
        code[algebraic, op.CODE_A] = definitions
        code[algebraic, op.CODE_B] = definitions
        if model.algebraic:
            self._refuse_circles(code)

        values = np.zeros(len(code))
        values[list(graph.constants)] = list(graph.constants.values())

        shape = len(model.variables), len(code)
        matrix = csr_array((terms.weights, (terms.targets, terms.slots)), shape=shape)
        matrix.eliminate_zeros()
        if model.algebraic:
            matrix = matrix[: self._differential]
        return Program(model.variables, initial, code, values, matrix, events, views)

    def _meaning(self, name: str) -> Value:
        if name in self._model.index:
            return self._model.index[name]
        if name in self._parameters:
            return self._parameters[name]
        return self._graph.unknown(name)

    def _known(self, values: Iterable[Value]) -> list[Value]:
        """The values, if none depends on a parameter that lacks one."""
        values = list(values)
        unknowns = self._graph.unknowns
        missing: set[str] = set()
        for value in values:
            if type(value) is int and value in unknowns:
                missing |= unknowns[value]
        if not missing:
            return values
        names = [self._model.true_names.get(name, name) for name in sorted(missing)]
        message = f"no value for {listed(names)}; give each one with --set NAME=VALUE"
        if "t" in names or "time" in names:
            message += "; for time, add a variable with the derivative 1"
        raise InputError(message)

    def _slots(self, trees: Iterable[Expression]) -> Ints:
        values = self._known(map(self._graph.value, trees))
        return int32s(map(self._graph.slot, values))

    def _optional_slot(self, tree: Expression | None) -> int | None:
        if tree is None:
            return None
        (slot,) = self._slots([tree])
        return int(slot)

    def _initial(self) -> Floats:
        starts = self._model.initial.take(slice(self._differential)).compact()
        constants = self._known(map(self._graph.value, starts.table))
        table = np.array(list(map(rounded, constants)))
        return table[starts.index]

    def _terms(self) -> _Terms:
        dynamics = self._model.dynamics
        if isinstance(dynamics, Reactions):
            return self._reaction_terms(dynamics)
        assert isinstance(dynamics, Equations)
        return self._equation_terms(dynamics)

    def _equation_terms(self, equations: Equations) -> _Terms:
        """The flat terms, then one term for each tree. A tree that is 0 gets the weight 0, and drops out."""
        graph = self._graph
        flat = equations.flat
        tree_slots = self._slots(equations.trees.values())
        tree_weights = np.where(tree_slots == graph.slot(0.0), 0.0, 1.0)
        products = graph.products(np.full(len(flat), graph.slot(ONE)), flat.monomials)
        return _Terms(
            np.concatenate([flat.targets, int32s(equations.trees)]),
            np.concatenate([products, tree_slots]),
            np.concatenate([flat.coefficients.floats(), tree_weights]),
        )

    def _reaction_terms(self, reactions: Reactions) -> _Terms:
        """A constant rate goes into the weights, so that reactions with the same reactants share a slot."""
        graph = self._graph
        count = len(reactions)
        rates = reactions.rates.compact()
        reactants = reactions.reactants(np.arange(count))
        if reactions.has_plain_rates:
            factors: Ints = np.full(count, graph.slot(ONE))
            constants = rates.floats()
        else:
            values = self._known(graph.value(expression_of(rate)) for rate in rates.table)
            factors, constants = self._factored(values)
            factors = factors[rates.index]
            constants = constants[rates.index]
            is_mass_action = rates.where(lambda rate: not isinstance(rate, Flux))
            reactants = reactants.filtered(np.repeat(is_mass_action, reactants.lengths))
        fluxes = graph.products(factors, reactants)
        changes = reactions.changes
        rows = np.repeat(np.arange(count), changes.lengths)
        return _Terms(changes.items, fluxes[rows], constants[rows] * changes.counts)

    def _factored(self, values: Iterable[Value]) -> tuple[Ints, Floats]:
        """Each value as a slot times a constant. One of the two is 1."""
        slots = []
        constants = []
        for value in values:
            if type(value) is int:
                slots.append(value)
                constants.append(1.0)
            else:
                slots.append(self._graph.slot(ONE))
                constants.append(rounded(value))
        return int32s(slots), np.array(constants)

    def _definitions(self, terms: _Terms) -> Ints:
        """For each algebraic variable, the slot that has the sum of its terms."""
        graph = self._graph
        summands: list[list[Value]] = [[] for _ in range(self._model.algebraic)]
        for term in np.flatnonzero(terms.targets >= self._differential).tolist():
            product = graph.apply(op.MULTIPLY, float(terms.weights[term]), int(terms.slots[term]))
            summands[terms.targets[term] - self._differential].append(product)
        return int32s(graph.slot(graph.sum(each)) for each in summands)

    def _refuse_circles(self, code: Ints) -> None:
        """Raise an error if an algebraic variable is, by way of any slots, an operand of itself."""
        computed = np.flatnonzero(code[:, op.CODE_OPERATION] != op.GIVEN)
        operands = code[computed, op.CODE_A :]
        has_two = code[computed, op.CODE_OPERATION] != op.IF
        operands[has_two, 2] = operands[has_two, 1]  # an unused third operand would point to slot 0
        users = np.repeat(computed, 3)
        uses = csr_array((np.ones(len(users)), (users, operands.ravel())), shape=(len(code), len(code)))
        _, components = connected_components(uses, connection="strong")
        in_circle = (np.bincount(components)[components] > 1) | (uses.diagonal() > 0)
        names = [name for name, is_in in zip(self._model.variables, in_circle, strict=False) if is_in]
        if names:
            raise InputError(
                f"the algebraic equations of {listed(sorted(names))} are implicit, "
                "and lumpkit simulates only explicit ones"
            )

    def _event(self, event: Event) -> EventSlots:
        graph = self._graph
        (trigger,) = self._known([graph.truth(graph.value(event.trigger))])
        delay = self._optional_slot(event.delay)
        priority = self._optional_slot(event.priority)
        targets = int32s(self._model.index[name] for name in event.assignments)
        sources = self._slots(event.assignments.values())
        return EventSlots(event, graph.slot(trigger), delay, priority, targets, sources)

    def _views(self) -> dict[str, int]:
        """The slot of each view that has a value."""
        graph = self._graph
        slots = {name: graph.slot(graph.value(view)) for name, view in self._model.views.items()}
        lost = [name for name, slot in slots.items() if slot in graph.unknowns]
        if lost:
            note(f"left out views of variances or of parameters without a value: {listed(lost)}")
        return {name: slot for name, slot in slots.items() if slot not in graph.unknowns}
