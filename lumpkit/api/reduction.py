"""``lumpkit.reduce``."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, Unpack

import numpy as np

from crn.conversion import in_form
from idol.arrays.integers import Ints
from idol.model import Form, Model
from idol.support.errors import InputError, NotPolynomialError, check_choice, located
from idol.support.numbers import ZERO
from idol.support.output import check_outputs, write_files
from idol.support.reporting import note
from idol.support.source import PathLike
from idol.support.stopwatch import Stopwatch
from lumpkit.api import model as public
from lumpkit.api.reading import Input, ModelOptions, as_model, as_network, load_for_model
from lumpkit.api.result import Result, Table, keyed, with_notes
from lumpkit.api.translation import refuse_for_networks
from lumpkit.backends.approximation import Approximation
from reducer.approximate import Epsilons, averaged_quotient, coarsest_near_bde, epsilons_of
from reducer.engines.choice import ENGINES, chosen_engine, load_engine
from reducer.engines.problem import Problem
from reducer.engines.search import coarsest
from reducer.methods import METHODS
from reducer.partition import PRE_PARTITIONS, Partition, note_unequal_starts
from reducer.partition_files import check_partition_path, partition_bytes
from translators.model_files import model_bytes, output_form
from translators.multiplex_from_model import layer_variables
from translators.network_from_model import supra_shape, user_names
from translators.networks.network import Network
from translators.networks.quotient_network import QuotientNetwork, quotient_network
from translators.networks.writer import is_network_path, network_files


@dataclass(frozen=True, kw_only=True)
class Reduction(Result):
    """A model's blocks and its quotient, which hold for all values of ``symbolic_parameters``.

    ``coarsest`` is None where that cannot be promised.
    The counts of nodes and layers are None unless the input is a network or the translation of one.
    """

    method: str
    engine: str
    variables: int
    blocks: int
    initial_blocks: int
    coarsest: bool | None
    approximate: bool
    epsilon: float
    approximations: list[Approximation]
    symbolic_parameters: tuple[str, ...]
    nodes: int | None = None
    layers: int | None = None
    node_blocks: int | None = None
    layer_blocks: int | None = None
    seconds: dict[str, float]
    files: tuple[str, ...]
    _original: Model = field(repr=False)
    _partition: Partition = field(repr=False)
    _quotient: "_LateQuotient" = field(repr=False, compare=False)

    @cached_property
    def partition(self) -> list[list[str]]:
        """The names in each block, in declaration order."""
        return [[self._original.variables[member] for member in block] for block in self._partition.blocks()]

    @cached_property
    def original(self) -> public.Model:
        """The model that was reduced; for a network, its translation."""
        return public.Model(self._original)

    @cached_property
    def model(self) -> public.Model:
        """The quotient."""
        return public.Model(self._model)

    @cached_property
    def _model(self) -> Model:
        return replace(self._quotient.model, is_symbolic=False)

    @cached_property
    def network(self) -> Network:
        """The quotient of a network, with a node for each block."""
        return _quotient_network(self._original, self._partition).network

    def to_numpy(self) -> Ints:
        """The block of each variable, from 0. A network's nodes come first, then its layers."""
        return self._partition.labels.copy()

    def to_dict(self, kind: str | None = None, by: str = "id") -> dict[str, int]:
        """The block of each "variable", or of each "node" or "layer" by its "id" or "label".

        By default nodes for a network. The numbers are those of `to_numpy`.
        """
        names, blocks = user_names(self._original), self._partition.labels.tolist()
        kind = kind or ("node" if "node" in names.get("kind", ()) else "variable")
        check_choice("kind", kind, ["variable", *dict.fromkeys(names.get("kind", ()))])
        if kind == "variable":
            return dict(zip(self._original.variables, blocks, strict=True))
        check_choice("by", by, ("id", "label"))
        rows = zip(names["kind"], names[by], blocks, strict=True)
        return keyed([(name, block) for each, name, block in rows if each == kind])

    def _table(self) -> Table:
        names = user_names(self._original)
        columns = self._original.variables, self._partition.labels.tolist(), *names.values()
        return ["variable", "block", *names], zip(*columns, strict=True)


