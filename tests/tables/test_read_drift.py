import numpy as np
import pandas as pd
import pytest

from pinlife import InputError
from pinlife._units import Quantity
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers.drift import read_drift
from pinlife.tables.readers.readings import in_limit_unit

LONG = "unit,temperature,time,value\n"


@pytest.fixture
def drift(tmp_path):
    def save_and_read(content, **options):
        path = tmp_path / "drift.csv"
        path.write_text(content, encoding="utf-8")
        return read_drift(path, ReadOptions(**options), ["temperature"])

    return save_and_read


def test_positions_repeat_across_groups_and_rows_come_in_any_order(drift):
    found = drift(
        "Sample,Pin,group,T (K),days,R (Ohm)\nC3,7,a,358.15,3,0.002\nC3,7,b,358.15,0,0.01\n"
        "C3,7,a,358.15,0,0.001\nC4,7,a,398.15,0,0.003\n"
    )
    assert found.names == (
        "connector C3 position 7 (a)",
        "connector C3 position 7 (b)",
        "connector C4 position 7 (a)",
    )
    assert found.contact.tolist() == [0, 0, 1, 2]
    assert (found.time.tolist(), found.time_unit) == ([0, 72, 0, 0], "h")
    assert found.stress["temperature"].tolist() == [85, 85, 125]
    assert found.group.codes.tolist() == [0, 1, 0]
    assert in_limit_unit(found, Quantity(15, "mΩ")).lower.tolist() == [1, 2, 10, 3]


def test_bounds_open_circuits_and_gaps(drift):
    found = drift("unit,time,value\n1,0,<0.1\n1,1,\n1,2,>100\n1,3,OPEN\n2,0,n/a\n3,0,1\n")
    assert found.lower.tolist() == [-np.inf, 100, np.inf, 1]
    assert found.upper.tolist() == [0.1, np.inf, np.inf, 1]
    assert (found.missing, found.stress, found.position) == (2, {}, None)
    assert (found.names, found.connector.names) == (("unit 1", "unit 3"), ("1", "3"))
    assert "Missing readings, left out: unit 1 in row 3; unit 2 in row 6." in found.notes
    assert "Left out, with no reading at all: unit 2." in found.notes


@pytest.mark.parametrize(
    "headers",
    [
        "0,72,144",
        "0,72 h,6 d",
        "t=0,t=72,t=144",
        "Initial,After 3 days,R at 144h",
        "0 (h),3 (days),144 (h)",
        "R_0h,R_72h,R_144h",
        "2024-02-27,2024-03-01,2024-03-04",
        "27/02/2024,01/03/2024,04/03/2024",
    ],
)
def test_a_column_per_time(drift, headers):
    found = drift(f"Values in mΩ\nunit,temperature,{headers}\nA1,85,1,2,3\nA2,105,4,,6\n")
    assert found.time.tolist() == [0, 72, 144, 0, 144]
    assert (found.lower.tolist(), found.unit, found.missing) == ([1, 2, 3, 4, 6], "mΩ", 1)
    assert found.stress["temperature"].tolist() == [85, 105]


def test_dates_count_from_each_connectors_first_reading(drift):
    found = drift(
        "connector,pin,date,value\nA,1,2024-03-01,1\nA,1,2024-03-02 06:30,2\nA,2,2024-03-02,3\n"
        "B,1,2024-04-01,4\nB,1,2024-04-03,5\n"
    )
    assert (found.time.tolist(), found.time_unit) == ([0, 30.5, 24, 0, 48], "h")
    late = drift("unit,2024-03-01,2024-03-02,2024-03-04\n1,1,2,3\n2,,5,6\n")
    assert late.time.tolist() == [0, 24, 72, 0, 48]
    days = pd.to_datetime(["2024-03-01 00:00", "2024-03-01 12:00"])
    frame = pd.DataFrame({"unit": [1, 1], "time": days, "value": [1, 2]})
    assert read_drift(frame, ReadOptions(), []).time.tolist() == [0, 12]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            LONG + "1,85,0,1\n1,95,1,2\n2,85,0,1\n2,85,1,1\n",
            "row 3: unit 1 is at temperature 95, but at 85 in row 2. Correct",
        ),
        (LONG + "1,85,0,1\n2,85,0,1\n1,105,0,1\n2,105,0,1\n", "row 4: unit 1 .* such as '105-1'"),
        (
            "connector,pin,temperature,time,value\nA,1,85,0,1\nA,2,105,0,1\n",
            "position 2 is at temperature 105, but connector A position 1 is at 85",
        ),
        (LONG + "1,85,5,1\n1,85,5.0,2\n", "row 3: a second reading for unit 1 at time 5; .* row 2"),
        ("unit,0,72 h,3 d\n1,1,2,3\n", "column '3 d': a second reading for unit 1 at time 72"),
        (LONG + "1,85,0,1\n1,85,-5,2\n", "row 3, column 'time': unit 1 has a negative time, -5"),
        (LONG + "1,85,0,1\n1,85,,2\n", "row 3, column 'time': unit 1 has a reading without a time"),
        (LONG + "1,85,>5,1\n", "row 2.*not the time of a reading"),
        (LONG + "1,85,01/02/2024,1\n1,85,01/03/2024,1\n", "the day or the month"),
        (LONG + "1,85,2024-03-01,1\n1,85,2024-03-32,1\n", "row 3.*'2024-03-32' is not a date"),
        ("unit,0,72,6 d\n1,1,2,3\n", "not of one kind"),
        ("unit,start,72,144\n1,1,2,3\n", "'start' holds numbers"),
        ("unit,0,72,final\n1,1,2,3\n", "'final' holds numbers"),
        ('unit,0,500,"1,000"\n1,1,2,3\n', "thousands separator"),
        ("unit,value\n1,1\n", "no time column"),
        ("time,value\n1,1\n", "no unit column"),
        (LONG + "1,85,0,\n", "no readings"),
    ],
)
def test_refusals(drift, content, message):
    with pytest.raises(InputError, match=message):
        drift(content)
