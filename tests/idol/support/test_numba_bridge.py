"""Kernels use numba's private parts where those are as expected, and work without them."""

import errno
import json
import os
import subprocess
import sys
from unittest.mock import patch

import pytest

from idol.support import numba_bridge
from idol.support.jit import Kernel
from idol.support.reporting import collected_notes
from tests.support import ROOT

# Runs a kernel on a numba whose source is edited as it is imported, as a later release might have it.
SCRIPT = """
import json
import re
import sys
from importlib.machinery import SourceFileLoader

import numpy as np

from idol.support.jit import Kernel, helper
from idol.support.reporting import collected_notes

old, new = sys.argv[1:]
unedited_code = SourceFileLoader.get_code


def edited_code(loader, name):
    if name.startswith("numba."):
        source, edits = re.subn(old, new, loader.get_source(name))
        if edits:
            return loader.source_to_code(source, loader.path)
    return unedited_code(loader, name)


SourceFileLoader.get_code = edited_code


@helper
def square(values, place):
    return values[place] * values[place]


@Kernel
def sum_of_squares(values):
    total = 0
    for place in range(len(values)):
        total += square(values, place)
    return total


values = np.arange(101)
with collected_notes("compile") as announced:
    answer = sum_of_squares(values)

from idol.support import numba_bridge

probes = ["can_skip_reference_counts", "can_replace_cache", "can_announce_compiling"]
outcome = {
    "answer": answer,
    "failed": [probe for probe in probes if not getattr(numba_bridge, probe)()],
    "announced": bool(announced),
    "loaded": bool(sum_of_squares.compiled(values).stats.cache_hits),
}
print(json.dumps(outcome))
"""

# A pattern in numba's source, what replaces it, and the probes that must then fail.
CHANGES = {
    "no _load_overload": (r"\b_load_overload\b", "_fetch", ["can_replace_cache"]),
    "other arguments": (
        r"\b(_load_overload\((?:self, )?)sig, target_context",
        r"\1target_context, sig",
        ["can_replace_cache"],
    ),
    "no _cache": (r"\bself\._cache\b", "self._store", ["can_replace_cache"]),
    "no FunctionCache": (r"\bFunctionCache\b", "DiskCache", ["can_replace_cache"]),
    "no _nrt": (r"\b_nrt\b", "_counting", ["can_skip_reference_counts", "can_replace_cache"]),
    "no compile event": ('"numba:compile"', '"numba:build"', ["can_announce_compiling"]),
}


def doubled(number):
    return 2 * number


def test_the_installed_numba_has_every_private_part():
    assert numba_bridge.can_skip_reference_counts()
    assert numba_bridge.can_replace_cache()
    assert numba_bridge.can_announce_compiling()


def test_the_installed_numba_gets_our_cache_and_counts_no_references(tmp_path):
    with patch("numba.config.CACHE_DIR", str(tmp_path)):
        dispatcher = Kernel(doubled).compiled(21)
    assert type(dispatcher._cache).__name__ == "ForgivingCache"
    assert dispatcher.targetoptions["_nrt"] is False


@pytest.mark.parametrize("change", CHANGES)
def test_a_kernel_is_compiled_and_cached_by_a_changed_numba(change, tmp_path):
    old, new, failed = CHANGES[change]
    script = tmp_path / "script.py"
    script.write_text(SCRIPT)
    environment = os.environ | {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def run():
        command = [sys.executable, script, old, new]
        finished = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert finished.returncode == 0, finished.stderr
        return json.loads(finished.stdout)

    always = {"answer": 100 * 101 * 201 // 6, "failed": failed}
    assert run() == always | {"loaded": False, "announced": "can_announce_compiling" not in failed}
    assert run() == always | {"loaded": True, "announced": False}


@pytest.fixture
def compiles(tmp_path):
    """Runs a fresh kernel with numba's public cache, and says whether it had to be compiled."""

    def run():
        with collected_notes("compile") as names:
            assert Kernel(doubled)(21) == 42
        return bool(names)

    with (
        patch("numba.config.CACHE_DIR", str(tmp_path)),
        patch.object(numba_bridge, "can_replace_cache", return_value=False),
    ):
        yield run


@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
def test_a_truncated_public_cache_is_emptied_and_then_replaced(compiles, tmp_path, files):
    assert compiles()
    [file] = tmp_path.rglob(files)
    file.write_bytes(file.read_bytes()[:40])
    assert (compiles(), compiles(), compiles()) == (True, True, False)


def test_a_public_cache_that_cannot_be_saved_is_done_without(compiles):
    with patch("os.replace", side_effect=OSError(errno.ENOSPC, "No space left on device")):
        assert (compiles(), compiles()) == (True, True)


def test_a_public_cache_that_has_no_folder_is_done_without(compiles):
    with patch("os.makedirs", side_effect=PermissionError(errno.EACCES, "Permission denied")):
        assert (compiles(), compiles()) == (True, True)
