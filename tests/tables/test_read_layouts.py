import hashlib
import io
import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy import inf, nan
from numpy.testing import assert_allclose, assert_array_equal

from pinlife._errors import InputError
from pinlife._units import Quantity
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers.readings import in_limit_unit, read_readings

PLAIN = ReadOptions()
LIMIT = Quantity(20, "mΩ")


@pytest.mark.parametrize(
    "name",
    [
        "long.csv",
        "stages_across.csv",
        "stages_across.xlsx",
        "initial_then_changes.csv",
        "connectors_down.csv",
        "positions_down_decimal_comma.csv",
        "ohms_utf16.txt",
    ],
)
def test_every_sheet_holds_the_same_changes(sheets, name):
    expected = pd.read_csv(sheets / "connectors_down.csv", index_col=0).to_numpy()
    readings = in_limit_unit(read_readings(sheets / name, PLAIN), LIMIT)
    cube = np.full((len(readings.is_change), 10, 8), nan)
    stage = readings.stage.codes if readings.stage else 0
    cube[stage, readings.connector.codes, readings.position.codes] = readings.lower
    absolute = readings.stage and not readings.is_change[-1]
    assert_allclose(cube[-1] - (cube[readings.baseline] if absolute else 0), expected, atol=1e-12)
    assert readings.sha256 == hashlib.sha256((sheets / name).read_bytes()).hexdigest()


def test_an_overload_is_an_open_circuit(sheets):
    readings = read_readings(sheets / "open_circuit.csv", PLAIN)
    assert readings.rows[readings.open].tolist() == [16]
    assert_array_equal(np.isnan(readings.lower), readings.open)


def test_notes_say_what_was_set_aside(sheets):
    notes = " ".join(read_readings(sheets / "stages_across.csv", PLAIN).notes)
    assert "rows 86, 87, 88, 89: summary" in notes
    assert "rows 1, 2: above the header" in notes


def test_marks(read):
    readings = read("value\n>100\n< 0.1\nOPEN\nOL\ninf\n9.9E+37\n9.91E+37\nn/a\n−1.5\n")
    assert_array_equal(readings.lower, [100, -inf, nan, nan, nan, nan, nan, nan, -1.5])
    assert_array_equal(readings.upper, [inf, 0.1, nan, nan, nan, nan, nan, nan, -1.5])
    assert np.flatnonzero(readings.open).tolist() == [2, 3, 4, 5]


@pytest.mark.parametrize(
    ("text", "values", "unit"),
    [
        ("5.1\n2.2\n", [5.1, 2.2], None),
        ("Results\nLargest (mΩ)\n5.1\n2.2\nMean: see report\n", [5.1, 2.2], "mΩ"),
        ("value\n5,1\n2,2\n", [5.1, 2.2], None),
        ("value\n5 mΩ\n0.002 Ohm\n", [5, 2], "mΩ"),
        ("sample,value,unit\nA,5,mOhm\nB,2000,uOhm\n", [5, 2], "mΩ"),
        ("sample,value\n,Ohm\nA,5\nB,2\n", [5, 2], "Ω"),
        ("Unit:,Ohm\n\nsample,value\nA,5\nB,2\n", [5, 2], "Ω"),
        ("Limit 0.02 Ohm\nsample,value\nA,5\nB,2\n", [5, 2], None),
        ("sample,r_mohm\nA,5\nB,2\nsample,r_mohm\nC,3\n", [5, 2, 3], "mΩ"),
        ("sample;value\nA;11,882\nB;12,700\n", [11.882, 12.7], None),
        ("sample;value\nA;1.234,5\nB;2.000\n", [1234.5, 2000], None),
        ('sample,value\nA,"1,234.5"\nB,"2,000"\n', [1234.5, 2000], None),
        ("sample;value\nA;1 234,5\nB;7\n", [1234.5, 7], None),
        ("sample pin R (mΩ)\nA 1 2,5\nA 2 3,5\n", [2.5, 3.5], "mΩ"),
        ("Sample ID   Worst change\nDUT 1       2.5\nDUT 2       3.5\n", [2.5, 3.5], None),
        ("sample,Pin 1,Pin 2,Max change\nA,1,2,2\nB,4,3,4\n", [1, 2, 4, 3], None),
        ("sample,pin,value\nA,SD,1\nA,a,2\nA,A,3\n", [1, 2, 3], None),
        ("sample,pin,value\nA,1,1\n,2,2\n,Max,2\nB,1,3\nSigned: J\n", [1, 2, 3], None),
        ("sample,pin,value,note\n,-,-,\nA,1,1,\n,,,ok\nB,1,3,\n", [1, 3], None),
        ("sample,R milli ohms\nA,1\n", [1], "mΩ"),
        ("sample,R m Ohm\nA,1\n", [1], "mΩ"),
        ("sample,R in uOhm\nA,1\n", [1], "µΩ"),
        ("sample,pin,r_ohm_initial,r_ohm_final\nA,1,2,3\n", [2, 3], "Ω"),
        ("sample,R (limit 0.02 Ohm)\nA,1\n", [1], None),
        ("Pin;Sample 1;Sample 2\n-;;\n1;2;3\n", [2, 3], None),
        ("year,value\n1990,4.5\n1991,3\n", [4.5, 3], None),
    ],
)
def test_everyday_files(read, text, values, unit):
    readings = read(text)
    assert_allclose(readings.lower, values)
    assert readings.unit == unit


