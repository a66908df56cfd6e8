"""Input past a limit is refused before it costs anything: here, under caps on processor time and memory."""

import json
import os
import subprocess
import sys

import pytest

import lumpkit
from tests.support import ROOT, ode_file, parse, reactions_file

resource = pytest.importorskip("resource")

NAMES = [f"x{number}" for number in range(3000)]
MODELS = {
    "brackets": ("x' = " + "(" * 200_000 + "x" + ")" * 200_000, "nesting limit"),
    "calls": ("x' = " + "abs(" * 1000 + "x" + ")" * 1000, "nesting limit"),
    "tower": ("x' = x" + "^x" * 100_000, "nesting limit"),
    "conditions": (
        ode_file("d(x) = 1", symbolic_parameters="p", constraints="!" * 9999 + "p > 0"),
        "nesting",
    ),
    "exponent": ("x' = 1e999999999*x", "2,000 digits"),
    "digits": ("x' = " + "7" * 1_000_000, "2,000 digits"),
    "power": ("x' = 9^9^9*x", "2,000 digits"),
    "root": ("x' = 4^(999999999/2)*x", "2,000 digits"),
    "squares": (
        ode_file("d(x) = k50", parameters="k0 = 3\n" + "\n".join(f"k{i + 1} = k{i}*k{i}" for i in range(50))),
        "2,000 digits",
    ),
    "degree": ("x' = x^999999999", "degree limit"),
    "expansion": ("a' = (a+b+c)^1000, b' = 0, c' = 0", "expansion limit"),
    "symbols": ("a' = " + "*".join(f"(p{i} + q{i})" for i in range(60)), "expansion limit"),
    "stoichiometry": (reactions_file("a -> 999999999999*b , 1"), "stoichiometry limit"),
    "reactants": (reactions_file("999999*a -> b , 1"), "degree limit"),
    "wide": (
        reactions_file(f"{' + '.join(NAMES[:999])} -> {' + '.join(NAMES[999:])} , 1"),
        "expansion limit",
    ),
}
SCRIPT = """
import json, resource, sys, lumpkit
resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
for path in sys.argv[1:]:
    used = int(resource.getrusage(resource.RUSAGE_SELF).ru_utime)
    resource.setrlimit(resource.RLIMIT_CPU, (used + 30, resource.RLIM_INFINITY))
    try:
        lumpkit.reduce(path)
    except lumpkit.LimitError as error:
        print(json.dumps([error.path, error.message]), flush=True)
"""


def test_each_limit_is_refused_under_caps(write):
    causes = {str(write(f"{name}.ode", text)): cause for name, (text, cause) in MODELS.items()}
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    finished = subprocess.run(
        [sys.executable, "-c", SCRIPT, *causes], capture_output=True, text=True, cwd=ROOT, env=environment
    )
    messages = dict(map(json.loads, finished.stdout.splitlines()))
    assert [path for path, cause in causes.items() if cause not in messages.get(path, "")] == [], (
        finished.stderr
    )


@pytest.mark.parametrize("term", ["2*y", "(k*y)"])
def test_a_sum_of_100000_terms_is_ordinary(term):
    model = parse(ode_file(f"d(x) = {' + '.join([term] * 100_000)}\nd(y) = 200000*x", parameters="k = 2"))
    assert lumpkit.reduce(model).blocks == 1
