"""A model as SBML Level 3 Version 2: one compartment of size 1, and no units."""

from collections.abc import Mapping
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from typing import Any
from xml.sax.saxutils import escape

from crn.reactions import Flux, Reactions
from idol.algebra import expression as tree
from idol.algebra.constraints import solved
from idol.algebra.expression import Expression, Name
from idol.events import Event
from idol.language.names import claimed_name, quotable, safe_name
from idol.model import Equations, Model
from idol.support.errors import InputError, LimitError, listed
from idol.support.reporting import note
from translators.exchange.extras import extras_text
from translators.exchange.views import plain_views
from translators.sbml.library import ANNOTATION, ANY_RATE_LAW, libsbml
from translators.sbml.math_writer import is_double, math_of

MAX_TERMS = 500_000  # libsbml holds several kilobytes for each
_NO_UNIT = "dimensionless"


def sbml_text(model: Model) -> str:
    dynamics = model.dynamics
    assert isinstance(dynamics, Reactions | Equations)
    if len(dynamics if isinstance(dynamics, Reactions) else dynamics.flat) > MAX_TERMS:
        raise LimitError(f"SBML is written up to the limit of {MAX_TERMS:,} reactions or terms")
    document = libsbml.SBMLDocument(3, 2)
    writer = _Writer(document.createModel(), model)
    if isinstance(dynamics, Reactions):
        writer.add_reactions(dynamics)
    else:
        writer.add_equations(dynamics)
    for event in model.events:
        _add_event(document.getModel(), event)
    return str(libsbml.writeSBMLToString(document))


def _set(element: Any, **attributes: object) -> Any:
    for name, value in attributes.items():
        getattr(element, f"set{name}")(value)
    return element


class _Writer:
    def __init__(self, sbml: Any, model: Model) -> None:
        self._sbml, self._model = sbml, model
        self._taken = {*model.variables, *model.parameters, *model.symbols, *model.views}
        _set(sbml, Id=claimed_name(safe_name(model.name), self._taken))
        _set(sbml, **dict.fromkeys(["SubstanceUnits", "TimeUnits", "ExtentUnits", "VolumeUnits"], _NO_UNIT))
        if model.listing and model.listing.epsilon:
            sbml.setName(f"APPROXIMATE quotient, epsilon = {model.listing.epsilon}")
        sbml.setAnnotation(
            f'<annotation><extras xmlns="{ANNOTATION}">{escape(extras_text(model))}</extras></annotation>'
        )
        compartment = claimed_name("cell", self._taken)
        cell = _set(sbml.createCompartment(), Id=compartment, Size=1, Constant=True)
        _set(cell, SpatialDimensions=3, Units=_NO_UNIT)
        equalities = solved(model.constraints)[0]
        if len(equalities) < len(model.constraints):
            note("SBML has no place for constraints on parameters, other than plain equalities")
        for name, value in (dict.fromkeys(model.symbols) | equalities | {**model.parameters}).items():
            self._start(_set(sbml.createParameter(), Id=name, Constant=True, Units=_NO_UNIT), "Value", value)
        differential = len(model.variables) - model.algebraic
        for place, (name, original) in enumerate(
            zip(model.variables, quotable(model.original_names), strict=True)
        ):
            species = _set(sbml.createSpecies(), Id=name, Compartment=compartment, Name=original)
            _set(species, HasOnlySubstanceUnits=False, BoundaryCondition=False, Constant=False)
            self._start(
                species, "InitialConcentration", model.initial[place] if place < differential else None
            )
        for name, view in plain_views(model).items():
            id_ = (
                claimed_name(name, self._taken)
                if name in {*model.parameters, *model.symbols} or name in model.index
                else name
            )
            _set(sbml.createParameter(), Id=id_, Constant=False, Units=_NO_UNIT)
            _set(sbml.createAssignmentRule(), Variable=id_, Math=math_of(view))

    def _start(self, element: Any, attribute: str, value: Expression | None) -> None:
        if isinstance(value, Fraction) and is_double(value):
            _set(element, **{attribute: float(value)})
        elif value is not None:
            _set(self._sbml.createInitialAssignment(), Symbol=element.getId(), Math=math_of(value))

    def add_reactions(self, reactions: Reactions) -> None:
        model, sides = self._model, reactions.sides.tolist()
        names = list(map(Name, model.variables))
        rows = zip(sides[::2], sides[1::2], reactions.rates.tolist(), reactions.labels.tolist(), strict=True)
        for number, (reactants, products, rate, label) in enumerate(rows, 1):
            id_ = safe_name(label) if label and safe_name(label) not in self._taken else f"r{number}"
            reaction = _set(
                self._sbml.createReaction(),
                Id=claimed_name(id_, self._taken),
                Reversible=False,
                Name=quotable([label])[0],
            )
            for create, side in ((reaction.createReactant, reactants), (reaction.createProduct, products)):
                for species, count in side:
                    _set(create(), Species=model.variables[species], Stoichiometry=count, Constant=True)
            flux = (
                rate.expression
                if isinstance(rate, Flux)
                else tree.multiply([rate, *tree.powers(names, reactants)])
            )
            listed_species = {model.variables[species] for species, _ in reactants + products}
            for name in dict.fromkeys(tree.names_in(flux)):
                if name in model.index and name not in listed_species:
                    reaction.createModifier().setSpecies(name)
            law = _set(reaction.createKineticLaw(), Math=math_of(flux))
            if isinstance(rate, Flux):
                law.setSBOTerm(ANY_RATE_LAW)

    def add_equations(self, equations: Equations) -> None:
        model, flat = self._model, equations.flat.polynomials()
        names, differential = list(map(Name, model.variables)), len(model.variables) - model.algebraic
        sides = {}
        for place, name in enumerate(model.variables):
            terms = [
                tree.term(value, tree.powers(names, monomial))
                for monomial, value in flat.get(place, {}).items()
            ]
            sides[name] = tree.add([*terms, *([equations.trees[place]] if place in equations.trees else [])])
            rule = self._sbml.createRateRule() if place < differential else self._sbml.createAssignmentRule()
            _set(rule, Variable=name, Math=math_of(sides[name]))
        _refuse_implicit({name: sides[name] for name in model.variables[differential:]})


def _add_event(sbml: Any, event: Event) -> None:
    written = _set(sbml.createEvent(), Id=event.name, UseValuesFromTriggerTime=event.uses_trigger_values)
    trigger = _set(written.createTrigger(), Math=math_of(event.trigger))
    _set(trigger, InitialValue=event.starts_true, Persistent=event.is_persistent)
    for create, value in ((written.createDelay, event.delay), (written.createPriority, event.priority)):
        if value is not None:
            create().setMath(math_of(value))
    for name, value in event.assignments.items():
        _set(written.createEventAssignment(), Variable=name, Math=math_of(value))


def _refuse_implicit(definitions: Mapping[str, Expression]) -> None:
    try:
        TopologicalSorter({name: set(tree.names_in(each)) for name, each in definitions.items()}).prepare()
    except CycleError as error:
        raise InputError(
            f"the algebraic equations of {listed(error.args[1][1:])} are implicit, unlike SBML's assignments"
        ) from None
