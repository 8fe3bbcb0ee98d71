"""Small files that ask for much memory, and large files, end in a result or a refusal."""

import io
import re
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest
import xlwt

from pinlife._errors import InputError
from pinlife.analyses.study.file import read_study
from pinlife.tables.files import source
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers.readings import read_readings

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
ROWS = [["Sample", "R"], ["A", 1.5], ["B", 2.5]]
SHEET = "xl/worksheets/sheet1.xml"


def edited(content, part, pattern, replacement):
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(saved, "w") as new:
        for name in old.namelist():
            data = old.read(name)
            if name == part:
                data, count = re.subn(pattern, replacement, data)
                assert count
            new.writestr(name, data)
    return saved.getvalue()


@pytest.mark.parametrize(
    ("name", "note"),
    [("stray_cell.ods", "AMJ90012"), ("stray_cell.xlsx", "XFD6012"), ("many_sheets.xlsx", "of 31")],
)
def test_the_table_beside_a_stray_cell_is_read(name, note):
    found = read_readings(INPUTS / name, ReadOptions())
    assert (len(found.lower), found.lower[0], found.lower[-1]) == (10, 2.802, 10.319)
    assert note in " ".join(found.notes)


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (rb'ref="A1:B3"', b'ref="A1:XFD1048576"'),
        (rb'ref="A1:B3"', b'ref="A1"'),
        (rb"<dimension[^>]*>", b""),
        (rb' r="\w+"', b""),
        (rb"</sheetData>", rb'\g<0><mergeCells><mergeCell ref="C1:XFD1048576"/></mergeCells>'),
        (rb"</sheetData>", rb'<row r="1048576"><c t="str" r="XFD1048576"><v>x</v></c></row>\g<0>'),
    ],
)
def test_a_sheet_is_read_by_its_cells_whatever_it_declares(read, workbook, pattern, replacement):
    content = edited(workbook("xlsx", R=ROWS), SHEET, pattern, replacement)
    assert read(content).lower.tolist() == [1.5, 2.5]


@pytest.mark.parametrize("rows", [10**6, 10**30])
def test_repeated_cells_are_counted_before_they_are_made(read, workbook, rows):
    many = {"valuetype": "float", "value": 1, "numbercolumnsrepeated": 1000}
    repeat = b'<table:table-row table:number-rows-repeated="%d">' % rows
    content = edited(workbook("ods", R=[[many]]), "content.xml", b"<table:table-row>", repeat)
    with pytest.raises(InputError, match="15,000,000 cells"):
        read(content)


def test_a_far_corner_of_an_xls_is_refused(read):
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("R")
    sheet.write(0, 0, "R")
    sheet.write(65535, 255, "x")
    book.save(saved)
    with pytest.raises(InputError, match="15,000,000 cells"):
        read(saved.getvalue())


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_too_many_sheets(read, workbook, monkeypatch, kind):
    monkeypatch.setattr("pinlife.tables.files.sheet.MAX_SHEETS", 2)
    with pytest.raises(InputError, match="more than 2 sheets"):
        read(workbook(kind, A=ROWS, B=ROWS, C=ROWS))


def test_long_lines(read):
    commas = "," * 10**6
    assert read(f"Sample,R{commas}\nA,1.5{commas}\nB,2.5\n").lower.tolist() == [1.5, 2.5]
    assert "('x')" in " ".join(read(f"Sample,R\nA,1.5{commas}x\nB,2.5\n").notes)
    with pytest.raises(InputError, match=r"\('7'\) is far to the right"):
        read(f"Sample,R\nA,1.5{commas}7\nB,2.5\n")
    with pytest.raises(InputError, match="characters in one line"):
        read("Sample,R\nA,1.5\n" + "x" * 3 * 10**6)
    with pytest.raises(InputError, match="right of its last header"):
        read("Sample,R\nA,1.5\nB,2.5" + ",x" * 10**4)
    with pytest.raises(InputError, match="50,000 columns"):
        read("Sample,R\nA" + ",1" * 10**5)


@pytest.mark.parametrize("piped", [False, True])
@pytest.mark.parametrize("width", [1, 4, 40])
def test_too_many_readings_are_refused_before_the_end(read, monkeypatch, width, piped):
    for name, value in (("MAX_READINGS", 20_000), ("_BLOCK", 4096), ("_START", 4096)):
        monkeypatch.setattr(source, name, value)
    header = ["Sample", *(["R"] if width == 1 else [f"Pin {i}" for i in range(1, width + 1)])]

    def table(readings):
        rows = (f"C{i}" + ",1.25" * width for i in range(readings // width))
        return "\n".join([",".join(header), *rows]).encode()

    assert len(read(table(20_000)).lower) == 20_000
    stream = io.BytesIO(content := table(88_000))
    monkeypatch.setattr("sys.stdin", SimpleNamespace(buffer=stream))
    with pytest.raises(InputError, match="more than 20,000 readings"):
        read_readings("-", ReadOptions()) if piped else read(content)
    assert stream.tell() < len(content) / 2


@pytest.mark.parametrize("line", ["{} = 1", "[{}]", "[[ {} ]]", "x = {{ y = 1, {} = 1 }}"])
@pytest.mark.parametrize("part", ["a.", '"a.b" . ', "'a'."])
def test_a_study_key_of_many_parts(tmp_path, line, part):
    path = tmp_path / "study.toml"
    path.write_text('format = "pinlife.study/1"\n' + line.format(part * 40_000 + "a"))
    with pytest.raises(InputError, match="dotted parts"):
        read_study(path)
