"""Short floats, dates and faulty text, above all in Stata, SPSS and SAS files."""

import datetime
import struct

import numpy as np
import openpyxl
import pandas as pd
import pyarrow
import pyarrow.parquet
import pyreadstat
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from distshrink.tables import labels, numbers_or_labels, numeric_columns, read_table, write_table
from distshrink.tables.short_floats import from_truncated, unwidened

TYPED = [0.7, -12.3, np.nan, 0.0, 0.001, 250.0]
HOUR, DAY = 3600.0, 86_400.0


def values(path, name="v"):
    return numeric_columns(read_table(path, [name]), [name]).values[:, 0]


def written(source, suffix):
    """The second column of a copy of the file."""
    table = read_table(source, ["v"])
    assert numeric_columns(table, ["v"]).is_data.all()
    write_table(output := source.with_name(f"out{suffix}"), table)
    if suffix == ".xlsx":
        return [row[1] for row in openpyxl.load_workbook(output).active.values][1:]
    if suffix == ".parquet":
        return pyarrow.parquet.read_table(output).column(1).to_pylist()
    return [line.split(",")[1] for line in output.read_text().splitlines()[1:]]


def survey(folder, kind, display, cells, **options):
    frame = pd.DataFrame({"v": np.arange(len(cells)) + 0.5, "other": cells})
    getattr(pyreadstat, f"write_{kind}")(frame, folder / "in", variable_format={"other": display}, **options)
    return folder / "in"


def save_array(frame, path):
    with path.open("wb") as file:
        np.save(file, frame.to_records(index=False))


@pytest.mark.parametrize(
    "write",
    [
        lambda frame, path: frame.to_stata(path, write_index=False),
        lambda frame, path: frame.to_parquet(path),
        lambda frame, path: frame.astype("float16").to_parquet(path),
        save_array,
        lambda frame, path: save_array(frame.astype("float16"), path),
        # These widen float32 to float64.
        lambda frame, path: frame.astype(float).to_parquet(path),
        pyreadstat.write_sav,
        pyreadstat.write_xport,
    ],
)
def test_short_floats_are_read_as_typed(write, tmp_path):
    write(pd.DataFrame({"v": np.float32(TYPED)}), tmp_path / "in")
    assert_array_equal(values(tmp_path / "in"), TYPED)


def test_stata_floats_are_written_back_as_typed(tmp_path):
    frame = pd.DataFrame({"v": [1.5, 2], "other": np.float32([0.7, 1234.567])})
    frame.to_stata(tmp_path / "in", write_index=False)
    assert written(tmp_path / "in", ".csv") == ["0.7", "1234.567"]
    assert written(tmp_path / "in", ".xlsx") == written(tmp_path / "in", ".parquet") == [0.7, 1234.567]


@pytest.mark.parametrize("exact", [np.arange(1024) / 1024, [0.5, 2.0**30], [100_000.125, 3], [0.1, 1e300]])
def test_doubles_that_are_meant_stay_as_they_are(exact):
    assert_array_equal(unwidened(np.array(exact)), exact)


@given(st.integers(-99_999, 99_999), st.integers(0, 8), st.integers(4, 7))
def test_numbers_that_sas_cut_short(digits, decimals, width):
    typed = digits / 10**decimals
    stored = struct.unpack(">d", struct.pack(">d", typed)[:width].ljust(8, b"\0"))
    assert from_truncated(np.array(stored), width, is_transport=False) == [typed]


def test_a_transport_file_with_four_byte_numbers(tmp_path):
    typed = [0.7, -12.3, 0.001, 250.0, 99.99] * 4  # 80 bytes, which is one record
    pyreadstat.write_xport(pd.DataFrame({"v": typed}), path := tmp_path / "in", file_format_version=5)
    head, rows = bytearray(path.read_bytes()[:-160]), path.read_bytes()[-160:]
    head[head.index(b"HEADER RECORD*******NAMESTR") + 85] = 4
    path.write_bytes(head + b"".join(rows[start : start + 4] for start in range(0, 160, 8)))
    assert pyreadstat.read_xport(path)[0].v[0] < 0.7
    assert_array_equal(values(path), typed)


@pytest.mark.parametrize(
    ("kind", "display", "unit"),
    [("sav", "TIME8", 1), ("sav", "DTIME11", 1), ("xport", "TIME8.", 1), ("dta", "%tcHH:MM:SS", 1000)],
)
def test_durations(kind, display, unit, tmp_path):
    source = survey(tmp_path, kind, display, np.array([36 * HOUR, -1.5 * HOUR, 0.25, np.nan]) * unit)
    assert written(source, ".csv") == ["36:00:00", "-01:30:00", "00:00:00.25", ""]
    expected = [datetime.timedelta(seconds=each) for each in (36 * HOUR, -1.5 * HOUR, 0.25)]
    assert written(source, ".parquet") == [*expected, None]
    source = survey(tmp_path, kind, display, np.array([36, 2]) * HOUR * unit)
    assert written(source, ".xlsx") == [datetime.timedelta(hours=36), datetime.timedelta(hours=2)]
    source = survey(tmp_path, kind, display, np.array([8.5, 0]) * HOUR * unit)
    assert written(source, ".xlsx") == written(source, ".parquet") == [datetime.time(8, 30), datetime.time()]


