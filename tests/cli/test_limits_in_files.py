"""Cells such as <0.2, columns of limits, and top-coded rows with no error, through both commands."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from distshrink.cli.flags import build_parser
from distshrink.cli.main import main
from distshrink.cli.measurements import read_data
from distshrink.noise.readings import Censoring

CELLS = ["<0.2", "1.37", "< 1", "0.61", ">35", "≤0.5", ">= 30", "2.93", "7.01", "<-1"]
CLIPPED = [0.2, 1.37, 1, 0.61, 35, 0.5, 30, 2.93, 7.01, -1]
SIDES = [1, 0, 1, 0, 2, 1, 2, 0, 0, 1]


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(**columns):
    pd.DataFrame(columns).to_csv("in.csv", index=False)


def readings(flags, file="in.csv"):
    options = build_parser().parse_args(["describe", file, *flags.split()])
    return read_data(options, []).observe().columns[0]


def described(flags, capsys):
    assert main(["describe", "in.csv", "--json", *flags.split()]) == 0
    found = json.loads(capsys.readouterr().out)
    return found["estimates"], found["warnings"]


def as_typed(frame):
    """Numbers as numbers, as a spreadsheet holds them."""
    return frame.assign(v=[float(cell) if cell[0].isdigit() else cell for cell in frame.v])


@pytest.mark.parametrize(
    "save",
    [
        lambda frame, path: frame.to_csv(path, index=False),
        lambda frame, path: frame.to_csv(path, index=False, sep="\t", encoding="utf-16"),
        lambda frame, path: frame.assign(v=frame.v.str.replace(".", ",")).to_csv(path, index=False, sep=";"),
        lambda frame, path: as_typed(frame).to_excel(path, index=False),
        lambda frame, path: frame.to_parquet(path),
        lambda frame, path: frame.astype("category").to_parquet(path),
        pyreadstat.write_dta,
        pyreadstat.write_sav,
        pyreadstat.write_xport,
    ],
)
def test_every_format_gives_each_cell_its_limit(save):
    save(pd.DataFrame({"site": "a", "v": CELLS}), "in.xlsx")  # a file is known by its content
    found = readings("--columns v --sigma 1", "in.xlsx")
    assert_array_equal(found.censoring, SIDES)
    assert_allclose(found.clipped, CLIPPED)


def test_files_without_a_header_may_begin_with_a_limit(tmp_path):
    (tmp_path / "in.csv").write_text("\n".join(CELLS), encoding="utf-8")
    np.save("in.npy", np.array(CELLS))
    for file in ("in.csv", "in.npy"):
        assert_array_equal(readings("--columns column1 --sigma 1", file).censoring, SIDES)


def test_a_number_that_a_workbook_shows_as_a_limit_is_one():
    book = openpyxl.Workbook()
    for row in ["v", 0.2, 35, 1.37, 0.61, 2.93]:
        book.active.append([row])
    book.active["A2"].number_format, book.active["A3"].number_format = '"<"0.0', r"\>\ General"
    book.save("in.xlsx")
    assert_array_equal(readings("--columns v --sigma 1", "in.xlsx").censoring, [1, 2, 0, 0, 0])


def test_signs_are_read_to_the_letter_among_rounded_readings():
    write(v=["<3", "<=3", ">7", ">=7", *np.repeat(np.arange(2, 9), 3)])
    found = readings("--columns v --sigma 1")
    assert_allclose(found.clipped[:4], [2.5, 3.5, 7.5, 6.5])
    assert not found.censoring[4:].any()


def test_a_column_or_a_flag_gives_the_limit_that_a_cell_only_names():
    write(v=["<LOD", "< loq", 0, 1.37, 0.61, 2.93, "<NA>"], lod=[0.2, 0.5, 0.3, 0.3, None, 0.3, 0.3])
    assert_allclose(readings("--columns v --sigma 1 --detection-limit lod").clipped, [0.2, 0.5, 0.3, 1.37, 0.61, 2.93])
    assert_allclose(readings("--columns v --sigma 1 --detection-limit 0.4").clipped, [0.4, 0.4, 0.4, 1.37, 0.61, 2.93])


def laboratory(rng, limits, readings=1):
    x = rng.lognormal(0, 1, len(limits))
    y = (x * rng.lognormal(-0.02, 0.2, (readings, len(x)))).round(2)
    return x, np.where(y < limits, [f"<{limit}" for limit in limits], y.astype(str))


def test_cells_below_two_limits(rng, capsys):
    x, (cells,) = laboratory(rng, np.repeat([0.2, 1.0], 400))
    write(lead=cells, lab=np.repeat(["fine", "coarse"], 400))
    for flags, parts in (("", [x]), ("--by lab", [x[:400], x[400:]])):
        estimates, (note,) = described(f"--columns lead --cv 0.2 --quantiles 0.5 {flags}", capsys)
        assert_allclose([each["value"] for each in estimates[2::3]], np.median(parts, axis=1), atol=0.1)
        assert "below a limit (0.2, 1)" in note


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_denoise_keeps_the_cells_and_fills_their_rows(suffix, rng):
    _, (cells,) = laboratory(rng, rng.choice([0.5, 1.0], 60))
    write(lead=cells)
    assert main(f"denoise in.csv --columns lead --sigma 0.1 --kurtosis 3 --output out.{suffix}".split()) == 0
    written = {"csv": pd.read_csv, "xlsx": pd.read_excel, "parquet": pd.read_parquet}[suffix](f"out.{suffix}")
    below = np.char.startswith(cells, "<")
    assert_array_equal(written.lead[below], cells[below])
    assert written.lead_denoised[cells == "<1.0"].mean() < 0.8 and written.lead_denoised.notna().all()


def test_replicates_share_one_limit(rng, capsys):
    x, (a, b) = laboratory(rng, rng.choice([0.3, 0.6], 400), readings=2)
    write(a=a, b=b)
    assert main(["describe", "in.csv", "--replicates", "a,b"]) == 1
    assert "Give --detection-limit 0.6:" in capsys.readouterr().err
    estimates, _ = described("--replicates a,b --detection-limit 0.6 --below 0.7", capsys)
    assert estimates[0]["value"] == pytest.approx(np.mean(x < 0.7), abs=0.04)

    _, (a, b) = laboratory(rng, np.full(100, 0.6), readings=2)
    write(v=np.r_[a, b], unit=np.tile(np.arange(100), 2))
    found = readings("--columns v --unit unit")
    assert_array_equal(found.censoring == Censoring.BELOW, (a == "<0.6") & (b == "<0.6"))


def test_top_coded_rows_with_no_error_are_kept(rng, capsys):
    x, errors = rng.lognormal(np.log(125_000), 0.5, 1500), rng.uniform(6000, 16_000, 1500)
    y = rng.normal(x, errors).round()
    write(y=np.minimum(y, 250_001), se=np.where(y > 250_000, np.nan, errors))
    estimates, (note,) = described("--columns y --se-columns se --ceiling 250001 --above 200000", capsys)
    assert estimates[0]["value"] == pytest.approx(np.mean(x > 200_000), abs=0.02)
    assert f"{np.sum(y > 250_000)} row(s) at or beyond a limit have no error" in note
    options = build_parser().parse_args(["describe", "in.csv", "--columns", "y", "--se-columns", "se"])
    assert "give --ceiling 250001," in read_data(options, []).table.notes[0]


@pytest.mark.parametrize(
    ("cell", "flags", "message"),
    [
        ("ND", "--columns v --sigma 1", "as in <0.2 or >35; a cell should be empty only if nothing was measured"),
        ("<LOD", "--columns v --sigma 1", "row 2, column 'v' names a limit, but not its value"),
        ("<5", "--columns w --se-columns v", "'<5' is not a number but a limit"),
        ("<5", "--columns w --sigma 1 --covariates v", "'<5' is not a number but a limit"),
        ("<5", "--columns v,w --sigma 1", "take the columns one at a time"),
        ("<5", "--columns v --poisson", "counts take none"),
        ("<5", "--columns v --sigma 1 --method first", "the paper's maps cannot use"),
        ("5", "--columns v --sigma 1 --ceiling w --method first", "cannot go with"),
    ],
)
def test_refusals(cell, flags, message, capsys):
    write(v=[cell, *range(5, 34)], w=range(30))
    assert main(["denoise", "in.csv", "--output", "out.csv", *flags.split()]) == 1
    assert message in capsys.readouterr().err
