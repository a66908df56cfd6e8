"""Running a simulation. ``simulate`` and scripts both come here."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from idol.algebra.expression import Expression
from idol.arrays.integers import Floats
from idol.model import CoreModel
from idol.selection import selected
from idol.support.errors import InputError, located
from idol.support.reporting import warn
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.simulation.trajectory import Options, Trajectory, trajectory
from lumpkit.inputs.keep_option import Keep, with_kept
from lumpkit.jobs.simulation_options import OutputTimes, check_output_size


class SimulationRun(NamedTuple):
    """A model, how it was simulated, and what came of it."""

    model: CoreModel
    times: OutputTimes
    options: Options
    found: Trajectory
    variables: dict[str, Floats]  # those to report: the model's own, or lifted to its original's
    watch: Stopwatch


class _Share(NamedTuple):
    """An original variable is the quotient's variable ``owner``, divided by ``divisor``."""

    owner: str
    divisor: int


def run_simulation(
    model: CoreModel,
    times: OutputTimes,
    options: Options,
    select: str | Iterable[str] = (),
    keep: Keep = None,
    lift: bool = False,
) -> SimulationRun:
    with located(model.path):
        more_views = _chosen_views(model, select, keep)
        shares = {}
        if lift:
            shares = _shares_of_members(model)
        columns = 1 + len(shares or model.variables) + len(model.views) + len(more_views)
        check_output_size(len(times.reported) * columns)

    watch = Stopwatch()
    with watch.stage("original", "integrating"):
        found = trajectory(model, times.as_decimals, options, more_views)
    variables = dict(zip(model.variables, found.variables.T, strict=True))
    if shares:
        variables = {name: variables[share.owner] / share.divisor for name, share in shares.items()}
    return SimulationRun(model, times, options, found, variables, watch)


def _chosen_views(model: CoreModel, select: str | Iterable[str], keep: Keep) -> dict[str, Expression]:
    """The views that the options ``keep`` and ``select`` add to the model's own."""
    if isinstance(select, str):
        select = [select]
    kept = with_kept(model, keep)
    views = {name: kept.model.views[name] for name in kept.added}
    for text in map(str, select):
        views[text] = selected(model, text)
    return views


def _shares_of_members(quotient: CoreModel) -> dict[str, _Share]:
    """How each variable of the original follows from the quotient's."""
    listing = quotient.listing
    if listing is None or not listing.is_backward:
        raise InputError("only a quotient by BDE, with its list of blocks, gives the original's variables")
    sizes = np.bincount(listing.owners).tolist()
    if listing.leaves_sums_open and max(sizes) > 1:
        message = "the file does not say whether a variable holds its block's sum; reduce the model again"
        raise InputError(message)
    if listing.epsilon is not None:
        warn("the quotient is approximate, so --lift gives each variable the mean of its block")
    divisors = sizes
    if not listing.sums:
        divisors = [1] * len(sizes)
    return {
        member: _Share(quotient.variables[owner], divisors[owner])
        for member, owner in zip(listing.members, listing.owners, strict=True)
    }
