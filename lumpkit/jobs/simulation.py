"""Simulating a model, and its quotient beside it."""

from collections.abc import Iterable

import numpy as np

from idol.algebra.expression import Expression
from idol.model import CoreModel
from idol.selection import selected
from idol.support.errors import InputError
from idol.support.reporting import warn
from lumpkit.inputs.keep_option import Keep, with_kept


def _chosen_views(model: CoreModel, select: str | Iterable[str], keep: Keep) -> dict[str, Expression]:
    texts = [select] if isinstance(select, str) else map(str, select)
    kept = with_kept(model, keep)
    forms = {name: kept.model.views[name] for name in kept.added}
    return forms | {text: selected(model, text) for text in texts}


def _members(quotient: CoreModel) -> dict[str, tuple[str, int]]:
    """For each original variable, the quotient's that stands for it, and how many equal ones that adds up."""
    listing = quotient.listing
    if listing is None or not listing.is_backward:
        raise InputError("only a quotient by BDE, with its list of blocks, gives the original's variables")
    sizes = np.bincount(listing.owners).tolist()
    if listing.sums is None and listing.method != "bde" and max(sizes) > 1:
        raise InputError(
            "the file does not say whether a variable holds its block's sum; reduce the model again"
        )
    if listing.epsilon is not None:
        warn("the quotient is approximate, so --lift gives each variable the mean of its block")
    pairs = zip(listing.members, listing.owners, strict=True)
    return {name: (quotient.variables[at], sizes[at] if listing.sums else 1) for name, at in pairs}