@pytest.mark.parametrize(
    ("kind", "display", "stored", "code", "text"),
    [
        ("dta", "%td", 20_000, 99_999_999, "2014-10-04"),
        ("dta", "%tdDD/NN/CCYY", -1, -99_999_999, "1959-12-31"),
        ("dta", "%td", 0.5, 1e300, "1960-01-01 12:00:00"),
        ("dta", "%tc", 1500, 10**15, "1960-01-01 00:00:01.500000"),
        ("dta", "%tcHH:MM", 20_000.5 * DAY * 1000, 10**15, "2014-10-04 12:00:00"),
        ("dta", "%tC", (20_820 * DAY + 27) * 1000, 10**15, "2017-01-01 00:00:00"),
        ("sav", "DATE11", 141_428 * DAY, 99, "1970-01-01"),
        ("sav", "DATETIME23.2", 141_428 * DAY + 0.01, -1, "1970-01-01 00:00:00.010000"),
        ("sav", "TIME8", 60, 10**15, "00:01:00"),
        ("xport", "DATE9.", 20_000, 99_999_999, "2014-10-04"),
        ("xport", "DTDATE9.", 20_000 * DAY, 10**15, "2014-10-04"),
    ],
)
def test_a_code_among_dates_stays_a_number(kind, display, stored, code, text, tmp_path):
    source = survey(tmp_path, kind, display, [float(stored), float(code), np.nan])
    assert written(source, ".csv") == [text, str(code), ""]
    assert written(source, ".parquet") == [text, str(code), None]
    assert written(source, ".xlsx")[1:] == [code, None]


def test_a_duration_can_be_the_measurement(tmp_path):
    table = read_table(survey(tmp_path, "sav", "TIME8", [np.nan, 36 * HOUR, 60]), ["other"])
    assert_array_equal(numeric_columns(table, ["other"]).values[:, 0], [np.nan, 129_600, 60])
    assert table.notes[0].endswith("36:00:00 is 129600")


def test_labelled_and_declared_codes_among_dates(tmp_path):
    source = survey(tmp_path, "dta", "%td", [-9.0, -30_000, 0], variable_value_labels={"other": {-9: "refused"}})
    assert written(source, ".xlsx") == [-9, "1877-11-11", datetime.datetime(1960, 1, 1)]
    assert list(labels(read_table(source, ["v"]), "other")) == ["refused", "1877-11-11", "1960-01-01"]
    source = survey(tmp_path, "sav", "DATE11", [1e15, 141_428 * DAY], missing_ranges={"other": [1e15]})
    assert written(source, ".csv") == ["", "1970-01-01"]


@pytest.mark.parametrize(
    ("kind", "never", "text"),
    [(pyarrow.date32(), 2**31 - 1, "1970-01-01"), (pyarrow.timestamp("us"), 2**63 - 1, "1970-01-01 00:00:00")],
)
def test_parquet_dates_out_of_range(kind, never, text, tmp_path):
    data = pyarrow.table({"v": np.arange(8.0) ** 2, "other": pyarrow.array([never] + [0] * 7, kind)})
    pyarrow.parquet.write_table(data, tmp_path / "in")
    assert written(tmp_path / "in", ".csv")[:2] == [str(never), text]
    assert written(tmp_path / "in", ".xlsx")[0] in (never, str(never))


@pytest.mark.parametrize("kind", ["dta", "sav", "xport"])
def test_a_bad_byte_in_one_cell_stops_nothing(kind, tmp_path):
    getattr(pyreadstat, f"write_{kind}")(pd.DataFrame({"v": [1.5, 2], "town": ["Łódź", "Z_rich"]}), tmp_path / "in")
    (tmp_path / "in").write_bytes((tmp_path / "in").read_bytes().replace(b"Z_rich", b"Z\xfcrich"))
    table = read_table(tmp_path / "in", ["v"])
    assert list(labels(table, "town")) == ["Łódź", "Zürich"]
    assert "give --encoding" in table.notes[0]


def test_a_portable_file_is_named(tmp_path):
    pyreadstat.write_por(pd.DataFrame({"v": [1.5, 2]}), tmp_path / "in")
    with pytest.raises(ValueError, match=r"\(\.por\) are not supported"):
        read_table(tmp_path / "in", ["v"])


@pytest.mark.parametrize(
    ("kind", "display", "stored", "shown"),
    [
        ("dta", "%tm", 657, "2014-10-01"),
        ("dta", "%tmCCYY-NN", -1, "1959-12-01"),
        ("dta", "%tq", 219, "2014-10-01"),
        ("dta", "%th", 109, "2014-07-01"),
        ("dta", "%tw", 54 * 52 + 51, "2014-12-24"),
        ("sav", "MOYR8", 157_772 * DAY, "2014-10-01"),
        ("sav", "QYR8", 157_772 * DAY, "2014-10-01"),
        ("xport", "MONYY7.", 20_000, "2014-10-04"),
        ("xport", "YYQ6.", 19_997, "2014-10-01"),
    ],
)
def test_months_and_quarters_are_dates(kind, display, stored, shown, tmp_path):
    source = survey(tmp_path, kind, display, [float(stored), np.nan])
    assert written(source, ".csv") == [shown, ""]
    table = read_table(source, ["other"])
    assert numbers_or_labels(table, "other", np.arange(1), None) == [stored]
    assert f"{shown} is {stored:.15g}" in table.notes[0]


def test_a_code_among_months_stays_a_number(tmp_path):
    assert written(survey(tmp_path, "dta", "%tm", [0.0, 999_999, 1e300]), ".csv") == ["1960-01-01", "999999", "1e+300"]


def test_text_that_looks_like_an_error_stays_text(tmp_path):
    (tmp_path / "in").write_text("v,#NAME?\n1,#REF!\n2,#N/A\n")
    write_table(tmp_path / "out.xlsx", read_table(tmp_path / "in", ["v"]))
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active["B"]
    assert [(cell.value, cell.data_type) for cell in cells] == [("#NAME?", "s"), ("#REF!", "s"), ("#N/A", "s")]
