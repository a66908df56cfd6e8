"""Models of the size that ERODE's users have, for which start-up and Python objects weigh most."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from measuring import Row, best, command, data, python


def reducing_real_models(folder: Path) -> Iterator[Row]:
    for name, target in ("erode-corpus/clue_Barua.ode", 5), ("biology/BCR.net", 10):
        model = data(name)
        reduction, numpy = best(
            partial(command, "reduce", model, "-o", folder / f"reduced{model.suffix}"),
            partial(python, "-c", "import numpy"),
            repeats=5,
        )
        yield Row(
            f"`reduce`, `{model.name}` / importing numpy", reduction.seconds, numpy.seconds, f"≤ {target}"
        )
