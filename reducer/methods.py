"""The table of reduction methods. ``bde`` is the simplest one to read."""

from functools import partial

from reducer import bde, fde, linear, se
from reducer.protocol import Equivalence, Method
from reducer.refinement import refine

EQUIVALENCES: dict[str, Equivalence] = {bde.NAME: bde, fde.NAME: fde, se.NAME: se}

METHODS: dict[str, Method] = {
    **{name: partial(refine, equivalence) for name, equivalence in EQUIVALENCES.items()},
    linear.NAME: linear.lump,
}