@pytest.mark.parametrize(
    ("listed", "ordered", "baseline"),
    [
        ("final|initial", "initial|final", 0),
        ("heat|dust|before", "before|heat|dust", 0),
        ("conditioned|baseline|heat", "conditioned|baseline|heat", 1),
        ("10|2|0", "0|2|10", 0),
        ("Step 10|Step 2|Initial", "Initial|Step 2|Step 10", 0),
        ("10 days|0 h|100 h", "0 h|100 h|10 days", 0),
        ("initial|500 cycles|96 h salt", "initial|500 cycles|96 h salt", 0),
        ("2024-10-01|2024-02-01", "2024-02-01|2024-10-01", 0),
        ("01/03/2024|28/02/2024", "28/02/2024|01/03/2024", 0),
    ],
)
def test_stage_order(read, listed, ordered, baseline):
    names = listed.split("|")
    readings = read("sample,stage,value\n" + "".join(f"A,{name},1\n" for name in names))
    assert readings.stage.names == tuple(ordered.split("|"))
    assert [readings.stage.names[code] for code in readings.stage.codes] == names
    assert readings.baseline == baseline


@pytest.mark.parametrize(
    ("headers", "is_change", "baseline"),
    [
        ("Initial,Change from initial", (False, True), 0),
        ("Initial,After temperature change", (False, False), 0),
        ("Initial (mΩ),Humidity (mΩ)", (False, False), 0),
        ("ΔR heat,ΔR dust", (True, True), None),
    ],
)
def test_headers_say_which_stages_are_changes(read, headers, is_change, baseline):
    readings = read(f"sample,pin,{headers}\nA,1,10,2\nA,2,11,3\n")
    assert (readings.is_change, readings.baseline) == (is_change, baseline)


def test_stages_above_positions(read):
    readings = read(",Initial,,Change,\nSample,Pin 1,Pin 2,Pin 1,Pin 2\nA,1,2,3,4\nB,5,6,7,8\n")
    assert readings.stage.codes.tolist() == [0, 0, 1, 1] * 2
    assert readings.position.codes.tolist() == [0, 1] * 4
    assert readings.is_change == (False, True)


def test_a_matrix_for_each_stage(read):
    readings = read("Stage,Pin,C1,C2\ninitial,1,1,2\n,2,3,4\nheat,1,5,6\n,2,7,8\n")
    assert readings.connector.names == ("C1", "C2")
    assert readings.stage.codes.tolist() == [0] * 4 + [1] * 4


