import errno
import os
from unittest.mock import patch

import pytest

from idol.support.errors import OutputError
from idol.support.output import check_outputs, csv_bytes, write_files


def test_a_full_disk_leaves_every_file_as_it_was(write, tmp_path):
    def chunks():
        yield b"half"
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    old = write("old.ode", "precious")
    with pytest.raises(OutputError, match=r"old\.ode.*No space"):
        write_files({str(tmp_path / "new.ode"): [b"whole"], str(old): chunks()})
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_text() == "precious"


def test_an_input_is_recognised_under_any_name(write, tmp_path):
    source = write("in.ode", "x' = x")
    os.link(source, tmp_path / "hard.ode")
    os.symlink(source, tmp_path / "soft.ode")
    for name in ("in.ode", "./in.ode", "hard.ode", "soft.ode"):
        with pytest.raises(OutputError, match="it is an input"):
            check_outputs([f"{tmp_path}/{name}"], [source])


@pytest.mark.parametrize(
    ("names", "cause"),
    [(["a.ode", "a.ode"], "two outputs"), (["no/a.ode"], "folder"), (["."], "regular file")],
)
def test_unusable_outputs_are_refused(tmp_path, names, cause):
    with pytest.raises(OutputError, match=cause):
        check_outputs([tmp_path / name for name in names], [])


def test_a_forbidden_folder_is_refused(tmp_path):
    with patch("os.access", return_value=False), pytest.raises(OutputError, match="permission"):
        check_outputs([tmp_path / "a.ode"], [])


def test_formulas_stay_text_in_csv():
    rows = [["=1+1"], [" @SUM(A1)"], ["-a"], ["+a"], ["-1"], ["a,b"]]
    assert csv_bytes(["id"], rows).decode().split("\n") == [
        "id",
        "'=1+1",
        "' @SUM(A1)",
        "'-a",
        "'+a",
        "-1",
        '"a,b"',
        "",
    ]
