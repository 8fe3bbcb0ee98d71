import numpy as np
import openpyxl
import pytest

from pinlife._errors import InputError
from pinlife.tables.files import source, workbook
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers import readings
from pinlife.tables.readers.readings import read_readings

PLAIN = ReadOptions()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (" \n,,\n", "is empty"),
        ("connector,value\n", "no rows of data"),
        ("connector,value\nA,\nB,n/a\n", "no readings"),
        ("connector,position\nA,1\n", "no value column.*`columns=..value"),
        ("pin,value\n1,2\n2,3\n", "no connector column"),
        ("foo,value\nA,1\nA,2\nB,3\nB,4\n", "could be the connector column"),
        ("connector,value\nA,1\nB,about 2\n", "row 3, column 'value': 'about 2' is not a number"),
        ("5.1x\n2.2\n3.3\n", "row 1.*not a number"),
        ("value\n5\n2²\n", "row 3.*not a number"),
        ("value\n5\n1_0\n", "row 3.*not a number"),
        ("sample,pin,value\nA,1,1\nA,2,1\na,1.0,2\n", "row 4: a second reading.*row 2"),
        ("sample,pin,value\nA,1,1\nA,2,1\n,3,2\n", "row 4, column 'sample' is empty"),
        ("sample,pin,value\nA,1,1\n,2,1\nLargest,,2\n", "row 4, column 'pin' is empty"),
        ("sample,value\nA,1\n#REF!,2\n", "row 3.*not a name"),
        ("sample,value\nA,1,5\nB,2,5\n", "row 2.*no header.*semicolons"),
        ("sample\tvalue\nA\t1,234\nB\t2,345\n", "row 2.*`decimal"),
        ("sample;value\nA;500\nB;1.000\n", "row 3.*`decimal"),
        ("sample;value\nA;1,5\nB;11.882\n", "`decimal"),
        (",1,2,3\nA,4,5,6\nB,7,8,9\n", "connectors or positions.*`columns="),
        ("sample,0,100,500\nA,4,5,6\n", "positions or times"),
        ("sample,R0,R1\nA,4,5\n", "positions or times"),
        ("sample,Sample 1,Sample 2\nA,4,5\n", "name the connector"),
        ("sample,pin,Initial,Final,Foo\nA,1,4,5,6\n", "'Foo'.*`columns="),
        ("sample,pin,Initial,Vibration,Humidity\nA,1,4,5,6\n", "'Humidity'.*`columns="),
        ("sample,Pin 1 initial,Pin 1 final\nA,4,5\n", "name more than the position"),
        ("sample,Pin 1,Pin 1\nA,4,5\n", "columns 2 and 3"),
        ("sample,resistance,force\nA,4,5\n", "could each be the value"),
        ("sample,R (Ohm/10)\nA,4\n", "spell the unit out"),
        ("sample,A1,B1\nA,1,x\nB,1,y\nC,1,3\n", "row 2, column 'B1'"),
        ("Resistance change\nsample,pin,Heat,Dust\nA,1,1,2\n", "speaks of changes"),
        ("sample,R (m?)\nA,4\n", "`encoding`"),
        ("value\n5 mΩ\n0.002\n", "row 3.*no unit"),
        ("value\n5 mΩ\n2 N\n", "row 3.*is in N"),
        ("sample pin value\nA 1 2\nA 3\nB 1 2\n", "row 3 has 2 cells"),
        ('sample,value,note\nA,1,"5 in\nB,2,\nC,3,\n', "row 2: a quotation mark"),
        ("sample,stage,value\nA,01/02/2024,1\nA,02/01/2024,2\n", "day or the month"),
        (b"PK\x03\x04 cut short", "as a workbook"),
        (bytes(range(256)), "neither text nor a workbook"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(read, content, message):
    with pytest.raises(InputError, match=rf"test\.csv.*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"valeu": "R"}}, "no role 'valeu'"),
        ({"columns": {"value": "X"}}, "no columns named 'X'"),
        ({"columns": {"value": "R", "stage": "R"}}, "twice"),
        ({"encoding": "klingon"}, "not known"),
        ({"encoding": "ascii"}, "not valid ascii"),
        ({"decimal": ";"}, "`decimal"),
        ({"sheet": "1"}, "not a workbook"),
    ],
)
def test_bad_options(read, options, message):
    with pytest.raises(InputError, match=message):
        read("sample,R\né,1\n", **options)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("no such file.csv", "cannot be read"),
        (5, "type int"),
        ([], "no rows"),
        ({}, "empty"),
        (np.ones((2, 2)), "not a flat sequence"),
        ({"sample": ["A"], "value": [1, 2]}, "differ in length"),
        ([1, "x", 2], "row 2.*not a number"),
    ],
)
def test_bad_python_data(data, message):
    with pytest.raises(InputError, match=message):
        read_readings(data, PLAIN)


@pytest.mark.parametrize(
    ("module", "limit", "name", "message"),
    [
        (source, "MAX_BYTES", "long.csv", "more than 100 bytes"),
        (workbook, "MAX_BYTES", "stages_across.xlsx", "bytes when unpacked"),
        (readings, "MAX_READINGS", "stages_across.csv", "readings, the limit"),
    ],
)
def test_limits(monkeypatch, sheets, module, limit, name, message):
    monkeypatch.setattr(module, limit, 100)
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read_readings(sheets / name, PLAIN)


def test_a_stray_cell_in_a_far_corner(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["ZZ150000"] = 1
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match=r"ZZ150000.*far to the right"):
        read_readings(tmp_path / "book.xlsx", PLAIN)