@with_notes
def reduce(
    source: Input,
    output: PathLike | None = None,
    *,
    method: str = "bde",
    pre_partition: str = "auto",
    partition_out: PathLike | None = None,
    engine: str = "auto",
    sums: bool = False,
    system: str | None = None,
    form: Form | None = None,
    symbolic_parameters: bool = False,
    dialect: str = "current",
    epsilon: Epsilons = None,
    **options: Unpack[ModelOptions],
) -> Reduction:
    """Find the coarsest equivalence of a model's variables, exactly, and its quotient.

    Parameters
    ----------
    source : path, Network or Model
    output : path
        Where to write the quotient: ``.ode``, ``.crn``, ``._ode``, ``.idol``, ``.xml`` or ``.net``.
        The quotient of a network may also be a network of its blocks:
        ``.edges``, ``.csv`` or ``.graphml``.
    method : {"bde", "fde", "se"}
        Backward differential equivalence: members of a block that start equal stay equal.
        Forward: the block sums obey equations of their own. Species equivalence: the block sums of a
        mass-action network are a Markov chain of their own.
    pre_partition : {"auto", "none", "user", "ic", "user+ic"}
        What stays apart: the blocks of the file's partition (``user``), different initial values (``ic``).
        ``auto`` is both for BDE; for FDE and SE it is ``user``, and what the views need. A network's
        partition keeps nodes and layers apart.
    partition_out : path
        Where to write the blocks: ``.json``, ``.csv``, or ``.txt`` in ERODE's layout.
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
    check_choice("method", method, list(METHODS))
    check_choice("pre_partition", pre_partition, PRE_PARTITIONS)
    check_choice("engine", engine, ENGINES)
    epsilons = _checked_epsilons(epsilon, method, symbolic_parameters, bool(output or partition_out))
    form = _checked_form(output, partition_out, form, sums, dialect)
    watch = Stopwatch()
    with watch.stage("read", "reading"):
        subject = load_for_model(source, options, [output, partition_out])
    with watch.stage("translate", "building the ODEs"):
        original = as_model(subject, system, options, method)
    model = replace(original, is_symbolic=True) if symbolic_parameters else original
    found = _search(model, method, pre_partition, engine, epsilons, watch)
    counts = _network_counts(model, found.partition)
    if not isinstance(source, Model | public.Model) and not found.epsilon:
        model.free_caches()
    reduced = _LateQuotient(found, model, sums, form)
    contents = _contents(original, found, reduced, output, partition_out, dialect, watch)
    if contents:
        with watch.stage("write", f"writing {' and '.join(contents)}"):
            write_files(contents)
    return Reduction(
        method=method,
        engine=found.engine,
        variables=len(model.variables),
        blocks=len(found.partition),
        initial_blocks=found.initial_blocks,
        coarsest=None if found.doubt or found.epsilon else True,
        approximate=bool(found.epsilon or (model.listing and model.listing.epsilon)),
        epsilon=float(found.epsilon),
        approximations=found.approximations,
        symbolic_parameters=found.symbols,
        **counts,
        seconds=watch.seconds,
        files=tuple(contents),
        _original=original,
        _partition=found.partition,
        _quotient=reduced,
    )


def _checked_epsilons(epsilon: Epsilons, method: str, is_symbolic: bool, writes: bool) -> list[Fraction]:
    epsilons = epsilons_of(epsilon)
    if any(epsilons) and (method != "bde" or is_symbolic):
        raise InputError("--epsilon goes with neither --method fde or se, nor --symbolic-parameters")
    if epsilons[1:] and writes:
        raise InputError("a file holds the reduction for one epsilon, and several are given")
    return epsilons


def _checked_form(
    output: PathLike | None, partition_out: PathLike | None, form: Form | None, sums: bool, dialect: str
) -> Form | None:
    if writes_network := is_network_path(output):
        refuse_for_networks(form=form, sums=sums, dialect=dialect != "current")
    form = output_form(None if writes_network else output, form, dialect)
    if partition_out is not None:
        check_partition_path(partition_out)
    return form


class _Outcome(NamedTuple):
    method: str
    engine: str
    initial_blocks: int
    partition: Partition
    doubt: str | None  # why a coarser partition may exist
    epsilon: Fraction
    approximations: list[Approximation]
    symbols: tuple[str, ...]

    def quotient(self, model: Model, sums: bool) -> Model:
        if self.epsilon:
            return averaged_quotient(model, self.partition, sums, self.epsilon)
        return METHODS[self.method].quotient(model, self.partition, sums)


@dataclass(frozen=True)
class _LateQuotient:
    """The quotient, built when it is first asked for."""

    found: _Outcome
    original: Model
    sums: bool
    form: Form | None

    @cached_property
    def model(self) -> Model:
        return in_form(self.found.quotient(self.original, self.sums), self.form)


def _search(
    model: Model, method: str, pre_partition: str, engine: str, epsilons: list[Fraction], watch: Stopwatch
) -> _Outcome:
    with watch.stage("translate", "building the ODEs"), located(model.path):
        problem = METHODS[method].problem(model)
        engine = _engine_for(model, problem, engine)
    with watch.stage("refine", f"refining {len(model.variables):,} variables"):
        start = METHODS[method].start(model, pre_partition)
        if any(epsilons):
            exact = load_engine(engine)(model.system, start)
            partitions = [coarsest_near_bde(model.system, start, exact, each) for each in epsilons]
            partition, doubt = partitions[0], None
        else:
            partition, doubt = coarsest(model, problem, start, load_engine(engine))
            partitions = [partition] * len(epsilons)
    if doubt:
        note(f"the partition is valid, but a coarser one may exist: {doubt}")
    if epsilon := epsilons[0] if epsilons else ZERO:
        hint = "centrality or simulate with --epsilon and --compare shows its error"
        note(f"the reduction is APPROXIMATE (epsilon = {float(epsilon):g}); {hint}")
    elif method == "bde":
        note_unequal_starts(model, partition)
    sizes = list(map(Approximation, map(float, epsilons), map(len, partitions)))
    return _Outcome(method, engine, len(start), partition, doubt, epsilon, sizes, (*problem.lifted.symbols,))


def _contents(
    model: Model,
    found: _Outcome,
    reduced: _LateQuotient,
    output: PathLike | None,
    partition_out: PathLike | None,
    dialect: str,
    watch: Stopwatch,
) -> dict[str, Iterable[bytes]]:
    contents: dict[str, Iterable[bytes]] = {}
    partition, epsilon = found.partition, float(found.epsilon)
    if output is not None:
        with watch.stage("quotient", "building the quotient"):
            if is_network_path(output):
                network, of_nodes, of_layers = _quotient_network(model, partition)
                if epsilon:
                    of_nodes |= {"approximate_epsilon": [f"{epsilon:g}"] * len(network.nodes.ids)}
                contents = network_files(network, output, of_nodes, of_layers)
                check_outputs([*contents, partition_out], model.files)
            else:
                contents[os.fspath(output)] = model_bytes(reduced.model, output, dialect)
    if partition_out is not None:
        text = partition_bytes(partition_out, partition, model.variables, lambda: user_names(model), epsilon)
        contents[os.fspath(partition_out)] = [text]
    return contents


def _quotient_network(model: Model, partition: Partition) -> QuotientNetwork:
    is_layer = layer_variables(model)
    if is_layer is None or np.any(np.diff(is_layer.view(np.int8)) < 0):
        raise InputError("only a network's multiplex or linear system has a quotient network", model.path)
    layer_blocks = partition.labels[is_layer] if is_layer.any() else np.zeros(1, np.int32)
    return quotient_network(as_network(model), partition.labels[~is_layer], layer_blocks)


def _engine_for(model: Model, problem: Problem, engine: str) -> str:
    if problem.lifted.is_polynomial:
        return chosen_engine(engine, problem.lifted.system)
    if engine == "compiled":
        message = "the compiled engine takes only polynomials in the variables and symbolic parameters"
        raise NotPolynomialError(f"{message}; leave out --engine", model.path)
    return "symbolic"


def _network_counts(model: Model, partition: Partition) -> dict[str, Any]:
    is_layer = layer_variables(model)
    if is_layer is None:
        pairs = supra_shape(model)
        return {} if pairs is None else {"nodes": pairs[0], "layers": pairs[1]}
    nodes, layers = partition.labels[~is_layer], partition.labels[is_layer]
    return {
        "nodes": len(nodes),
        "layers": len(layers) or 1,  # the linear system has no variable for its layer
        "node_blocks": int(np.count_nonzero(np.bincount(nodes))),
        "layer_blocks": len(np.unique(layers)) or 1,
    }
