"""Hidden rows, columns and sheets, and number formats, in each kind of workbook."""

import io
import shlex
from pathlib import Path

import openpyxl
import pytest
import xlwt
from odf import number, opendocument, style, table, text

import pinlife
from pinlife._errors import InputError, with_flags
from pinlife.tables.files.number_formats import number_format

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
KINDS = pytest.mark.parametrize("kind", ["xlsx", "sparse xlsx", "xls", "ods"])
WORST = [["Sample", "R (mΩ)"], ["A", 1.5], ["B", 99.5], ["C", 2.5]]
STAGES = [["Sample", "Initial", "After heat", "After retest"], ["A", 10, 19, 11], ["B", 10, 18, 12]]


def _xlsx(sheets, rows, columns, hidden, unit, saved):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for line in cells:
            sheet.append(line)
        for row in rows:
            sheet.row_dimensions[row + 1].hidden = True
        for column in columns:
            sheet.column_dimensions["ABCDE"[column]].hidden = True
        for cell in sheet["B"] if unit else ():
            cell.number_format = '0.0{}" {}"'.format(*unit)
    book.save(saved)


def _xls(sheets, rows, columns, hidden, unit, saved):
    book = xlwt.Workbook()
    shown = xlwt.easyxf(num_format_str='0.0{}" {}"'.format(*unit) if unit else "General")
    for name, cells in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name in hidden)
        for i, line in enumerate(cells):
            for j, cell in enumerate(line):
                sheet.write(i, j, cell, shown if j == 1 else xlwt.Style.default_style)
        for row in rows:
            sheet.row(row).hidden = True
        for column in columns:
            sheet.col(column).hidden = True
    book.save(saved)


def _ods(sheets, rows, columns, hidden, unit, saved):
    book = opendocument.OpenDocumentSpreadsheet()
    book.automaticstyles.addElement(unseen := style.Style(name="unseen", family="table"))
    unseen.addElement(style.TableProperties(display="false"))
    book.styles.addElement(form := number.NumberStyle(name="N1"))
    form.addElement(number.Number(displayfactor=1000 if unit and unit[0] else 1))
    form.addElement(number.Text(text=f" {unit[1]}" if unit else ""))
    book.automaticstyles.addElement(style.Style(name="B", family="table-cell", datastylename="N1"))
    for name, cells in sheets.items():
        sheet = table.Table(name=name, stylename="unseen" if name in hidden else "seen")
        book.spreadsheet.addElement(sheet)
        for j in range(5):
            seen, own = "collapse" if j in columns else "visible", "B" if j == 1 else "Default"
            sheet.addElement(table.TableColumn(visibility=seen, defaultcellstylename=own))
        for i, line in enumerate(cells):
            sheet.addElement(row := table.TableRow(visibility="filter" if i in rows else "visible"))
            for value in line:
                if isinstance(value, str):
                    row.addElement(cell := table.TableCell(valuetype="string"))
                    cell.addElement(text.P(text=value))
                else:
                    row.addElement(table.TableCell(valuetype="float", value=value))
    book.write(saved)


