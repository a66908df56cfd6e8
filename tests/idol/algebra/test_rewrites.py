"""The table of rewrites against Python's own functions, and each writer and evaluator against the table."""

import ast
import math
import operator
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest
import sympy

from idol.algebra import arithmetic
from idol.algebra import expression as tree
from idol.algebra import functions as language
from idol.algebra.erode_functions import SPELLINGS
from idol.algebra.expansion import Scope
from idol.algebra.expression import Name
from idol.algebra.high_precision import constant_value
from idol.algebra.rewrites import ARITHMETIC, REWRITES, call, formula_of, fully_rewritten, rewrites_for
from idol.algebra.to_sympy import to_sympy
from idol.support.errors import InputError
from idol.support.source import decode_source
from tests.evaluation import value_of
from tests.support import ode_file, parse
from translators.matlab.formulas import in_matlab
from translators.model_files import read_any_model, text_in_format

NUMBERS = [Fraction(text) for text in ("-8", "-2.5", "-0.5", "-0.3", "0", "0.3", "0.5", "1", "2.5", "2.7")]
TRUTHS = [Fraction(0), Fraction(1)]
CONSTANTS = {
    "E": math.e,
    "PI": math.pi,
    "Euler": float(sympy.EulerGamma),
    "LN2": math.log(2),
    "LN10": math.log(10),
    "LOG2E": math.log2(math.e),
    "LOG10E": math.log10(math.e),
    "PHI": 2 * math.cos(math.pi / 5),
    "true": 1,
    "false": 0,
}
# The values that each argument of each function is tried with.
DOMAINS = {
    **{name: [] for name in CONSTANTS},
    **{name: [NUMBERS] * arity for name, arity in language.ARITIES.items() if name not in language.MOMENTS},
    **{name: [NUMBERS] * 2 for name in (*language.COMPARISONS, "%")},
    **{name: [NUMBERS] for name in (*language.INVERSE_HYPERBOLIC, "factorial")},
    **{name: [TRUTHS] * 3 for name in ("and", "or", "xor")},
    "!": [TRUTHS],
    "if": [TRUTHS, NUMBERS[:3], NUMBERS[3:6]],
}
REFUSED = {
    "ode": {"factorial": "cannot hold the factorial of a variable"},
    "net": {"factorial": "cannot hold the factorial of a variable", "Euler": "BioNetGen has no 'Euler'"},
    "xml": {"Euler": "SBML has no 'Euler'"},
}
MATLAB_WORDS = """pi exp expm1 log log10 log1p sqrt floor ceil gamma
    sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"""
IN_MATLAB = {
    **{name: getattr(math, name) for name in MATLAB_WORDS.split()},
    "abs": abs,
    "min": min,
    "max": max,
    "sign": lambda x: math.copysign(1, x) * (x != 0),
    "rem": math.fmod,
    "mod": lambda top, bottom: top % bottom,
    "nthroot": lambda x, degree: math.copysign(abs(x) ** (1 / degree), x),
    "choose": lambda holds, then, otherwise: then if holds else otherwise,
    "double": float,
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Div: operator.truediv,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.And: all,
    ast.Or: any,
}


def reference(function, arguments):
    """The value by Python's own functions."""
    if function in CONSTANTS:
        return CONSTANTS[function]
    if function == "round":  # halves go up
        whole, rest = divmod(arguments[0], 1)
        return whole + (2 * rest >= 1)
    return value_of(call(function, *arguments), {})


def by_reference(expression, values):
    if isinstance(expression, Name):
        return values[expression.text]
    if isinstance(expression, Fraction):
        return expression
    return reference(expression.operator, [by_reference(each, values) for each in expression.operands])


def matlab_value(node, known):
    """The value of a formula of MATLAB's, in Python's syntax tree."""
    match node:
        case ast.Constant(number):
            return number
        case ast.Name(name):
            return known[name]
        case ast.Call(ast.Name(name), arguments):
            return known[name](*(matlab_value(each, known) for each in arguments))
        case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]):
            return known[type(sign)](matlab_value(left, known), matlab_value(right, known))
        case ast.BoolOp(sign, operands):
            return known[type(sign)](matlab_value(each, known) for each in operands)
    raise AssertionError(ast.unparse(node))


def cases(function):
    """Arguments at which the function is defined, each with its value there."""
    found = []
    for arguments in product(*DOMAINS[function]):
        try:
            found.append((arguments, pytest.approx(float(reference(function, arguments)), abs=1e-14)))
        except ValueError:
            continue
    assert found
    return found


def called(function):
    return call(function, *map(Name, "xyz"[: len(DOMAINS[function])]))


def at(arguments):
    return dict(zip("xyz", arguments, strict=False))


