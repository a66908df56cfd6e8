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
        """What is ``selected`` joins the views, and must have a value."""
        with located(model.path), np.errstate(all="ignore"):
            return _Compiler(model).program(selected or {})


class _Terms(NamedTuple):
    """Term k adds ``weights[k]`` times the slot ``slots[k]`` to the right-hand side of ``targets[k]``."""

    targets: Ints
    slots: Ints
    weights: Floats


class _Compiler:
    def __init__(self, model: CoreModel) -> None:
        self._model, self._size = model, len(model.variables) - model.algebraic
        self._parameters: dict[str, Value] = {}
        self._graph = graph = InstructionGraph(len(model.variables), self._meaning)
        for name, definition in (solved(model.constraints)[0] | dict(model.parameters)).items():
            self._parameters[name] = graph.value(definition)

    def program(self, selected: Mapping[str, Expression]) -> Program:
        model, graph, dynamics = self._model, self._graph, self._model.dynamics
        initial = self._initial()
        if isinstance(dynamics, Reactions):
            terms = self._reaction_terms(dynamics)
        else:
            assert isinstance(dynamics, Equations)
            terms = self._equation_terms(dynamics)
        definitions = self._definitions(terms)
        events = list(map(self._event, model.events))
        views = self._views() | dict(zip(selected, self._slots(selected.values()).tolist(), strict=True))
        code = np.frombuffer(graph.code, np.int32).reshape(-1, 4).copy()
        code[self._size : len(model.variables), :3] = definitions
        values = np.zeros(len(code))
        values[list(graph.constants)] = list(graph.constants.values())
        if model.algebraic:
            self._refuse_circles(code)
        shape = len(model.variables), len(code)
        matrix = csr_array((terms.weights, (terms.targets, terms.slots)), shape=shape)
        matrix.eliminate_zeros()
        matrix = matrix[: self._size] if model.algebraic else matrix
        return Program(model.variables, initial, code, values, matrix, events, views)

    def _meaning(self, name: str) -> Value:
        if name in self._model.index:
            return self._model.index[name]
        return self._parameters[name] if name in self._parameters else self._graph.unknown(name)

    def _known(self, values: Iterable[Value]) -> list[Value]:
        """The values, if none depends on a parameter that lacks one."""
        values, unknowns = list(values), self._graph.unknowns
        if missing := sorted(
            {name for each in values if type(each) is int for name in unknowns.get(each, ())}
        ):
            names = [self._model.true_names.get(name, name) for name in missing]
            hint = "; for time, add a variable with the derivative 1" if {"t", "time"} & {*names} else ""
            raise InputError(f"no value for {listed(names)}; give each one with --set NAME=VALUE{hint}")
        return values

    def _slots(self, trees: Iterable[Expression]) -> Ints:
        return int32s(map(self._graph.slot, self._known(map(self._graph.value, trees))))

    def _initial(self) -> Floats:
        starts = self._model.initial.take(slice(self._size)).compact()
        return np.array(list(map(rounded, self._known(map(self._graph.value, starts.table)))))[starts.index]

    def _equation_terms(self, equations: Equations) -> _Terms:
        flat, graph = equations.flat, self._graph
        slots = self._slots(equations.trees.values())
        is_zero = slots == graph.slot(0.0)
        products = graph.products(np.full(len(flat), graph.slot(ONE)), flat.monomials)
        return _Terms(
            np.concatenate([flat.targets, int32s(equations.trees)]),
            np.concatenate([products, slots]),
            np.concatenate([flat.coefficients.floats(), ~is_zero]),
        )

    def _reaction_terms(self, reactions: Reactions) -> _Terms:
        """A constant rate goes into the weights, so that reactions with the same reactants share a slot."""
        graph, rates, count = self._graph, reactions.rates.compact(), len(reactions)
        reactants = reactions.reactants(np.arange(count))
        if reactions.has_plain_rates:
            factors: Ints = np.full(count, graph.slot(ONE))
            constants = rates.floats()
        else:
            values = self._known(graph.value(expression_of(rate)) for rate in rates.table)
            factors = int32s(each if type(each) is int else graph.slot(ONE) for each in values)[rates.index]
            constants = np.array([1.0 if type(each) is int else rounded(each) for each in values])[
                rates.index
            ]
            is_mass_action = rates.where(lambda rate: not isinstance(rate, Flux))
            reactants = reactants.filtered(np.repeat(is_mass_action, reactants.lengths))
        fluxes, changes = graph.products(factors, reactants), reactions.changes
        rows = np.repeat(np.arange(count), changes.lengths)
        return _Terms(changes.items, fluxes[rows], constants[rows] * changes.counts)

    def _definitions(self, terms: _Terms) -> Ints:
        """The instruction of each algebraic variable."""
        graph, parts = self._graph, [list[Value]() for _ in range(self._model.algebraic)]
        for term in np.flatnonzero(terms.targets >= self._size).tolist():
            product = graph.apply(op.MULTIPLY, float(terms.weights[term]), int(terms.slots[term]))
            parts[terms.targets[term] - self._size].append(product)
        totals = int32s(graph.slot(graph.sum(each)) for each in parts)
        return np.stack([np.full(len(totals), op.COPY), totals, totals], axis=1)

    def _refuse_circles(self, code: Ints) -> None:
        rows = np.flatnonzero(code[:, 0] != op.GIVEN)
        operands = np.where(code[rows, :1] == op.IF, code[rows, 1:], code[rows][:, [1, 2, 2]]).ravel()
        uses = csr_array((np.ones(len(operands)), (np.repeat(rows, 3), operands)), shape=(len(code),) * 2)
        labels = connected_components(uses, connection="strong")[1]
        in_circle = (np.bincount(labels)[labels] > 1) | (uses.diagonal() > 0)
        if names := [name for name, is_in in zip(self._model.variables, in_circle, strict=False) if is_in]:
            raise InputError(
                f"the algebraic equations of {listed(sorted(names))} are implicit, "
                "and lumpkit simulates only explicit ones"
            )

    def _event(self, event: Event) -> EventSlots:
        graph = self._graph
        (trigger,) = self._known([graph.truth(graph.value(event.trigger))])
        delay, priority = (
            None if each is None else int(self._slots([each])[0]) for each in (event.delay, event.priority)
        )
        targets = int32s(self._model.index[name] for name in event.assignments)
        sources = self._slots(event.assignments.values())
        return EventSlots(event, graph.slot(trigger), delay, priority, targets, sources)

    def _views(self) -> dict[str, int]:
        slots = {name: self._graph.slot(self._graph.value(view)) for name, view in self._model.views.items()}
        if lost := [name for name, slot in slots.items() if slot in self._graph.unknowns]:
            note(f"left out views of variances or of parameters without a value: {listed(lost)}")
        return {name: slot for name, slot in slots.items() if slot not in self._graph.unknowns}
