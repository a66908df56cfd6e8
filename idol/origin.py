"""What a model keeps of the SBML file that it came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from idol.algebra.expression import Expression


class Species(NamedTuple):
    """How an SBML species is measured."""

    compartment: str  # a parameter, a variable or a view
    is_concentration: bool  # what its name stands for; else an amount


@dataclass(frozen=True)
class SbmlOrigin:
    """The file's species with their compartments, and its text, from which SBML is written again."""

    species: Mapping[str, Species]
    starts: Mapping[str, str]  # the parameter that holds an initial value, where other values depend on that
    amounts: Mapping[str, str]  # the variable for a concentration's amount, where its compartment is resized
    rates: Mapping[str, Expression]  # of the file's reactions, by id
    clock: str  # the variable for SBML's time, if the model needs one
    text: str = field(repr=False)
    as_read: object = field(default=None, repr=False)  # the model before any change
