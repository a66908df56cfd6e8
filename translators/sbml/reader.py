"""SBML as a model. A variable holds what its symbol means in SBML: a concentration, or else an amount."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from crn.collector import ReactionCollector
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.arrays.column import Column
from idol.model import CoreModel
from idol.origin import SbmlOrigin
from idol.support.errors import LimitError, listed
from idol.support.limits import MAX_DEGREE
from idol.support.numbers import ONE, ZERO
from idol.support.reporting import note
from idol.support.source import Source, plain_path
from translators.exchange.extras import with_extras
from translators.sbml.composition import flattened
from translators.sbml.contents import Contents
from translators.sbml.document import Document, opened, refuse_features
from translators.sbml.id_expressions import Meanings
from translators.sbml.library import libsbml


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
    model = with_extras(model, document.extras) if document.extras else model
    assert model.origin
    return replace(model, origin=replace(model.origin, as_read=model))


def _model(document: Document) -> CoreModel:
    sbml, path = document.sbml.getModel(), document.files[0]
    contents, recorded = Contents(sbml), _recorded_variables(document.extras)
    undeclared = [name for name in recorded if re.fullmatch("time_*", name) and name not in contents.elements]
    meanings = Meanings(contents, clock=undeclared[0] if undeclared else "time")

    rates = {name: meanings.current[name] for name in contents.reactions}
    flows = [*_reaction_flows(contents, meanings), *_rule_flows(contents, meanings)]
    views = {name: meanings.current[name] for name in contents.rules if name in contents.elements}
    events = tuple(
        event.rewritten(partial(meanings.at_any_time, line=line)) for event, line in contents.events
    )
    _keep_unused(contents, meanings)
    initial = dict(zip(meanings.variables, meanings.initial_values(), strict=True))

    trees = [*rates.values(), *views.values(), *(flow.flux for flow in flows)]
    trees += (each for event in events for each in event.expressions())
    if undeclared or not initial or any(meanings.clock in tree.names_in(each) for each in trees):
        note(f"added the variable {meanings.clock}, with the derivative 1, for SBML's time", path)
        initial[meanings.clock] = ZERO
        flows.append(_Flow({}, {meanings.clock: 1}, ONE))
    for value, names in meanings.defaults.items():
        note(f"no {value} for {listed(list(names))}", path)

    is_ours = sorted(recorded) == sorted(initial)
    variables = recorded if is_ours else list(initial)
    collector = ReactionCollector(variables, meanings.taken, adds_helpers=not is_ours)
    _collect(collector, flows, variables, contents)
    return CoreModel(
        sbml.getId() or plain_path(path).stem,
        [*variables, *collector.helpers],
        collector.reactions(),
        Column.of([*map(initial.__getitem__, variables), *collector.helpers.values()]),
        [_original_name(contents, name) for name in (*variables, *collector.helpers)],
        parameters=meanings.parameters,
        symbols=tuple(meanings.symbols),
        views={name: view for name, view in views.items() if view != Name(name)},
        events=events,
        origin=SbmlOrigin(
            contents.species, meanings.starts, meanings.amounts, rates, meanings.clock, document.text
        ),
        files=document.files,
    )


def _recorded_variables(extras: str) -> list[str]:
    """The variables in the order that they had when lumpkit wrote the file."""
    try:
        return list(map(str, json.loads(extras)["variables"]))
    except (ValueError, TypeError, KeyError, RecursionError):
        return []


def _reaction_flows(contents: Contents, meanings: Meanings) -> Iterator[_Flow]:
    """One flow for each scale among a reaction's species, since a law gives an amount per time."""
    scales: dict[str, list[Expression]] = {}
    for name, reaction in contents.reactions.items():
        line = contents.rules[name].line
        groups: dict[tuple[Expression, ...], tuple[Counter[str], Counter[str]]] = {}
        for change in reaction.changes:
            count = meanings.at_any_time(change.stoichiometry, line)
            if change.species not in scales:
                stated = meanings.scale(change)
                scales[change.species] = [meanings.at_any_time(each, line) for each in stated]
            scale = scales[change.species]
            if not (isinstance(count, Fraction) and count.denominator == 1 and 0 < count <= MAX_DEGREE):
                scale, count = [count, *scale], ONE
            sides = groups.setdefault(tuple(scale), (Counter(), Counter()))
            sides[change.is_product][meanings.amounts.get(change.species, change.species)] += int(count)
        for factors, (reactants, products) in groups.items():
            yield _Flow(reactants, products, tree.multiply([meanings.current[name], *factors]), name)


def _rule_flows(contents: Contents, meanings: Meanings) -> Iterator[_Flow]:
    """Rate rules, and the dilution in a compartment that grows."""
    for name, rate in contents.rates.items():
        yield _Flow({}, {name: 1}, meanings.at_any_time(*rate))
    for name in meanings.variables:
        if dilution := meanings.dilution(name):
            yield _Flow({name: 1}, {}, meanings.at_any_time(*dilution))


def _keep_unused(contents: Contents, meanings: Meanings) -> None:
    """Make a parameter of each compartment and global parameter that has or needs a value."""
    needed = {each.compartment for each in contents.species.values() if each.is_concentration}
    for name, element in contents.elements.items():
        is_kept = element.getTypeCode() in (libsbml.SBML_PARAMETER, libsbml.SBML_COMPARTMENT)
        if is_kept and (name in contents.starts or name in needed) and " " not in name:
            meanings.current[name]


def _collect(
    collector: ReactionCollector, flows: list[_Flow], variables: list[str], contents: Contents
) -> None:
    places = {name: place for place, name in enumerate(variables)}
    for *sides, flux, label in flows:
        reactants, products = (
            Counter({places[name]: count for name, count in side.items()}) for side in sides
        )
        is_whole = not label or contents.reactions[label].is_arbitrary
        (collector.add_flux if is_whole else collector.add_law)(reactants, products, flux, label)


def _original_name(contents: Contents, name: str) -> str:
    text = contents.elements[name].getName() if name in contents.elements else ""
    return "" if text == name else " ".join(text.split())
