"""Proving that a partition respects a model's events, and that a reduced model has the right ones.

An event's assignments are taken as a map of the whole state, which leaves the other variables as they are.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import zip_longest

import numpy as np

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.expression import Expression, Name, names_in
from idol.events import Event
from idol.model import CoreModel
from idol.support.errors import quoted
from idol.support.numbers import ZERO
from reducer.partition import Partition
from reducer.proofs.comparison import Prover, Reader, comparing, labelled
from reducer.proofs.lumpings import LumpingMatrix
from reducer.proofs.witness import Refuted, Witness

_SETTINGS = {
    "starts_true": "the trigger's value before time 0",
    "is_persistent": "being persistent",
    "uses_trigger_values": "when the new values are computed",
}


def touched_by_events(model: CoreModel) -> list[int]:
    """The variables that an event reads or writes."""
    read = {name for event in model.events for each in event.expressions() for name in names_in(each)}
    names = read.union(*(event.assignments for event in model.events))
    return sorted(model.index[name] for name in names if name in model.index)


def prove_events_respected(model: CoreModel, partition: Partition, is_backward: bool) -> None:
    """Backward, an event leaves members equal. Forward, its time and its effect on sums need only sums."""
    if not (partition.sizes[partition.labels[touched_by_events(model)]] > 1).any():
        return
    blocks = partition.blocks()
    with comparing(model.variables, model) as comparison:
        prove = _prove_members_stay_equal if is_backward else _prove_sums_suffice
        prove(model, partition, blocks, comparison)
        for event in model.events:
            written = {model.index[name] for name in event.assignments}
            if not all(written.issuperset(blocks[partition.labels[each]]) for each in written):
                _suspect_stale_values(model, event, comparison)


def _prove_members_stay_equal(
    model: CoreModel, partition: Partition, blocks: Sequence[list[int]], comparison: Prover
) -> None:
    read = comparison.reader(model, labelled(partition.representatives[partition.labels]))
    for event in model.events:
        for block in sorted({partition.labels[model.index[name]] for name in event.assignments}):
            first, *others = (model.variables[each] for each in blocks[block])
            for other in others:
                one, two = (read(event.assignments.get(name, Name(name))) for name in (first, other))
                comparison.require_equal("event", (first, other), one, two, f"the event {quoted(event.name)}")


def _prove_sums_suffice(
    model: CoreModel, partition: Partition, blocks: Sequence[list[int]], comparison: Prover
) -> None:
    @cache
    def mean(block: int) -> Polynomial:
        return {((member, 1),): Fraction(1, len(blocks[block])) for member in blocks[block]}

    labels, names = partition.labels.tolist(), model.variables
    plain = comparison.reader(model, arithmetic.variable)
    evened = comparison.reader(model, lambda variable: mean(labels[variable]))
    for event in model.events:
        gaps = {part: arithmetic.difference(evened(tree), plain(tree)) for part, tree in _timing(event)}
        for name in event.assignments:
            part = f"the effect on {names[blocks[labels[model.index[name]]][0]]}'s block"
            gap = arithmetic.difference(_change(event, name, evened), _change(event, name, plain))
            gaps[part] = arithmetic.total([gaps.get(part, {}), gap])
        for part, gap in gaps.items():
            held = (blocks[labels[each]] for each in comparison.variables_in(gap))
            first, second, *_ = next((block for block in held if block[1:]), max(blocks, key=len))
            context = f"{part} in the event {quoted(event.name)}"
            comparison.require_zero("forward event", (names[first], names[second]), gap, context)


def prove_events_reduced(lumping: LumpingMatrix) -> None:
    """Each reduced event fires when its original does, and changes y by L times the change of x."""
    if not lumping.original.events and not lumping.reduced.events:
        return
    with comparing(lumping.common_names, lumping.original) as comparison:
        ours, theirs = lumping.readers(comparison)
        for event, other in _paired(lumping.original.events, lumping.reduced.events):
            names = event.name, other.name
            _prove_same_settings(event, other)
            for (part, expected), (_, found) in zip(_timing(event), _timing(other), strict=True):
                comparison.require_equal("quotient event", names, ours(expected), theirs(found), part)
            for name, form in _affected_rows(lumping, event, other):
                written = [each for each in form if each in event.assignments]
                change = arithmetic.total(
                    arithmetic.scaled(_change(event, each, ours), form[each]) for each in written
                )
                part = f"the change of {name}"
                comparison.require_equal("quotient event", names, change, _change(other, name, theirs), part)
                if len(written) != len(form) * (name in other.assignments):
                    _suspect_stale_values(lumping.original, event, comparison)


def _paired(ours: Sequence[Event], theirs: Sequence[Event]) -> Iterable[tuple[Event, Event]]:
    """The events of both models, by name, or else in order. One that is missing changes nothing."""
    if len(ours) == len(theirs) and {event.name for event in ours} != {event.name for event in theirs}:
        return zip(ours, theirs, strict=True)
    by_name: dict[str, tuple[list[Event], list[Event]]] = {}
    for side, events in enumerate((ours, theirs)):
        for event in events:
            by_name.setdefault(event.name, ([], []))[side].append(event)
    pairs = (pair for sides in by_name.values() for pair in zip_longest(*sides))
    return (
        (one or replace(other, assignments={}), other or replace(one, assignments={})) for one, other in pairs
    )


def _prove_same_settings(event: Event, other: Event) -> None:
    differing = [text for name, text in _SETTINGS.items() if getattr(event, name) != getattr(other, name)]
    if (event.priority is None) != (other.priority is None):
        differing.append("having a priority")
    if differing:
        raise Refuted(Witness("event setting", (event.name, other.name), "", differing[0]))


def _timing(event: Event) -> list[tuple[str, Expression]]:
    delay, priority = (ZERO if each is None else each for each in (event.delay, event.priority))
    return [("the trigger", event.trigger), ("the delay", delay), ("the priority", priority)]


def _change(event: Event, name: str, read: Reader) -> Polynomial:
    return arithmetic.difference(read(event.assignments.get(name, Name(name))), read(Name(name)))


def _affected_rows(
    lumping: LumpingMatrix, event: Event, other: Event
) -> Iterator[tuple[str, dict[str, Fraction]]]:
    """Each reduced variable but a sink that either event may change, with its row of L."""
    original, reduced = lumping.original, lumping.reduced
    rows = lumping.rows[np.isin(lumping.columns, [original.index[name] for name in event.assignments])]
    for row in sorted({*rows.tolist(), *(reduced.index[name] for name in other.assignments)}):
        if lumping.lengths[row] or lumping.is_source[row]:
            yield reduced.variables[row], lumping.named_form(row)


def _suspect_stale_values(model: CoreModel, event: Event, comparison: Prover) -> None:
    """Setting a variable to what it was at the trigger differs from leaving it, if anything comes between."""
    if event.uses_trigger_values and (event.delay not in (None, ZERO) or len(model.events) > 1):
        comparison.suspect(
            f"the event {quoted(event.name)} sets only some of the variables that are merged, "
            "from values that may have changed by the time it does"
        )
