"""The examples in the README, the docs and the docstrings run, and print what they show."""

import doctest
import re
import shlex
import shutil

import pytest

import lumpkit
from tests.support import MODELS, ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture(autouse=True)
def beside_the_models(tmp_path, monkeypatch):
    shutil.copytree(MODELS, tmp_path / "models")
    monkeypatch.chdir(tmp_path)


def pages_with(language):
    blocks = {
        page.name: re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
        for page in PAGES
    }
    return pytest.mark.parametrize(
        "text", [pytest.param("\n".join(found), id=name) for name, found in blocks.items() if found]
    )


def check_python(text):
    test = doctest.DocTestParser().get_doctest(
        text, {name: getattr(lumpkit, name) for name in lumpkit.__all__}, "", None, 0
    )
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted and not failed


@pages_with("console")
def test_commands(text, cli):
    for command, expected in re.findall(r"^\$ lumpkit (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        _, out, err = cli(*shlex.split(command))
        printed = (err + out).strip()
        assert doctest.OutputChecker().check_output(expected.strip(), printed, doctest.ELLIPSIS), printed


@pages_with("pycon")
def test_python(text):
    check_python(text)


@pytest.mark.parametrize("name", [name for name in lumpkit.__all__ if name.islower()])
def test_docstrings(name):
    check_python(getattr(lumpkit, name).__doc__)
