"""Short ways to make and inspect networks and models."""

import json
import os
import re
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import pytest

from crn.language.emitter import model_text
from crn.reader import read_model
from idol.support.reporting import collected_notes
from idol.support.source import decode_source
from translators.networks.reader import file_edges, finished

ROOT = Path(__file__).parent.parent
MODELS = ROOT / "models"
CASES = ROOT / "tests" / "cases"  # small inputs, each standing for a kind of fault
EXAMPLE = MODELS / "example5.edges"
ISLANDS = MODELS / "islands_multiplex.edges"

DATA = Path(os.environ["LUMPKIT_TEST_DATA"]).resolve() if os.environ.get("LUMPKIT_TEST_DATA") else None
needs_data = pytest.mark.skipif(
    DATA is None, reason="LUMPKIT_TEST_DATA is unset, so there is no reference data"
)


def reference_cases(file, cases_in):
    """Parameters from a JSON file of the reference data; ``cases_in`` gives them by name."""
    if DATA is None:
        return [pytest.param(None, marks=needs_data)]
    cases = cases_in(json.loads((DATA / file).read_text(encoding="utf-8")))
    assert cases
    return [pytest.param(case, id=name) for name, case in cases.items()]


def inner(model):
    """The internal model, for a public or an internal one."""
    return getattr(model, "_inner", model)


def parse(text, use_scanner=None):
    return read_model(decode_source("model.ode", text.encode()), use_scanner)


def emit(model, is_bare=False, dialect="current"):
    return b"".join(model_text(inner(model), is_bare, dialect)).decode()


def network(text, **options):
    source = decode_source("net.edges", text if isinstance(text, bytes) else text.encode())
    return finished(file_edges(source.path, source, options), "net", options)


def edge_text(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def graph(pairs):
    """From the errata's notation, in which ``15`` is the edge {1, 5}."""
    return network(edge_text(pairs.split()))


def reactions_file(lines, init="a b c", parameters=""):
    sections = [("parameters", parameters), ("init", init), ("reactions", lines)]
    return (
        "begin model m\n" + "".join(f"begin {k}\n{body}\nend {k}\n" for k, body in sections) + "end model\n"
    )


def ode_file(equations, init="", **sections):
    """Further sections by name, with ``_`` for a blank."""
    parts = {**{name.replace("_", " "): body for name, body in sections.items()}, "ODE": equations}
    parts["init"] = init or " ".join(f"{name} = 1" for name in re.findall(r"d\((\w+)\)", equations))
    return "begin model m\n" + "".join(f"begin {k}\n{v}\nend {k}\n" for k, v in parts.items()) + "end model\n"


def noted(job, *arguments, **options):
    """The result, and its notes as one text."""
    with collected_notes() as notes:
        return job(*arguments, **options), "\n".join(notes)


def odes(model):
    """``{variable: {"a*b": coefficient}}``, less the derivatives that are 0."""
    system, found = inner(model).system, {}
    terms = zip(system.targets.tolist(), system.monomials.tolist(), system.coefficients.tolist(), strict=True)
    for target, monomial, value in terms:
        factors = sorted(model.variables[item] for item, count in monomial for _ in range(count))
        found.setdefault(model.variables[target], {})["*".join(factors)] = value
    return found


def entries(net):
    """``{(source id, target id, layer id): weight}``."""
    tensor, ids = net.adjacency, net.nodes.ids
    rows = zip(tensor.sources, tensor.targets, tensor.layers, tensor.weights.tolist(), strict=True)
    return {(ids[i], ids[j], net.layers.ids[layer]): weight for i, j, layer, weight in rows}


def as_sets(blocks):
    return set(map(frozenset, blocks))


@contextmanager
def compiled_kernels(is_on=True):
    """Makes small inputs take the path of large ones."""
    if not is_on:
        yield
        return
    with patch("idol.arrays.spans.COMPILE_FROM_BYTES", 0), patch("idol.support.jit.INTERPRET_BELOW", 0):
        yield
