"""``lumpkit.reduce``."""

import os
from dataclasses import replace
from typing import Unpack

from idol.model import CoreModel, Form
from idol.support.output import write_files
from idol.support.source import PathLike
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.approximation import Approximation
from lumpkit.inputs.keep_option import Keep, with_kept
from lumpkit.inputs.loading import Input, ModelOptions, as_model, load_for_model
from lumpkit.jobs.reduction import _check_request, _network_counts
from lumpkit.jobs.reduction_files import _checked_form, _contents, _picture
from lumpkit.plots.canvas import check_plot_path
from lumpkit.results.model import Model
from lumpkit.results.reduction import Reduction
from lumpkit.results.result import with_notes
from reducer.approximate import Epsilons, epsilons_of
from reducer.fixed_parameters import fixed_parameters
from reducer.methods import METHODS
from reducer.protocol import Request
from reducer.reduced import Reduced


@with_notes
def reduce(
    source: Input,
    output: PathLike | None = None,
    *,
    method: str = "bde",
    keep: Keep = None,
    pre_partition: str = "auto",
    partition_out: PathLike | None = None,
    plot: PathLike | None = None,
    engine: str = "auto",
    sums: bool = False,
    system: str | None = None,
    form: Form | None = None,
    symbolic_parameters: bool = False,
    dialect: str = "current",
    epsilon: Epsilons = None,
    **options: Unpack[ModelOptions],
) -> Reduction:
    """Find the coarsest equivalence of a model's variables, or its smallest linear lumping, and the quotient.

    Parameters
    ----------
    source : path, Network or Model
    output : path
        Where to write the quotient: ``.ode``, ``.crn``, ``._ode``, ``.idol``, ``.xml``, ``.net`` or ``.m``.
        The quotient of a network may also be a network of its blocks:
        ``.edges``, ``.csv`` or ``.graphml``.
    method : {"bde", "fde", "se", "linear"}
        Backward differential equivalence: members of a block that start equal stay equal.
        Forward: the block sums obey equations of their own. Species equivalence: the block sums of a
        mass-action network are a Markov chain of their own. Linear: the fewest linear forms that obey
        equations of their own and give what is kept.
    keep : list of str or sympy expressions
        What must stay computable: variables, views, nodes by id or label, or linear forms such as
        ``"A + 2*B"`` or ``"total = A + B"``. Each becomes a view of the quotient. By default a linear lumping
        keeps the model's linear views.
    pre_partition : {"auto", "none", "user", "ic", "user+ic"}
        What stays apart: the blocks of the file's partition (``user``), different initial values (``ic``).
        ``auto`` is both for BDE; for FDE and SE it is ``user``, and what the views need. A network's
        partition keeps nodes and layers apart.
    partition_out : path
        Where to write the blocks: ``.json``, ``.csv``, or ``.txt`` in ERODE's layout.
    plot : path
        A ``.png``, ``.svg`` or ``.pdf`` file for a picture of the original, coloured by block, beside its
        quotient. Needs the extra ``plot``.
    engine : {"auto", "symbolic", "compiled"}
        The result does not depend on it. The compiled engine takes polynomial models only.
    sums : bool
        Let each variable of the quotient hold its block's sum, not its first member's value. FDE and SE
        quotients always do.
    symbolic_parameters : bool
        Find the reduction that holds whatever the values of the parameters that are given as numbers.
        Parameters without a value are always treated so.
    epsilon : float or list of float
        Reduce approximately: join variables whose coefficients differ by at most so much in sum, and average
        their equations. 0 is exact. For a list, ``approximations`` has all sizes; the rest is the first's.
    system, form, dialect
        As for `translate`.
    **options
        As for `read` and `translate`.

    Raises
    ------
    InputError, OutputError
        No file is written then.

    Examples
    --------
    >>> reduce("models/example5.edges").partition
    [['x1', 'x2'], ['x3'], ['t1', 't2']]

    References
    ----------
    Petrov and Tognazzi 2020, Theorem 3, for the BDE quotient.
    """
    request = Request((), pre_partition, engine, sums, epsilons_of(epsilon))
    _check_request(method, request, symbolic_parameters, output, partition_out)
    form = _checked_form(output, partition_out, form, sums, dialect)
    check_plot_path(plot, draws_graphs=True)
    watch = Stopwatch()
    with watch.stage("read", "reading"):
        subject = load_for_model(source, options, [output, partition_out, plot])
    with watch.stage("translate", "building the ODEs"):
        original = as_model(subject, system, options, method)
        model, kept, added = with_kept(original, keep)
    model = replace(model, is_symbolic=True) if symbolic_parameters else model
    request = replace(request, kept=kept)
    lumping = METHODS[method](model, request, watch)
    counts = _network_counts(model, lumping.partition)
    if not isinstance(source, CoreModel | Model) and not request.epsilon:
        model.free_caches()
    reduced = Reduced(model, request, lumping, fixed_parameters(model, lumping.demands, watch), added, form)
    contents = _contents(reduced, output, partition_out, dialect, watch)
    if plot is not None:
        contents[os.fspath(plot)] = [_picture(reduced, method, plot)]
    if contents:
        with watch.stage("write", f"writing {' and '.join(contents)}"):
            write_files(contents)
    return Reduction(
        method=method,
        engine=lumping.engine,
        variables=len(model.variables),
        blocks=len(lumping),
        dimension=len(lumping),
        initial_blocks=lumping.initial_size,
        coarsest=None if lumping.doubt or request.epsilon else True,
        approximate=bool(request.epsilon or (model.listing and model.listing.epsilon)),
        epsilon=float(request.epsilon),
        approximations=list(map(Approximation, map(float, request.epsilons), lumping.sizes)),
        symbolic_parameters=tuple(lumping.symbols),
        fixed_parameters=reduced.fixed_parameters,
        kept=tuple(kept),
        **counts,
        seconds=watch.seconds,
        files=tuple(contents),
        _original=original,
        _reduced=reduced,
    )
