"""The public function ``supra_adjacency``."""

from typing import Any, Unpack

from lumpkit.backends.centrality.linear.operator import Operator, sparse_matrix
from lumpkit.inputs.loading import Input, ModelOptions, as_network, load_for_model
from translators.supra import Supra


def supra_adjacency(source: Input, *, as_operator: bool = False, **options: Unpack[ModelOptions]) -> Any:
    """blockdiag(A_1, ..., A_L) + omega (C kron I), in which node i of layer l has the row l*n + i, from 0.

    Parameters
    ----------
    source : path, Network, Model or another library's network
    as_operator : bool
        Return a scipy ``LinearOperator``, which does not form the coupling, and not a ``csr_array``.
    coupling : {"all-to-all", "all-to-all-self", "temporal", "none"}, path or matrix
        C is 11' - I, or 11', or joins each layer to the next. It adds to the network's own edges between
        layers. By default none if there are such edges, and else all-to-all.
    omega, temporal_weight : float
        1 by default. Omega also multiplies the network's own edges between layers.
    role : {"broadcaster", "receiver"}
        Receivers take the transpose.
    **options
        As for `read`.

    Examples
    --------
    >>> supra_adjacency("models/example5.edges", omega=0.5).sum()
    np.float64(11.0)
    """
    supra = Supra.of(as_network(load_for_model(source, options)), options)
    supra = supra.in_role(options.get("role"))
    if as_operator:
        return Operator.of(supra).for_scipy()
    return sparse_matrix(supra.matrix())
