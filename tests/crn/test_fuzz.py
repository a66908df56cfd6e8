"""Whatever the text, reading and reducing it gives a result or one of lumpkit's own errors."""

import random
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lumpkit
from crn.language.parser import model_parser
from tests.crn.language.test_language import EVERYTHING
from tests.strategies import expression_texts
from tests.support import MODELS, emit, ode_file, parse

TOKENS = {
    "NAME": ["a", "b", "k", "sink", "E", "min", "exp", "var", "I", "n"],
    "NUMBER": ["0", "1", "2", "0.5", "1e3", "1e-400"],
    "DERIVATIVE": ["d(a) =", "d(b) =", "upd(k) ="],
    "PRIMED": ["a' =", "b' ="],
    "BEGIN_MODEL": ["begin model m\n"],
    "END_MODEL": ["end model\n"],
    "BEGIN_SYMBOLS": ["begin symbolic parameters\n"],
    "_END_SYMBOLS": ["\nend symbolic parameters\n"],
    "BEGIN_CONCENTRATIONS": ["begin initialConcentrations\n"],
    "_END_CONCENTRATIONS": ["\nend initialConcentrations\n"],
    "CONSTRAINTS": [
        "begin constraints k = 1 end constraints",
        "begin constraints a < k or true end constraints",
    ],
    "SETTING": ["precision = 3"],
    "COMMAND": ["load(", "this=reduceBE("],
    "NEWLINE_COMMAND": ["newline"],
    "ARGUMENT_TEXT": ["fileIn=", '"x"', ","],
    "ORIGINAL_NAME": ['( "x y" )'],
    "LABEL": ["[one]", "[]"],
    "HILL": ["Hill 1 k 1 2 1\n"],
    "_HILL_K": ["Hill h_K"],
    "_SCANNED": [""],
    "MINUS": ["-"],
    "TIMES": ["*"],
    "DIVIDE": ["/"],
    "POWER": ["^", "**"],
}
SAMPLES = [
    EVERYTHING,
    (MODELS / "two_sites.crn").read_text(),
    (MODELS / "enzymes.ode").read_text(),
    emit(lumpkit.reduce(MODELS / "two_sites.crn").model, dialect="legacy"),
    emit(lumpkit.reduce(MODELS / "enzymes.ode", method="fde").model, is_bare=True),
]


def goes_through(text, draw):
    with suppress(lumpkit.LumpkitError):
        model = parse(text, use_scanner=draw.random() < 0.5)
        lumpkit.info(model)
        reduction = lumpkit.reduce(model, method=draw.choice(["bde", "bde", "fde", "se"]))
        written = emit(reduction.model)
        assert lumpkit.verify(model, reduction.model).witness is None, text
        return bool(written)
    return False


def derived(symbol, draw, rules, patterns, depth=0):
    if symbol not in rules:
        if symbol in TOKENS:
            return draw.choice(TOKENS[symbol])
        word = re.sub(r"\\b|\(|\?.*", "", patterns[symbol].value.replace(r"\s+", " "))
        return patterns[symbol].value if patterns[symbol].type == "str" else word + "\n" * (" " in word)
    options = rules[symbol]
    expansion = options[0] if depth > 12 or draw.random() < 0.4 else draw.choice(options)
    return " ".join(derived(part, draw, rules, patterns, depth + 1) for part in expansion)


def test_texts_derived_from_the_grammar():
    lark, draw, rules = model_parser()._lark, random.Random(0), {}
    for rule in sorted(lark.rules, key=lambda rule: (len(rule.expansion), rule.order)):
        rules.setdefault(str(rule.origin.name), []).append([str(part.name) for part in rule.expansion])
    patterns = {terminal.name: terminal.pattern for terminal in lark.terminals}

    def text():
        if draw.random() < 0.2:
            return derived("start", draw, rules, patterns)
        kinds = [*draw.sample(["symbols", "parameters", "init", "partition", "views", "constraints"], 2)]
        kinds.append(draw.choice(["equations", "reactions"]))
        return f"begin model m\n{' '.join(derived(kind, draw, rules, patterns) for kind in kinds)}\nend model"

    assert sum(goes_through(text(), draw) for _ in range(700)) > 40


@pytest.mark.parametrize("seed", range(len(SAMPLES)))
def test_mutated_files(seed):
    draw, passed = random.Random(seed), 0
    spare = [
        *re.findall(r"\w+|\S", " ".join(SAMPLES)),
        *"\n\0é'\"[]{}%^;",
        "/*",
        "1e999999999",
        "9^9^9",
        "/0",
    ]
    for _ in range(120):
        tokens = re.findall(r"\w+|.", SAMPLES[seed], re.DOTALL)
        for _ in range(draw.randint(1, 2)):
            at = draw.randrange(len(tokens))
            tokens[at : at + draw.choice([0, 1, 1, 9])] = draw.sample(spare, draw.randint(0, 1))
        passed += goes_through("".join(tokens), draw)
    assert 5 < passed < 120


@settings(max_examples=100)
@given(st.lists(expression_texts(), min_size=2, max_size=2), st.randoms(use_true_random=False))
def test_any_right_hand_sides(sides, draw):
    text = ode_file("d(a) = {}\nd(b) = {}".format(*sides), parameters="k = 2")
    if not goes_through(text, draw):
        with pytest.raises(lumpkit.InputError, match=r"SE is for|division by zero|always 0"):
            lumpkit.reduce(parse(text))
            lumpkit.reduce(parse(text), method="se")
