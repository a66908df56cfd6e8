import ast
import graphlib
import inspect
import re
from collections import Counter

import pytest

import lumpkit
from idol.methods import METHODS
from lumpkit.backends.centrality.measures.table import MEASURES
from reducer.methods import SEARCHES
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


def trees_in(folder):
    files = [file for file in MODULES.values() if file.startswith(folder)]
    return {file: ast.parse((ROOT / file).read_text(encoding="utf-8")) for file in files}


def test_api_holds_each_public_function_and_nothing_else():
    defined = {
        file: [
            getattr(node, "name", ast.unparse(node))
            for node in tree.body[1:]
            if not isinstance(node, ast.Import | ast.ImportFrom)
        ]
        for file, tree in trees_in("lumpkit/api/").items()
    }
    functions = [name for name in lumpkit.__all__ if inspect.isfunction(getattr(lumpkit, name))]
    assert defined == {f"lumpkit/api/{name}.py": [name] for name in functions}


def test_only_the_command_line_uses_the_public_functions():
    def uses_them(file):
        names = imported(nodes_in(file))
        return "lumpkit" in names or any(name.startswith("lumpkit.api") for name in names)

    users = {module for module, file in MODULES.items() if uses_them(file)}
    assert users
    assert {module for module in users if not module.startswith("lumpkit.cli.")} == set()


def test_no_two_classes_share_a_name():
    classes = [node for tree in trees_in("").values() for node in tree.body if isinstance(node, ast.ClassDef)]
    counts = Counter(node.name for node in classes if not node.name.startswith("_"))
    assert [name for name, count in counts.items() if count > 1] == []


def files_that_spell(texts):
    """The files with one of these texts as a literal. The default of a public function does not count."""
    found = set()
    for file, tree in trees_in("").items():
        nodes = list(ast.walk(tree))
        defaults = []
        if file.startswith("lumpkit/api/"):
            defaults = [
                each for node in nodes if isinstance(node, ast.arguments) for each in node.kw_defaults
            ]
        if any(
            isinstance(node, ast.Constant) and node.value in texts and node not in defaults for node in nodes
        ):
            found.add(file)
    return found


def test_methods_are_named_in_one_place():
    # "linear" is also the name of a network's system x' = Ax.
    assert files_that_spell(METHODS.keys()) == {"idol/methods.py", "translators/systems.py"}


def test_measures_are_named_in_one_place():
    table = {"lumpkit/backends/centrality/measures/table.py"}
    assert files_that_spell(MEASURES.keys() - {"degree"}) == table

    # "degree" is also what `hubs --by` takes, and the label of an axis.
    other_senses = {"lumpkit/jobs/hubs.py", "lumpkit/backends/hubs/estimates.py", "lumpkit/plots/networks.py"}
    assert files_that_spell({"degree"}) == table | other_senses


def test_every_method_has_a_search():
    with_epsilon = {method.with_epsilon for method in METHODS.values()} - {None}
    assert SEARCHES.keys() == {*METHODS.values(), *with_epsilon}
