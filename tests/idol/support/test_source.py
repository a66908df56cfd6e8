import codecs
import gzip
from unittest.mock import patch

import pytest

from idol.support.errors import InputError, LimitError
from idol.support.source import read_source

TEXT = "Zoë Åsa 1\nÅsa Max 2\n"


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + TEXT.encode(),
        *(TEXT.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1")),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace(" ", "\xa0").encode(),
        TEXT.rstrip().encode(),
        TEXT.replace("ë", "e\u0308").encode(),
        TEXT[:4].encode("latin-1") + TEXT[4:].encode(),
    ],
)
def test_every_way_of_saving_reads_alike(write, saved):
    assert read_source(write("net.txt", saved)).data == TEXT.encode()


@pytest.mark.parametrize(
    ("saved", "cause"),
    [
        (b"", "line 1: the file is empty"),
        (codecs.BOM_UTF8 + b" \r\n", "line 1: the file is empty"),
        (gzip.compress(b"1 2\n")[:-5], "gzip file is damaged"),
        (b"1 2\n" * 2000 + b"\0\n", "line 2001: a NUL byte"),
        (TEXT.encode("utf-16")[:-1], "line 2: broken UTF-16"),
    ],
    ids=["empty", "blank", "gzip", "nul", "cut"],
)
def test_what_is_not_text_is_named(write, saved, cause):
    with pytest.raises(InputError, match=cause):
        read_source(write("net.txt", saved))


def test_a_missing_file_and_a_folder_are_input_errors(tmp_path):
    for path in (tmp_path / "absent", tmp_path):
        with pytest.raises(InputError, match="cannot read"):
            read_source(path)


def test_a_file_past_the_limit_is_refused(write):
    with patch("idol.support.source.MAX_FILE_BYTES", 10), pytest.raises(LimitError):
        read_source(write("net.txt", TEXT))