def book(kind, rows=(), columns=(), hidden=(), unit=None, **sheets):
    """`unit` is the scaling commas and the text of column B's number format."""
    saved = io.BytesIO()
    if kind == "sparse xlsx":
        kind, stray = "xlsx", [*[None] * 5000, "x"]
        sheets = {name: [[*cells[0], *stray], *cells[1:]] for name, cells in sheets.items()}
    {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[kind](sheets, rows, columns, hidden, unit, saved)
    return saved.getvalue()


@KINDS
def test_a_hidden_failure_is_asked_about(read, kind):
    content = book(kind, rows=[2], S=WORST)
    with pytest.raises(InputError, match=r'row 3 is hidden.*hidden="use".*hidden="skip"'):
        read(content)
    used, skipped = read(content, hidden="use"), read(content, hidden="skip")
    assert (used.lower.tolist(), skipped.lower.tolist()) == ([1.5, 99.5, 2.5], [1.5, 2.5])
    assert all(any("row 3" in note for note in found.notes) for found in (used, skipped))


@KINDS
def test_hidden_rows_without_data_need_no_question(read, kind):
    assert len(read(book(kind, rows=[4, 7], S=[*WORST, ["Max", 99.5]])).lower) == 3


def test_skipped_rows_do_not_pass_their_readings_to_the_name_above(read):
    rows = [["Sample", "Pin", "R"], ["A", 1, 1.5], ["", 2, 1.6], ["B", 3, 1.7], ["", 4, 1.8]]
    with pytest.raises(InputError, match=r"row 5.*'Sample'.*hidden row"):
        read(book("xlsx", rows=[3], S=rows), hidden="skip")


@KINDS
def test_a_hidden_stage_is_asked_about(read, kind):
    content = book(kind, columns=[3], S=STAGES)
    with pytest.raises(
        InputError, match=r'\'After retest\' is hidden.*hidden="use".*ignore="After retest"'
    ):
        read(content)
    for options in ({"ignore": "After retest"}, {"hidden": "skip"}):
        assert read(content, **options).stage.names == ("Initial", "After heat")
    for options in ({"hidden": "use"}, {"columns": {"value": "Initial,After heat,After retest"}}):
        assert read(content, **options).stage.names == ("Initial", "After heat", "After retest")


@KINDS
def test_a_hidden_column_of_remarks_is_only_listed(read, kind):
    rows = [[*row, name] for row, name in zip(WORST, ["Operator", "Al", "Al", "Al"], strict=True)]
    assert (
        "Column 'Operator' is hidden in the workbook."
        in read(book(kind, columns=[2], S=rows)).notes
    )


@KINDS
def test_a_hidden_status_is_asked_about(tmp_path, kind):
    rows = [["time", "status"], [10, "failed"], [20, "running"], [30, "failed"]]
    (path := tmp_path / "lives").write_bytes(book(kind, columns=[1], S=rows))
    with pytest.raises(InputError, match="'status' is hidden") as refusal:
        pinlife.life(path)
    assert "status=status" in shlex.split(with_flags(refusal.value).replace(",", ""))
    assert pinlife.life(path, columns={"status": "status"}).model.params["eta"] > 20


@KINDS
def test_hidden_sheets(read, kind):
    content = book(kind, hidden=["Old"], New=WORST[:3], Old=WORST)
    with pytest.raises(InputError, match=r"'New', 'Old' \(hidden\).*sheet="):
        read(content)
    assert [len(read(content, sheet=name).lower) for name in ("New", "Old")] == [2, 3]
    with pytest.raises(InputError, match=r"'Old' \(hidden\)"):
        read(book(kind, hidden=["Old"], Cover=[["Report"]], Old=WORST))
    lists = book(kind, hidden=["Lists"], New=WORST, Lists=[["gold"], ["tin"]])
    assert "Hidden sheets, not read: 'Lists'." in read(lists).notes


@KINDS
@pytest.mark.parametrize(
    ("unit", "values", "symbol"),
    [
        (("", "Ω"), [1500, 28], "Ω"),
        ((",", "kΩ"), [1.5, 0.028], "kΩ"),
        ((",", "kh"), [1500, 28], "h"),
    ],
)
def test_a_unit_in_the_number_format_is_used(read, kind, unit, values, symbol):
    found = read(book(kind, unit=unit, S=[["Sample", "R"], ["A", 1500], ["B", 28]]))
    assert (found.lower.tolist(), found.unit) == (values, symbol)


@KINDS
@pytest.mark.parametrize("unit", [(",", ""), ("", "x 0.1"), ("", "тыс."), ("", "Ω")])
def test_a_format_that_is_unknown_or_at_odds_with_the_header_is_refused(read, kind, unit):
    with pytest.raises(InputError, match="number format"):
        read(book(kind, unit=unit, S=WORST))


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ('0.0 "kh"', "2500 h"),
        (r"0.0\ \m\Ω", "2.5 mΩ"),
        ('General" N"', "2.5 N"),
        ('0.0" mΩ";[Red]-0.0" mΩ";"-"', "2.5 mΩ"),
        ('">"0" h"', ">2.5 h"),
        ('0.0,"k"', None),
        ('#,##0.00_);[Red](#,##0.00);_(* "-"??_);@', None),
        ("0.00E+00", None),
        ('"C"0', None),
        ('0" pcs"', None),
        ("#,##0.00 [$€-407]", None),
        ("yyyy-mm-dd", None),
    ],
)
def test_number_formats(code, shown):
    form = number_format(code)
    assert (form and form.text(2.5)) == shown


def test_a_format_whose_unit_depends_on_the_value_is_unknown():
    assert number_format('[>=1000]0.0,"Ω";0.0"mΩ"').unknown


def test_the_sample_workbooks():
    path = INPUTS / "hidden_column.xlsx"
    with pytest.raises(InputError, match="is hidden"):
        pinlife.assess(path, limit="20mOhm")
    assert pinlife.assess(path, limit="20mOhm", ignore="old retest (mOhm)").verdict == "not_shown"
    assert pinlife.assess(INPUTS / "unit_in_cell_format.xlsx", limit="20mOhm").verdict == "not_met"
