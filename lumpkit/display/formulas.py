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
    has_minus_sign,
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
# A word with a subscript: k_on, or k1 and x1_2.
_SUBSCRIPTED = re.compile(r"([A-Za-z]+)(?:_([A-Za-z0-9]+)|([0-9]+(?:_[0-9]+)*))")
# The characters that LaTeX would not print as they are.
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
_BETWEEN = {
    "<": "<",
    "<=": r"\le",
    ">": ">",
    ">=": r"\ge",
    "=": "=",
    "!=": r"\ne",
    AND: r"\land",
    OR: r"\lor",
    XOR: r"\oplus",
    IMPLIES: r"\Rightarrow",
}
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
# The operations that need brackets as a term of a sum, and as a factor of a product.
_BRACKETED_TERMS = {SUM, *_BETWEEN}
_BRACKETED_FACTORS = {SUM, IF, *_BETWEEN}


def words(text: str) -> str:
    """Any text as part of a formula. Its signs stay in math mode, since MathJax unescapes them only there."""
    parts = []
    for piece in _SIGN.split(in_ascii(text, unknown="?")):
        if piece in _SIGNS:
            parts.append(_SIGNS[piece])
        elif piece:
            parts.append(rf"\text{{{piece}}}")
    return "".join(parts)


def _word(text: str) -> str:
    if text in _GREEK:
        return rf"{{\{text}}}"
    if len(text) == 1 or text.isdigit():
        return text
    return rf"\mathit{{{text}}}"


def _literal(name: str) -> str:
    """The name as it is spelled, with no subscript."""
    if re.fullmatch(r"\w+", name, re.ASCII):
        return _word(name.replace("_", r"\_"))
    return f"{{{words(name)}}}"


def _subscripted(name: str) -> str:
    """The name with its ending as a subscript, if it has such an ending."""
    match = _SUBSCRIPTED.fullmatch(name)
    if match is None:
        return _literal(name)
    stem, word, numbers = match.groups()
    if word:
        subscript = _word(word)
    else:
        subscript = numbers.replace("_", ",")
    return f"{_word(stem)}_{{{subscript}}}"


class Formulas:
    """Writes trees in the given names. Those that would look alike, as k1 and k_1, get no subscripts."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = {name: _subscripted(name) for name in names}
        uses = Counter(self.names.values())
        alike = [name for name, latex in self.names.items() if uses[latex] > 1]
        for name in alike:
            self.names[name] = _literal(name)

    def of(self, expression: Expression) -> str:
        if isinstance(expression, Name):
            return self.names[expression.text]
        if isinstance(expression, Fraction):
            return _number(expression)
        operator = expression.operator
        operands = expression.operands
        if operator == SUM:
            return " ".join(self.terms(operands))
        if operator == NEGATION:
            return " ".join(self.terms([expression]))
        if operator == PRODUCT:
            return self._fraction(operands)
        if operator == RECIPROCAL:
            return self._fraction([expression])
        if operator == POWER:
            base, exponent = operands
            base_latex = self.of(base)
            if not isinstance(base, Name) and not base_latex.isdigit():
                base_latex = _brackets(base_latex)
            return f"{base_latex}^{{{self.of(exponent)}}}"
        if operator in _BETWEEN:
            bracketed = set(_BETWEEN)
            if operator not in COMPARISONS:  # a comparison binds more tightly than "and" or "or"
                bracketed.difference_update(COMPARISONS)
            sides = [self._enclosed(operand, bracketed) for operand in operands]
            return f" {_BETWEEN[operator]} ".join(sides)
        if operator in _AROUND:
            opening, closing = _AROUND[operator]
            return opening + self.of(operands[0]) + closing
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
            if has_minus_sign(term):
                signed.append("- " + self._enclosed(negate(term), _BRACKETED_TERMS))
            elif signed:
                signed.append("+ " + self._enclosed(term, _BRACKETED_TERMS))
            elif len(terms) > 1:
                signed.append(self._enclosed(term, _BRACKETED_TERMS))
            else:
                signed.append(self.of(term))
        return signed

    def _enclosed(self, expression: Expression, operators: Container[str]) -> str:
        """The expression, in brackets if it is one of these operations."""
        latex = self.of(expression)
        if isinstance(expression, Operation) and expression.operator in operators:
            return _brackets(latex)
        return latex

    def _fraction(self, factors: Sequence[Expression]) -> str:
        """A product, with its reciprocals below a bar."""
        above: list[Expression] = []
        below: list[Expression] = []
        for factor in factors:
            if divisors := operands_of(factor, RECIPROCAL):
                below += divisors
            else:
                above.append(factor)
        if not below:
            return self._product(above)
        return rf"\frac{{{self._product(above)}}}{{{self._product(below)}}}"

    def _product(self, factors: Sequence[Expression]) -> str:
        if not factors:
            return "1"
        if len(factors) == 1:
            return self.of(factors[0])
        parts = []
        for factor in factors:
            part = self._enclosed(factor, _BRACKETED_FACTORS)
            if part.startswith("-"):
                part = _brackets(part)
            parts.append(part)
        # Words and numbers run together unless a dot parts them.
        has_word = any(part.startswith(r"\mathit") for part in parts)
        has_later_number = any(part[0].isdigit() or part.startswith(r"\frac") for part in parts[1:])
        if has_word or has_later_number:
            return r" \cdot ".join(parts)
        return r"\,".join(parts)

    def _cases(self, choice: Expression) -> str:
        """A chain of choices as one list of cases."""
        rows = []
        rest = choice
        while operands := operands_of(rest, IF):
            condition, value, rest = operands
            rows.append(rf"{self.of(value)} & \text{{if }} {self.of(condition)} \\ ")
        rows.append(rf"{self.of(rest)} & \text{{otherwise}}")
        return rf"\begin{{cases}} {''.join(rows)} \end{{cases}}"


def _brackets(latex: str) -> str:
    return rf"\left({latex}\right)"


def _number(value: Fraction) -> str:
    latex, _, denominator = format_number(abs(value)).partition("/")
    digits, _, exponent = latex.partition("e")
    if exponent:
        latex = rf"{digits.removesuffix('.0')} \cdot 10^{{{exponent}}}"
    if denominator:
        latex = rf"\frac{{{latex}}}{{{denominator}}}"
    if value < 0:
        return f"-{latex}"
    return latex
