"""Real model files against ERODE's answers, or the exact answer where ERODE rounds."""

import re
import shutil
from functools import cache

import pytest

import lumpkit
from crn.reader import read_model
from idol.support.source import read_source
from tests import definitions
from tests.evaluation import arbitrary_value, derivatives_at, named_values, reaction_list, value_of
from tests.support import DATA, as_sets, inner, needs_data, reference_cases

CORPUS = DATA and DATA / "erode-corpus"
PRE_PARTITIONS = {"NO": "none", "IC": "ic", "USER": "user", "USER_AND_IC": "user+ic"}
METHODS = {"BE": "bde", "BDE": "bde", "FE": "fde", "FDE": "fde", "SE": "se"}
# The reference has no exact answers for SE. In these files ERODE's are rounded like its BE and FE.
EXACT_SE = {
    "rounding_sum.ode": ["abc", "z"],  # it takes 0.1+0.2 for another rate than 0.3
    "rounding_thirds.ode": ["ab", "z"],  # and 1/3 + 1/3 + 1/3 for another than 1
    "tiny_rates.ode": ["a", "b", "z"],  # and 1e-21 for the same as 5e-21
}
# These blow up soon after, or are too stiff for any solver.
SHORT_LIVED = {"mln_crn": 0.01, "cubic": 0.3, "eor_MODEL11": 0.01, "clue_MODEL15022": 1e-6}
read = cache(lambda path: inner(lumpkit.read(path)))


def cases(select):
    def cases_in(folder):
        def selected(data):
            return {name: (f"{folder}{name}", entry) for name, entry in data.items() if select(entry)}

        return reference_cases(f"erode-corpus/{folder}expected.json", selected)

    return pytest.mark.parametrize("case", cases_in("") + cases_in("tricky/"))


all_models = cases(lambda entry: "kind" not in entry)


@all_models
def test_writing_and_reading_keeps_the_odes(case, tmp_path):
    path = CORPUS / case[0]
    model = read(path)
    if path.stat().st_size < 50_000:
        assert read_model(read_source(path), True) == read_model(read_source(path), False)
    point = [*map(arbitrary_value, model.variables), 1]
    expected = pytest.approx(derivatives_at(model, point), rel=1e-12, abs=0)
    for name in ["m.ode", "m.idol", "m.crn"] if len(model.variables) < 300 else ["m.ode"]:
        lumpkit.translate(model, tmp_path / name)
        again = inner(lumpkit.read(tmp_path / name))
        assert derivatives_at(again, point)[: len(model.variables)] == expected
        assert (len(again.parameters), len(again.views)) == (len(model.parameters), len(model.views))
        assert starts(again)[: len(model.variables)] == starts(model)


def starts(model):
    values = named_values(model, [])
    return [value_of(each, values) for each in model.initial.tolist()]


@cases(lambda entry: entry.get("results"))
def test_blocks_are_the_reference_ones(case):
    path, entry = CORPUS / case[0], case[1]
    model = read(path)
    engine = "compiled" if lumpkit.info(model).polynomial else "auto"
    for key, answer in entry["results"].items():
        method, start = key.split("/")
        options = {"method": METHODS[method], "pre_partition": PRE_PARTITIONS[start], "engine": engine}
        if method == "SE" and min(rate for *_, rate in reaction_list(model)) < 0:
            with pytest.raises(lumpkit.InputError, match="negative"):
                lumpkit.reduce(model, **options)
            continue
        result = lumpkit.reduce(model, **options)
        if method == "SE" and start != "NO" and path.name in EXACT_SE:
            plain = definitions.coarsest_se(reaction_list(model), [model.variables[:-1], ["z"]])
            assert as_sets(result.partition) == as_sets(EXACT_SE[path.name]) == plain
            continue
        assert result.blocks == answer.get("exact_count", answer["count"])
        if "blocks" in answer:
            assert result.partition == answer.get("exact_blocks", answer["blocks"])


@all_models
def test_quotients_verify_and_follow_the_original(case, tmp_path):
    path = CORPUS / case[0]
    model = read(path)
    t_end = next((time for start, time in SHORT_LIVED.items() if path.name.startswith(start)), 0.5)
    values = {name: float(arbitrary_value(name)) / 10 for name in model.symbols}
    for method in ("bde", "fde"):
        reduction = lumpkit.reduce(model, tmp_path / "reduced.ode", method=method)
        proof = lumpkit.verify(model, tmp_path / "reduced.ode")
        assert (proof.method, proof.valid, proof.coarsest) == (method, True, reduction.coarsest)
        if reduction.blocks < reduction.variables < 1000:
            gap = lumpkit.simulate(model, t_end=t_end, compare=True, method=method, values=values).comparison
            assert gap.max_rel_difference < 1e-5


