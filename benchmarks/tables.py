"""Reading tables, beside numpy's reader of the same file."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from measuring import Row, best, call
from networks import write_cannes

import lumpkit


def reading_tables(folder: Path) -> Iterator[Row]:
    edges, matrix = write_cannes(folder / "plain.edges"), folder / "matrix.txt"
    np.savetxt(matrix, np.random.default_rng(0).random((2000, 2000)) < 0.01, fmt="%d")
    for what, path in (("a million plain edges", edges), ("a 2,000 x 2,000 matrix", matrix)):
        ours, numpy = best(call(partial(lumpkit.read, path)), call(partial(np.loadtxt, path, np.int64)))
        yield Row(f"`read` of {what} / `numpy.loadtxt`", ours.seconds, numpy.seconds)
