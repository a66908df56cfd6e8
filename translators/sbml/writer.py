"""A model as SBML Level 3 Version 2. One that came from SBML keeps what it can of that file."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from crn.collector import cancelled
from crn.reactions import Flux, Reactions
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.algebra.like_terms import split_term
from idol.events import Event
from idol.language.names import claimed_name, quotable, safe_name
from idol.model import CoreModel, Equations
from idol.support.errors import InputError, LimitError, listed
from translators.exchange.extras import extras_text
from translators.sbml.declarations import Declarations
from translators.sbml.library import ANNOTATION, ANY_RATE_LAW, libsbml, with_attributes
from translators.sbml.template import Template, converted

MAX_TERMS = 500_000  # libsbml holds several kilobytes for each


class _Process(NamedTuple):
    """A reaction with its whole flux; an ODE is one that makes its variable."""

    reactants: Counter[str]
    products: Counter[str]
    flux: Expression
    is_arbitrary: bool = True
    label: str = ""

    def changes(self) -> dict[str, int]:
        """The net change of each species that has one."""
        net = {name: self.products[name] - self.reactants[name] for name in self.reactants + self.products}
        return {name: count for name, count in net.items() if count}

    def unpadded(self) -> "_Process":
        """With an empty side again, where reading had to make ``x -> 2*x`` of an arbitrary rate."""
        if not self.is_arbitrary or self.reactants.total() != 1 or not self.reactants <= self.products:
            return self
        made = self.products - self.reactants
        coefficient, _ = split_term(self.flux)
        if coefficient < 0:
            return self._replace(reactants=made, products=Counter(), flux=tree.negate(self.flux))
        return self._replace(reactants=Counter(), products=made)


def sbml_text(model: CoreModel) -> str:
    if model.origin and model == model.origin.as_read:
        return str(libsbml.writeSBMLToString(converted(model.origin)))
    template = Template(model.origin)
    writer = _Writer(template, model)
    writer.add_dynamics()
    for event in model.events:
        writer.add_event(event)
    writer.finish()
    return str(libsbml.writeSBMLToString(template.document))


def _processes(model: CoreModel) -> Iterator[_Process]:
    if isinstance(model.dynamics, Equations):
        _check_size(len(model.dynamics.flat))
        return _processes_of_equations(model.dynamics, model.variables)
    assert isinstance(model.dynamics, Reactions)
    _check_size(len(model.dynamics))
    return _processes_of_reactions(model.dynamics, model.variables)


def _check_size(count: int) -> None:
    if count > MAX_TERMS:
        raise LimitError(f"SBML is written up to the limit of {MAX_TERMS:,} reactions or terms")


def _processes_of_equations(equations: Equations, variables: Sequence[str]) -> Iterator[_Process]:
    names = [Name(variable) for variable in variables]
    polynomials = equations.flat.polynomials()
    for place, variable in enumerate(variables):
        polynomial = polynomials.get(place, {})
        terms = [tree.term(value, tree.powers(names, monomial)) for monomial, value in polynomial.items()]
        if place in equations.trees:
            terms.append(equations.trees[place])
        yield _Process(Counter(), Counter([variable]), tree.add(terms))


def _processes_of_reactions(reactions: Reactions, variables: Sequence[str]) -> Iterator[_Process]:
    names = [Name(variable) for variable in variables]
    sides = reactions.sides.tolist()
    rows = zip(sides[::2], sides[1::2], reactions.rates.tolist(), reactions.labels.tolist(), strict=True)
    for left, right, rate, label in rows:
        reactants = Counter({variables[place]: count for place, count in left})
        products = Counter({variables[place]: count for place, count in right})
        if isinstance(rate, Flux):
            flux = rate.expression
        else:
            flux = tree.multiply([rate, *tree.powers(names, left)])
        yield _Process(reactants, products, flux, isinstance(rate, Flux), label)


class _Writer:
    """Adds a model's rules, reactions and events to a template."""

    def __init__(self, template: Template, model: CoreModel) -> None:
        self._template = template
        self._sbml = template.sbml
        self._model = model
        self._processes = list(_processes(model))
        self._changes: dict[str, list[tuple[int, _Process]]] = {name: [] for name in model.variables}
        for process in self._processes:
            for name, count in process.changes().items():
                self._changes[name].append((count, process))
        self._assigned = {name for event in model.events for name in event.assignments}
        self._declared = Declarations(template, model, self._clock())

    def _derivative(self, variable: str) -> Expression:
        return tree.add([tree.term(Fraction(count), [each.flux]) for count, each in self._changes[variable]])

    def _clock(self) -> str | None:
        """The variable that was added for SBML's time, if it still is that."""
        model = self._model
        if model.origin is None:
            return None
        name = model.origin.clock
        if name not in model.index or name in self._assigned:
            return None
        if model.initial[model.index[name]] != 0 or self._derivative(name) != 1:
            return None
        return name

    def add_dynamics(self) -> None:
        """Each variable changes either by a rule of its own or by reactions, as SBML demands."""
        model = self._model
        algebraic = model.variables[len(model.variables) - model.algebraic :]
        definitions = {name: self._derivative(name) for name in algebraic}
        _refuse_implicit(definitions)
        reacting = set()
        for name in model.variables:
            if name not in self._declared.elements:  # the clock
                continue
            element = self._declared.elements[name]
            if self._needs_rule(name):
                self._add_rule(name, is_algebraic=name in definitions)
                element.setConstant(False)
            elif not self._declared.is_species(name):
                element.setConstant(False)
            else:
                self._allow_changes(name, element)
                # A reaction may name a constant species only if it is on the boundary.
                if element.getBoundaryCondition() or not element.getConstant():
                    reacting.add(name)
        for process in self._processes:
            if model.origin:
                process = process.unpadded()
            self._add_process(process, reacting)

    def _needs_rule(self, variable: str) -> bool:
        """Whether the variable changes by a rule of its own, and not by reactions."""
        changes = self._changes[variable]
        if not self._declared.is_species(variable):
            return bool(changes) or variable not in self._assigned
        if variable in self._declared.amounts:
            return False
        if self._model.form == "odes":
            return True
        size = self._declared.size_of(variable)
        if size and size not in self._model.parameters:  # SBML would add a dilution to the reactions
            return True
        had_rule = variable in self._template.with_rate_rule
        return had_rule and all(process.is_arbitrary for _, process in changes)

    def _add_rule(self, variable: str, is_algebraic: bool) -> None:
        if is_algebraic:
            rule = self._sbml.createAssignmentRule()
        else:
            rule = self._sbml.createRateRule()
        with_attributes(rule, Variable=variable, Math=self._declared.math(self._derivative(variable)))

    def _allow_changes(self, species: str, element: Any) -> None:
        """Clear the flags that would keep the model's reactions and events from changing the species."""
        is_changed = bool(self._changes[species])
        if is_changed or species in self._assigned:
            element.setConstant(False)
        element.setBoundaryCondition(element.getBoundaryCondition() and not is_changed)

    def _add_process(self, process: _Process, reacting: set[str]) -> None:
        """One reaction for each compartment of what it changes, since a law gives an amount per time."""
        size_of = self._declared.size_of
        changed = process.changes()
        sizes = dict.fromkeys(size_of(name) for name in changed if name in reacting)
        is_split = len(sizes) > 1 or not changed.keys() <= reacting
        for size in sizes:
            species = {name for name in (*process.reactants, *process.products) if name in reacting}
            if is_split:
                species = {name for name in species if size_of(name) == size}
            law = process.flux
            if size:
                coefficient, factors = split_term(process.flux)
                law = tree.term(coefficient, cancelled([Name(size), *factors]))
            reactants = _restricted(process.reactants, species)
            products = _restricted(process.products, species)
            self._add_reaction(process._replace(reactants=reactants, products=products, flux=law))

    def _add_reaction(self, process: _Process) -> None:
        declared = self._declared
        reaction = self._sbml.createReaction()
        (name,) = quotable([process.label])
        with_attributes(reaction, Id=self._claim_reaction_id(process.label), Reversible=False, Name=name)
        self._template.describe(reaction, process.label)
        for species, count in process.reactants.items():
            self._refer(reaction.createReactant(), species, count)
        for species, count in process.products.items():
            self._refer(reaction.createProduct(), species, count)
        for used in dict.fromkeys(tree.names_in(process.flux)):
            if declared.is_species(used) and used not in process.reactants and used not in process.products:
                reaction.createModifier().setSpecies(declared.id_of(used))
        law = with_attributes(reaction.createKineticLaw(), Math=declared.math(process.flux))
        if process.is_arbitrary:
            law.setSBOTerm(ANY_RATE_LAW)

    def _claim_reaction_id(self, label: str) -> str:
        """An id for the newest reaction: its label if that is free, and else its number."""
        taken = self._declared.taken
        if label and safe_name(label) not in taken:
            return claimed_name(safe_name(label), taken)
        return claimed_name(f"r{self._sbml.getNumReactions()}", taken)

    def _refer(self, reference: Any, species: str, count: int) -> None:
        with_attributes(reference, Species=self._declared.id_of(species), Stoichiometry=count, Constant=True)

    def add_event(self, event: Event) -> None:
        declared = self._declared
        element = self._sbml.createEvent()
        id_ = claimed_name(event.name, declared.taken)
        with_attributes(element, Id=id_, UseValuesFromTriggerTime=event.uses_trigger_values)
        self._template.describe(element, event.name)
        trigger = with_attributes(element.createTrigger(), Math=declared.math(event.trigger))
        with_attributes(trigger, InitialValue=event.starts_true, Persistent=event.is_persistent)
        if event.delay is not None:
            element.createDelay().setMath(declared.math(event.delay))
        if event.priority is not None:
            element.createPriority().setMath(declared.math(event.priority))
        for name, value in event.assignments.items():
            math = declared.math(declared.as_element(name, value))
            with_attributes(element.createEventAssignment(), Variable=declared.id_of(name), Math=math)

    def finish(self) -> None:
        model = self._model
        self._template.drop_unclaimed(self._declared.claimed_ids())
        self._sbml.setId(claimed_name(safe_name(model.name), self._declared.taken))
        if model.listing:
            if model.listing.epsilon:
                self._sbml.setName(f"APPROXIMATE quotient, epsilon = {model.listing.epsilon}")
            model = replace(model, listing=model.listing.renamed({}, self._declared.renamed_views))
        self._sbml.appendAnnotation(f'<extras xmlns="{ANNOTATION}">{escape(extras_text(model))}</extras>')


def _restricted(side: Counter[str], species: Container[str]) -> Counter[str]:
    return Counter({name: count for name, count in side.items() if name in species})


def _refuse_implicit(definitions: Mapping[str, Expression]) -> None:
    uses = {name: set(tree.names_in(definition)) for name, definition in definitions.items()}
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        _, cycle = error.args  # whose first name is also its last
        raise InputError(
            f"the algebraic equations of {listed(cycle[1:])} are implicit, unlike SBML's assignments"
        ) from None
