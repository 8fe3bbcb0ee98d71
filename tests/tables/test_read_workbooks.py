import io
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
import xlwt
from numpy.testing import assert_equal

from pinlife._errors import InputError
from pinlife.tables.files.workbook import read_sheets
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers.drift import read_drift
from pinlife.tables.readers.lives import read_lives

PLAIN = ReadOptions()


def xlsx(rows, merged=(), **formats):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for cell, form in formats.items():
        book.active[cell].number_format = form
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_two_sheets_of_readings_need_a_choice(read, workbook, kind):
    gold, tin = ([["Sample", "R (mΩ)"], ["A", low], ["B", low + 1]] for low in (1.5, 7.5))
    book = workbook(kind, Cover=[["Report"]], Gold=gold, Tin=tin)
    with pytest.raises(InputError, match=r"'Gold', 'Tin'.*`sheet="):
        read(book)
    assert read(book, sheet="tin").lower.tolist() == [7.5, 8.5]
    assert read(book, sheet="2").lower.tolist() == [1.5, 2.5]
    with pytest.raises(InputError, match="no sheet 'Silver'"):
        read(book, sheet="Silver")


def test_stages_merged_over_pins(read):
    rows = [["Sample", "Initial", None, "Final"], [None, *["Pin 1", "Pin 2"] * 2]]
    found = read(xlsx([*rows, ["A", 1, 2, 3, 4]], ["A1:A2", "B1:C1", "D1:E1"]))
    assert (found.stage.names, found.position.names) == (("Initial", "Final"), ("Pin 1", "Pin 2"))
    assert (found.stage.codes.tolist(), found.lower.tolist()) == ([0, 0, 1, 1], [1, 2, 3, 4])


def test_a_formula_error_is_a_missing_reading_but_no_name(read):
    assert_equal(read(xlsx([["Sample", "R"], ["A", 1], ["B", "#DIV/0!"]])).lower, [1, np.nan])
    with pytest.raises(InputError, match=r"row 3.*'#REF!' is not a name"):
        read(xlsx([["Sample", "Pin", "R"], ["A", 1, 1], ["#REF!", 2, 1]]))


def test_percent_cells_are_read_as_shown(read, workbook):
    rows = [["Sample", "Change (%)"], ["A", 0.07], ["B", 0.125], ["C", 3]]
    found = read(xlsx(rows, B2="0%", B3="0.0%", B4='0.0"%"'))
    assert (found.lower.tolist(), found.unit) == ([7, 12.5, 3], "%")
    share = {"valuetype": "percentage", "value": 0.07, "numbercolumnsrepeated": 2}
    found = read(workbook("ods", R=[["Sample", "Pin 1", "Pin 2"], ["A", share]]))
    assert (found.lower.tolist(), found.unit) == ([7, 7], "%")
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("R")
    for row, value in enumerate(["Change", 0.07, 0.125]):
        sheet.write(row, 0, value, xlwt.easyxf(num_format_str="0%"))
    book.save(saved)
    found = read(saved.getvalue())
    assert (found.lower.tolist(), found.unit) == ([7, 12.5], "%")


def test_a_sheet_is_as_large_as_its_filled_cells(read, workbook, monkeypatch):
    rows = [["Sample", "R"], ["A", 1], ["B", 2]]
    assert read(xlsx(rows, ZZ150000="0.0")).lower.tolist() == [1, 2]
    monkeypatch.setattr("pinlife.tables.files.sheet.MAX_WORKBOOK_CELLS", 5)
    with pytest.raises(InputError, match="more than 5 cells"):
        read(workbook("ods", R=rows))


def test_a_date_among_readings_is_refused(read):
    with pytest.raises(InputError, match=r"row 3.*'2024-05-01' is not a number"):
        read(xlsx([["Sample", "R"], ["A", 1.5], ["B", datetime(2024, 5, 1)]]))


def test_lives_with_durations_and_merged_temperatures(tmp_path):
    hours = [timedelta(hours=h) for h in (100.5, 200, 20, 30)]
    rows = [["Temp (°C)", "Time"], *zip([85, None, 105, None], hours, strict=True)]
    (path := tmp_path / "life.xlsx").write_bytes(xlsx(rows, ["A2:A3", "A4:A5"]))
    lives = read_lives(path, PLAIN, ["temperature"])
    assert (lives.lower.tolist(), lives.unit) == ([100.5, 200, 20, 30], "h")
    assert lives.stress["temperature"].tolist() == [85, 85, 105, 105]


def test_reading_times_under_a_merged_header(tmp_path):
    rows = [["Unit", "Time (days)"], [None, 0, 3, 6], [1, 1.1, 1.2, 1.3]]
    (path := tmp_path / "drift.xlsx").write_bytes(xlsx(rows, ["A1:A2", "B1:D1"]))
    drift = read_drift(path, PLAIN, [])
    assert (drift.time.tolist(), drift.lower.tolist()) == ([0, 72, 144], [1.1, 1.2, 1.3])


def test_a_sparse_sheet_gives_the_cells_of_a_dense_one():
    row = ["a & b", 1.25, True, datetime(2024, 5, 1, 14, 30), timedelta(hours=30), None, "=1+1", 7]
    shown = ["a & b", "1.25", "True", "2024-05-01 14:30:00", "30 h", "", "", "7"]
    for far in ([], [*[[]] * 5000, ["x"]]):
        [grid] = read_sheets(xlsx([*[row] * 30, *far]), None, "book").values()
        assert [grid.row(index) for index in range(30)] == [shown] * 30


def test_the_kinds_of_cell_in_an_ods(workbook):
    row = [
        {"valuetype": "date", "datevalue": "2024-05-01"},
        {"valuetype": "date", "datevalue": "2024-05-01T14:30:00"},
        {"valuetype": "time", "timevalue": "PT09H05M00S"},
        {"valuetype": "time", "timevalue": "PT100H30M00S"},
        {"valuetype": "boolean", "booleanvalue": "false"},
    ]
    [grid] = read_sheets(workbook("ods", R=[row]), None, "book").values()
    assert grid.row(0) == ["2024-05-01", "2024-05-01 14:30:00", "09:05:00", "100.5 h", "False"]
