"""What labs put in and around a table, and which of it is data."""

import numpy as np
import pytest
from numpy.testing import assert_equal

from pinlife._errors import InputError
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers.drift import read_drift
from pinlife.tables.readers.lives import read_lives

MATRIX = "Sample,Pin 1,Pin 2\nA,1,2\nB,3,4\n"


@pytest.fixture
def saved(tmp_path):
    def save(content, encoding="utf-8"):
        (tmp_path / "test.csv").write_bytes(content.encode(encoding))
        return tmp_path / "test.csv", ReadOptions()

    return save


@pytest.mark.parametrize(
    ("encoding", "header", "name", "unit"),
    [
        ("gbk", "样品编号,针脚,接触电阻(mΩ)", "样品甲", "mΩ"),
        ("gbk", "Sample,Pin,R (微欧)", "样品甲", "µΩ"),
        ("big5", "樣品,接點,接觸電阻(mΩ)", "樣品甲", "mΩ"),
        ("big5", "Sample,Pin,R (Ω)", "樣品甲", "Ω"),
        ("shift_jis", "試料No.,端子No.,接触抵抗(\uff4dΩ)", "試料甲", "mΩ"),
        ("shift_jis", "Sample,Pin,R (μΩ)", "コネクタ", "µΩ"),
    ],
)
def test_asian_code_pages(read, encoding, header, name, unit):
    found = read(f"{header}\n{name},1,1.5\n{name},2,2.5\n".encode(encoding))
    assert (found.connector.names, found.position.names) == ((name,), ("1", "2"))
    assert (found.lower.tolist(), found.unit) == ([1.5, 2.5], unit)


@pytest.mark.parametrize("encoding", ["cp1252", "gbk", "big5", "shift_jis"])
def test_degrees_in_any_code_page(saved, encoding):
    file = saved("Temp (°F),Time (h)\n185,100\n221,200\n", encoding)
    assert read_lives(*file, ["temperature"]).stress["temperature"].tolist() == [85, 105]


@pytest.mark.parametrize(
    "foot",
    [
        "Mean + 3 sigma,5,6\nMax (n=2),3,4\nN,2,2\nUSL,20,20\nMW,2,3",
        "Maximum ΔR,3,4",
        "\nOperator,J. Smith\nDate,2024-01-01",
    ],
)
def test_the_foot_holds_no_connectors(read, foot):
    assert read(MATRIX + foot).connector.names == ("A", "B")


def test_rows_below_a_summary(read):
    assert read(MATRIX + "Max,3,4\nC,5,6\nMax,5,6\n").connector.names == ("A", "B", "C")
    assert read("value\n1\n2\n\nAverage\n1.5\n").lower.tolist() == [1, 2]
    with pytest.raises(InputError, match="row 5 stands among the summary rows"):
        read(MATRIX + "Max,3,4\n99th percentile,5,6\n")


@pytest.mark.parametrize(
    "extra", ["Delta", "Change (%)", "% change", "Max. allowed change (mΩ)", "Requirement (mΩ)"]
)
def test_a_column_beside_the_stages_is_no_stage(read, extra):
    found = read(f"Sample,Pin,Initial (mΩ),After heat (mΩ),{extra}\nA,1,1,2,20\n")
    assert (found.stage.names, found.unit) == (("Initial", "After heat"), "mΩ")
    assert found.notes[-1].startswith(f"Not used: column {extra!r} (")


def test_a_block_per_stage(read):
    found = read(f"Initial\n{MATRIX}\nAfter heat\nSample,Pin 1,Pin 2\nB,7,8\nA,5,6\n")
    assert found.stage.names == ("Initial", "After heat")
    order = np.lexsort((found.position.codes, found.connector.codes, found.stage.codes))
    assert found.lower[order].tolist() == [1, 2, 3, 4, 5, 6, 7, 8]


def test_a_block_per_connector(read):
    found = read("Sample 1\nPin,Initial,Final\n1,1,2\n\nSample 2\nPin,Initial,Final\n1,3,4\n")
    assert found.connector.names == ("Sample 1", "Sample 2")
    assert found.connector.codes.tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"Gold\n{MATRIX}\nTin\n{MATRIX}", "a second reading"),
        (f"Initial (mΩ)\n{MATRIX}\nFinal (Ω)\n{MATRIX}", "differ in their units"),
        (f"Values in mΩ\n{MATRIX}Note: measured in Ohm\n", "names mΩ and Ω"),
        ("Sample,R\nA,1\nB,(2)\n", "not a number"),
    ],
)
def test_doubts(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("Sample,Delta\nA,(0.26)\nB,0.5-\nC,-\n", [-0.26, -0.5, np.nan]),
        ("Sample;R\nA;1,5\nB;n.a.\nC;#DIV/0!\n", [1.5, np.nan, np.nan]),
        ("Foo,R\nSample,1.5,again\nB,2.5\n", [1.5, 2.5]),
    ],
)
def test_cells(read, content, values):
    assert_equal(read(content).lower, values)


def test_a_unit_in_prose(read, saved):
    assert read(f"Contact resistance in Ohm at 100 mA\n{MATRIX}").unit == "Ω"
    assert read(f"{MATRIX}Note: all values in Ohm\n").unit == "Ω"
    lives = read_lives(*saved("Times in days\nSample,Time\nA,1\nB,2+\n"))
    assert (lives.lower.tolist(), lives.upper.tolist()) == ([24, 48], [24, np.inf])


@pytest.mark.parametrize(
    ("content", "hours"),
    [
        ("Unit,Date,Time,R\n1,2024-01-01,08:00,1\n1,2024-01-02,09:00,2\n", 25),
        ("Unit,Date,R\n1,2024年1月5日,1\n1,2024年1月6日,2\n", 24),
        ("Unit;0 h;1.000 h\n1;1,1;1,2\n", 1000),
        ("Unit,Time,R\n-,d,-\n1,0,1\n1,2,2\n", 48),
        ("Time in days\nUnit,0,3\n1,1.1,1.2\n", 72),
    ],
)
def test_reading_times(saved, content, hours):
    assert read_drift(*saved(content), []).time.tolist() == [0, hours]
