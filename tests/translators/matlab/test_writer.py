import math
import shutil
import subprocess

import pytest

import lumpkit
from tests.support import CASES, MODELS, ode_file, parse
from translators.matlab.formulas import identifiers

ODD = ode_file(
    "d(t) = -if*t  d(pi) = -(pi^2)*y  d(dy) = cbrt(-8)*exp + (-7)%3 + round(-2.5) + ln(E)",
    init='t = 1 pi = exp dy = 0 ( "a\'b" )',
    parameters="if = 2 exp = 3 y = if/4",
    views="end = 2*t",
)


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")
def test_octave_finds_the_closed_forms(tmp_path):
    lumpkit.translate(parse(ODD), tmp_path / "odd.m")
    lumpkit.translate(CASES / "biology/guarded_rate.xml", tmp_path / "guarded.m")
    lumpkit.reduce(CASES / "erode/imported.net", tmp_path / "lumped.m", sums=True)
    solve = "[t, y] = {0}(@{1}, [0 {2}], {1}(), odeset('RelTol', 1e-9, 'InitialSlope', {1}(0, {1}())));"
    script = "".join(
        solve.format(*each) + "printf('%.12g ', y(end, :));"
        for each in [("ode45", "odd", 1), ("ode15s", "lumped", 1)]
    )
    script += "[~, v] = odd(0, [4; 0; 0]); printf('%g ', v.end_1, all(isfinite(guarded(0, guarded()))));"
    printed = subprocess.check_output(["octave-cli", "-q", "--eval", script], cwd=tmp_path, timeout=60)
    expected = [math.exp(-2), 3 / 2.5, -8, 2 / math.e, 7 - 2 / math.e, 8, 1]
    assert list(map(float, printed.split())) == pytest.approx(expected, rel=1e-4)


def test_the_function_holds_the_model(tmp_path):
    assert lumpkit.translate(parse(ODD), tmp_path / "odd.m").warnings == ()
    lines = [line.strip() for line in (tmp_path / "odd.m").read_text(encoding="ascii").splitlines()]
    assert lines[0] == "function [value, extra] = odd(t, y)"
    assert {"p.y = p.if_1*0.25;", "y0(2) = p.exp;  % pi", "y0(3) = 0;  % dy a%27b"} <= set(lines)
    assert {"dy(1) = -(p.if_1*y(1));", "views.end_1 = 2*y(1);"} <= set(lines)


def test_a_quotient_lists_its_blocks_in_comments(tmp_path):
    lumpkit.reduce(MODELS / "two_sites.crn", tmp_path / "r.m")
    text = (tmp_path / "r.m").read_text()
    assert ("% Quotient by bde" in text, "% \tRub\n" in text, "//" in text) == (True, True, False)


def test_names_are_distinct_and_short():
    texts = ["end", "end_1", "_a", "x_a", "a-b", "a+b", "k" * 64, "k" * 65]
    names = identifiers(texts)
    assert len(set(names.values())) == len(texts)
    assert (names["end_1"], names["x_a"]) == ("end_1", "x_a")
    assert all(name.isidentifier() and name[0] != "_" and len(name) <= 63 for name in names.values())


@pytest.mark.parametrize(("stem", "function"), [("my-model", "my_model"), ("exp", "exp_1"), ("2", "x2")])
def test_a_file_name_that_matlab_cannot_call(tmp_path, stem, function):
    (warning,) = lumpkit.translate(MODELS / "two_sites.crn", tmp_path / f"{stem}.m").warnings
    assert warning.endswith(f"name the output {function}.m")


def test_deep_brackets_get_a_warning(tmp_path):
    model = parse(ode_file(f"d(x) = {'sin(' * 40}x{')' * 40}"))
    assert "brackets" in lumpkit.translate(model, tmp_path / "m.m").warnings[0]


@pytest.mark.parametrize(
    ("sections", "cause"),
    [({"symbolic_parameters": "k"}, "none for 'k'"), ({"algebraic": "k = x"}, "algebraic variables 'k'")],
)
def test_what_it_cannot_hold(tmp_path, sections, cause):
    with pytest.raises(lumpkit.InputError, match=cause):
        lumpkit.translate(parse(ode_file("d(x) = k*x", **sections)), tmp_path / "m.m")
    assert not list(tmp_path.iterdir())


def test_it_is_not_read(tmp_path):
    lumpkit.translate(MODELS / "two_sites.crn", tmp_path / "m.m")
    with pytest.raises(lumpkit.InputError, match="does not read them"):
        lumpkit.read(tmp_path / "m.m")
