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
from idol.arrays.integers import Bools, Ints, first_rows, int32s, ranked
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

    Without ``weights`` all are 1. A reduced variable without entries is a sink, or else the constant 1.
    """

    original: CoreModel
    reduced: CoreModel
    rows: Ints
    columns: Ints
    weights: Column[Fraction] | None = None
    owners: Ints | None = None  # for a partition: the reduced variable for each of the original's
    is_backward: bool = False  # whether it holds only where the members of each block are equal

    @staticmethod
    def of_blocks(
        original: CoreModel, reduced: CoreModel, owners: Ints, sums: bool, is_backward: bool
    ) -> "LumpingMatrix":
        columns = np.arange(len(owners)) if sums else first_rows(ranked(owners)[1])
        return LumpingMatrix(original, reduced, owners[columns], columns, None, owners, is_backward)

    @staticmethod
    def of_forms(
        original: CoreModel, reduced: CoreModel, forms: Sequence[Mapping[int, Fraction]]
    ) -> "LumpingMatrix":
        rows = int32s(row for row, form in enumerate(forms) for _ in form)
        weights = Column.of(weight for form in forms for weight in form.values())
        return LumpingMatrix(
            original, reduced, rows, int32s(each for form in forms for each in form), weights
        )

    @cached_property
    def lengths(self) -> Ints:
        """How many of the original's variables each reduced one holds."""
        return np.bincount(self.rows, minlength=len(self.reduced.variables))

    @cached_property
    def is_source(self) -> Bools:
        found = self.lengths == 0
        found[[each for each in np.flatnonzero(found).tolist() if is_sink(self.reduced.variables[each])]] = (
            False
        )
        return np.asarray(found)

    @cached_property
    def labels(self) -> Ints:
        """Each reduced variable as itself, or as 1 if it is a source."""
        return np.where(self.is_source, IS_ONE, np.arange(len(self.is_source)))

    @cached_property
    def sizes(self) -> Ints | None:
        """For each of the original's variables, how many are summed with it; None if no sum is taken."""
        return None if self.owners is None or self.lengths.max(initial=0) <= 1 else self.lengths[self.owners]

    @cached_property
    def forms(self) -> dict[int, Polynomial]:
        """The rows of L that have entries."""
        weights = Column.filled(ONE, len(self.rows)) if self.weights is None else self.weights
        return dict(Terms(self.rows, Multisets.of_columns(self.columns), weights).polynomials())

    def applied(self, terms: Terms) -> Terms:
        """L times the polynomials that the original has for its variables."""
        return terms.gathered(self.columns, self.rows, self.weights)

    def matching(self, terms: Terms) -> Terms:
        """Of the polynomials that the reduced model has for its variables, those for the rows of L."""
        return terms.where((self.lengths > 0)[terms.rows])

    def image(self, variable: int) -> Polynomial:
        """A reduced variable in the original's. A sink is a further one, of which nothing is known."""
        if self.lengths[variable]:
            return self.forms[variable]
        sink = len(self.original.variables) + variable
        return arithmetic.constant(ONE) if self.is_source[variable] else arithmetic.variable(sink)

    @property
    def common_names(self) -> Sequence[str]:
        """The variables in which `readers` writes: the reduced ones if it is backward, else those of both."""
        return (
            self.reduced.variables
            if self.is_backward
            else [*self.original.variables, *self.reduced.variables]
        )

    def readers(self, comparison: Prover) -> tuple[Reader, Reader]:
        """Functions that write expressions of the original, and of the reduced model, in `common_names`."""
        if self.is_backward:
            assert self.owners is not None
            ours, theirs = labelled(self.owners, self.sizes), labelled(self.labels)
        else:
            ours, theirs = arithmetic.variable, self.image
        return comparison.reader(self.original, ours), comparison.reader(self.reduced, theirs)

    def named_form(self, row: int) -> dict[str, Fraction]:
        """A row of L, by the names of the original's variables."""
        return {
            self.original.variables[item]: value for ((item, _),), value in self.forms.get(row, {}).items()
        }

    def names(self, row: int) -> tuple[str, str]:
        """A reduced variable's first member or its form, and its own name."""
        if self.owners is not None:
            held = self.original.variables[self.columns[np.argmax(self.rows == row)]]
        else:
            held = shortened(form_text(self.named_form(row)), _LONGEST_FORM)
        return held, self.reduced.variables[row]


def initial_terms(model: CoreModel) -> tuple[Terms, Items]:
    """Each variable's initial value as a polynomial, and the items that those are in."""
    scope, initial = model.bound(Scope({}, Items(0))), model.initial.compact()
    table = Terms.of(dict(enumerate(map(scope.expand, initial.table))))
    return table.gathered(initial.index, np.arange(len(initial))), scope.items
