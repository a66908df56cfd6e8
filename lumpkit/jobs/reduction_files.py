"""The files that a reduction is written to: its quotient, its blocks and its picture."""

import os
from collections.abc import Iterable
from typing import NamedTuple

from idol.model import Form
from idol.support.errors import InputError
from idol.support.output import check_outputs, write_files
from idol.support.source import PathLike
from idol.support.stopwatch import Stopwatch
from lumpkit.jobs.translation import refuse_for_networks
from lumpkit.plots.canvas import check_plot_path, figure_bytes
from lumpkit.results.reduction import network_of_blocks
from reducer.partition_files import check_partition_path, partition_bytes
from reducer.protocol import Request
from reducer.reduced import Reduced
from translators.model_files import model_bytes, output_form
from translators.network_from_model import user_names
from translators.networks.writer import is_network_path, network_files


class ReductionFiles(NamedTuple):
    """Where to write. None stands for a file that is not wanted."""

    quotient: PathLike | None
    partition: PathLike | None
    plot: PathLike | None
    dialect: str

    @property
    def paths(self) -> list[PathLike | None]:
        return [self.quotient, self.partition, self.plot]

    def check_request(self, request: Request) -> None:
        """Refuses a reduction that these files cannot hold."""
        if len(request.epsilons) > 1 and (self.quotient or self.partition):
            raise InputError("a file holds the reduction for one epsilon, and several are given")
        wants_blocks = self.partition or is_network_path(self.quotient)
        if wants_blocks and not request.method.has_blocks:
            advice = "write it as a model, or print it with --json"
            raise InputError(f"{request.method.title_with_article} has no blocks to write; {advice}")

    def checked_form(self, form: Form | None, sums: bool) -> Form | None:
        """The form in which the quotient is written. A file of no known kind is refused."""
        model_path = self.quotient
        if is_network_path(self.quotient):
            refuse_for_networks(form=form, sums=sums, dialect=self.dialect != "current")
            model_path = None
        form = output_form(model_path, form, self.dialect)
        if self.partition is not None:
            check_partition_path(self.partition)
        check_plot_path(self.plot, draws_graphs=True)
        return form

    def write(self, reduced: Reduced, watch: Stopwatch) -> tuple[str, ...]:
        """Writes all of the files or none, and returns their paths."""
        contents: dict[str, Iterable[bytes]] = {}
        if self.quotient is not None:
            with watch.stage("quotient", "building the quotient"):
                contents |= self._quotient_contents(reduced, self.quotient)
        if self.partition is not None:
            contents[os.fspath(self.partition)] = [_partition_content(reduced, self.partition)]
        if self.plot is not None:
            contents[os.fspath(self.plot)] = [_picture(reduced, self.plot)]
        if contents:
            with watch.stage("write", f"writing {' and '.join(contents)}"):
                write_files(contents)
        return tuple(contents)

    def _quotient_contents(self, reduced: Reduced, path: PathLike) -> dict[str, Iterable[bytes]]:
        partition = reduced.lumping.partition
        if partition is None or not is_network_path(path):
            return {os.fspath(path): model_bytes(reduced.model, path, self.dialect)}
        network, node_columns, layer_columns = network_of_blocks(reduced.original, partition)
        epsilon = float(reduced.request.epsilon)
        if epsilon:
            node_columns |= {"approximate_epsilon": [f"{epsilon:g}"] * len(network.nodes.ids)}
        contents = network_files(network, path, node_columns, layer_columns)
        check_outputs([*contents, self.partition], reduced.original.files)
        return contents


def _partition_content(reduced: Reduced, path: PathLike) -> bytes:
    model = reduced.original
    epsilon = float(reduced.request.epsilon)
    return partition_bytes(path, reduced.blocks, model.variables, lambda: user_names(model), epsilon)


def _picture(reduced: Reduced, path: PathLike) -> bytes:
    from lumpkit.plots.reductions import reduction_figure

    return figure_bytes(reduction_figure(reduced, reduced.request.method.name), path)
