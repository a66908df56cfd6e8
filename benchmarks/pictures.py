"""What a picture adds to its command, and how long a notebook waits for a large model."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from measuring import Row, best, call, command, data

import lumpkit

NETWORKS = {"Padgett": "padgett", "HIV-1": "hiv1", "EU air": "eu-air", "Moscow": "moscow"}


def _edges(folder: str) -> Path:
    return data(f"networks/multiplex/{folder}/*edges*")


def pictures(folder: Path) -> Iterator[Row]:
    for name, path in NETWORKS.items():
        for job in ("info", "reduce"):
            plain = partial(command, job, _edges(path))
            drawn, bare = best(partial(plain, "--plot", folder / "picture.png"), plain, repeats=2)
            yield Row(f"`{job} --plot` / `{job}`, {name}", drawn.seconds, bare.seconds)


def notebook(_: Path) -> Iterator[Row]:
    network = lumpkit.read(_edges("moscow"))
    reduction = lumpkit.reduce(network)
    shown, reduced = best(call(reduction._repr_html_), call(lambda: lumpkit.reduce(network).model))
    yield Row("Displaying a reduction / finding it, Moscow", shown.seconds, reduced.seconds)
