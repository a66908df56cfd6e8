"""What a reduction's variables hold, in the user's labels and at a length that suits a report."""

from typing import NamedTuple

import numpy as np

from crn.added_species import added_species
from idol.listing import signed_sum
from idol.support.errors import shortened
from lumpkit.results.reduction import Reduction
from reducer.subspaces.forms import Forms
from translators.network_from_model import variable_labels

_MOST_ROWS, _MOST_MEMBERS, _WIDEST_LABEL = 10, 6, 40


class Holdings(NamedTuple):
    """The counts leave out the ``uncounted`` species, which only fill the empty sides of reactions."""

    before: int
    after: int
    uncounted: list[str]
    merged: int  # the reduced variables that stand for several
    single: int
    unneeded: int  # the original's variables that none of them holds
    largest: list[tuple[str, int, str]]  # a reduced variable, its number of members, and what it holds


def holdings(result: Reduction) -> Holdings:
    model, lumping = result._original, result._reduced.lumping
    forms = lumping.forms() if lumping.partition is None else Forms.of_sums(lumping.partition)
    added, sizes = added_species(model), forms.lengths
    own = np.add.reduceat(~np.isin(forms.variables, added), forms.offsets[:-1], dtype=np.int64)
    merged = np.flatnonzero(sizes > 1)
    rows = merged[np.argsort(-sizes[merged], kind="stable")[:_MOST_ROWS]].tolist()
    names = lumping.names() if rows else []
    return Holdings(
        before=result.variables - len(added),
        after=int(np.count_nonzero(own)),
        uncounted=[model.variables[each] for each in added],
        merged=len(merged),
        single=int(np.count_nonzero(own[sizes == 1])),
        unneeded=result.variables - len(np.union1d(forms.variables, added))
        if lumping.partition is None
        else 0,
        largest=[(names[row], int(sizes[row]), _held(result, forms, row)) for row in rows],
    )


def _held(result: Reduction, forms: Forms, row: int) -> str:
    start, stop = forms.offsets[row : row + 2].tolist()
    shown, is_cut = slice(start, min(stop, start + _MOST_MEMBERS)), stop > start + _MOST_MEMBERS
    labels = variable_labels(result._original, forms.variables[shown].tolist())
    labels = [shortened(label, _WIDEST_LABEL) for label in labels]
    if result._reduced.request.sums or not result._reduced.lumping.is_backward:
        terms = zip(labels, forms.coefficients.take(shown).tolist(), strict=True)
        return shortened(signed_sum(terms), _MOST_MEMBERS * _WIDEST_LABEL) + (" + ..." if is_cut else "")
    labels += ["..."] * is_cut
    return f"the mean of {', '.join(labels)}" if result.epsilon else " = ".join(labels)
