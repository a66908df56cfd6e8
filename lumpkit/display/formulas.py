"""Names, text and expression trees in LaTeX, in the part of it that amsmath, MathJax and KaTeX share.

Sympy's printer would reorder the terms, turn decimals into fractions and pass names through unescaped.
"""

import re
from collections import Counter
from collections.abc import Container, Iterable, Sequence
from fractions import Fraction

from idol.algebra.constraints import IMPLIES
from idol.algebra.expression import (
    NEGATION,
    POWER,
    PRODUCT,
    RECIPROCAL,
    SUM,
    Expression,
    Name,
    Operation,
    negate,
    operands_of,
)
from idol.algebra.functions import (
    AND,
    COMPARISONS,
    FACTORIAL,
    IF,
    INFINITY,
    NOT,
    NOT_A_NUMBER,
    OR,
    REMAINDER,
    XOR,
)
from idol.support.numbers import format_number
from idol.support.spelling import in_ascii

_GREEK = """
    alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau upsilon phi chi psi
    omega Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega
""".split()  # noqa: SIM905
_SUBSCRIPTED = re.compile(r"([A-Za-z]+)(?:_([A-Za-z0-9]+)|([0-9]+(?:_[0-9]+)*))")
_SIGNS = {
    "\\": r"\backslash ",
    "^": r"\wedge ",
    "~": r"{\sim}",
    "<": "{<}",
    ">": "{>}",
    "|": "|",
    '"': "{}''",
    "`": "{}'",
}
_SIGNS |= {sign: "\\" + sign for sign in "_%#&${}"}
_SIGN = re.compile(f"([{re.escape(''.join(_SIGNS))}])")
_BETWEEN = {"<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "=": "=", "!=": r"\ne"}
_BETWEEN |= {AND: r"\land", OR: r"\lor", XOR: r"\oplus", IMPLIES: r"\Rightarrow"}
_AROUND = {
    "sqrt": (r"\sqrt{", "}"),
    "cbrt": (r"\sqrt[3]{", "}"),
    "abs": (r"\left|", r"\right|"),
    "floor": (r"\left\lfloor ", r"\right\rfloor "),
    "ceil": (r"\left\lceil ", r"\right\rceil "),
    FACTORIAL: (r"\left(", r"\right)!"),
    NOT: (r"\lnot\left(", r"\right)"),
}
_CONSTANTS = {"E": r"\mathrm{e}", "PI": r"\pi", INFINITY: r"\infty", NOT_A_NUMBER: r"\mathrm{NaN}"}
_FUNCTIONS = {"log": r"\ln", "log10": r"\log_{10}", REMAINDER: r"\operatorname{rem}"}


def words(text: str) -> str:
    """Any text as part of a formula. Its signs stay in math mode, since MathJax unescapes them only there."""
    pieces = _SIGN.split(in_ascii(text, unknown="?"))
    return "".join(_SIGNS.get(piece) or rf"\text{{{piece}}}" for piece in pieces if piece)


def _word(text: str) -> str:
    if text in _GREEK:
        return rf"{{\{text}}}"
    return text if len(text) == 1 or text.isdigit() else rf"\mathit{{{text}}}"


def _literal(name: str) -> str:
    if re.fullmatch(r"\w+", name, re.ASCII):
        return _word(name.replace("_", r"\_"))
    return f"{{{words(name)}}}"


def _subscripted(name: str) -> str:
    match = _SUBSCRIPTED.fullmatch(name)
    if match is None:
        return _literal(name)
    return f"{_word(match[1])}_{{{_word(match[2]) if match[2] else match[3].replace('_', ',')}}}"


class Formulas:
    """Writes trees in the given names. Those that would look alike, as k1 and k_1, get no subscripts."""

    def __init__(self, names: Iterable[str]) -> None:
        wanted = {name: _subscripted(name) for name in names}
        uses = Counter(wanted.values())
        self.names = {name: latex if uses[latex] == 1 else _literal(name) for name, latex in wanted.items()}

    def of(self, expression: Expression) -> str:
        if isinstance(expression, Name):
            return self.names[expression.text]
        if isinstance(expression, Fraction):
            return _number(expression)
        operator, operands = expression.operator, expression.operands
        if operator in (SUM, NEGATION):
            return " ".join(self.terms(operands if operator == SUM else [expression]))
        if operator in (PRODUCT, RECIPROCAL):
            return self._fraction(operands if operator == PRODUCT else [expression])
        if operator == POWER:
            base, is_bare = self.of(operands[0]), isinstance(operands[0], Name)
            return f"{base if is_bare or base.isdigit() else _brackets(base)}^{{{self.of(operands[1])}}}"
        if operator in _BETWEEN:
            inner = _BETWEEN.keys() if operator in COMPARISONS else _BETWEEN.keys() - COMPARISONS
            return f" {_BETWEEN[operator]} ".join(self._enclosed(each, inner) for each in operands)
        if operator in _AROUND:
            return self.of(operands[0]).join(_AROUND[operator])
        if operator == IF:
            return self._cases(expression)
        if not operands:
            return _CONSTANTS.get(operator, rf"\mathrm{{{operator}}}")
        function = _FUNCTIONS.get(operator, rf"\operatorname{{{operator}}}")
        return function + _brackets(", ".join(map(self.of, operands)))

    def terms(self, terms: Sequence[Expression]) -> list[str]:
        """The terms of a sum, each with its sign."""
        signed: list[str] = []
        for term in terms:
            is_negative = term < 0 if isinstance(term, Fraction) else bool(operands_of(term, NEGATION))
            sign = "- " if is_negative else "+ " * bool(signed)
            enclosed = [SUM, *_BETWEEN] if is_negative or terms[1:] else []
            signed.append(sign + self._enclosed(negate(term) if is_negative else term, enclosed))
        return signed

    def _enclosed(self, expression: Expression, operators: Container[str]) -> str:
        latex = self.of(expression)
        return (
            _brackets(latex)
            if isinstance(expression, Operation) and expression.operator in operators
            else latex
        )

    def _fraction(self, factors: Sequence[Expression]) -> str:
        below = [inner for each in factors for inner in operands_of(each, RECIPROCAL)]
        above = [each for each in factors if not operands_of(each, RECIPROCAL)]
        return (
            rf"\frac{{{self._product(above)}}}{{{self._product(below)}}}" if below else self._product(above)
        )

    def _product(self, factors: Sequence[Expression]) -> str:
        if len(factors) < 2:
            return self.of(factors[0]) if factors else "1"
        parts = [self._enclosed(factor, [SUM, IF, *_BETWEEN]) for factor in factors]
        parts = [_brackets(part) if part.startswith("-") else part for part in parts]
        # Words and numbers run together unless a dot parts them.
        needs_dots = any(part.startswith(r"\mathit") for part in parts)
        needs_dots |= any(part[0].isdigit() or part.startswith(r"\frac") for part in parts[1:])
        return (r" \cdot " if needs_dots else r"\,").join(parts)

    def _cases(self, rest: Expression) -> str:
        rows = []
        while operands := operands_of(rest, IF):
            rows.append(rf"{self.of(operands[1])} & \text{{if }} {self.of(operands[0])} \\ ")
            rest = operands[2]
        return rf"\begin{{cases}} {''.join(rows)}{self.of(rest)} & \text{{otherwise}} \end{{cases}}"


def _brackets(latex: str) -> str:
    return rf"\left({latex}\right)"


def _number(value: Fraction) -> str:
    top, _, bottom = format_number(abs(value)).partition("/")
    digits, _, exponent = top.partition("e")
    if exponent:
        top = rf"{digits.removesuffix('.0')} \cdot 10^{{{exponent}}}"
    return "-" * (value < 0) + (rf"\frac{{{top}}}{{{bottom}}}" if bottom else top)