def test_every_function_of_the_language_is_tried():
    declared = {*language.ARITIES, *language.CONSTANTS, *language.CONDITIONS, *REWRITES}
    assert declared - language.MOMENTS.keys() <= DOMAINS.keys()


@pytest.mark.parametrize("function", REWRITES)
def test_each_formula_has_the_value_of_its_function(function):
    for arguments, expected in cases(function):
        formula, values = formula_of(function, arguments)
        assert function not in tree.operators_in(formula)
        assert by_reference(formula, values) == expected
        assert by_reference(REWRITES[function](*arguments), {}) == expected


@pytest.mark.parametrize("function", REWRITES)
@pytest.mark.parametrize("basic", [{"signum", "%", "floor"}, {*language.CONDITIONS, "if", "round"}])
def test_rewriting_ends_in_the_basic_functions(function, basic):
    native = ARITHMETIC | {"exp", "log", "acos", "abs", "max"} | basic
    plain = fully_rewritten(called(function), rewrites_for(native))
    assert set(tree.operators_in(plain)) <= native
    for arguments, expected in cases(function):
        assert by_reference(plain, at(arguments)) == expected


def test_finished_parts_are_left_as_they_are():
    inner = call("!", Name("x"))
    assert fully_rewritten(call("!", inner), SPELLINGS, [inner]) == call(
        "abs", tree.add([inner, Fraction(-1)])
    )


@pytest.mark.parametrize("extension", REFUSED)
@pytest.mark.parametrize("function", DOMAINS)
def test_a_written_function_keeps_its_value_or_is_refused_by_name(function, extension):
    if extension == "xml":
        pytest.importorskip("libsbml")
    view = called(function)
    if function in ("and", "or", "xor", "!", "if"):  # files hold conditions, where the cases have 0 and 1
        conditions = "x" if function == "if" else "xyz"
        view = tree.substitute(view, {name: call(">", Name(name), Fraction(0)) for name in conditions})
    model = parse(ode_file("\n".join(f"d({name}) = -{name}" for name in "wxyz")))
    model = replace(model, views={"v": tree.add([Name("w"), view])})  # a constant would not stay a view
    if function in REFUSED[extension]:
        with pytest.raises(InputError, match=REFUSED[extension][function]):
            text_in_format(model, extension)
        return
    written = read_any_model(decode_source(f"m.{extension}", text_in_format(model, extension).encode()))
    for arguments, expected in cases(function):
        assert by_reference(written.views["v"], at(arguments) | {"w": 0}) == expected


@pytest.mark.parametrize("function", DOMAINS)
def test_matlab_has_a_way_to_write_every_function(function):
    text = tree.format_expression(in_matlab(called(function)))
    for matlab, python in {"^": "**", "~=": "!=", "&&": "and", "||": "or"}.items():
        text = text.replace(matlab, python)
    formula = ast.parse(text, mode="eval").body
    for arguments, expected in cases(function):
        assert matlab_value(formula, IN_MATLAB | at(arguments)) == expected


def test_matlab_refuses_what_it_does_not_know():
    with pytest.raises(InputError, match="MATLAB has no 'var'"):
        in_matlab(call("var", Name("x")))


@pytest.mark.parametrize("function", DOMAINS)
def test_sympy_gives_the_value_of_every_function(function):
    for arguments, expected in cases(function):
        assert float(to_sympy(call(function, *arguments))) == expected


@pytest.mark.parametrize("function", DOMAINS)
def test_exact_values_are_the_values(function):
    for arguments, expected in cases(function):
        exact = language.exact_value(function, arguments)
        assert exact is None or exact == expected


def in_high_precision(expression):
    scope = Scope({})
    polynomial = scope.expand(expression)
    assert arithmetic.value_of(polynomial) is None
    return constant_value(scope.items, polynomial)


@pytest.mark.parametrize("function", sorted(DOMAINS.keys() - language.CONDITIONS - {"if"}))
def test_high_precision_gives_the_value_of_every_function(function):
    irrational = [call("cos", Fraction(1)), call("tan", Fraction(-2)), call("tan", Fraction(5))]
    tried = 0
    for arguments in product(irrational, repeat=len(DOMAINS[function])):
        if len(set(arguments)) < len(arguments):  # which cancel, or lie on a jump
            continue
        try:
            expected = by_reference(call(function, *arguments), {})
        except ValueError:
            expected = None
        else:
            tried += 1
        assert in_high_precision(call(function, *arguments)) == pytest.approx(expected)
    assert tried


@pytest.mark.parametrize("function", ["expm1", "log1p", "asinh", "atanh"])
def test_high_precision_keeps_its_digits_near_zero(function):
    tiny = Fraction(1, 10**200)
    assert in_high_precision(call(function, tiny)) == getattr(math, function)(tiny) != 0
