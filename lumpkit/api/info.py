"""The public function ``info``."""

import os
from dataclasses import replace
from typing import Unpack

from idol.support.source import PathLike
from lumpkit.inputs.loading import Input, ReadOptions, load
from lumpkit.jobs.info import describe, write_picture
from lumpkit.plots.canvas import check_plot_path
from lumpkit.results.info import ModelInfo, NetworkInfo
from lumpkit.results.result import with_notes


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
    result = describe(subject)
    if plot is None:
        return result
    write_picture(subject, plot)
    return replace(result, files=(os.fspath(plot),))
