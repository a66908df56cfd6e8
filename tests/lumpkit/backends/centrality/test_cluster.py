"""Diagonal work on a real Dask scheduler and workers, all on loopback."""

import json
import socket
import subprocess
import sys
import time
from unittest.mock import patch

import networkx as nx
import pytest

import lumpkit
from idol.support.reporting import listening
from tests.support import ROOT

GRAPH = nx.gnm_random_graph(700, 2500, seed=1)


@pytest.fixture
def cluster(tmp_path):
    processes = []

    def start(*arguments):
        command = [
            sys.executable,
            "-m",
            "dask",
            *map(str, arguments),
            "--host",
            "127.0.0.1",
            "--no-dashboard",
        ]
        command += ["--dashboard-address", "127.0.0.1:0"]
        processes.append(
            subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        )

    def wait_for(condition):
        deadline = time.monotonic() + 90
        while not condition():
            assert time.monotonic() < deadline and all(process.poll() is None for process in processes)
            time.sleep(0.1)

    try:
        from distributed import Client

        start("scheduler", "--port", 0, "--scheduler-file", file := tmp_path / "scheduler.json")
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        for number in range(2):
            start(
                "worker", address, "--nthreads", 1, "--no-nanny", "--local-directory", tmp_path / str(number)
            )
        with Client(address, set_as_default=False) as client:
            wait_for(lambda: len(client.nthreads()) == 2)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@patch("lumpkit.backends.centrality.linear.diagonal._PIECE_ENTRIES", 1)
def test_results_are_identical_even_if_a_worker_is_killed(cluster):
    address, workers = cluster

    def scores(**options):
        return lumpkit.centrality(GRAPH, measure="subgraph", **options).to_numpy().tolist()

    def kill_midway(event, text):
        if text == "solving, 50% done":
            workers[0].kill()

    assert scores(vectors=40, scheduler=address) == scores(vectors=40)
    with listening(kill_midway):
        assert scores(scheduler=address) == scores(threads=1) == scores(threads=3)
    assert (workers[0].wait(5), workers[1].poll()) == (-9, None)
    workers[1].kill()
    with (
        patch("lumpkit.backends.centrality.workers.SECONDS_WITHOUT_WORKERS", 0),
        pytest.raises(lumpkit.LumpkitError, match="no workers"),
    ):
        scores(scheduler=address)


def test_a_scheduler_that_does_not_answer():
    with socket.socket() as silent, patch("lumpkit.backends.centrality.workers.CONNECT_SECONDS", 0.2):
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(lumpkit.InputError, match="cannot reach a Dask scheduler"):
            lumpkit.centrality(
                GRAPH, measure="subgraph", scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}"
            )
