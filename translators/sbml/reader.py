"""SBML as a model. A variable holds what its symbol means in SBML: a concentration, or else an amount."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from crn.collector import ReactionCollector
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.arrays.column import Column
from idol.events import Event
from idol.model import CoreModel
from idol.origin import SbmlOrigin
from idol.support.errors import LimitError, listed
from idol.support.limits import MAX_DEGREE
from idol.support.numbers import ONE, ZERO
from idol.support.reporting import note
from idol.support.source import Source, plain_path
from translators.exchange.extras import with_extras
from translators.sbml.composition import flattened
from translators.sbml.contents import Change, Contents, is_local
from translators.sbml.document import Document, opened, refuse_features
from translators.sbml.id_expressions import Meanings
from translators.sbml.library import libsbml

_Scale = tuple[Expression, ...]  # the factors that turn a reaction's rate into that of a variable


class _Flow(NamedTuple):
    """A reaction in the model's variables, with its whole flux."""

    reactants: Mapping[str, int]
    products: Mapping[str, int]
    flux: Expression
    label: str = ""


def read_sbml(source: Source) -> CoreModel:
    try:
        document = flattened(opened(source))
        refuse_features(document.sbml)
        model = _model(document)
    except RecursionError:
        raise LimitError("its formulas or submodels are past the nesting limit") from None
    if document.extras:
        model = with_extras(model, document.extras)
    assert model.origin
    return replace(model, origin=replace(model.origin, as_read=model))


def _model(document: Document) -> CoreModel:
    sbml = document.sbml.getModel()
    path = document.files[0]
    contents = Contents(sbml)
    recorded = _recorded_variables(document.extras)
    recorded_clock = _recorded_clock(recorded, contents)
    meanings = Meanings(contents, clock=recorded_clock or "time")

    # Parameters are listed in the order in which these steps first need them.
    rates = {name: meanings.current[name] for name in contents.reactions}
    flows = [*_reaction_flows(contents, meanings), *_rule_flows(contents, meanings)]
    views = {name: meanings.current[name] for name in contents.rules if name in contents.elements}
    events = tuple(
        event.rewritten(partial(meanings.at_any_time, line=line)) for event, line in contents.events
    )
    _keep_unused(contents, meanings)
    initial = dict(zip(meanings.variables, meanings.initial_values(), strict=True))

    trees = [*rates.values(), *views.values(), *(flow.flux for flow in flows)]
    if recorded_clock or not initial or _is_used(meanings.clock, trees, events):
        note(f"added the variable {meanings.clock}, with the derivative 1, for SBML's time", path)
        initial[meanings.clock] = ZERO
        flows.append(_Flow({}, {meanings.clock: 1}, ONE))
    for lacking, names in meanings.defaults.items():
        note(f"no {lacking} for {listed(list(names))}", path)

    is_ours = sorted(recorded) == sorted(initial)
    if is_ours:
        initial = {name: initial[name] for name in recorded}
    collector = ReactionCollector(list(initial), meanings.taken, adds_helpers=not is_ours)
    _collect(collector, flows, list(initial), contents)
    variables = [*initial, *collector.helpers]
    return CoreModel(
        sbml.getId() or plain_path(path).stem,
        variables,
        collector.reactions(),
        Column.of([*initial.values(), *collector.helpers.values()]),
        [_original_name(contents, name) for name in variables],
        parameters=meanings.parameters,
        symbols=tuple(meanings.symbols),
        views={name: view for name, view in views.items() if view != Name(name)},
        events=events,
        origin=SbmlOrigin(
            contents.species, meanings.starts, meanings.amounts, rates, meanings.clock, document.text
        ),
        files=document.files,
    )


def _is_used(name: str, trees: Iterable[Expression], events: Iterable[Event]) -> bool:
    in_events = (each for event in events for each in event.expressions())
    return any(name in tree.names_in(each) for each in (*trees, *in_events))


