"""Scripts against what ERODE itself wrote for them."""

import math
import shutil

import pytest

import lumpkit
from tests.support import CASES


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(CASES / "erode", tmp_path / "erode")


def run(folder, name, old="", new=""):
    (folder / name).write_text((folder / name).read_text().replace(old, new))
    return lumpkit.run(folder / name)


def table(path):
    header, *rows = path.read_text().splitlines()
    return header, [list(map(float, row.split(","))) for row in rows]


@pytest.mark.parametrize(("option", "prefix"), [("", "S"), (", highMemory=true", "s")])
def test_an_import_from_bionetgen_numbers_the_species_from_0(folder, option, prefix):
    run(folder, "imported_script.ode", '.net"', f'.net"{option}')
    header, rows = table(folder / "sim.cdat")
    assert header.split(", ") == ["# time", *(f"{prefix}{number}" for number in range(3))]
    assert rows[-1] == pytest.approx([1, 1 / math.e, 1 / math.e, 7 - 2 / math.e])
    assert lumpkit.read(folder / "red.ode").variables == [f"{prefix}0", f"{prefix}2"]
    assert lumpkit.verify(folder / "imported.net", folder / "red.ode").valid


@pytest.mark.parametrize(
    ("size", "times"),
    [("0.3", [0, 0.3, 0.6, 0.9, 1]), ("0.1", [k / 10 for k in range(11)]), ("1", [0, 1]), ("7", [0, 1])],
)
def test_a_step_size_is_kept_and_the_last_step_is_short(folder, size, times):
    run(folder, "step_size.ode", "0.3", size)
    rows = table(folder / "sim.cdat")[1]
    assert [row[0] for row in rows] == times
    assert [row[1] for row in rows] == pytest.approx([math.exp(-time) for time in times], rel=1e-7)


def test_a_step_size_past_the_limit_is_refused(folder):
    with pytest.raises(lumpkit.LumpkitError, match="past the limit"):
        run(folder, "step_size.ode", "0.3", "1e-12")


def test_the_table_of_reductions(folder):
    run(folder, "reduction_table.ode")
    ours, erodes = (
        [line.split(", ") for line in (folder / name).read_text().splitlines()]
        for name in ("r.csv", "reduction_table.erode.csv")
    )
    ours[1][3] = erodes[1][3]  # the time
    assert ours == erodes
    assert not run(folder, "reduction_table.ode", "reduceBE(", 'reduceBDE(reducedFile="q.ode", ').warnings
    row = (folder / "r.csv").read_text().splitlines()[2].split(", ")
    assert (row[1], int(row[9]) > 0) == ("BDE", True)


def test_a_table_with_other_columns_gets_a_warning(folder):
    (folder / "r.csv").write_text("ModelName, Reduction\nm, be\n")
    assert "other columns" in run(folder, "reduction_table.ode").warnings[0]


def test_the_views_after_this(folder):
    run(folder, "this_views.ode")
    (header, rows), (erodes_header, erodes_rows) = map(
        table, [folder / "sim.cdat.vdat", folder / "this_views.erode.vdat"]
    )
    assert (header, rows) == (erodes_header, [pytest.approx(row, rel=1e-8) for row in erodes_rows])


def test_the_partition_file_is_written_and_read_as_erodes(folder):
    text = (folder / "added_sink.ode").read_text().replace("model m", "model in")
    text = text.replace('reduceBDE(reducedFile="red.ode")', 'reduceBE(fileWhereToStorePartition="p.txt")')
    (folder / "s.ode").write_text(text)
    lumpkit.run(folder / "s.ode")
    head, z, x_and_y = (folder / "added_sink.erode_partition.txt").read_text().split("Block ")
    in_our_order = f"{head}Block 1{x_and_y[1:]}\nBlock 2{z[1:-1]}"
    assert (folder / "p.txt").read_text() == in_our_order
    proof = lumpkit.verify(folder / "added_sink.ode", partition=folder / "added_sink.erode_partition.txt")
    assert (proof.valid, proof.blocks) == (True, 2)


@pytest.mark.parametrize("names", [("S0", "S1", "S2"), ("A()", "B()", "C()")])
def test_a_partition_file_may_have_erodes_names_and_its_source(folder, write, names):
    text = "Block 1, Size: 2\n0-{} \n1-{} \n\nBlock 2, Size: 1\n2-{} \n\nBlock 3, Size: 1\n3-I \n"
    proof = lumpkit.verify(folder / "imported.net", partition=write("p.txt", text.format(*names)))
    assert (proof.valid, proof.blocks) == (True, 2)


@pytest.mark.parametrize("name", ["E", "E_"])
def test_a_script_sets_a_renamed_species_by_either_name(folder, name):
    lumpkit.translate(folder / "species_named_E.ode", folder / "m.ode", form="odes")
    commands = f'setIC(species={name}, expr=3)\nsimulateODE(tEnd=1, steps=2, csvFile="sim")\nend model'
    run(folder, "m.ode", "end model", commands)
    assert table(folder / "sim.cdat")[1][-1][:2] == pytest.approx([1, 3 / math.e])


def test_export_matlab_takes_its_end_time_and_solver(folder):
    command = 'exportMatlab(fileOut="out", tEnd=2.5, odeFunc=ode15s)'
    (written,) = run(folder, "reduction_table.ode", 'reduceBE(csvFile="r.csv")', command).files
    assert written.endswith("out.m")
    assert "ode15s(@out, [0 2.5], out());" in (folder / "out.m").read_text()
