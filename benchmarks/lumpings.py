"""The smallest linear lumping of the largest reference cases, as whole commands."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from measuring import Row, best, command, data, python

QUICK = {"clue_Barua.ode": "Barua", "clue_ProteinPhosphorylation_6.ode": "ProteinPhosphorylation 6"}


def linear(folder: Path) -> Iterator[Row]:
    """Two large models, and those that CLUE does not finish in a minute. Each reduced file must verify."""
    for case in json.loads(data("reference/linear_lumping.json").read_text(encoding="utf-8")):
        if case["file"] not in QUICK and case["clue_seconds"] is not None:
            continue
        model = data(f"erode-corpus/{case['file']}")
        reduced = folder / "reduced.ode"
        options = ["--method", "linear", *(f"--keep={form}" for form in case["keep"]), "--json"]
        lumping, numpy = best(
            partial(command, "reduce", model, "-o", reduced, *options), partial(python, "-c", "import numpy")
        )
        assert json.loads(lumping.output)["dimension"] == case["dimension"]
        command("verify", model, reduced)
        what = f"`reduce --method linear`, {QUICK.get(case['file'], model.stem.removeprefix('clue_'))}"
        if case["file"] in QUICK:
            yield Row(f"{what} / importing numpy", lumping.seconds, numpy.seconds, "≤ 12")
            yield Row("its peak memory / 400 MB", lumping.megabytes, 400, "≤ 1", "MB")
        else:
            yield Row(f"{what} / a minute", lumping.seconds, 60, "≤ 1")
