"""Proving that a partition respects a model's events, and that a reduced model has the right ones.

An event's assignments are taken as a map of the whole state, which leaves the other variables as they are.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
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
from reducer.proofs.comparison import Prover, Reader, labelled, proving
from reducer.proofs.lumpings import LumpingMatrix
from reducer.proofs.witness import Refuted, Witness


def touched_by_events(model: CoreModel) -> list[int]:
    """The variables that an event reads or writes."""
    names: set[str] = set()
    for event in model.events:
        names.update(event.assignments)
        for expression in event.expressions():
            names.update(names_in(expression))
    return sorted(model.index[name] for name in names if name in model.index)


def prove_events_respected(model: CoreModel, partition: Partition, is_backward: bool) -> None:
    """Backward, an event leaves members equal. Forward, its time and its effect on sums need only sums."""
    touched_blocks = partition.labels[touched_by_events(model)]
    if (partition.sizes[touched_blocks] == 1).all():
        return
    blocks = partition.blocks()
    with proving(model.variables, model) as prover:
        if is_backward:
            _prove_members_stay_equal(model, partition, blocks, prover)
        else:
            _prove_sums_suffice(model, partition, blocks, prover)
        for event in model.events:
            written = {model.index[name] for name in event.assignments}
            sets_whole_blocks = all(written.issuperset(blocks[partition.labels[each]]) for each in written)
            if not sets_whole_blocks:
                _suspect_stale_values(model, event, prover)


def _prove_members_stay_equal(
    model: CoreModel, partition: Partition, blocks: Sequence[list[int]], prover: Prover
) -> None:
    read = prover.reader(model, labelled(partition.representatives[partition.labels]))
    for event in model.events:
        context = f"the event {quoted(event.name)}"
        written_blocks = {partition.labels[model.index[name]] for name in event.assignments}
        for block in sorted(written_blocks):
            first, *others = (model.variables[member] for member in blocks[block])
            for other in others:
                expected = _value_after(event, first, read)
                found = _value_after(event, other, read)
                prover.require_equal("event", (first, other), expected, found, context)


def _prove_sums_suffice(
    model: CoreModel, partition: Partition, blocks: Sequence[list[int]], prover: Prover
) -> None:
    """A value needs only the sums exactly if it stays as it is when members share their sum evenly."""
    labels: list[int] = partition.labels.tolist()
    names = model.variables

    @cache
    def mean(block: int) -> Polynomial:
        share = Fraction(1, len(blocks[block]))
        return {((member, 1),): share for member in blocks[block]}

    def block_to_blame(gap: Polynomial) -> list[int]:
        for variable in prover.variables_in(gap):
            block = blocks[labels[variable]]
            if len(block) > 1:
                return block
        return max(blocks, key=len)

    plain = prover.reader(model, arithmetic.variable)
    evened = prover.reader(model, lambda variable: mean(labels[variable]))
    for event in model.events:
        gaps = {}
        for part, expression in _timing(event).items():
            gaps[part] = arithmetic.difference(evened(expression), plain(expression))
        for name in event.assignments:
            members = blocks[labels[model.index[name]]]
            part = f"the effect on {names[members[0]]}'s block"
            gap = arithmetic.difference(_change(event, name, evened), _change(event, name, plain))
            gaps[part] = arithmetic.total([gaps.get(part, {}), gap])
        for part, gap in gaps.items():
            first, second, *_ = block_to_blame(gap)
            context = f"{part} in the event {quoted(event.name)}"
            prover.require_zero("forward event", (names[first], names[second]), gap, context)


def prove_events_reduced(lumping: LumpingMatrix) -> None:
    """Each reduced event fires when its original does, and changes y by L times the change of x."""
    if not lumping.original.events and not lumping.reduced.events:
        return
    with proving(lumping.common_names, lumping.original) as prover:
        read_original, read_reduced = lumping.readers(prover)
        for event, reduced_event in _paired(lumping.original.events, lumping.reduced.events):
            names = event.name, reduced_event.name
            setting = _differing_setting(event, reduced_event)
            if setting:
                raise Refuted(Witness("event setting", names, "", setting))
            reduced_timing = _timing(reduced_event)
            for part, expression in _timing(event).items():
                expected = read_original(expression)
                found = read_reduced(reduced_timing[part])
                prover.require_equal("quotient event", names, expected, found, part)
            for name, form in _affected_rows(lumping, event, reduced_event):
                expected = _change_of_form(event, form, read_original)
                found = _change(reduced_event, name, read_reduced)
                prover.require_equal("quotient event", names, expected, found, f"the change of {name}")
                if not _are_set_together(event, form, reduced_event, name):
                    _suspect_stale_values(lumping.original, event, prover)


def _paired(events: Sequence[Event], reduced_events: Sequence[Event]) -> Iterator[tuple[Event, Event]]:
    """The events of both models, by name, or else in order. One that is missing changes nothing."""
    by_name = _by_name(events)
    reduced_by_name = _by_name(reduced_events)
    if len(events) == len(reduced_events) and by_name.keys() != reduced_by_name.keys():
        yield from zip(events, reduced_events, strict=True)
        return
    for name in by_name | reduced_by_name:
        for event, reduced_event in zip_longest(by_name[name], reduced_by_name[name]):
            if event is None:
                yield replace(reduced_event, assignments={}), reduced_event
            elif reduced_event is None:
                yield event, replace(event, assignments={})
            else:
                yield event, reduced_event


def _by_name(events: Sequence[Event]) -> defaultdict[str, list[Event]]:
    by_name = defaultdict(list)
    for event in events:
        by_name[event.name].append(event)
    return by_name


def _differing_setting(event: Event, other: Event) -> str | None:
    if event.starts_true != other.starts_true:
        return "the trigger's value before time 0"
    if event.is_persistent != other.is_persistent:
        return "being persistent"
    if event.uses_trigger_values != other.uses_trigger_values:
        return "when the new values are computed"
    if (event.priority is None) != (other.priority is None):
        return "having a priority"
    return None


def _timing(event: Event) -> dict[str, Expression]:
    """What decides when the event takes effect, under the words that a witness has for it."""
    timing = {"the trigger": event.trigger, "the delay": ZERO, "the priority": ZERO}
    if event.delay is not None:
        timing["the delay"] = event.delay
    if event.priority is not None:
        timing["the priority"] = event.priority
    return timing


def _value_after(event: Event, name: str, read: Reader) -> Polynomial:
    return read(event.assignments.get(name, Name(name)))


def _change(event: Event, name: str, read: Reader) -> Polynomial:
    return arithmetic.difference(_value_after(event, name, read), read(Name(name)))


def _change_of_form(event: Event, form: dict[str, Fraction], read: Reader) -> Polynomial:
    written = [name for name in form if name in event.assignments]
    return arithmetic.total(arithmetic.scaled(_change(event, name, read), form[name]) for name in written)


def _affected_rows(
    lumping: LumpingMatrix, event: Event, reduced_event: Event
) -> Iterator[tuple[str, dict[str, Fraction]]]:
    """Each reduced variable but a sink that either event may change, with its row of L."""
    written_columns = [lumping.original.index[name] for name in event.assignments]
    rows = set(lumping.rows[np.isin(lumping.columns, written_columns)].tolist())
    rows.update(lumping.reduced.index[name] for name in reduced_event.assignments)
    for row in sorted(rows):
        if lumping.lengths[row] or lumping.is_source[row]:
            yield lumping.reduced.variables[row], lumping.named_form(row)


def _are_set_together(event: Event, form: dict[str, Fraction], reduced_event: Event, name: str) -> bool:
    """Whether the events set the reduced variable and all that it holds, or else none of these."""
    is_set = name in reduced_event.assignments
    return all((member in event.assignments) == is_set for member in form)


def _suspect_stale_values(model: CoreModel, event: Event, prover: Prover) -> None:
    """Setting a variable to what it was at the trigger differs from leaving it, if anything comes between."""
    is_delayed = event.delay not in (None, ZERO)
    if event.uses_trigger_values and (is_delayed or len(model.events) > 1):
        prover.suspect(
            f"the event {quoted(event.name)} sets only some of the variables that are merged, "
            "from values that may have changed by the time it does"
        )
