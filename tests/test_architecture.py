import ast
import graphlib
import re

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
PREFIXES = tuple(f"{package}." for package in MAY_IMPORT)
MODULES = {
    ".".join(file.with_suffix("").parts): file.as_posix()
    for package in MAY_IMPORT
    for file in (path.relative_to(ROOT) for path in ROOT.glob(f"{package}/**/[!_]*.py"))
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


def modules_named_in(file):
    """Our modules that it imports, however late, or that a text such as ``f"reducer.{name}"`` can spell."""
    patterns = set()
    for node in nodes_in(file):
        if isinstance(node, ast.Import):
            patterns |= {re.escape(alias.name) for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            patterns |= {re.escape(f"{node.module}.{alias.name}") for alias in node.names}
            patterns.add(re.escape(node.module))
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            patterns.add(re.escape(node.value))
        elif isinstance(node, ast.JoinedStr) and str(getattr(node.values[0], "value", "")).startswith(
            PREFIXES
        ):
            parts = (
                re.escape(part.value) if isinstance(part, ast.Constant) else r"\w+" for part in node.values
            )
            patterns.add("".join(parts))
    named = re.compile("|".join(each for each in patterns if each.startswith(tuple(MAY_IMPORT))))
    return {module for module in MODULES if named.fullmatch(module)}


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: modules_named_in(file) - {module} for module, file in MODULES.items()}
    assert "reducer.engines.compiled" in graph["reducer.engines.choice"]  # which it imports late, by name
    assert set(graphlib.TopologicalSorter(graph).static_order()) == MODULES.keys()


def test_every_folder_says_what_it_is_for():
    files = [file for package in MAY_IMPORT for file in ROOT.glob(f"{package}/**/__init__.py")]
    assert [
        file for file in files if not ast.get_docstring(ast.parse(file.read_text(encoding="utf-8")))
    ] == []


def test_no_text_is_ever_evaluated():
    calls = called(nodes_in(*(f"{package}/**/*.py" for package in MAY_IMPORT)))
    assert not calls & {"eval", "exec", "sympify", "parse_expr", "lambdify"}


def test_only_the_command_line_prints():
    nodes = nodes_in(*(file for module, file in MODULES.items() if not module.startswith("lumpkit.cli.")))
    assert "print" not in called(nodes)
    assert not {module.partition(".")[0] for module in imported(nodes)} & {"click", "rich"}


def test_verification_does_not_lean_on_what_it_checks():
    modules, pending = set(), ["lumpkit.api.verify"]
    while pending:
        found = modules_named_in(MODULES[pending.pop()]) - modules
        pending += found
        modules |= found
    proofs = {module for module in MODULES if module.startswith("reducer.proofs.")}
    used = {module for module in modules if module.startswith("reducer.")}
    assert used == proofs | {"reducer.partition", "reducer.partition_files"}


def test_every_public_name_exists_and_is_documented():
    assert [name for name in lumpkit.__all__ if not getattr(lumpkit, name).__doc__] == []
