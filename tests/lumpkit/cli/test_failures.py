"""Closed pipes, full disks, signals and standard input: a failure always fails, and nothing else does."""

import gzip
import io
import os
import subprocess
import sys
from contextlib import ExitStack

import pytest

from tests.support import EXAMPLE, ISLANDS, MODELS, ROOT

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and POSIX signals")


def command(*arguments, stdout="kept", stderr="kept"):
    """Runs lumpkit with each stream "kept", "closed", "full", or a "pipe" whose reader is gone."""
    with ExitStack() as stack:
        reader, writer = os.pipe()
        os.close(reader)
        stack.callback(os.close, writer)
        ends = {"pipe": writer, "full": stack.enter_context(open("/dev/full", "wb"))}
        closing = " >&-" * (stdout == "closed") + " 2>&-" * (stderr == "closed")
        return subprocess.run(
            ["sh", "-c", f'exec "$@"{closing}', "sh", sys.executable, "-m", "lumpkit", *map(str, arguments)],
            stdout=ends.get(stdout, subprocess.PIPE),
            stderr=ends.get(stderr, subprocess.PIPE),
            cwd=ROOT,
            text=True,
        )


@on_linux
@pytest.mark.parametrize(("stdout", "status"), [("pipe", 141), ("full", 2), ("closed", 2)])
def test_a_lost_result_is_a_failure(stdout, status):
    finished = command("--version", stdout=stdout)
    assert (finished.returncode, "cannot print" in finished.stderr) == (status, status == 2)
    assert "Traceback" not in finished.stderr


@on_linux
def test_a_closed_pipe_does_not_pass_an_invalid_partition():
    arguments = "verify", MODELS / "example5.idol", "--partition", MODELS / "example5_printed.json"
    assert command(*arguments, stdout="pipe").returncode == 141


@on_linux
@pytest.mark.parametrize("stderr", ["pipe", "full"])
def test_lost_notes_do_not_stop_the_work(tmp_path, stderr):
    finished = command("translate", ISLANDS, "-o", tmp_path / "out.crn", stderr=stderr)
    assert (finished.returncode, os.listdir(tmp_path), "wrote" in finished.stdout) == (0, ["out.crn"], True)


@on_linux
@pytest.mark.parametrize("lost", ["pipe", "full", "closed"])
def test_a_lost_error_keeps_its_status(lost):
    assert command("info", "--json", stdout=lost, stderr=lost).returncode == 2


HANGING_UP = """
import os, signal, sys
from lumpkit.cli.main import main
signal.signal(signal.SIGHUP, getattr(signal, sys.argv.pop(1)))
sys.addaudithook(lambda event, _: event == "shutil.copymode" and os.kill(os.getpid(), signal.SIGHUP))
main()
"""


@on_linux
@pytest.mark.parametrize(("handler", "status"), [("SIG_DFL", 128 + 1), ("SIG_IGN", 0)])
def test_a_hangup_while_writing_leaves_no_draft(tmp_path, handler, status):
    arguments = [sys.executable, "-c", HANGING_UP, handler, "translate", EXAMPLE, "-o", tmp_path / "n.crn"]
    finished = subprocess.run(arguments, cwd=ROOT, capture_output=True)
    assert (finished.returncode, os.listdir(tmp_path)) == (status, [] if status else ["n.crn"])


@pytest.mark.parametrize("arguments", ["info", "inf", "info a --nope", "centrality a --measure best"])
def test_usage_errors_read_like_the_others(cli, arguments):
    status, _, err = cli(*arguments.split())
    assert (status, err[:7], "Error" in err, "--help" in err) == (2, "error: ", False, True)
    assert cli(*arguments.split(), "--json").json["error"]["message"] in err


def test_no_arguments_show_the_help(cli):
    status, _, err = cli()
    assert (status, err[:6], "centrality" in err) == (2, "Usage:", True)


@pytest.mark.parametrize("option", ["--measure", "--coupling", "--omega", "--top", "--alpha", "-o"])
def test_a_long_argument_gives_a_short_message(cli, option):
    measure = [] if option == "--measure" else ["--measure", "katz"]
    status, out, err = cli("centrality", EXAMPLE, *measure, option, "x" * 100_000, "--json")
    assert (status, len(err) < 2500, len(out) < 2500) == (2, True, True)


@pytest.fixture
def piped(cli, monkeypatch, tmp_path):
    def run(data, *arguments):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
        return cli(*arguments)

    monkeypatch.chdir(tmp_path)
    return run


@pytest.mark.parametrize(
    ("arguments", "file", "key"),
    [
        ("info", EXAMPLE, "edges"),
        ("translate -o out.crn", EXAMPLE, "terms"),
        ("reduce -o out.ode", MODELS / "two_sites.crn", "blocks"),
        (f"verify --partition {MODELS / 'example5_printed.json'}", MODELS / "example5.idol", "witness"),
        ("centrality", EXAMPLE, "nodes"),
        ("communities", EXAMPLE, "sizes"),
        ("hubs --layers 1", EXAMPLE, "hubs"),
        ("simulate --t-end 1", MODELS / "two_sites.crn", "final"),
    ],
)
def test_a_dash_is_standard_input(piped, arguments, file, key):
    arguments = [*arguments.split(" ", 2), "--json"]
    assert piped(file.read_bytes(), *arguments, "-").json[key] == piped(b"", *arguments, file).json[key]


def test_standard_input_is_read_like_a_file(piped):
    assert piped(gzip.compress("1 2\r\n2 3".encode("utf-16")), "info", "-", "--json").json["edges"] == 2
    assert "-, line 2: the weight" in piped(b"1 2 1\n2 3 -1", "info", "-").err
    assert "was read already" in piped(b"1 2", "info", "-", "-").err


@on_linux
def test_the_file_behind_standard_input_is_not_overwritten(write):
    source = write("m.ode", "x' = x")
    with source.open() as file:
        arguments = [sys.executable, "-m", "lumpkit", "translate", "-", "-o", source]
        finished = subprocess.run(arguments, stdin=file, cwd=ROOT, capture_output=True, text=True)
    assert (finished.returncode, "it is an input" in finished.stderr) == (2, True)
    assert source.read_text() == "x' = x"
