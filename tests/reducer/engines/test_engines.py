import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import lumpkit
from idol.arrays.tables import Values
from reducer.engines import compiled, symbolic
from reducer.partition import Partition
from tests import definitions
from tests.strategies import edge_rows, model_texts, planted_texts, summed_network
from tests.support import as_sets, edge_text, inner, network, ode_file, odes, parse

both_engines = pytest.mark.parametrize("engine", ["symbolic", "compiled"])


def blocks(source, engine, **options):
    return lumpkit.reduce(source, engine=engine, **options).partition


@settings(max_examples=150)
@given(model_texts() | planted_texts().map(lambda planted: planted[0]))
def test_the_engines_agree_with_each_other_and_the_definition(text):
    model = parse(text)
    found = blocks(model, "symbolic", pre_partition="none")
    assert found == blocks(model, "compiled", pre_partition="none")
    assert as_sets(found) == definitions.coarsest_bde(odes(model), [model.variables])


@pytest.mark.parametrize("seed", range(8))
def test_they_agree_over_many_rounds_of_local_updates(seed):
    draw = random.Random(seed)
    tree = [(draw.randint(1, 2), node, max(1, node - draw.randint(1, 3)), 1) for node in range(2, 150)]
    copies = [(layer, i + shift, j + shift, 1) for layer, i, j, _ in tree for shift in (0, 149, 298)]
    model = inner(lumpkit.translate(summed_network([*copies, (1, 149, 298, 1)])).model)
    expected = definitions.coarsest_bde(odes(model), [model.variables[:-2], model.variables[-2:]])
    assert as_sets(blocks(model, "symbolic")) == as_sets(blocks(model, "compiled")) == expected
    assert len(expected) <= 2 * 149 + 2


@settings(max_examples=150)
@given(
    st.lists(
        st.tuples(st.integers(0, 11), st.integers(0, 11), st.sampled_from([1, 1, 1, 2, -1, 0.5])),
        min_size=1,
        max_size=20,
    ),
    st.lists(st.sampled_from([1, 1, 1, 2]), min_size=12, max_size=12),
)
def test_a_linear_system_needs_no_check_to_agree_with_the_plain_engine(terms, starts):
    sides = [" + ".join(f"{value}*v{j}" for i, j, value in terms if i == row) or "0" for row in range(12)]
    equations = "\n".join(f"d(v{row}) = {side}" for row, side in enumerate(sides))
    model = parse(ode_file(equations, " ".join(f"v{row} = {value}" for row, value in enumerate(starts))))
    start = Partition.by(np.array(starts))
    assume(len(model.system))
    assert compiled.coarsest_bde(model.system, start) == symbolic.coarsest_bde(model.system, start)


@both_engines
@given(planted_texts())
def test_a_planted_partition_is_found(engine, planted):
    text, classes = planted
    # A constant of its own keeps each class from merging with another.
    lines = [line + f" + {1000 * int(line[1])}" for line in text.split("\n")]
    assert as_sets(blocks(parse("\n".join(lines)), engine)) == as_sets(classes)


@both_engines
@given(edge_rows(st.just("1")), st.permutations(range(1, 10)), st.randoms(use_true_random=False))
def test_renumbering_nodes_changes_nothing(engine, rows, shuffled, draw):
    nodes = max(max(row[1:3]) for row in rows)
    new = dict(enumerate((node for node in shuffled if node <= nodes), 1))
    renumbered = [(layer, new[i], new[j], weight) for layer, i, j, weight in draw.sample(rows, len(rows))]
    names = {f"x{old}": f"x{number}" for old, number in new.items()}
    before = blocks(summed_network(rows), engine, system="multiplex")
    after = blocks(summed_network(renumbered), engine, system="multiplex")
    assert as_sets([names.get(name, name) for name in block] for block in before) == as_sets(after)


@both_engines
@pytest.mark.parametrize(
    ("first", "second", "are_equal"),
    [
        ("0.1*c + 0.2*d", "0.3*c", True),
        ("1/3*c", "0.3333333333333333*c", False),
        ("1e-40*c", "2e-40*c", False),
        ("c^2", "c*d", True),
        ("c - d", "0", True),
        (f"{2**61}*c", "c", False),
        (f"1/{2**61 - 1}*c", f"1/{2**61 - 1}*d", True),
    ],
)
def test_arithmetic_is_exact(engine, first, second, are_equal):
    found = blocks(parse(f"a' = {first}\nb' = {second}\nc' = 7\nd' = 7"), engine)
    assert (["a", "b"] in found) == are_equal


@given(planted_texts())
def test_collisions_under_small_primes_never_change_the_result(planted):
    model = parse(planted[0])
    start = Partition.by(np.zeros(len(model.variables), np.int32))
    assert compiled.coarsest_bde(model.system, start, [3, 5, 7, 2**61 - 1]) == compiled.coarsest_bde(
        model.system, start
    )


def test_sums_of_a_linear_system_that_differ_by_the_prime_are_told_apart():
    model = parse("a' = 8*c\nb' = c\nc' = 2*c")
    assert len(compiled.coarsest_bde(model.system, Partition(np.zeros(3, np.int32)), [7, 101])) == 3


def test_multiples_of_a_power_of_two_spread_over_the_hash_table():
    residues = compiled._residues(Values(Fraction(each << 20) for each in range(1000)), 2**61 - 1)
    assert len(set(((residues ^ residues >> 30) & 2047).tolist())) > 700


@both_engines
def test_a_long_path_folds_in_half(engine):
    result = lumpkit.reduce(network(edge_text((node, node + 1) for node in range(1, 3001))), engine=engine)
    assert (result.blocks, result.partition[0]) == (1501, ["x1", "x3001"])


@pytest.mark.parametrize(
    ("kind", "expected"),
    [("none", "abcd"), ("user", "ab cd"), ("ic", "ac bd"), ("user+ic", "a b c d"), ("auto", "a b c d")],
)
def test_pre_partitions(kind, expected):
    text = "a'=0, b'=0, c'=0, d'=0\nbegin init a=1 b=2 c=2/2 d=2 end init begin partition {a,b} end partition"
    result = lumpkit.reduce(parse(text), pre_partition=kind)
    assert list(map("".join, result.partition)) == expected.split()
    assert any("start at different values" in note for note in result.notes) == (kind in ("none", "user"))
