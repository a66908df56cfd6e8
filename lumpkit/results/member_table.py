"""What a reduction's variables hold, in the user's labels and at a length that suits a report."""

from typing import NamedTuple

import numpy as np

from crn.added_species import added_species
from idol.listing import signed_sum
from idol.support.errors import shortened
from lumpkit.results.reduction import Reduction
from reducer.protocol import Lumping
from reducer.subspaces.forms import Forms
from translators.network_from_model import variable_labels

_MOST_ROWS = 10
_MOST_MEMBERS = 6
_WIDEST_LABEL = 40


class MemberTable(NamedTuple):
    """The counts leave out the ``uncounted`` species, which only fill the empty sides of reactions."""

    before: int
    after: int
    uncounted: list[str]
    merged: int  # the reduced variables that stand for several
    single: int
    unneeded: int  # the original's variables that none of them holds
    largest: list[tuple[str, int, str]]  # a reduced variable, its number of members, and what it holds


def member_table(result: Reduction) -> MemberTable:
    model = result._original
    lumping = result._reduced.lumping
    forms = _member_forms(lumping)
    sizes = forms.lengths
    added = added_species(model)
    is_counted = ~np.isin(forms.variables, added)
    counted_sizes = np.add.reduceat(is_counted, forms.offsets[:-1], dtype=np.int64)

    unneeded = 0
    if lumping.partition is None:  # blocks would hold every variable
        unneeded = result.variables - len(np.union1d(forms.variables, added))

    merged = np.flatnonzero(sizes > 1)
    largest_rows = merged[np.argsort(-sizes[merged], kind="stable")[:_MOST_ROWS]].tolist()
    largest = []
    if largest_rows:
        names = lumping.names()
        largest = [(names[row], int(sizes[row]), _held_text(result, forms, row)) for row in largest_rows]

    return MemberTable(
        before=result.variables - len(added),
        after=int(np.count_nonzero(counted_sizes)),
        uncounted=[model.variables[species] for species in added],
        merged=len(merged),
        single=int(np.count_nonzero(counted_sizes[sizes == 1])),
        unneeded=unneeded,
        largest=largest,
    )


def _member_forms(lumping: Lumping) -> Forms:
    """A row with all the members of each reduced variable, even where it holds the value of just one."""
    if lumping.partition is None:
        return lumping.forms()
    return Forms.of_sums(lumping.partition)


def _held_text(result: Reduction, forms: Forms, row: int) -> str:
    """What one reduced variable holds, as in "a + 2*b", "a = b" or "the mean of a, b"."""
    start, stop = forms.offsets[row : row + 2].tolist()
    shown = slice(start, min(stop, start + _MOST_MEMBERS))
    is_cut = shown.stop < stop
    full_labels = variable_labels(result._original, forms.variables[shown].tolist())
    labels = [shortened(label, _WIDEST_LABEL) for label in full_labels]

    if result._reduced.request.sums or not result._reduced.lumping.is_backward:
        terms = zip(labels, forms.coefficients.take(shown).tolist(), strict=True)
        text = shortened(signed_sum(terms), _MOST_MEMBERS * _WIDEST_LABEL)
        if is_cut:
            text += " + ..."
        return text

    if is_cut:
        labels.append("...")
    if result.epsilon:
        return f"the mean of {', '.join(labels)}"
    return " = ".join(labels)
