"""What is shown of a model, as sections of lines. The work grows with what is shown, not with the model."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from crn.right_hand_sides import right_hand_sides
from idol.algebra import expression as tree
from idol.algebra.expression import Expression, Name
from idol.arrays.integers import offsets_of
from idol.events import Event
from idol.listing import BlockListing, LinearForm
from idol.model import CoreModel
from idol.support.errors import counted
from idol.support.numbers import ONE, ZERO
from translators.network_from_model import user_label

# The relations between a line's name and its parts, as plain text has them.
DERIVATIVE = "' ="
EQUALS = " ="
BECOMES = " :="
HOLDS = " holds"
_HOLDS_MEAN = " holds the mean of"
_STANDS_FOR = " stands for"

# A notebook shows so many lines of each section, and so many terms of each line.
NOTEBOOK_LINES = 12
NOTEBOOK_TERMS = 12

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
    kind: str  # by which code finds it
    title: str
    lines: list[OutlineLine]
    left_out: int = 0  # of its lines


class Outline(NamedTuple):
    heading: str
    sections: list[OutlineSection]

    @property
    def is_complete(self) -> bool:
        for section in self.sections:
            if section.left_out or any(line.left_out for line in section.lines):
                return False
        return True


def outline(model: CoreModel, most_lines: int | None, most_terms: int | None) -> Outline:
    """So many lines of each section, and so many terms of each line. None is all."""
    sections = []

    def add_section(kind: str, lines: Iterable[OutlineLine], count: int, title: str = "") -> None:
        shown = list(islice(lines, most_lines))
        sections.append(OutlineSection(kind, title or kind, shown, count - len(shown)))

    variables = len(model.variables)
    parameters = _parameters(model, most_terms)
    constraints = (OutlineLine("", "", [constraint]) for constraint in model.constraints)
    if model.listing:
        held = holdings(model, model.listing, range(variables), most_terms)
        add_section("holds", held, variables, "what each variable holds")
    add_section("equations", _equations(model, most_lines, most_terms), variables)
    add_section("parameters", parameters, len(parameters))
    add_section("constraints", constraints, len(model.constraints))
    add_section("initial", _initial_values(model), variables, "initial values")
    add_section("views", _definitions(model, model.views, most_terms), len(model.views))

    events = model.events[:most_lines]
    for event in events:
        sections.append(OutlineSection("events", f"event {event.name}", _event_lines(event)))
    sections.append(OutlineSection("events", "further events", [], len(model.events) - len(events)))

    filled = [section for section in sections if section.lines or section.left_out]
    return Outline(_heading(model), filled)


def _heading(model: CoreModel) -> str:
    heading = f"{model.name}: {counted(len(model.variables), 'variable')}"
    listing = model.listing
    if listing is None:
        return heading
    heading += f", reduced from {len(listing.members):,}"
    method = _method_title(listing)
    if listing.epsilon:
        method = f"APPROXIMATE {method} (epsilon = {listing.epsilon})"
    if method:
        heading += f" by {method}"
    return heading


def _method_title(listing: BlockListing) -> str:
    """The method as it reads after "reduced by". It is empty if the file names none."""
    method = listing.known_method
    if method is None:  # another tool's, and those go by their initials
        return (listing.method or "").upper()
    if method.has_blocks:
        return method.title
    return method.title_with_article


def _equations(model: CoreModel, most_lines: int | None, most_terms: int | None) -> Iterator[OutlineLine]:
    first_algebraic = len(model.variables) - model.algebraic
    for row, (terms, term_count) in enumerate(right_hand_sides(model, most_lines, most_terms)):
        name = model.variables[row]
        parts = terms or [ZERO]
        left_out = term_count - len(terms)
        if row < first_algebraic:
            yield OutlineLine(name, DERIVATIVE, parts, left_out=left_out)
        else:
            yield OutlineLine(name, EQUALS, parts, "algebraic", left_out)


def _parameters(model: CoreModel, most_terms: int | None) -> list[OutlineLine]:
    """Those without a value come first. Those that a reduction relies on say so."""
    lines = [OutlineLine(name, "", remark="no value") for name in model.symbols]
    lines += _definitions(model, model.parameters, most_terms)
    if model.listing:
        fixed = set(model.listing.fixed_parameters)
        for place, line in enumerate(lines):
            if model.true_names.get(line.name, line.name) in fixed:
                lines[place] = line._replace(remark=_FIXED)
    return lines


def _definitions(
    model: CoreModel, values: Mapping[str, Expression], most_terms: int | None
) -> Iterator[OutlineLine]:
    """A line for each parameter or view, with its true name as the remark if that is another."""
    for name, value in values.items():
        terms = tree.summands_of(value)
        shown = terms[:most_terms]
        yield OutlineLine(name, EQUALS, shown, model.true_names.get(name, ""), len(terms) - len(shown))


def _initial_values(model: CoreModel) -> Iterator[OutlineLine]:
    for row, name in enumerate(model.variables):
        remark = _labels_remark([name], [model.original_names[row]], 1)
        yield OutlineLine(name, EQUALS, [model.initial[row]], remark)


def holdings(
    model: CoreModel, listing: BlockListing, rows: Iterable[int], most_terms: int | None
) -> Iterator[OutlineLine]:
    """These variables in those of the original: a sum, a shared value, a mean, or a linear form."""
    if listing.forms is None:
        return _held_blocks(model, listing, rows, most_terms)
    return _held_forms(model, listing, rows, most_terms)


def _held_forms(
    model: CoreModel, listing: BlockListing, rows: Iterable[int], most_terms: int | None
) -> Iterator[OutlineLine]:
    assert listing.forms is not None
    original_name_of = dict(zip(listing.members, listing.original_names, strict=True))
    for row in rows:
        form: LinearForm = {}  # that of an added source, which stays at 1
        if row < len(listing.forms):
            form = listing.forms[row]
        shown = islice(form.items(), most_terms)
        terms = [tree.term(coefficient, [Name(member)]) for member, coefficient in shown]
        labelled = list(islice(form, _MOST_LABELS))
        original_names = [original_name_of.get(member, "") for member in labelled]
        remark = _labels_remark(labelled, original_names, len(form))
        yield OutlineLine(model.variables[row], HOLDS, terms or [ONE], remark, len(form) - len(terms))


def _held_blocks(
    model: CoreModel, listing: BlockListing, rows: Iterable[int], most_terms: int | None
) -> Iterator[OutlineLine]:
    relation_of_several, joint = _block_wording(listing)
    order = np.argsort(listing.owners, kind="stable")
    offsets = offsets_of(np.bincount(listing.owners, minlength=len(model.variables)))
    for row in rows:
        name = model.variables[row]
        block = order[offsets[row] : offsets[row + 1]]
        relation = relation_of_several if len(block) > 1 else HOLDS
        members = [Name(listing.members[member]) for member in block[:most_terms]]
        labelled = [listing.members[member] for member in block[:_MOST_LABELS]]
        original_names = [listing.original_names[member] for member in block[:_MOST_LABELS]]
        remark = _labels_remark(labelled, original_names, len(block))
        yield OutlineLine(name, relation, members or [Name(name)], remark, len(block) - len(members), joint)


def _block_wording(listing: BlockListing) -> tuple[str, str]:
    """The relation of a variable to the members of its block, and the joint between them."""
    if listing.sums or not listing.is_backward:
        return HOLDS, "+"
    if listing.sums is None:  # another tool's file, which does not say
        return _STANDS_FOR, ","
    if listing.epsilon:
        return _HOLDS_MEAN, ","
    return HOLDS, "="


def _labels_remark(names: list[str], original_names: list[str], count: int) -> str:
    """The user's labels for the first of ``count`` variables; nothing if the labels are just the names."""
    labels = list(map(user_label, names, original_names))
    if labels == names:
        return ""
    if len(labels) < count:
        labels.append("...")
    return ", ".join(labels)


def _event_lines(event: Event) -> list[OutlineLine]:
    traits = []
    if not event.starts_true:
        traits.append("can fire at time 0")
    if not event.is_persistent:
        traits.append("dropped if this turns false first")
    if not event.uses_trigger_values:
        traits.append("values are computed when it executes")
    lines = [OutlineLine("", "when", [event.trigger], "; ".join(traits))]
    if event.delay is not None:
        lines.append(OutlineLine("", "after", [event.delay]))
    if event.priority is not None:
        lines.append(OutlineLine("", "priority", [event.priority]))
    for name, value in event.assignments.items():
        lines.append(OutlineLine(name, BECOMES, [value]))
    return lines
