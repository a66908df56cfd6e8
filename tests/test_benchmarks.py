"""The benchmarks take too long to run here, but a renamed part that they import must not go unnoticed."""

import subprocess
import sys

from tests.support import ROOT


def test_every_benchmark_can_be_imported():
    folder = ROOT / "benchmarks"
    modules = [file.stem for file in folder.glob("*.py")]
    assert "run" in modules
    command = [sys.executable, "-c", f"import {', '.join(modules)}"]
    finished = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
