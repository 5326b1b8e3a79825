"""Cells keep their types from each kind of input to each kind of output."""

import csv
import datetime
import decimal
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from distshrink.tables import labels, numeric_columns, read_table, require_writable, text, write_table

DAY, NOON = datetime.datetime(2024, 2, 1), datetime.datetime(2024, 2, 1, 12)


def copied(source, suffix):
    table = read_table(source, ["v"])
    found = numeric_columns(table, ["v"])
    table.append("new", found.values[found.is_data, 0], found.is_data)
    write_table(output := source.with_name(f"out{suffix}"), table)
    return output, table


def workbook(path, rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(path := path / "in.xlsx")
    return path


def cells(path):
    return [list(row) for row in openpyxl.load_workbook(path).active.values]


def test_workbook_cells_keep_their_types(tmp_path):
    def percent(sheet):
        sheet["F2"].number_format = sheet["F3"].number_format = "0.0%"

    rows = [
        ["v", "day", "ok", "code", "mixed", "share", "clock"],
        [5.371, DAY, True, "250.10", 3, 0.25, datetime.time(8, 30)],
        ["#N/A", NOON, False, "12", "#DIV/0!", 0.5, None],
    ]
    source = workbook(tmp_path, rows, percent)
    output, _ = copied(source, ".xlsx")
    assert [row[:-1] for row in cells(output)] == rows
    assert openpyxl.load_workbook(output).active["F2"].number_format == "0.0%"
    assert openpyxl.load_workbook(output).active["E3"].data_type == "e"
    frame = pd.read_parquet(copied(source, ".parquet")[0])
    assert [frame[name].dtype.kind for name in ("v", "day", "ok", "share")] == list("fMbf")
    assert list(frame["code"]) == ["250.10", "12"] and list(frame["mixed"]) == ["3", "#DIV/0!"]
    assert copied(source, ".csv")[0].read_text().splitlines()[1] == "5.371,2024-02-01,TRUE,250.10,3,0.25,08:30:00,5.371"


def test_a_numeric_cell_is_never_reread(tmp_path):
    table = read_table(workbook(tmp_path, [["v"], ["5,12"], [5.371], [1234]]), ["v"])
    for mark in (None, "comma"):
        assert_array_equal(numeric_columns(table, ["v"], mark).values[:, 0], [5.12, 5.371, 1234])
    with pytest.raises(ValueError, match=r"row 3.*'2024-02-01' is not a number"):
        numeric_columns(read_table(workbook(tmp_path, [["v"], [1], [DAY]]), ["v"]), ["v"])


@pytest.mark.parametrize("stored", [b"", b"0"])
def test_formulas_without_values_are_reported(stored, tmp_path):
    source = workbook(tmp_path, [["v", "twice"], [1, "=A2*2"], [2, "=A3*2"]])
    with zipfile.ZipFile(io.BytesIO(source.read_bytes())) as before, zipfile.ZipFile(source, "w") as after:
        for name in before.namelist():
            content = before.read(name).replace(b"<v></v>", b"<v />").replace(b"<v/>", b"<v />")
            after.writestr(name, content.replace(b"<v />", b"<v>%s</v>" % stored))
    output, table = copied(source, ".xlsx")
    assert cells(output)[1] == [1, "=A2*2", 1] and "no stored values" in table.notes[0]
    with pytest.raises(ValueError, match="'twice' has formulas with no stored values"):
        numeric_columns(table, ["twice"])


def test_hidden_rows_are_included_with_a_note(tmp_path):
    source = workbook(tmp_path, [["v"], [1], [2], [3]], lambda sheet: sheet.row_dimensions.group(3, 9, hidden=True))
    table = read_table(source, ["v"])
    assert len(table) == 3
    assert table.notes == ["2 hidden or filtered row(s) are included, the first being row 3"]


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory(tmp_path):
    with pytest.raises(ValueError, match="too large"):
        read_table(workbook(tmp_path, [["v"], [1]], lambda sheet: sheet.cell(10**5, 16_000, "x")), ["v"])


def test_parquet_columns_keep_their_types(tmp_path):
    frame = pd.DataFrame(
        {
            "v": np.float32([0.1, 2]),
            "month": pd.PeriodIndex(["2020-01", None], freq="M"),
            "band": pd.cut([1, 5], [0, 2, 9]).astype("interval[int64]"),
            "day": [DAY, NOON],
            "zoned": pd.DatetimeIndex([DAY, NOON], tz="UTC"),
            "ok": [True, False],
            "count": pd.array([1, None], "Int64"),
            "long": [2**62, 1],
            "kind": pd.Categorical(["007", "1"]),
            "price": [decimal.Decimal("1.10"), None],
        },
        index=pd.Index(["a", "b"], name="id"),
    )
    frame.to_parquet(source := tmp_path / "in.parquet")
    pd.testing.assert_frame_equal(pd.read_parquet(copied(source, ".parquet")[0]), frame.assign(new=[0.1, 2]))
    zoned, long = "2024-02-01 00:00:00+00:00", str(2**62)
    assert cells(copied(source, ".xlsx")[0])[1] == [
        0.1,
        "2020-01",
        "(0, 2]",
        DAY,
        zoned,
        True,
        1,
        long,
        "007",
        1.1,
        "a",
        0.1,
    ]
    output, table = copied(source, ".csv")
    assert output.read_text().splitlines()[2].startswith('2.0,,"(2, 9]",2024-02-01 12:00:00,')
    assert list(labels(table, "month")) == ["2020-01", ""]


def test_text_becomes_numbers_only_where_nothing_is_lost(tmp_path):
    (source := tmp_path / "in.csv").write_text(
        "v,code,zip,id,fixed,free,n\n1.50,250.10,007,1234567890123456,0.250,5.0,3\n2.5,250.1,120,1,1.125,5.25,NA\n"
    )
    expected = [1.5, "250.10", "007", "1234567890123456", 0.25, 5, 3, 1.5]
    output, _ = copied(source, ".xlsx")
    assert cells(output)[1] == expected
    assert openpyxl.load_workbook(output).active["E2"].number_format == "0.000"
    assert list(pd.read_parquet(copied(source, ".parquet")[0]).iloc[0]) == expected


def test_parquet_refuses_repeated_names(tmp_path):
    (source := tmp_path / "in.csv").write_text("v,a,a\n1,2,3\n")
    with pytest.raises(ValueError, match="2 columns named 'a'"):
        require_writable(tmp_path / "out.parquet", read_table(source, ["v"]), ["new"])


@pytest.mark.parametrize("kind", ["dta", "sav", "xport"])
def test_survey_files(kind, tmp_path):
    frame = pd.DataFrame({"v": [5.371, np.nan, 2], "sex": [1.0, 2, 1], "code": ["007", "é", "1"], "day": DAY.date()})
    options = {} if kind == "xport" else {"variable_value_labels": {"sex": {1: "male", 2: "female"}}}
    getattr(pyreadstat, f"write_{kind}")(frame, source := tmp_path / "survey", **options)
    output, table = copied(source, ".xlsx")
    assert cells(output)[1] == [5.371, 1, "007", DAY, 5.371]
    assert list(labels(table, "sex")) == (["male", "female", "male"] if options else ["1", "2", "1"])
    source.write_bytes(source.read_bytes()[:200])
    with pytest.raises(ValueError, match="damaged"):
        read_table(source, ["v"])


def test_survey_codes(tmp_path):
    codes = {"missing_ranges": {"v": [99]}, "variable_value_labels": {"v": {98: "refused", 99: "absent"}}}
    pyreadstat.write_sav(pd.DataFrame({"v": [70.5, 98, 99]}), tmp_path / "in.sav", **codes)
    table = read_table(tmp_path / "in.sav", ["v"])
    assert_array_equal(numeric_columns(table, ["v"]).values[:, 0], [70.5, 98, np.nan])
    assert "declared as missing" in table.notes[0] and table.notes[1].endswith("98 = 'refused'")


@given(st.text('a1 ,"\n', max_size=30), st.sampled_from(["v", "v,w"]), st.sampled_from(["\n", "\r\n"]), st.booleans())
def test_the_quick_reader_agrees_with_the_one_by_row(body, header, ending, wants_all):
    def outcome():
        try:
            table = text.read_text(f"{header}\n{body}".replace("\n", ending).encode(), wanted, None)
        except ValueError as error:
            return str(error)
        return table.row_numbers.tolist(), [column.to_pylist() for column in table.columns]

    wanted = header.split(",") if wants_all else ["v"]
    quick = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text, "_read_regular", lambda *_: None)
        assert quick == outcome()


def test_csv_output_quotes_only_where_needed(tmp_path):
    rows = [["v", "a,b"], ["1", 'say "x"'], ["2", "two\nlines"], ["-3", "é"]]
    with (source := tmp_path / "in.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    expected = 'v,"a,b",new\r\n1,"say ""x""",1.0\r\n2,"two\nlines",2.0\r\n-3,é,-3.0\r\n'
    assert copied(source, ".csv")[0].read_bytes().decode() == expected
