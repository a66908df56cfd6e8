"""The files that a reduction is written to."""

import os
from collections.abc import Iterable

from idol.model import Form
from idol.support.output import check_outputs
from idol.support.source import PathLike
from idol.support.stopwatch import Stopwatch
from lumpkit.jobs.translation import refuse_for_networks
from lumpkit.plots.canvas import figure_bytes
from lumpkit.results.reduction import network_of_blocks
from reducer.partition_files import check_partition_path, partition_bytes
from reducer.reduced import Reduced
from translators.model_files import model_bytes, output_form
from translators.network_from_model import user_names
from translators.networks.writer import is_network_path, network_files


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
