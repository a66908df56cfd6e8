"""``lumpkit.reduce``."""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from idol.listing import LINEAR
from idol.model import CoreModel, Form
from idol.support.errors import InputError, check_choice
from idol.support.output import check_outputs, write_files
from idol.support.reporting import note
from idol.support.source import PathLike
from idol.support.stopwatch import Stopwatch
from lumpkit.api.translate import refuse_for_networks
from lumpkit.backends.approximation import Approximation
from lumpkit.inputs.keep_option import Keep, with_kept
from lumpkit.inputs.loading import Input, ModelOptions, as_model, load_for_model
from lumpkit.plots.canvas import check_plot_path, figure_bytes
from lumpkit.results.model import Model
from lumpkit.results.reduction import Reduction, network_of_blocks
from lumpkit.results.result import with_notes
from reducer.approximate import Epsilons, epsilons_of
from reducer.engines.choice import ENGINES
from reducer.fixed_parameters import fixed_parameters
from reducer.methods import METHODS
from reducer.partition import PRE_PARTITIONS, Partition
from reducer.partition_files import check_partition_path, partition_bytes
from reducer.protocol import Request
from reducer.reduced import Reduced
from translators.model_files import model_bytes, output_form
from translators.multiplex_from_model import layer_variables
from translators.network_from_model import supra_shape, user_names
from translators.networks.writer import is_network_path, network_files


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


def _check_request(
    method: str, request: Request, is_symbolic: bool, output: PathLike | None, partition_out: PathLike | None
) -> None:
    check_choice("method", method, list(METHODS))
    check_choice("pre_partition", request.pre_partition, PRE_PARTITIONS)
    check_choice("engine", request.engine, ENGINES)
    if any(request.epsilons) and (method != "bde" or is_symbolic):
        raise InputError("--epsilon goes with neither --method fde, se or linear, nor --symbolic-parameters")
    if request.epsilons[1:] and (output or partition_out):
        raise InputError("a file holds the reduction for one epsilon, and several are given")
    if method != LINEAR:
        return
    if partition_out or is_network_path(output):
        raise InputError(
            "a linear lumping has no blocks to write; write it as a model, or print it with --json"
        )
    if request.pre_partition not in ("auto", "none"):
        raise InputError("a linear lumping has no blocks to start from; name what must stay with --keep")
    if request.engine != "auto":
        note("--engine has no effect on a linear lumping")


def _checked_form(
    output: PathLike | None, partition_out: PathLike | None, form: Form | None, sums: bool, dialect: str
) -> Form | None:
    if writes_network := is_network_path(output):
        refuse_for_networks(form=form, sums=sums, dialect=dialect != "current")
    form = output_form(None if writes_network else output, form, dialect)
    if partition_out is not None:
        check_partition_path(partition_out)
    return form


def _contents(
    reduced: Reduced, output: PathLike | None, partition_out: PathLike | None, dialect: str, watch: Stopwatch
) -> dict[str, Iterable[bytes]]:
    contents: dict[str, Iterable[bytes]] = {}
    model, partition, epsilon = reduced.original, reduced.lumping.partition, float(reduced.request.epsilon)
    if output is not None:
        with watch.stage("quotient", "building the quotient"):
            if partition is not None and is_network_path(output):
                network, of_nodes, of_layers = network_of_blocks(model, partition)
                if epsilon:
                    of_nodes |= {"approximate_epsilon": [f"{epsilon:g}"] * len(network.nodes.ids)}
                contents = network_files(network, output, of_nodes, of_layers)
                check_outputs([*contents, partition_out], model.files)
            else:
                contents[os.fspath(output)] = model_bytes(reduced.model, output, dialect)
    if partition is not None and partition_out is not None:
        text = partition_bytes(partition_out, partition, model.variables, lambda: user_names(model), epsilon)
        contents[os.fspath(partition_out)] = [text]
    return contents


def _picture(reduced: Reduced, method: str, path: PathLike) -> bytes:
    from lumpkit.plots.reductions import reduction_figure

    return figure_bytes(reduction_figure(reduced, method), path)


def _network_counts(model: CoreModel, partition: Partition | None) -> dict[str, Any]:
    is_layer = layer_variables(model)
    if is_layer is None:
        pairs = supra_shape(model)
        return {} if pairs is None else {"nodes": pairs[0], "layers": pairs[1]}
    layers = int(is_layer.sum())
    counts = {"nodes": len(is_layer) - layers, "layers": layers or 1}  # x' = Ax has no variable for its layer
    if partition is not None:
        counts["node_blocks"] = int(np.count_nonzero(np.bincount(partition.labels[~is_layer])))
        counts["layer_blocks"] = int(np.count_nonzero(np.bincount(partition.labels[is_layer]))) or 1
    return counts
