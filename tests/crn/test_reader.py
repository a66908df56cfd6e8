from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from idol.support.errors import InputError
from idol.support.reporting import collected_notes
from tests.strategies import model_texts
from tests.support import compiled_kernels, odes, parse, reactions_file

both_paths = pytest.mark.parametrize("use_scanner", [False, True], ids=["grammar", "scanner"])


def outcome(text, use_scanner):
    try:
        with collected_notes() as notes:
            model = parse(text, use_scanner)
            return model, odes(model), sorted(notes)
    except InputError as error:
        return "refused", error.line is not None


@settings(max_examples=150)
@given(model_texts(), st.booleans())
def test_the_scanner_agrees_with_the_grammar(text, is_compiled):
    expected = outcome(text, False)
    assert expected[0] != "refused"
    with compiled_kernels(is_compiled):
        assert outcome(text, True) == expected


@settings(max_examples=150)
@given(model_texts(), st.data())
def test_they_agree_on_damaged_files_too(text, data):
    at = data.draw(st.integers(0, len(text)))
    patch = data.draw(st.sampled_from([*"\n ,+-*^([\"'=2e.#", "", "->", "/*", "end ", "é"]))
    text = text[:at] + patch + text[at + data.draw(st.integers(0, 2)) :]
    with compiled_kernels(data.draw(st.booleans())):
        assert outcome(text, True) == outcome(text, False)


@both_paths
@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("a + b -> c , 2", {"a": {"a*b": -2}, "b": {"a*b": -2}, "c": {"a*b": 2}}),
        ("2*a -> b , 3", {"a": {"a*a": -6}, "b": {"a*a": 3}}),
        ("a + a -> a + b , 1/3", {"a": {"a*a": Fraction(-1, 3)}, "b": {"a*a": Fraction(1, 3)}}),
        ("a -> a + b , -k*2 [label]", {"b": {"a": -1}}),
        ("a -> a + b , arbitrary c^2", {"b": {"c*c": 1}}),
        ("a -> a , 1", {}),
    ],
)
def test_mass_action(lines, expected, use_scanner):
    assert odes(parse(reactions_file(lines, parameters="k = 0.5"), use_scanner)) == expected


@both_paths
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a -> b", "incomplete"),
        ("a -> b ,", "incomplete"),
        ("a => b , 1", "found '='"),
        ("a -> b , 1,5", "found ','"),
        ("a -> b , fast", "'fast' has no value"),
        ("a -> b , Hill 1 2 3 4 5", "exactly two reactants"),
        ("a -> b , arbitrary f(a)", "not a known function"),
        ("1.5*a -> b , 1", "positive integer"),
        ("a -> 99999999999*b , 1", "stoichiometry limit"),
        ("2000*a -> b , 1", "degree limit"),
        ("a -> b , 1e999999999", "2,000 digits"),
    ],
)
def test_a_faulty_reaction_is_found_among_many(line, cause, use_scanner):
    plain = "a + b -> c , 1\n" * 20
    with pytest.raises(InputError, match=cause) as caught:
        odes(parse(reactions_file(f"{plain}{line}\n{plain}"), use_scanner))
    assert caught.value.line == 29


@both_paths
@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("end reactions\nend model\n", "", "ends where 'end reactions'"),
        ("a b c", "a\nb\nc\na", "already declared"),
        ("end init\n", "end init\nbegin partition\n{a,z}\nend partition\n", "'z', which is not a variable"),
        ("end init\n", "end init\nbegin partition\n{a,b},{a}\nend partition\n", "'a' twice"),
        ("end init\n", "end init\nbegin ODE\nd(a) = 1\nend ODE\n", "not both"),
        ("begin model", "// lumpkit format 3\nbegin model", "later release"),
    ],
)
def test_faults_of_structure(old, new, cause, use_scanner):
    with pytest.raises(InputError, match=cause):
        parse(reactions_file("a -> b , 1").replace(old, new), use_scanner)


def test_many_long_names_stay_distinct_in_the_compiled_scanner():
    names = [f"species_number_{number}" for number in range(3000)]
    lines = "\n".join(f"{name} -> {name} + {names[0]} , {rate}" for rate, name in enumerate(names, 1))
    with compiled_kernels():
        model = parse(reactions_file(lines, init="\n".join(names)), True)
    assert odes(model) == {names[0]: {name: rate for rate, name in enumerate(names, 1)}}
