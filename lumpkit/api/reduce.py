"""The public function ``reduce``."""

from dataclasses import replace
from typing import Unpack

from idol.model import Form
from idol.support.source import PathLike
from idol.support.stopwatch import Stopwatch
from lumpkit.backends.approximation import Approximation
from lumpkit.inputs.keep_option import Keep
from lumpkit.inputs.loading import Input, ModelOptions, as_model, load_for_model
from lumpkit.jobs.reduction import check_method_options, reduction_request, run_reduction
from lumpkit.jobs.reduction_files import ReductionFiles
from lumpkit.results.model import Model
from lumpkit.results.reduction import Reduction
from lumpkit.results.result import with_notes
from reducer.approximate import Epsilons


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
    request = reduction_request(
        method,
        pre_partition=pre_partition,
        engine=engine,
        sums=sums,
        symbolic_parameters=symbolic_parameters,
        epsilon=epsilon,
    )
    files = ReductionFiles(output, partition_out, plot, dialect)
    files.check_request(request)
    check_method_options(request)
    request = replace(request, form=files.checked_form(form, sums))

    watch = Stopwatch()
    with watch.stage("read", "reading"):
        subject = load_for_model(source, options, files.paths)
    with watch.stage("translate", "building the ODEs"):
        original = as_model(subject, system, options, method)
    is_ours_alone = not isinstance(source, Model)
    reduced, network_counts = run_reduction(original, request, watch, keep, frees_caches=is_ours_alone)
    written = files.write(reduced, watch)

    lumping = reduced.lumping
    sizes_by_epsilon = zip(request.epsilons, lumping.sizes, strict=False)  # only blocks have such sizes
    return Reduction(
        method=method,
        engine=lumping.engine,
        variables=len(original.variables),
        blocks=len(lumping),
        dimension=len(lumping),
        initial_blocks=lumping.initial_size,
        coarsest=reduced.is_coarsest,
        approximate=reduced.is_approximate,
        epsilon=float(request.epsilon),
        approximations=[Approximation(float(each), size) for each, size in sizes_by_epsilon],
        symbolic_parameters=tuple(lumping.symbols),
        fixed_parameters=reduced.fixed_parameters,
        kept=tuple(reduced.request.kept),
        **network_counts,
        seconds=watch.seconds,
        files=written,
        _original=original,
        _reduced=reduced,
    )
