"""``show``, and the displays in a notebook."""

import re
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy

import lumpkit
from idol.algebra.conditions import comparison
from idol.algebra.expression import Name, names_in
from idol.events import Event
from idol.language.quick_parse import QuickParser
from lumpkit.display.formulas import Formulas
from tests.support import ISLANDS, MODELS, inner, ode_file

x, y = sympy.symbols("x y")
AWKWARD = "\\input{a} $_^~%#&<b>\n\u03b1\u4e2d"


def awkward_model():
    choice = sympy.Piecewise((sympy.sqrt(x) / 3, (x > 1) & (y <= 2)), (sympy.floor(y) ** -x, True))
    model = inner(lumpkit.Model.from_sympy({x: choice - 1e-9 * abs(y), y: sympy.Symbol("a__b_") * sympy.pi}))
    event = Event(AWKWARD, comparison(">", Name("x"), Fraction(2)), {"y": Fraction(0)}, delay=Fraction(1, 2))
    changes = {"original_names": [AWKWARD, ""], "views": {AWKWARD: Name("x")}, "events": (event,)}
    return lumpkit.Model(replace(model, name=AWKWARD, **changes))


def test_reactions_are_shown_as_odes(cli):
    text = "begin model m\nbegin parameters\nk = 0.1\nend parameters\nbegin init\nA = 2\nB\nend init\n"
    model = lumpkit.parse(text + "begin reactions\n2*A -> B , k\nB -> A , 3\nend reactions\nend model\n")
    shown = lumpkit.show(model)
    assert shown.equations == {"A": "3*B - 2*k*A^2", "B": "-3*B + k*A^2"}
    assert (shown.parameters, shown.initial) == ({"k": "0.1"}, {"A": "2", "B": "0"})
    assert "  t1' = 2*x1*x2 + 2*x1*x3\n" in cli("show", MODELS / "example5.edges").out
    assert cli("show", MODELS / "example5.edges", "--json", "--latex").json["latex"].endswith(r"\end{align*}")


@pytest.mark.parametrize(
    "options, held",
    [
        ({}, "a = b"),
        ({"sums": True}, "a + b"),
        ({"method": "fde"}, "a + b"),
        ({"epsilon": 0.1}, "the mean of a, b"),
    ],
)
def test_a_reduced_file_says_what_each_variable_holds(options, held, write, tmp_path):
    lumpkit.reduce(write("m.ode", ode_file("d(a) = -a\nd(b) = -b")), tmp_path / "r.ode", **options)
    assert list(lumpkit.show(tmp_path / "r.ode").holds.values()) == [held]


def test_blocks_are_shown_by_the_users_labels():
    assert re.search("x5 = x6 +# North_Pier, South_Pier", str(lumpkit.show(lumpkit.reduce(ISLANDS).model)))


def test_what_is_left_out_is_counted():
    star = lumpkit.parse("".join(f"0 {leaf}\n" for leaf in range(1, 40)))
    shown = lumpkit.show(star, top=2)
    assert shown.equations == {"x1": "x2 + x3 + ... (37 more)", "x2": "x1"} and not shown.complete
    assert "... and 38 more" in str(shown) and "--top 0" in shown.notes[-1]
    assert len(lumpkit.show(star, top=0).equations) == 40
    assert "and 28 more" in lumpkit.reduce(star).original._repr_latex_()


@pytest.mark.parametrize(
    "text, latex",
    [
        ("a - (b - c)", r"a - \left(b - c\right)"),
        ("(a+b)*c/(2*d)", r"\frac{\left(a + b\right)\,c}{2\,d}"),
        ("a*(-b)*2", r"a \cdot \left(- b\right) \cdot 2"),
        ("(a^b)^c + (-2)^a + 1e-8", r"\left(a^{b}\right)^{c} + \left(-2\right)^{a} + 1 \cdot 10^{-8}"),
        ("k1*k_1*x2*alpha", r"\mathit{k1} \cdot \mathit{k\_1} \cdot x_{2} \cdot {\alpha}"),
    ],
)
def test_a_formula_reads_one_way_only(text, latex):
    expression = QuickParser().parse(text)
    assert Formulas(names_in(expression)).of(expression) == latex


def test_events_are_shown_and_labels_stay_text():
    shown = lumpkit.show(awkward_model(), latex=True)
    assert (shown.events[0]["trigger"], shown.events[0]["assignments"]) == ("x > 2", {"y": "0"})
    assert "  when x > 2\n  after 0.5\n  y := 0" in str(lumpkit.show(awkward_model()))
    assert shown.latex.isascii() and r"\input" not in shown.latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_typesets(tmp_path):
    models = awkward_model(), lumpkit.reduce(ISLANDS).model
    body = "\n".join([*(str(lumpkit.show(each, latex=True)) for each in models), models[0]._repr_latex_()])
    text = f"\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}\n{body}\n\\end{{document}}"
    (tmp_path / "a.tex").write_text(text)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-draftmode", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout[-1000:]


def test_a_notebook_shows_a_reductions_largest_blocks_and_its_equations():
    html = lumpkit.reduce(ISLANDS)._repr_html_()
    assert "</tr><tr><td>x7</td><td>4</td><td>x7 = x8 = x9 = x10</td><td>Gull_Island, " in html
    assert html.index("<td>x7") < html.index("<td>x1<") and "x_{1}}{dt} &amp;=" in html
    linear = lumpkit.reduce({x: y - x, y: x - y}, method="linear", keep=[x - y])
    assert "<td>x - y</td>" in linear._repr_html_()
    assert "<b>\n" not in lumpkit.reduce(awkward_model())._repr_html_()