def _recorded_variables(extras: str) -> list[str]:
    """The variables in the order that they had when lumpkit wrote the file."""
    try:
        return list(map(str, json.loads(extras)["variables"]))
    except (ValueError, TypeError, KeyError, RecursionError):
        return []


def _recorded_clock(recorded: Sequence[str], contents: Contents) -> str | None:
    """The variable that lumpkit wrote as SBML's time, and so without an element."""
    for name in recorded:
        if re.fullmatch("time_*", name) and name not in contents.elements:
            return name
    return None


def _reaction_flows(contents: Contents, meanings: Meanings) -> Iterator[_Flow]:
    """One flow for each scale among a reaction's species, since a law gives an amount per time."""
    scale_of_species: dict[str, _Scale] = {}

    def count_and_scale(change: Change, line: int) -> tuple[int, _Scale]:
        """A stoichiometry that cannot be a number of molecules becomes part of the scale."""
        stoichiometry = meanings.at_any_time(change.stoichiometry, line)
        if change.species not in scale_of_species:
            factors = [meanings.at_any_time(factor, line) for factor in meanings.scale(change)]
            scale_of_species[change.species] = tuple(factors)
        scale = scale_of_species[change.species]
        if isinstance(stoichiometry, Fraction) and stoichiometry.denominator == 1:
            if 0 < stoichiometry <= MAX_DEGREE:
                return int(stoichiometry), scale
        return 1, (stoichiometry, *scale)

    for name, reaction in contents.reactions.items():
        sides_by_scale: dict[_Scale, tuple[Counter[str], Counter[str]]] = {}
        for change in reaction.changes:
            count, scale = count_and_scale(change, contents.rules[name].line)
            reactants, products = sides_by_scale.setdefault(scale, (Counter(), Counter()))
            variable = meanings.amounts.get(change.species, change.species)
            if change.is_product:
                products[variable] += count
            else:
                reactants[variable] += count
        for scale, (reactants, products) in sides_by_scale.items():
            yield _Flow(reactants, products, tree.multiply([meanings.current[name], *scale]), name)


def _rule_flows(contents: Contents, meanings: Meanings) -> Iterator[_Flow]:
    """Rate rules, and the dilution in a compartment that grows."""
    for name, rate in contents.rates.items():
        yield _Flow({}, {name: 1}, meanings.at_any_time(rate.expression, rate.line))
    for name in meanings.variables:
        if dilution := meanings.dilution(name):
            yield _Flow({name: 1}, {}, meanings.at_any_time(dilution.expression, dilution.line))


def _keep_unused(contents: Contents, meanings: Meanings) -> None:
    """Make a parameter of each compartment and global parameter that has or needs a value."""
    needed = {each.compartment for each in contents.species.values() if each.is_concentration}
    for name, element in contents.elements.items():
        if element.getTypeCode() not in (libsbml.SBML_PARAMETER, libsbml.SBML_COMPARTMENT) or is_local(name):
            continue
        if name in contents.starts or name in needed:
            _ = meanings.current[name]  # looking it up makes the parameter


def _collect(
    collector: ReactionCollector, flows: list[_Flow], variables: list[str], contents: Contents
) -> None:
    places = {name: place for place, name in enumerate(variables)}
    for flow in flows:
        reactants = Counter({places[name]: count for name, count in flow.reactants.items()})
        products = Counter({places[name]: count for name, count in flow.products.items()})
        is_from_rule = not flow.label
        if is_from_rule or contents.reactions[flow.label].is_arbitrary:
            collector.add_flux(reactants, products, flow.flux, flow.label)
        else:
            collector.add_law(reactants, products, flow.flux, flow.label)


def _original_name(contents: Contents, id_: str) -> str:
    """The element's name for people, if that says more than its id."""
    if id_ not in contents.elements:
        return ""
    name = contents.elements[id_].getName()
    if name == id_:
        return ""
    return " ".join(name.split())
