"""A model's reduction by any method, with the values that it relies on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from crn.conversion import in_form
from idol.listing import LinearForm
from idol.model import CoreModel
from idol.support.errors import InputError
from reducer.partition import Partition
from reducer.protocol import Lumping, Request


@dataclass(frozen=True)
class Reduced:
    """The quotient is built when it is first asked for."""

    original: CoreModel
    request: Request
    lumping: Lumping
    fixed: Sequence[str]  # the parameters that it relies on
    kept: Mapping[str, LinearForm]  # the views that were added to the original

    @property
    def fixed_parameters(self) -> tuple[str, ...]:
        """The parameters that it relies on, by the names that users know."""
        return tuple(self.original.true_names.get(name, name) for name in self.fixed)

    @property
    def is_approximate(self) -> bool:
        """Whether this reduction is approximate, or one that gave its original."""
        earlier = self.original.listing
        if earlier and earlier.epsilon:
            return True
        return not self.lumping.method.is_exact

    @property
    def is_coarsest(self) -> bool | None:
        """True if no exact reduction by this method is smaller, and None where that is not known."""
        if self.lumping.doubt or not self.lumping.method.is_exact:
            return None
        return True

    @property
    def blocks(self) -> Partition:
        """The partition. A lumping that has none is refused."""
        if self.lumping.partition is None:
            title = self.lumping.method.title_with_article
            raise InputError(f"{title} has no blocks; its forms are in 'lumping' and 'matrix'")
        return self.lumping.partition

    @cached_property
    def model(self) -> CoreModel:
        """The quotient, whose listing records what it relies on."""
        quotient = self.lumping.quotient(set(self.fixed))
        listing = quotient.listing
        assert listing is not None
        kept = self.kept
        if len(listing.members) != len(self.original.variables):
            kept = {}  # it lists an earlier model, in whose variables these forms are not written
        earlier = self.original.listing
        has_parameters = bool(quotient.parameters or quotient.constraints)
        listing = replace(
            listing,
            fixed_parameters=self.fixed_parameters,
            fixed_initial=self.fixed_initial,
            kept=kept,
            frees_the_rest=has_parameters and (earlier is None or earlier.frees_the_rest),
        )
        return in_form(replace(quotient, listing=listing), self.request.form)

    @cached_property
    def model_with_values(self) -> CoreModel:
        """The quotient, in which a parameter that has a value counts as that value again."""
        return replace(self.model, is_symbolic=False)

    @cached_property
    def fixed_initial(self) -> tuple[str, ...]:
        """The new variables that stand for several with one initial value, by this reduction or the last."""
        lumping = self.lumping
        is_fixed = np.zeros(len(lumping), np.bool_)
        if lumping.method.is_backward and lumping.partition is not None:
            is_fixed = lumping.partition.sizes > 1
        earlier = self.original.listing
        if earlier and earlier.fixed_initial:
            forms = lumping.forms()
            fixed_before = [self.original.index.get(name, -1) for name in earlier.fixed_initial]
            is_fixed_term = np.isin(forms.variables, fixed_before)
            is_fixed |= np.logical_or.reduceat(is_fixed_term, forms.offsets[:-1])
        if not is_fixed.any():
            return ()
        return tuple(compress(lumping.names(), is_fixed.tolist()))

    def matrix(self) -> Any:
        """The scipy ``csr_array`` L of floats for which the reduced state is L times the original one."""
        from scipy.sparse import csr_array

        forms = self.lumping.forms()
        arrays = forms.coefficients.floats(), forms.variables, forms.offsets
        shape = len(self.lumping), len(self.original.variables)
        return csr_array(arrays, shape=shape, copy=True)
