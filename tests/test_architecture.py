import ast

import pytest

import lumpkit
from tests.support import ROOT

MAY_IMPORT = {
    "idol": set(),
    "crn": {"idol"},
    "translators": {"idol", "crn"},
    "reducer": {"idol", "crn"},
    "lumpkit": {"idol", "crn", "translators", "reducer"},
}


def nodes_in(*paths):
    files = [file for path in paths for file in ROOT.glob(path)]
    assert files
    return [node for file in files for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))]


def imported(nodes):
    plain = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    return plain | {node.module for node in nodes if isinstance(node, ast.ImportFrom)}


def called(nodes):
    functions = [node.func for node in nodes if isinstance(node, ast.Call)]
    return {getattr(function, "id", None) or getattr(function, "attr", None) for function in functions}


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_point_one_way(package):
    packages = {module.partition(".")[0] for module in imported(nodes_in(f"{package}/**/*.py"))}
    assert packages & MAY_IMPORT.keys() <= MAY_IMPORT[package] | {package}


def test_no_text_is_ever_evaluated():
    calls = called(nodes_in(*(f"{package}/**/*.py" for package in MAY_IMPORT)))
    assert not calls & {"eval", "exec", "sympify", "parse_expr", "lambdify"}


def test_only_the_command_line_prints():
    nodes = nodes_in(*(f"{package}/*.py" for package in MAY_IMPORT), "lumpkit/[!c]*/*.py")
    assert "print" not in called(nodes)
    assert not {module.partition(".")[0] for module in imported(nodes)} & {"click", "rich"}


def test_verification_does_not_lean_on_what_it_checks():
    modules, pending = set(), ["reducer.proofs.verification"]
    while pending:
        found = imported(nodes_in(pending.pop().replace(".", "/") + ".py")) - modules
        pending += [
            module for module in found if module.startswith("reducer.") and module != "reducer.engines"
        ]
        modules |= found
    assert "reducer.engines.derivatives" in modules
    assert not modules & {
        "reducer.engines.compiled",
        "reducer.engines.modular_kernel",
        "reducer.engines.choice",
        "reducer.quotients.blocks",
    }


def test_every_public_name_exists_and_is_documented():
    assert [name for name in lumpkit.__all__ if not getattr(lumpkit, name).__doc__] == []
