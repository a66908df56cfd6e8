"""What a reduced model claims its variables to be: y = Lx, for the original's variables x."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from idol.algebra import arithmetic
from idol.algebra.arithmetic import Polynomial
from idol.algebra.atoms import Items
from idol.algebra.expansion import Scope
from idol.arrays.column import Column
from idol.arrays.integers import Bools, Ints, first_rows, int32s, ranks_of
from idol.arrays.multisets import Multisets
from idol.language.names import is_sink
from idol.listing import form_text
from idol.model import CoreModel
from idol.support.errors import shortened
from idol.support.numbers import ONE
from reducer.proofs.comparison import Prover, Reader, labelled
from reducer.proofs.terms import IS_ONE, Terms

_LONGEST_FORM = 100


@dataclass(frozen=True)
class LumpingMatrix:
    """Entry k of L says that the reduced variable ``rows[k]`` holds ``weights[k]`` times ``columns[k]``.

    Without ``weights`` all are 1. A reduced variable without entries is a sink, or else a *source*, which is
    the constant 1.
    """

    original: CoreModel
    reduced: CoreModel
    rows: Ints
    columns: Ints
    weights: Column[Fraction] | None = None
    owners: Ints | None = None  # for a partition: the reduced variable for each of the original's
    holds_sums: bool | None = None  # for a partition: whether a row sums its block, or picks the first member
    is_backward: bool = False  # whether it holds only where the members of each block are equal

    @staticmethod
    def of_blocks(
        original: CoreModel, reduced: CoreModel, owners: Ints, sums: bool, is_backward: bool
    ) -> "LumpingMatrix":
        columns: Ints
        if sums:
            columns = np.arange(len(owners))
        else:
            blocks = ranks_of(owners)
            columns = first_rows(blocks)
        return LumpingMatrix(
            original,
            reduced,
            owners[columns],
            columns,
            owners=owners,
            holds_sums=sums,
            is_backward=is_backward,
        )

    @staticmethod
    def of_forms(
        original: CoreModel, reduced: CoreModel, forms: Sequence[Mapping[int, Fraction]]
    ) -> "LumpingMatrix":
        rows = int32s(row for row, form in enumerate(forms) for _ in form)
        columns = int32s(variable for form in forms for variable in form)
        weights = Column.of(weight for form in forms for weight in form.values())
        return LumpingMatrix(original, reduced, rows, columns, weights)

    @cached_property
    def lengths(self) -> Ints:
        """How many of the original's variables each reduced one holds."""
        return np.bincount(self.rows, minlength=len(self.reduced.variables))

    @cached_property
    def is_source(self) -> Bools:
        is_source = np.zeros(len(self.lengths), np.bool_)
        for variable in np.flatnonzero(self.lengths == 0).tolist():
            is_source[variable] = not is_sink(self.reduced.variables[variable])
        return is_source

    @cached_property
    def labels(self) -> Ints:
        """Each reduced variable as itself, or as 1 if it is a source."""
        return np.where(self.is_source, IS_ONE, np.arange(len(self.is_source)))

    @cached_property
    def sizes(self) -> Ints | None:
        """For each of the original's variables, how many are summed with it; None if no sum is taken."""
        if self.owners is None or self.lengths.max(initial=0) <= 1:
            return None
        return self.lengths[self.owners]

    @cached_property
    def forms(self) -> dict[int, Polynomial]:
        """The rows of L that have entries."""
        weights = self.weights
        if weights is None:
            weights = Column.filled(ONE, len(self.rows))
        entries = Terms(self.rows, Multisets.of_columns(self.columns), weights)
        return dict(entries.polynomials())

    def applied(self, terms: Terms) -> Terms:
        """L times the polynomials that the original has for its variables."""
        return terms.gathered(self.columns, self.rows, self.weights)

    def matching(self, terms: Terms) -> Terms:
        """Of the polynomials that the reduced model has for its variables, those for the rows of L."""
        has_entries = self.lengths > 0
        return terms.where(has_entries[terms.rows])

    def image(self, variable: int) -> Polynomial:
        """A reduced variable in the original's. A sink is a further one, of which nothing is known."""
        if self.lengths[variable]:
            return self.forms[variable]
        if self.is_source[variable]:
            return arithmetic.constant(ONE)
        return arithmetic.variable(len(self.original.variables) + variable)

    @property
    def common_names(self) -> Sequence[str]:
        """The variables in which `readers` writes: the reduced ones if it is backward, else those of both."""
        if self.is_backward:
            return self.reduced.variables
        return [*self.original.variables, *self.reduced.variables]

    def readers(self, prover: Prover) -> tuple[Reader, Reader]:
        """Functions that write expressions of the original, and of the reduced model, in `common_names`."""
        if self.is_backward:
            assert self.owners is not None
            original_image = labelled(self.owners, self.sizes)
            reduced_image = labelled(self.labels)
        else:
            original_image = arithmetic.variable
            reduced_image = self.image
        return prover.reader(self.original, original_image), prover.reader(self.reduced, reduced_image)

    def named_form(self, row: int) -> dict[str, Fraction]:
        """A row of L, by the names of the original's variables."""
        named = {}
        for monomial, weight in self.forms.get(row, {}).items():
            ((variable, _),) = monomial
            named[self.original.variables[variable]] = weight
        return named

    def names(self, row: int) -> tuple[str, str]:
        """A reduced variable's first member or its form, and its own name."""
        if self.owners is None:
            held = shortened(form_text(self.named_form(row)), _LONGEST_FORM)
        else:
            first_entry = np.argmax(self.rows == row)
            held = self.original.variables[self.columns[first_entry]]
        return held, self.reduced.variables[row]


def initial_terms(model: CoreModel) -> tuple[Terms, Items]:
    """Each variable's initial value as a polynomial, and the items that those are in."""
    scope = model.bound(Scope({}, Items(0)))
    initial = model.initial.compact()
    table = Terms.of({place: scope.expand(value) for place, value in enumerate(initial.table)})
    return table.picked(initial.index), scope.items
