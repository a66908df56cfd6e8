"""How each method of ``idol.methods`` finds its reduction. ``bde`` is the simplest one to read."""

from functools import partial

from idol.methods import BDE, EPSILON_BDE, FDE, LINEAR, SE, Method
from reducer import approximate, bde, fde, linear, se
from reducer.protocol import Search
from reducer.refinement import refine

SEARCHES: dict[Method, Search] = {
    BDE: partial(refine, bde.EQUIVALENCE),
    FDE: partial(refine, fde.EQUIVALENCE),
    SE: partial(refine, se.EQUIVALENCE),
    EPSILON_BDE: approximate.lump,
    LINEAR: linear.lump,
}
