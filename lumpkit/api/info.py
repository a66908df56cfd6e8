"""``lumpkit.info``."""

import os
from dataclasses import replace
from typing import Unpack

from idol.support.output import write_files
from idol.support.source import PathLike
from lumpkit.inputs.loading import Input, ReadOptions, load
from lumpkit.jobs.info import _model_info, _network_info
from lumpkit.plots.canvas import check_plot_path, figure_bytes
from lumpkit.plots.networks import model_figure, network_figure
from lumpkit.results.info import ModelInfo, NetworkInfo
from lumpkit.results.result import with_notes
from translators.networks.network import Network


@with_notes
def info(
    source: Input, *, plot: PathLike | None = None, **options: Unpack[ReadOptions]
) -> NetworkInfo | ModelInfo:
    """Describe a network or a model as lumpkit reads it. The options are those of `read`.

    ``plot`` names a ``.png``, ``.svg`` or ``.pdf`` file for a picture of the network, layer by layer, or of
    which of the model's variables drives which. It needs the extra ``plot``.

    Examples
    --------
    >>> info("models/example5.edges").edges
    4
    """
    check_plot_path(plot, draws_graphs=True)
    subject = load(source, options, [plot])
    result = _network_info(subject) if isinstance(subject, Network) else _model_info(subject)
    if plot is None:
        return result
    figure = network_figure(subject) if isinstance(subject, Network) else model_figure(subject)
    write_files({os.fspath(plot): [figure_bytes(figure, plot)]})
    return replace(result, files=(os.fspath(plot),))
