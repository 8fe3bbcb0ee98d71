import numpy as np
import pytest

from pinlife import InputError
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers.lives import read_lives

INF = np.inf


@pytest.fixture
def lives(tmp_path):
    def read(text, stresses=(), **options):
        path = tmp_path / "lives.csv"
        path.write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return read_lives(path, ReadOptions(**options), stresses)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "time,status|5,failed|9,censored",
        "Hours,State|5,F|9,S",
        "time,status|5,Failed|9,running",
        "time,remark|5,failure|9,suspended",
        "time,status|5,1|9,0",
        "time,event|5,TRUE|9,FALSE",
        "time,failed|5,yes|9,no",
        "time,censored|5,0|9,1",
        "time,Censored?|5,no|9,yes",
        "time,censored|5,failed|9,censored",
        "time,failed,censored|5,1,0|9,0,1",
        "time|5|>9",
        "lower,upper|5,5|9,",
        "lower,upper|5,5|9,inf",
        "lower,upper,status|5,5,F|9,9,S",
    ],
)
def test_one_failure_and_one_running_unit_however_written(lives, text):
    found = lives(text)
    assert (found.lower.tolist(), found.upper.tolist()) == ([5, 9], [5, INF])


def test_a_first_row_that_is_censored_is_no_header(lives):
    assert lives("time,State|9,censored|5,failed").upper.tolist() == [INF, 5]


@pytest.mark.parametrize(
    "text", ["time|<2|3", "lower,upper|0,2|3,3", "lower,upper|,2|3,3", "lower,upper|-inf,2|3,3"]
)
def test_a_failure_before_the_first_look(lives, text):
    found = lives(text)
    assert (found.lower.tolist(), found.upper.tolist()) == ([-INF, 3], [2, 3])


def test_the_user_names_the_sense_of_a_column(lives):
    text = "time,censor|5,0|9,1"
    assert lives(text, columns={"censored": "censor"}).upper.tolist() == [5, INF]
    assert lives(text, columns={"status": "censor"}).upper.tolist() == [INF, 9]


def test_a_column_that_may_be_a_status_is_asked_about(lives):
    with pytest.raises(InputError, match="'flag' holds '0', '1'\\. It could be a status"):
        lives("time,flag|5,0|9,1")


@pytest.mark.parametrize(
    ("header", "value", "unit"),
    [
        ("time", 2, None),
        ("time (days)", 48, "h"),
        ("days to failure", 48, "h"),
        ("years", 17520, "h"),
        ("cycles", 2, "cycles"),
        ("life (km)", 2, "km"),
        ("time (1000 h)", 2000, "h"),
        ("life (kcycles)", 2000, "cycles"),
        ("life (thousands)", 2, "(thousands)"),
    ],
)
def test_units_of_time(lives, header, value, unit):
    found = lives(f"{header},status|2,F|3,F")
    assert (found.lower[0], found.unit) == (value, unit)


@pytest.mark.parametrize(("units", "hours"), [("h,,", 2), ("h,,-", 2), ("[d],,", 48)])
def test_a_row_of_units_with_the_time_alone(lives, units, hours):
    found = lives(f"time,status,count|{units}|2,F,1|3,F,1")
    assert (found.lower[0], len(found.lower), found.unit) == (hours, 2, "h")


def test_a_row_of_units_must_agree_with_the_header(lives):
    assert lives("time (h),status|hours,|2,F|3,F").lower[0] == 2
    with pytest.raises(InputError, match=r"row 2 gives days .*'time \(h\)'.* header gives h\."):
        lives("time (h),status|days,|2,F|3,F")


def test_a_column_of_units_applies_to_the_times_alone(lives):
    found = lives("time,unit,count,temp|2,days,3,85|5,h,1,85", ["temperature"])
    assert (found.lower.tolist(), found.counts.tolist()) == ([48, 5], [3, 1])


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("temperature", "85"),
        ("temp_C", "85"),
        ("T (K)", "358.15"),
        ("temp_k", "358.15"),
        ("temperature (°K)", "358.15"),
        ("kelvin", "358.15"),
        ("Temp (°F)", "185"),
        ("temperature", "358.15 K"),
    ],
)
def test_temperatures_become_celsius(lives, header, cell):
    found = lives(f"time,{header}|2,{cell}|3,{cell}", ["temperature"])
    assert found.stress["temperature"].tolist() == [85, 85]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time|3|0|5", "row 3: a failure time must be above zero"),
        ("time,status|3,F|-1,S", "row 3: a failure time must be above zero"),
        ("time,status|3,F|,F|4,F", "row 3, column 'time': an empty cell is not a time"),
        ("time,status|3,F|inf,S", "row 3, column 'time': 'inf' is not a time"),
        ("lower,upper|1,2|5,4", "row 3, column 'lower': '5' lies above"),
        ("lower,upper|1,2|inf,4", "row 3, column 'lower'"),
        ("lower,upper,count|1,2,1|,,3", "row 3: both ends are open"),
        ("lower,count|1,2|2,3", "no upper column"),
        ("time,count|3,1|4,1.5", "row 3, column 'count': a count must be a whole"),
        ("time,count|3,1|4,-2", "row 3, column 'count': a count must be a whole"),
        ("time,status|3,F|4,maybe", "row 3, column 'status': 'maybe' is not a known status"),
        ("time,status|3,1|4,2", "row 3, column 'status'"),
        ("time,status|3,F|4,|5,F", "row 3, column 'status'"),
        ("time,failed,censored|3,1,0|4,1,1", "row 3: 'failed' and 'censored' disagree"),
        ("time,status,event|3,F,1|4,F,0", "row 3: 'status' and 'event' disagree"),
        ("time,status|3,F|>4,F", "row 3: the status and the time disagree"),
        ("time,censor|3,1|4,0", "does not say whether"),
        ("time,status (1 = censored)|3,1|4,0", "legend"),
        ("time,status|0,S|0,S", "running at time 0"),
        ("time (mOhm)|3|4", "no measure of life"),
    ],
)
def test_bad_rows_are_named(lives, text, message):
    with pytest.raises(InputError, match=message):
        lives(text)


def test_a_temperature_below_absolute_zero(lives):
    with pytest.raises(InputError, match=r"row 3.*absolute zero"):
        lives("time,temperature|3,85|4,-300", ["temperature"])
