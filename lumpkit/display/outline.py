"""What is shown of a model, as sections of lines. The work grows with what is shown, not with the model."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from crn.right_hand_sides import right_hand_sides
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.arrays.integers import offsets_of
from idol.events import Event
from idol.listing import BlockListing
from idol.model import CoreModel
from idol.support.errors import counted
from idol.support.numbers import ONE, ZERO
from translators.network_from_model import user_label

DERIVATIVE, EQUALS, BECOMES, HOLDS = "' =", " =", " :=", " holds"
NOTEBOOK_LINES, NOTEBOOK_TERMS = 12, 12
_MOST_LABELS = 6
_FIXED = "fixed: the reduction relies on it"


class OutlineLine(NamedTuple):
    """A name, its relation, and parts with ``joint`` between them. With no name, the relation is a word."""

    name: str
    relation: str
    parts: Sequence[Expression] = ()
    remark: str = ""
    left_out: int = 0  # of its parts
    joint: str = "+"


class OutlineSection(NamedTuple):
    kind: str
    title: str
    lines: list[OutlineLine]
    left_out: int = 0  # of its lines


class Outline(NamedTuple):
    heading: str
    sections: list[OutlineSection]

    @property
    def is_complete(self) -> bool:
        return not any(each.left_out or any(line.left_out for line in each.lines) for each in self.sections)


def outline(model: CoreModel, most_lines: int | None, most_terms: int | None) -> Outline:
    """So many lines of each section, and so many terms of each line. None is all."""

    def section(kind: str, lines: Iterable[OutlineLine], count: int, title: str = "") -> OutlineSection:
        shown = list(islice(lines, most_lines))
        return OutlineSection(kind, title or kind, shown, count - len(shown))

    def definitions(pairs: Iterable[tuple[str, Expression]]) -> Iterator[OutlineLine]:
        for name, value in pairs:
            terms = tree.operands_of(value, tree.SUM) or [value]
            shown = terms[:most_terms]
            yield OutlineLine(name, EQUALS, shown, model.true_names.get(name, ""), len(terms) - len(shown))

    count, listing = len(model.variables), model.listing
    symbols = [OutlineLine(name, "", remark="no value") for name in model.symbols]
    fixed = set(listing.fixed_parameters if listing else ())
    parameters = [
        line._replace(remark=_FIXED) if model.true_names.get(line.name, line.name) in fixed else line
        for line in (*symbols, *definitions(model.parameters.items()))
    ]
    events = model.events[:most_lines]
    held = holdings(model, listing, range(count), most_terms) if listing else ()
    sections = [
        section("holds", held, count if listing else 0, "what each variable holds"),
        section("equations", _equations(model, most_lines, most_terms), count),
        section("parameters", parameters, len(parameters)),
        section(
            "constraints", (OutlineLine("", "", [each]) for each in model.constraints), len(model.constraints)
        ),
        section("initial", _initial_values(model), count, "initial values"),
        section("views", definitions(model.views.items()), len(model.views)),
        *(OutlineSection("events", f"event {event.name}", list(_event_lines(event))) for event in events),
        OutlineSection("events", "further events", [], len(model.events) - len(events)),
    ]
    return Outline(_heading(model), [each for each in sections if each.lines or each.left_out])


def _heading(model: CoreModel) -> str:
    heading, listing = f"{model.name}: {counted(len(model.variables), 'variable')}", model.listing
    if listing is None:
        return heading
    method = "a linear lumping" if listing.forms else (listing.family or "").upper()
    if listing.epsilon:
        method = f"APPROXIMATE {method} (epsilon = {listing.epsilon})"
    return f"{heading}, reduced from {len(listing.members):,}" + f" by {method}" * bool(method)


def _equations(model: CoreModel, most_lines: int | None, most_terms: int | None) -> Iterator[OutlineLine]:
    differential = len(model.variables) - model.algebraic
    for row, (terms, count) in enumerate(right_hand_sides(model, most_lines, most_terms)):
        relation, remark = (DERIVATIVE, "") if row < differential else (EQUALS, "algebraic")
        yield OutlineLine(model.variables[row], relation, terms or [ZERO], remark, count - len(terms))


def _initial_values(model: CoreModel) -> Iterator[OutlineLine]:
    for row, name in enumerate(model.variables):
        label = user_label(name, model.original_names[row])
        yield OutlineLine(name, EQUALS, [model.initial[row]], label * (label != name))


def holdings(
    model: CoreModel, listing: BlockListing, rows: Iterable[int], most_terms: int | None
) -> Iterator[OutlineLine]:
    """These variables in those of the original: a sum, a shared value, a mean, or a linear form."""
    if listing.forms is not None:
        original_names = dict(zip(listing.members, listing.original_names, strict=True))
        for row in rows:
            name, form = model.variables[row], listing.forms[row] if row < len(listing.forms) else {}
            terms = [tree.term(value, [Name(each)]) for each, value in islice(form.items(), most_terms)]
            labels = _labels(
                [(each, original_names.get(each, "")) for each in islice(form, _MOST_LABELS)], len(form)
            )
            yield OutlineLine(name, HOLDS, terms or [ONE], labels, len(form) - len(terms))
        return
    if listing.sums or not listing.is_backward:
        relation, joint = HOLDS, "+"
    elif listing.sums is None:  # another tool's file, which does not say
        relation, joint = " stands for", ","
    else:
        relation, joint = (" holds the mean of", ",") if listing.epsilon else (HOLDS, "=")
    order = np.argsort(listing.owners, kind="stable")
    offsets = offsets_of(np.bincount(listing.owners, minlength=len(model.variables)))
    for row in rows:
        name, block = model.variables[row], order[offsets[row] : offsets[row + 1]]
        members = [Name(listing.members[each]) for each in block[:most_terms]]
        labels = _labels(
            [(listing.members[each], listing.original_names[each]) for each in block[:_MOST_LABELS]],
            len(block),
        )
        yield OutlineLine(
            name,
            relation if block[1:].size else HOLDS,
            members or [Name(name)],
            labels,
            len(block) - len(members),
            joint,
        )


def _labels(first_members: Sequence[tuple[str, str]], count: int) -> str:
    """The user's labels, from each member's name and original name; nothing if they are the names."""
    labels = [user_label(*member) for member in first_members]
    if labels == [name for name, _ in first_members]:
        return ""
    return ", ".join(labels) + ", ..." * (len(labels) < count)


def _event_lines(event: Event) -> Iterator[OutlineLine]:
    traits = {
        "can fire at time 0": not event.starts_true,
        "dropped if this turns false first": not event.is_persistent,
        "values are computed when it executes": not event.uses_trigger_values,
    }
    yield OutlineLine(
        "", "when", [event.trigger], "; ".join(trait for trait, holds in traits.items() if holds)
    )
    for word, value in (("after", event.delay), ("priority", event.priority)):
        if value is not None:
            yield OutlineLine("", word, [value])
    yield from (OutlineLine(name, BECOMES, [value]) for name, value in event.assignments.items())
