"""Concentrations whose compartment an event or an assignment rule resizes. Their variables hold amounts."""

from collections.abc import Container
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
    for name, (compartment, is_concentration) in contents.species.items():
        is_ruled = compartment in contents.rules and compartment in moving and name not in contents.rates
        if is_concentration and name not in contents.rules and (is_ruled or compartment in contents.assigned):
            amounts[name] = amount = claimed_name(f"{name}_amount", taken)
            size, line = Name(compartment), contents.elements[name].getLine()
            contents.rules[name] = Formula(tree.multiply([Name(amount), tree.invert(size)]), line)
            contents.starts[amount] = Formula(tree.multiply([Name(name), size]), line)
            if rate := contents.rates.pop(name, None):
                growth = tree.multiply([Name(name), tree.call(RATE_OF, [size])])
                contents.rates[amount] = Formula(
                    tree.add([tree.multiply([rate.expression, size]), growth]), line
                )
    if amounts:
        note(f"variables hold the amounts of {listed(list(amounts))}, whose compartments are resized")
        contents.events = [(_on_amounts(contents, *each, amounts), each[1]) for each in contents.events]
    return amounts


def _on_amounts(contents: Contents, event: Event, line: int, amounts: dict[str, str]) -> Event:
    """The event with each new concentration turned into an amount, by the size before the event."""
    sizes = {name: Name(contents.species[name].compartment) for name in event.assignments if name in amounts}
    if sizes and event.uses_trigger_values:
        if all(_is_fixed(contents, value) for value in event.assignments.values()):
            event = replace(event, uses_trigger_values=False)
        elif event.delay is not None:
            message = "delayed events that compute a concentration beforehand in a resized compartment"
            raise InputError(f"lumpkit does not support {message} ({quoted(event.name)})", line=line)
        elif _may_resize_first(contents, event, [size.text for size in sizes.values()]):
            warn(
                f"should another event resize a compartment at the instant of {quoted(event.name)}, that "
                'still uses the old size; useValuesFromTriggerTime="false" avoids this',
                line=line,
            )
    assignments = {
        amounts.get(name, name): tree.multiply([value, sizes[name]]) if name in sizes else value
        for name, value in event.assignments.items()
    }
    return replace(event, assignments=assignments)


def _is_fixed(contents: Contents, value: Expression) -> bool:
    changing = contents.species, contents.rules, contents.rates, contents.assigned
    return all(
        name in contents.elements and not any(name in each for each in changing)
        for name in tree.names_in(value)
    )


def _may_resize_first(contents: Contents, event: Event, compartments: list[str]) -> bool:
    others = [other for other, _ in contents.events if other is not event]
    return any(
        name in contents.rules or name in other.assignments for name in compartments for other in others
    )
