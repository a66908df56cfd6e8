"""A model's reduction by any method, with the values that it relies on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from crn.conversion import in_form
from idol.listing import LinearForm
from idol.model import CoreModel, Form
from reducer.protocol import Lumping, Request


@dataclass(frozen=True)
class Reduced:
    """The quotient is built when it is first asked for."""

    original: CoreModel
    request: Request
    lumping: Lumping
    fixed: Sequence[str]
    kept: Mapping[str, LinearForm]  # the views that were added to the original
    form: Form | None

    @property
    def fixed_parameters(self) -> tuple[str, ...]:
        return tuple(self.original.true_names.get(name, name) for name in self.fixed)

    @cached_property
    def model(self) -> CoreModel:
        quotient, earlier = self.lumping.quotient(set(self.fixed)), self.original.listing
        listing = quotient.listing
        assert listing is not None
        is_direct = len(listing.members) == len(self.original.variables)  # else it lists an earlier model
        has_parameters = bool(quotient.parameters or quotient.constraints)
        listing = replace(
            listing,
            fixed_parameters=self.fixed_parameters,
            fixed_initial=self.fixed_initial,
            kept=self.kept if is_direct else {},
            frees_the_rest=has_parameters and (earlier is None or earlier.frees_the_rest),
        )
        return in_form(replace(quotient, listing=listing), self.form)

    @cached_property
    def fixed_initial(self) -> tuple[str, ...]:
        """The new variables that stand for several with one initial value, by this reduction or the last."""
        lumping, earlier = self.lumping, self.original.listing
        is_fixed = np.zeros(len(lumping), np.bool_)
        if lumping.is_backward and lumping.partition is not None:
            is_fixed = lumping.partition.sizes > 1
        if earlier and earlier.fixed_initial:
            forms, index = lumping.forms(), self.original.index
            was_fixed = np.isin(forms.variables, [index.get(name, -1) for name in earlier.fixed_initial])
            is_fixed |= np.logical_or.reduceat(was_fixed, forms.offsets[:-1])
        return tuple(compress(lumping.names(), is_fixed.tolist())) if is_fixed.any() else ()
