from collections import Counter
from fractions import Fraction
from itertools import combinations
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lumpkit
from idol.arrays import row_text, spans
from idol.arrays.column import Column
from idol.arrays.grouping import repeated_pairs
from idol.arrays.integers import GrowingArray, joint_keys, offsets_of, ranked, stably_sorted
from idol.arrays.multisets import Multisets
from idol.arrays.pieces import in_pieces
from idol.arrays.spans import find
from idol.arrays.sums import sum_runs
from idol.support import threads
from tests.support import compiled_kernels

ROW = st.lists(st.tuples(st.integers(0, 30) | st.just(2**31 - 1), st.integers(-2, 3)), max_size=40)


def normal(row):
    totals = Counter()
    for item, count in row:
        totals[item] += count
    return tuple(sorted(entry for entry in totals.items() if entry[1]))


@given(st.lists(st.tuples(ROW, ROW), max_size=5), st.booleans())
def test_multisets_add_row_by_row(pairs, is_compiled):
    with compiled_kernels(is_compiled):
        lefts, rights = (Multisets.of(pair[side] for pair in pairs).normalised() for side in (0, 1))
        total, both = lefts.plus(rights), lefts.before_and_after(rights)
    assert total.tolist() == [normal(left + right) for left, right in pairs]
    assert both.tolist() == [normal(row) for left, right in pairs for row in (left, left + right)]


@given(st.lists(ROW, max_size=6), st.sampled_from([2, 40]), st.booleans())
def test_keys_compare_as_rows_do(rows, longest, is_compiled):
    rows = [normal(row)[: min(length, longest)] for row in rows for length in (1, 2, 4, 5, 40)]
    with compiled_kernels(is_compiled):
        keys = Multisets.of(rows).keys().tolist()
    for (row, key), (other_row, other_key) in combinations(zip(rows, keys, strict=True), 2):
        assert (row < other_row, row == other_row) == (key < other_key, key == other_key)


def test_joint_keys_do_not_overflow():
    large = np.array([2**62, 0, 2**62, 2**62])
    keys = joint_keys(large, large[::-1], np.array([1, 1, 1, 0]))
    assert np.argsort(keys).tolist() == [1, 2, 3, 0]


@given(
    st.lists(
        st.lists(st.fractions() | st.just(Fraction(2**61)) | st.just(Fraction(1, 3**400)), min_size=1),
        min_size=1,
    )
)
def test_runs_add_exactly(runs):
    starts = offsets_of(np.array(list(map(len, runs))))[:-1]
    assert sum_runs(Column.of(value for run in runs for value in run), starts).tolist() == list(
        map(sum, runs)
    )


@given(st.lists(st.tuples(st.lists(st.integers(0, 99)), st.floats(0.01, 1)), max_size=6))
def test_a_growing_array_keeps_everything_however_wrong_the_guess(pieces):
    grown = GrowingArray()
    for piece, share in pieces:
        grown.extend(np.array(piece, np.int64), share)
    assert grown.values.tolist() == [value for piece, _ in pieces for value in piece]


@given(st.binary(max_size=5), st.integers(0, 120), st.integers(0, 130))
def test_find_is_that_of_bytes(tail, repeats, start):
    data = b"/" * repeats + b"*/*" + tail
    for needle in (b"/*", b"*/", b"/!"):
        assert find(data, needle, start, len(data) - 1) == data.find(needle, start, len(data) - 1)


@pytest.mark.parametrize("count", [1, 2, 5])
def test_files_do_not_depend_on_the_thread_count(count, tmp_path, monkeypatch):
    def reduced(name):
        lumpkit.translate(tmp_path / "ring.edges", tmp_path / f"{name}.crn")
        lumpkit.reduce(tmp_path / f"{name}.crn", tmp_path / f"{name}.ode")
        return [(tmp_path / f"{name}.{kind}").read_bytes() for kind in ("crn", "ode")]

    (tmp_path / "ring.edges").write_text("".join(f"{i % 3 + 1} {i} {i * i % 97} 1\n" for i in range(300)))
    whole = reduced("whole")
    monkeypatch.setattr(threads, "cores", lambda: count)
    monkeypatch.setattr(spans, "_CHUNK_BYTES", 500)
    monkeypatch.setattr(row_text, "_CHUNK_ROWS", 7)
    assert reduced("pieces") == whole


@given(st.lists(st.sampled_from([0, 1, 2**56, 2**56 + 1, 2**63 - 1]) | st.integers(0, 2**63 - 1), min_size=1))
def test_wide_keys_are_sorted_stably_and_ranked(values):
    keys = np.resize(np.array(values), 200)
    assert stably_sorted(keys)[0].tolist() == np.argsort(keys, kind="stable").tolist()
    assert [each.tolist() for each in ranked(keys)] == [
        each.tolist() for each in np.unique(keys, return_inverse=True)
    ]


@given(st.lists(st.text("ab\x01\u00e9\u00e8", max_size=11)))
def test_equal_texts_alone_share_a_number(texts):
    pieces = [text.encode() for text in texts]
    lengths = np.array(list(map(len, pieces)), np.int64)
    with compiled_kernels():
        interner = spans.Interner(b"".join(pieces) + b"\n")
        numbers = interner.numbers((np.cumsum(lengths) - lengths) << spans.LENGTH_BITS | lengths)
        assert interner.texts() == list(dict.fromkeys(texts))
        assert [interner.texts()[number] for number in numbers] == texts


@given(
    st.lists(st.tuples(*[st.sampled_from([(), ((0, 1),), ((0, 2),), ((0, 1), (7, 1))])] * 2, st.booleans())),
    st.booleans(),
)
def test_equal_pairs_form_one_run_each(pairs, is_compiled):
    rows, kinds = (
        Multisets.of(row for pair in pairs for row in pair[:2]),
        np.array([pair[2] for pair in pairs], int),
    )
    with compiled_kernels(is_compiled):
        order, starts = repeated_pairs(rows, kinds)
    runs = [[at for at, other in enumerate(pairs) if other == pair] for pair in set(pairs)]
    assert sorted(run.tolist() for run in np.split(order, starts)[1:]) == sorted(
        run for run in runs if run[1:]
    )


@given(st.lists(st.tuples(ROW, ROW, st.booleans()), max_size=9))
def test_rows_survive_being_cut_into_pieces_and_thinned_out(pairs):
    rows = Multisets.of(row for pair in pairs for row in pair[:2])
    with patch("idol.arrays.pieces.PIECE_ROWS", 3):
        joined, (numbers,) = in_pieces(
            lambda start, stop: (rows.part(start, stop), [np.arange(start, stop)]), len(rows)
        )
    assert (joined, numbers.tolist()) == (rows, list(range(len(rows))))
    kept = joined.kept_in_place(np.array([pair[2] for pair in pairs], bool), 2)
    assert kept.tolist() == [tuple(row) for *both, is_kept in pairs if is_kept for row in both]
