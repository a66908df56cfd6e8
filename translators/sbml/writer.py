"""A model as SBML Level 3 Version 2. One that came from SBML keeps what it can of that file."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple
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
        net = {name: self.products[name] - self.reactants[name] for name in self.reactants + self.products}
        return {name: count for name, count in net.items() if count}

    def unpadded(self) -> "_Process":
        """With an empty side again, where reading had to make ``x -> 2*x`` of an arbitrary rate."""
        if not self.is_arbitrary or self.reactants.total() != 1 or not self.reactants <= self.products:
            return self
        made = self.products - self.reactants
        if split_term(self.flux)[0] < 0:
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
    dynamics, variables, names = model.dynamics, model.variables, list(map(Name, model.variables))
    assert isinstance(dynamics, Reactions | Equations)
    if len(dynamics if isinstance(dynamics, Reactions) else dynamics.flat) > MAX_TERMS:
        raise LimitError(f"SBML is written up to the limit of {MAX_TERMS:,} reactions or terms")
    if isinstance(dynamics, Equations):
        flat = dynamics.flat.polynomials()
        for place, name in enumerate(variables):
            terms = [tree.term(value, tree.powers(names, key)) for key, value in flat.get(place, {}).items()]
            terms += [dynamics.trees[place]] if place in dynamics.trees else []
            yield _Process(Counter(), Counter([name]), tree.add(terms))
        return
    sides = dynamics.sides.tolist()
    for *pair, rate, label in zip(
        sides[::2], sides[1::2], dynamics.rates.tolist(), dynamics.labels.tolist(), strict=True
    ):
        reactants, products = (Counter({variables[item]: count for item, count in side}) for side in pair)
        flux = (
            rate.expression if isinstance(rate, Flux) else tree.multiply([rate, *tree.powers(names, pair[0])])
        )
        yield _Process(reactants, products, flux, isinstance(rate, Flux), label)


class _Writer:
    def __init__(self, template: Template, model: CoreModel) -> None:
        self._template, self._sbml, self._model = template, template.sbml, model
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
        if model.origin is None or (name := model.origin.clock) not in model.index or name in self._assigned:
            return None
        return name if model.initial[model.index[name]] == 0 and self._derivative(name) == 1 else None

    def add_dynamics(self) -> None:
        model, declared = self._model, self._declared
        algebraic = {
            name: self._derivative(name) for name in model.variables[len(model.variables) - model.algebraic :]
        }
        _refuse_implicit(algebraic)
        reacting = set()
        for name in filter(declared.elements.__contains__, model.variables):
            element, is_changed = declared.elements[name], bool(self._changes[name])
            if needs_rule := self._needs_rule(name):
                rule = self._sbml.createAssignmentRule() if name in algebraic else self._sbml.createRateRule()
                with_attributes(rule, Variable=name, Math=declared.math(self._derivative(name)))
            if needs_rule or is_changed or name in self._assigned or not declared.is_species(name):
                element.setConstant(False)
            if declared.is_species(name) and not needs_rule:
                element.setBoundaryCondition(element.getBoundaryCondition() and not is_changed)
                if element.getBoundaryCondition() or not element.getConstant():
                    reacting.add(name)
        for process in self._processes:
            self._add_process(process.unpadded() if model.origin else process, reacting)

    def _needs_rule(self, variable: str) -> bool:
        """Whether the variable changes by a rule of its own, and not by reactions."""
        declared, changes = self._declared, self._changes[variable]
        if not declared.is_species(variable):
            return bool(changes) or variable not in self._assigned
        if variable in declared.amounts:
            return False
        size = declared.size_of(variable)
        if self._model.form == "odes" or (size and size not in self._model.parameters):
            return True
        had_rule = variable in self._template.with_rate_rule
        return had_rule and all(process.is_arbitrary for _, process in changes)

    def _add_process(self, process: _Process, reacting: set[str]) -> None:
        """One reaction for each compartment of what it changes, since a law gives an amount per time."""
        changed, size_of = process.changes(), self._declared.size_of
        sizes = dict.fromkeys(size_of(name) for name in changed if name in reacting)
        is_split = len(sizes) > 1 or not changed.keys() <= reacting
        for size in sizes:
            reactants, products = (
                Counter(
                    {
                        name: n
                        for name, n in side.items()
                        if name in reacting and (not is_split or size_of(name) == size)
                    }
                )
                for side in (process.reactants, process.products)
            )
            law = process.flux
            if size:
                number, factors = split_term(law)
                law = tree.term(number, cancelled([Name(size), *factors]))
            self._add_reaction(process._replace(reactants=reactants, products=products, flux=law))

    def _add_reaction(self, process: _Process) -> None:
        declared, label, reaction = self._declared, process.label, self._sbml.createReaction()
        is_free = label and safe_name(label) not in declared.taken
        id_ = claimed_name(
            safe_name(label) if is_free else f"r{self._sbml.getNumReactions()}", declared.taken
        )
        with_attributes(reaction, Id=id_, Reversible=False, Name=quotable([label])[0])
        self._template.describe(reaction, label)
        for create, side in (
            (reaction.createReactant, process.reactants),
            (reaction.createProduct, process.products),
        ):
            for name, count in side.items():
                with_attributes(create(), Species=declared.id_of(name), Stoichiometry=count, Constant=True)
        for name in dict.fromkeys(tree.names_in(process.flux)):
            if declared.is_species(name) and name not in process.reactants and name not in process.products:
                reaction.createModifier().setSpecies(declared.id_of(name))
        law = with_attributes(reaction.createKineticLaw(), Math=declared.math(process.flux))
        if process.is_arbitrary:
            law.setSBOTerm(ANY_RATE_LAW)

    def add_event(self, event: Event) -> None:
        declared, written = self._declared, self._sbml.createEvent()
        id_ = claimed_name(event.name, declared.taken)
        with_attributes(written, Id=id_, UseValuesFromTriggerTime=event.uses_trigger_values)
        self._template.describe(written, event.name)
        trigger = with_attributes(written.createTrigger(), Math=declared.math(event.trigger))
        with_attributes(trigger, InitialValue=event.starts_true, Persistent=event.is_persistent)
        for create, value in ((written.createDelay, event.delay), (written.createPriority, event.priority)):
            if value is not None:
                create().setMath(declared.math(value))
        for name, new in event.assignments.items():
            math = declared.math(declared.as_element(name, new))
            with_attributes(written.createEventAssignment(), Variable=declared.id_of(name), Math=math)

    def finish(self) -> None:
        model, sbml = self._model, self._sbml
        self._template.drop_unclaimed(self._declared.claimed_ids())
        sbml.setId(claimed_name(safe_name(model.name), self._declared.taken))
        if model.listing and model.listing.epsilon:
            sbml.setName(f"APPROXIMATE quotient, epsilon = {model.listing.epsilon}")
        model = replace(
            model, listing=model.listing and model.listing.renamed({}, self._declared.renamed_views)
        )
        sbml.appendAnnotation(f'<extras xmlns="{ANNOTATION}">{escape(extras_text(model))}</extras>')


def _refuse_implicit(definitions: Mapping[str, Expression]) -> None:
    try:
        TopologicalSorter({name: set(tree.names_in(each)) for name, each in definitions.items()}).prepare()
    except CycleError as error:
        raise InputError(
            f"the algebraic equations of {listed(error.args[1][1:])} are implicit, unlike SBML's assignments"
        ) from None
