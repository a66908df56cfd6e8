"""Concentrations whose compartment an event or an assignment rule resizes. Their variables hold amounts."""

from collections.abc import Collection, Container
from dataclasses import replace

from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.events import Event
from idol.language.names import claimed_name
from idol.support.errors import InputError, listed, quoted
from idol.support.reporting import note, warn
from translators.sbml.contents import Contents, Formula
from translators.sbml.math_reader import RATE_OF


def hold_amounts(contents: Contents, moving: Container[str], taken: set[str]) -> dict[str, str]:
    """Restate each such concentration as a rule on a new variable, its amount. Returns their names."""
    amounts = {}
    for name in contents.species:
        if _needs_amount(contents, name, moving):
            amounts[name] = claimed_name(f"{name}_amount", taken)
            _restate(contents, name, amounts[name])
    if amounts:
        note(f"variables hold the amounts of {listed(list(amounts))}, whose compartments are resized")
        contents.events = [
            (_on_amounts(contents, event, line, amounts), line) for event, line in contents.events
        ]
    return amounts


def _needs_amount(contents: Contents, species: str, moving: Container[str]) -> bool:
    compartment, is_concentration = contents.species[species]
    if not is_concentration or species in contents.rules:
        return False
    if compartment in contents.assigned:
        return True
    return compartment in contents.rules and compartment in moving and species not in contents.rates


def _restate(contents: Contents, species: str, amount: str) -> None:
    """Give the concentration the rule amount/size, and hand its start and its rate rule to the amount."""
    concentration = Name(species)
    size = Name(contents.species[species].compartment)
    line = contents.elements[species].getLine()
    contents.rules[species] = Formula(tree.multiply([Name(amount), tree.invert(size)]), line)
    contents.starts[amount] = Formula(tree.multiply([concentration, size]), line)
    if rate := contents.rates.pop(species, None):
        by_rate = tree.multiply([rate.expression, size])
        by_growth = tree.multiply([concentration, tree.call(RATE_OF, [size])])
        contents.rates[amount] = Formula(tree.add([by_rate, by_growth]), line)


def _on_amounts(contents: Contents, event: Event, line: int, amounts: dict[str, str]) -> Event:
    """The event with each new concentration turned into an amount, by the size before the event."""
    compartments = {name: contents.species[name].compartment for name in event.assignments if name in amounts}
    if compartments and event.uses_trigger_values:
        if all(_is_fixed(contents, value) for value in event.assignments.values()):
            event = replace(event, uses_trigger_values=False)
        elif event.delay is not None:
            message = "delayed events that compute a concentration beforehand in a resized compartment"
            raise InputError(f"lumpkit does not support {message} ({quoted(event.name)})", line=line)
        elif _may_resize_first(contents, event, compartments.values()):
            warn(
                f"should another event resize a compartment at the instant of {quoted(event.name)}, that "
                'still uses the old size; useValuesFromTriggerTime="false" avoids this',
                line=line,
            )
    assignments = {}
    for name, value in event.assignments.items():
        if name in amounts:
            assignments[amounts[name]] = tree.multiply([value, Name(compartments[name])])
        else:
            assignments[name] = value
    return replace(event, assignments=assignments)


def _is_fixed(contents: Contents, value: Expression) -> bool:
    changing = (contents.species, contents.rules, contents.rates, contents.assigned)
    for name in tree.names_in(value):
        if name not in contents.elements or any(name in names for names in changing):
            return False
    return True


def _may_resize_first(contents: Contents, event: Event, compartments: Collection[str]) -> bool:
    """Whether another event may change the size of one of the compartments."""
    for other, _ in contents.events:
        if other is event:
            continue
        if any(name in contents.rules or name in other.assignments for name in compartments):
            return True
    return False