def small_lumpings(data):
    return {f"{place}-{each['file']}": each for place, each in enumerate(data) if each["variables"] < 300}


@pytest.mark.parametrize("case", reference_cases("reference/linear_lumping.json", small_lumpings))
def test_linear_lumpings_verify_until_a_coefficient_changes(case, tmp_path):
    model, path = read(CORPUS / case["file"]), tmp_path / "lumped.ode"
    lumpkit.reduce(model, path, method="linear", keep=case["keep"])
    proof = lumpkit.verify(model, path)
    assert (proof.valid, proof.blocks, proof.warnings) == (True, case["dimension"], ())
    path.write_text(re.sub(r"(Variable \S+ holds: )", r"\g<1>1.000001*", path.read_text(), count=1))
    assert lumpkit.verify(model, path).witness is not None


def erodes_quotients(data):
    return {
        reduced: (f"tricky/{name}", f"tricky/{reduced}")
        for name, entry in data.items()
        for reduced in entry["reduced_files"].values()
    } | {
        kind: (
            f"mln_{'crn_' * (kind == 'ne')}out_arenasPLsynth2_100_0._ode",
            f"mln_{kind}_out_arenasPLsynth2_100_0._ode",
        )
        for kind in ("be", "fe", "se", "ne")
    }


@pytest.mark.parametrize("case", reference_cases("erode-corpus/tricky/expected.json", erodes_quotients))
def test_erodes_own_quotients(case):
    original, reduced = (CORPUS / name for name in case)
    proof = lumpkit.verify(read(original), reduced)
    if reduced.name == "tiny_rates_BE.ode":
        assert (proof.valid, proof.witness.difference) == (False, "4.0e-21*a")
    else:
        assert (proof.valid, proof.coarsest) == (True, reduced.name != "rounding_sum_BE.ode")


@needs_data
def test_centrality_from_erodes_own_quotient():
    original, reduced = (
        lumpkit.centrality(CORPUS / f"mln_{kind}_out_arenasPLsynth2_100_0._ode", reduce=False)
        for kind in ("crn", "ne")
    )
    assert reduced.node_blocks < original.node_blocks
    assert sorted(reduced.nodes) == [
        (*each[:2], pytest.approx(each.value, abs=1e-12)) for each in sorted(original.nodes)
    ]


@needs_data
def test_other_kinds_of_file_are_named():
    with pytest.raises(lumpkit.InputError, match="a Boolean network"):
        lumpkit.read(CORPUS / "erode_DemoNetwork.ode")
    with pytest.raises(lumpkit.InputError, match="an ERODE script"):
        lumpkit.read(CORPUS / "mln_esperiments.ode")


@needs_data
@pytest.mark.parametrize(
    ("script", "prefix", "published"),
    [
        ("experimentsNE.ode", "crn_", {"be": "ne"}),
        ("esperiments.ode", "", {"be": "be", "fe": "fe", "se": "se"}),
    ],
)
def test_the_authors_scripts_give_the_authors_files(tmp_path, script, prefix, published):
    stem = "out_arenasPLsynth2_100_"
    for name in (script, f"{prefix}{stem}0._ode", f"{prefix}{stem}10._ode"):
        shutil.copy(CORPUS / f"mln_{name}", tmp_path / name)
    with pytest.raises(lumpkit.ScriptError) as caught:
        lumpkit.run(tmp_path / script, skip_unsupported=True)
    failed = [step for step in caught.value.result.steps if step.status == "failed"]
    assert all(
        step.command == "load" and ("_20._" in step.summary or "_5._" in step.summary) for step in failed
    )
    assert len(caught.value.result.files) == 2 * len(published)
    for ours, theirs in published.items():
        written, model = read(tmp_path / f"{ours}_{stem}0._ode"), read(CORPUS / f"mln_{theirs}_{stem}0._ode")
        assert sorted(written.variables) == sorted(model.variables)
        assert by_name(written) == by_name(model)


def by_name(model):
    slopes = derivatives_at(model, list(map(arbitrary_value, model.variables)))
    return dict(zip(model.variables, zip(slopes, starts(model), strict=True), strict=True))