def test_options_settle_doubts(read):
    assert read("x\tvalue\nA\t1,234\n", decimal=".").lower.tolist() == [1234]
    assert read("x\tvalue\nA\t1,234\n", decimal=",").lower.tolist() == [1.234]
    matrix = ",1,2,3\nA,4,5,6\nB,7,8,9\n"
    assert read(matrix, columns={"position": "column 1"}).connector.names == ("1", "2", "3")
    chosen = read("sample,pin,foo,bar,baz\nA,1,1,2,3\n", columns={"value": "baz, foo"})
    assert (chosen.stage.names, chosen.lower.tolist()) == (("baz", "foo"), [3, 1])


@pytest.mark.parametrize("encoding", ["gbk", "cp932", "cp949", "cp1253", "utf-16-be"])
def test_the_ohm_sign_survives_a_code_page(read, encoding):
    assert read("sample,R (mΩ)\nA,1\nB,2\n".encode(encoding)).unit == "mΩ"


def test_chinese_headers(read):
    readings = read("样品,针脚,接触电阻\n甲,1,1.5\n乙,1,2.5\n".encode("gbk"))
    assert readings.connector.names == ("甲", "乙")


def test_sheets_are_chosen_by_name_or_number(tmp_path):
    book = openpyxl.Workbook()
    for name, value in (("First", 1.5), ("Second", "2,5")):
        sheet = book.create_sheet(name)
        for row in (["sample", "value"], ["A", value], ["B", 11.882]):
            sheet.append(row)
    book.save(path := tmp_path / "book.xlsx")
    with pytest.raises(InputError, match=r"'First', 'Second'.*`sheet="):
        read_readings(path, PLAIN)
    with pytest.raises(InputError, match="no sheet 'Third'"):
        read_readings(path, ReadOptions(sheet="Third"))
    for sheet in ("second", 3):
        assert read_readings(path, ReadOptions(sheet=sheet)).lower.tolist() == [2.5, 11.882]


def test_python_data_keep_every_digit():
    values = [1 / 3, 1e-300, 2.0, nan]
    frame = pd.DataFrame({"Sample": list("ABCD"), "R": values})
    for data in (
        values,
        np.array(values),
        frame,
        frame.set_index("Sample"),
        frame["R"],
        dict(frame),
    ):
        readings = read_readings(data, PLAIN)
        assert_array_equal(readings.lower, values)
        assert readings.rows.tolist() == [1, 2, 3, 4]


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"value\n1\n2\n")))
    readings = read_readings("-", PLAIN)
    assert (readings.source, readings.lower.tolist()) == ("standard input", [1, 2])


def test_the_limit_sets_the_unit(read):
    ohms = read("R (Ohm)\n0.002\n>0.1\n")
    assert_allclose(in_limit_unit(ohms, LIMIT).lower, [2, 100])
    assert "taken to be in mΩ" in in_limit_unit(read("1\n2\n"), LIMIT).notes[-1]
    assert in_limit_unit(read("R (mOhm)\n1\n2\n"), Quantity(20)).unit == "mΩ"
    for readings, limit, cause in (
        (ohms, Quantity(20), "20mOhm"),
        (ohms, Quantity(20, "N"), "force"),
        (read("R (MOhm)\n1\n2\n"), LIMIT, "megaohms"),
    ):
        with pytest.raises(InputError, match=cause):
            in_limit_unit(readings, limit)


def test_a_small_file_imports_nothing_heavy(sheets):
    code = (
        "import sys; from pinlife.tables.options import ReadOptions;"
        "from pinlife.tables.readers.readings import read_readings;"
        "read_readings(sys.argv[1], ReadOptions());"
        "print({'pandas', 'python_calamine', 'charset_normalizer'} & set(sys.modules))"
    )
    output = subprocess.check_output([sys.executable, "-c", code, sheets / "long.csv"], text=True)
    assert output.strip() == "set()"
