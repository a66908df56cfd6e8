"""What ``reduce`` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from idol.arrays.integers import Bools, Ints
from idol.model import CoreModel
from idol.support.errors import InputError, check_choice, listed
from lumpkit.backends.approximation import Approximation
from lumpkit.inputs.loading import as_network
from lumpkit.results.model import Model
from lumpkit.results.result import Result, Table, keyed
from reducer.partition import Partition
from reducer.reduced import Reduced
from translators.multiplex_from_model import layer_variables
from translators.network_from_model import user_names
from translators.networks.network import Network
from translators.networks.quotient_network import QuotientNetwork, quotient_network


@dataclass(frozen=True, kw_only=True)
class Reduction(Result):
    """A model's blocks or linear forms, and its quotient.

    It holds for all values of ``symbolic_parameters``, and relies on those of ``fixed_parameters``.
    ``dimension`` and ``blocks`` both count the reduced variables. ``kept`` names the views that hold what
    was to be kept. ``coarsest`` is None where a smaller reduction may exist.
    The counts of nodes and layers are None unless the input is a network or the translation of one.
    """

    method: str
    engine: str
    variables: int
    blocks: int
    dimension: int
    initial_blocks: int
    coarsest: bool | None
    approximate: bool
    epsilon: float
    approximations: list[Approximation]
    symbolic_parameters: tuple[str, ...]
    fixed_parameters: tuple[str, ...]
    kept: tuple[str, ...]
    nodes: int | None = None
    layers: int | None = None
    node_blocks: int | None = None
    layer_blocks: int | None = None
    seconds: dict[str, float]
    files: tuple[str, ...]
    _original: CoreModel = field(repr=False)
    _reduced: Reduced = field(repr=False, compare=False)

    @cached_property
    def partition(self) -> list[list[str]]:
        """The names in each block, in declaration order."""
        return [[self._original.variables[member] for member in block] for block in self._blocks.blocks()]

    @cached_property
    def lumping(self) -> list[dict[str, Fraction]]:
        """What each reduced variable holds: the exact coefficient of each original variable in it."""
        return self._reduced.lumping.forms().named_rows(self._original.variables)

    @cached_property
    def matrix(self) -> Any:
        """The scipy ``csr_array`` L of floats for which the reduced state is L times the original one."""
        return self._reduced.matrix()

    @property
    def fixed_initial(self) -> tuple[str, ...]:
        """The reduced variables whose initial values cannot be set, since several must start at each."""
        return self._reduced.fixed_initial

    @cached_property
    def original(self) -> Model:
        """The model that was reduced; for a network, its translation."""
        return Model(self._original)

    @cached_property
    def model(self) -> Model:
        """The quotient."""
        return Model(self._model)

    @cached_property
    def network(self) -> Network:
        """The quotient of a network, with a node for each block."""
        return network_of_blocks(self._original, self._blocks).network

    def lift(self, values: Any) -> Any:
        """The original's variables from those of a BDE quotient.

        A dict from names to numbers or arrays gives such a dict. An array gives an array; the variables run
        along its first axis, as in ``solve_ivp``, or else along its last, if only that has their number.

        Examples
        --------
        >>> reduce("models/example5.edges").lift([0.5, 2.0, 1.0]).tolist()
        [0.5, 0.5, 2.0, 1.0, 1.0]
        """
        if not self._reduced.lumping.method.is_backward:
            raise InputError(f"only a BDE can be lifted; --method {self.method} keeps just sums of variables")
        if isinstance(values, Mapping):
            return self._lifted_dict(values)
        return self._lifted_array(np.asarray(values))

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints with ``--json``."""
        content = super().to_json() | {"fixed_initial": list(self.fixed_initial)}
        if self._partition is None:
            content["lumping"] = [{name: str(value) for name, value in row.items()} for row in self.lumping]
        return content

    def to_numpy(self) -> Ints:
        """The block of each variable, from 0. A network's nodes come first, then its layers."""
        return self._blocks.labels.copy()

    def to_dict(self, kind: str | None = None, by: str = "id") -> dict[str, int]:
        """The block of each "variable", or of each "node" or "layer" by its "id" or "label".

        By default nodes for a network. The numbers are those of `to_numpy`.
        """
        names = user_names(self._original)
        blocks = self._blocks.labels.tolist()
        kinds = dict.fromkeys(names.get("kind", ()))
        if not kind:
            kind = "node" if "node" in kinds else "variable"
        check_choice("kind", kind, ["variable", *kinds])
        if kind == "variable":
            return dict(zip(self._original.variables, blocks, strict=True))
        check_choice("by", by, ("id", "label"))
        rows = zip(names["kind"], names[by], blocks, strict=True)
        return keyed([(name, block) for each, name, block in rows if each == kind])

    @property
    def _model(self) -> CoreModel:
        return self._reduced.model_with_values

    @property
    def _partition(self) -> Partition | None:
        return self._reduced.lumping.partition

    @property
    def _blocks(self) -> Partition:
        return self._reduced.blocks

    def _lifted_dict(self, values: Mapping[str, Any]) -> dict[str, Any]:
        names = self._reduced.lumping.names()
        missing = [name for name in names if name not in values]
        if missing:
            raise InputError(f"there is no value for {listed(missing)}")
        by_block = [values[name] for name in names]
        if self._reduced.request.sums:
            by_block = list(map(np.divide, by_block, self._blocks.sizes.tolist()))
        pairs = zip(self._original.variables, self._blocks.labels.tolist(), strict=True)
        return {variable: by_block[block] for variable, block in pairs}

    def _lifted_array(self, array: Any) -> Any:
        axis = self._variable_axis(array.shape)
        labels = self._blocks.labels
        lifted = np.moveaxis(array, axis, -1)[..., labels]
        if self._reduced.request.sums:
            lifted = lifted / self._blocks.sizes[labels]
        return np.moveaxis(lifted, -1, axis)

    def _variable_axis(self, shape: tuple[int, ...]) -> int:
        """The axis along which the quotient's variables run: the first or the last."""
        for count in (self.dimension, len(self._model.variables)):  # reactions may have added a source
            if shape and shape[0] == count:
                return 0
            if shape and shape[-1] == count:
                return -1
        raise InputError(f"the quotient has {self.dimension:,} variables, and the values' shape is {shape}")

    def _repr_html_(self) -> str:
        from lumpkit.results.notebook import reduction_html

        return reduction_html(self._model, self.notes)

    def _table(self) -> Table:
        if self._partition is None:
            forms = zip(self._reduced.lumping.names(), self.lumping, strict=True)
            rows = ((new, name, str(value)) for new, form in forms for name, value in form.items())
            return ["reduced", "variable", "coefficient"], rows
        names = user_names(self._original)
        columns = self._original.variables, self._blocks.labels.tolist(), *names.values()
        return ["variable", "block", *names], zip(*columns, strict=True)


def network_of_blocks(model: CoreModel, partition: Partition) -> QuotientNetwork:
    """The quotient of the network whose translation the model is."""
    is_layer = layer_variables(model)
    if is_layer is None or _has_node_after_layer(is_layer):
        raise InputError("only a network's multiplex or linear system has a quotient network", model.path)
    layer_blocks = partition.labels[is_layer]
    if not is_layer.any():  # x' = Ax has no variable for its layer
        layer_blocks = np.zeros(1, np.int32)
    return quotient_network(as_network(model), partition.labels[~is_layer], layer_blocks)


def _has_node_after_layer(is_layer: Bools) -> bool:
    return bool(np.any(is_layer[:-1] & ~is_layer[1:]))
