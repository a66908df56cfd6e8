"""A kernel works whatever the state of numba's cache."""

import errno
from unittest.mock import patch

import pytest

from idol.support.jit import Kernel
from idol.support.reporting import collected_notes


def doubled(number):
    return 2 * number


@pytest.fixture
def compiles(tmp_path):
    """Runs a fresh kernel, as a new process would, and says whether it had to be compiled."""

    def run():
        with collected_notes("compile") as names:
            assert Kernel(doubled)(21) == 42
        return bool(names)

    with patch("numba.config.CACHE_DIR", str(tmp_path)):
        yield run


@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
def test_a_truncated_cache_is_replaced(compiles, tmp_path, files):
    assert compiles()
    [file] = tmp_path.rglob(files)
    file.write_bytes(file.read_bytes()[:40])
    assert (compiles(), compiles()) == (True, False)


def test_a_cache_that_cannot_be_saved_is_done_without(compiles):
    with patch("os.replace", side_effect=OSError(errno.ENOSPC, "No space left on device")):
        assert (compiles(), compiles()) == (True, True)
