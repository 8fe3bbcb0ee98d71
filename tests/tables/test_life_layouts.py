"""Life data in the layouts that labs and other programs write. All data here are made up."""

from pathlib import Path

import numpy as np
import pytest

import pinlife
from pinlife._errors import AmbiguityError
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers.lives import read_lives

DATA = Path(__file__).parents[1] / "data" / "lives"
INF = np.inf


# The parameters are those of R's survreg.
@pytest.mark.parametrize(
    ("name", "units", "failures", "eta", "beta"),
    [
        ("status_named_category", 50, 7, 2176.712, 2.336536),
        ("last_inspection", 30, 18, 2103.863, 1.543060),
        ("one_shot", 100, 24, 1441.895, 2.742790),
        ("life_table", 30, 27, 720.7680, 3.350610),
        ("lives_as_dates", 6, 4, 22557.02, 2.922966),
    ],
)
def test_a_layout_gives_the_reference_fit(name, units, failures, eta, beta):
    found = pinlife.life(DATA / f"{name}.csv", distribution="weibull", bounds="wald").to_dict()
    assert (found["input"]["units"], found["input"]["failures"]) == (units, failures)
    assert found["model"]["params"] == pytest.approx({"eta": eta, "beta": beta}, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "time"), [("status_named_category", 600), ("last_inspection", "400h")]
)
def test_the_requirement_is_not_shown(name, time):
    assert pinlife.life(DATA / f"{name}.csv", time=time, reliability=0.9).verdict == "not_shown"


def test_a_star_is_an_open_end():
    keywords = {"acceleration": "arrhenius", "use": 60, "distribution": "weibull", "bounds": "wald"}
    result = pinlife.life(DATA / "start_end_star.csv", **keywords)
    assert result.quantile.estimate == pytest.approx(6691.267, rel=1e-6)
    assert result.model.params["beta"] == pytest.approx(1.821997, rel=1e-6)


def test_a_failure_mode_can_hold_the_status():
    for columns in (None, {"status": "mode"}):
        found = read_lives(DATA / "mode_holds_status.csv", ReadOptions(columns=columns))
        assert np.isinf(found.upper).tolist() == [False] * 5 + [True] * 3


def test_thousands_of_hours():
    path = DATA / "thousands_of_hours.csv"
    for columns in (None, {"time": "Thousands of Hours"}):
        assert round(pinlife.life(path, columns=columns, bounds="wald").quantile.estimate) == 1515
    with pytest.raises(pinlife.InputError, match="counts in units of 1000 h"):
        pinlife.life(path, time=2)


def test_a_letter_is_not_the_time_beside_two_ends():
    with pytest.raises(AmbiguityError) as caught:
        pinlife.life(DATA / "l_u_t.csv")
    assert [one.value for one in caught.value.readings] == [{"lower": "L", "upper": "U"}, [*"LU"]]


def test_hundreds_of_millions_of_units_are_fitted():
    found = pinlife.life(DATA / "huge_counts.csv").to_dict()
    assert found["input"]["failures"] == 200_000_002
    assert 0 < found["quantile"]["bound"] < found["quantile"]["estimate"] < 200


@pytest.fixture
def lives(tmp_path):
    def read(text, stresses=(), **options):
        path = tmp_path / "lives.csv"
        path.write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return read_lives(path, ReadOptions(**options), stresses)

    return read


def entries(found):
    """Lower end, upper end and count, with the same lives joined."""
    total = {}
    for low, high, count in zip(found.lower, found.upper, found.counts, strict=True):
        total[low, high] = total.get((low, high), 0) + count
    return sorted((*ends, count) for ends, count in total.items())


TWO_AND_TWO = [(210, 210, 1), (480, 480, 1), (900, INF, 2)]
THREE_FAILED = [(210, 210, 1), (480, 480, 1), (730, 730, 1)]
READ = {
    "Minitab, arbitrary censoring": (
        "Start,End,Freq|*,100,2|100,300,5|300,*,1|250,250,1",
        [(-INF, 100, 2), (100, 300, 5), (250, 250, 1), (300, INF, 1)],
    ),
    "Minitab, right censoring": ("Hours,Cens|210,F|480,F|900,C|900,C", TWO_AND_TWO),
    "Weibull++, grouped": (
        "Number in State,State F or S,State End Time (hr),Subset ID|1,F,210,|1,F,480,|2,S,900,",
        TWO_AND_TWO,
    ),
    "Weibull++, intervals": (
        "Number in State,Last Inspected (hr),State F or S,State End Time (hr)"
        "|2,0,F,100|3,100,F,200|7,200,S,200",
        [(-INF, 100, 2), (100, 200, 3), (200, INF, 7)],
    ),
    "JMP": ("Time,Censor,Weight|210,Failed,1|480,Failed,1|900,Censored,2", TWO_AND_TWO),
    "JMP, intervals": (
        "Start Time,End Time,Count|.,100,2|100,300,5|300,.,1",
        [(-INF, 100, 2), (100, 300, 5), (300, INF, 1)],
    ),
    "a column for each status": (
        "Time Failed (hr),Time Suspended (hr)|210,|,900|480,|,900",
        TWO_AND_TWO,
    ),
    "failures so far": (
        "Hours,Cumulative failures,Sample size|100,2,9|200,5,9",
        [(-INF, 100, 2), (100, 200, 3), (200, INF, 4)],
    ),
    "German": (
        "Lfd. Nr.;Prüfling;Laufzeit [h];Befund;Prüfer;Datum|1;P-01;210,0;ausgefallen;Maier;"
        "03.02.2025|2;P-02;480,0;ausgefallen;Yilmaz;14.02.2025|3;P-03;900,0;Durchläufer;Maier;"
        "04.03.2025|4;P-04;900,0;Durchläufer;Maier;04.03.2025",
        TWO_AND_TWO,
    ),
    "German, no status": (
        "Seriennummer;Steckzyklen in Tsd. Zyklen;Bemerkung|40117;0,21;|40102;0,48;Feder gebrochen"
        "|40131;0,73;",
        THREE_FAILED,
    ),
    "Chinese": (
        "序号,样品编号,失效时间(小时),判定,操作员|1,A01,210,失效,王|2,A02,480,失效,李"
        "|3,A03,900,未失效,王|4,A04,900,未失效,李",
        TWO_AND_TWO,
    ),
    "Chinese life table": ("时间(h),失效数,截尾数|210,1,0|480,1,|900,0,2", TWO_AND_TWO),
    "a lab's log": (
        "S/N,Lot,Tested by,Cycles,R0 (mOhm),Comment|2231,7,JK,210,4.1,|2208,7,AM,480,3.9,ok"
        "|2240,9,JK,730,4.4,bent latch",
        THREE_FAILED,
    ),
    "a mass is no count": ("time,weight|210,1.25|480,1.31|730,1.28", THREE_FAILED),
    "units in a column": (
        "time,in|210,h|20,days|730,h",
        THREE_FAILED,
    ),
    "only suspensions are marked": ("time,x|210,|480,|900,suspended|900,suspended", TWO_AND_TWO),
    "units at risk": ("time,at risk,failed|210,4,1|480,3,1|900,2,0", TWO_AND_TWO),
    "survivors": ("time,failures,survivors|210,1,3|480,1,2|900,0,2", TWO_AND_TWO),
    "a life table of intervals": (
        "from,to,failed,removed|0,100,2,0|100,200,3,4",
        [(-INF, 100, 2), (100, 200, 3), (200, INF, 4)],
    ),
}


@pytest.mark.parametrize("name", READ)
def test_read_without_a_question(lives, name):
    text, expected = READ[name]
    assert entries(lives(text)) == expected


ASKED = {
    "JMP's 1 is censored": ("Time,Censor|210,0|480,0|900,1|900,1", "Censor", TWO_AND_TWO),
    "R's 1 and 2": ("time,status|210,2|480,2|900,1|900,1", "status", TWO_AND_TWO),
    "a reversed status": ("time,status|210,0|480,0|900,1|900,1", "status", TWO_AND_TWO),
    "a legend": ("time,status (1 = censored)|210,0|480,0|900,1|900,1", "status (1", TWO_AND_TWO),
    "Finnish": ("time,tila|210,rikki|480,rikki|900,ehjä|900,ehjä", "tila", TWO_AND_TWO),
    "marks": ("time,out|210,x|480,x|900,|900,", "out", TWO_AND_TWO),
    "a remark": (
        "time,note|210,|480,bent pin|900,still on test|900,taken off for analysis",
        "note",
        TWO_AND_TWO,
    ),
    "a remark of OK": ("time,remarks|210,|480,|900,OK|900,OK", "remarks", TWO_AND_TWO),
    "a header that begins like a name": (
        "time,status,Part amount|210,F,1|480,F,1|900,S,2",
        "Part amount",
        TWO_AND_TWO,
    ),
    "flags under a name": ("time,bad part|210,1|480,1|900,0|900,0", "bad part", TWO_AND_TWO),
    "modes": ("time,mode|210,crimp|480,wear|900,none|900,none", "mode", TWO_AND_TWO),
    "dates of failure": (
        "time,found|210,2025-02-03|480,2025-02-14|900,|900,",
        "found",
        TWO_AND_TWO,
    ),
    "a count": ("time,status,kpl|210,F,1|480,F,1|900,S,2", "kpl", TWO_AND_TWO),
    "a whole mass": (
        "time,status,weight|210,F,12|480,F,13|900,S,12|900,S,12",
        "weight",
        TWO_AND_TWO,
    ),
    "a life table": ("time,rikki,ehjä|210,1,0|480,1,0|900,0,2", "rikki", TWO_AND_TWO),
    "T beside another": ("T,ikä|85,210|85,480|85,730", "T", THREE_FAILED),
    "a clock": ("start,end|1000,1210|1500,1980|20,750", "start", THREE_FAILED),
    "a check that all passed": ("time,visual|210,OK|480,OK|730,OK", "visual", THREE_FAILED),
    "three dates": (
        "made,fitted,out|2024-01-01,2024-02-01,2024-02-03|2024-01-01,2024-03-01,2024-03-02",
        "made",
        [(24, 24, 1), (48, 48, 1)],
    ),
}


@pytest.mark.parametrize("name", ASKED)
def test_one_of_the_offered_readings_is_right(lives, name, every_reading):
    text, column, expected = ASKED[name]
    with pytest.raises(AmbiguityError) as caught:
        lives(text)
    assert caught.value.column.startswith(column)
    assert expected in every_reading(lambda **options: entries(lives(text, **options)))


@pytest.mark.parametrize(
    "header",
    ["85 °C,125 °C", "85C,125C", "Hours at 85 °C,Hours at 125 °C", "T=358.15 K,T=398.15 K"],
)
def test_a_column_of_lives_for_each_temperature(lives, header):
    text = f"{header}|900,210|>1000,480|,730"
    found = lives(text, ["temperature"])
    assert found.lower.tolist() == [900, 1000, 210, 480, 730]
    assert found.upper.tolist() == [900, INF, 210, 480, 730]
    assert found.stress["temperature"].tolist() == [85, 85, 125, 125, 125]
    assert list(lives(text).other_stress) == ["temperature"]


def test_a_status_beside_such_columns_is_not_dropped(lives):
    with pytest.raises(AmbiguityError, match="like >1000"):
        lives("Life 85 °C,Status,Life 125 °C|900,F,210|1000,S,480", ["temperature"])


def test_a_code_that_is_not_in_the_column(lives):
    with pytest.raises(pinlife.InputError, match="no cell of column 'x' says 'c'"):
        lives("time,x|5,a|9,b", columns={"censored": "x:c"})


def test_equal_batches_warn_of_repeated_inspections():
    path = DATA / "one_shot.csv"
    assert "`--column cumulative=failures`" in read_lives(path, ReadOptions()).warnings[0]
    found = read_lives(path, ReadOptions(columns={"cumulative": "failures"}))
    assert found.counts.tolist() == [1, 2, 4, 6, 7]
    assert found.lower.tolist() == [250, 500, 750, 1000, 1500]


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("time,note|210,|300,hel|480,|900,hel|900,hel", "a status"),
        ("time,R (mOhm)|210,25.1|300,8.2|480,27.5|600,31.0|900,7.9|900,9.1", "had not failed"),
        ("time,note|210,ok|300,bent|480,|900,ok|900,ok", "a status"),
        ("time,Time Suspended (hr)|210,900|480,900", "had not failed|not a known status"),
        ("time,survivors|210,19|480,17|730,16", "had not failed"),
        ("time,type|210,L|480,F|900,R", "left censored"),
        ("time (h),B (h)|210,500|480,300|730,650", "lives of other units"),
        ("time,cumulative failures,tested|100,3,9|200,2,9", "no falling count"),
        ("time,cumulative failures|100,2|200,5", "of how many units"),
    ],
)
def test_a_sign_of_other_units_stops_the_analysis(lives, text, doubt):
    with pytest.raises(pinlife.InputError, match=doubt):
        lives(text)


def test_lots_stay_available_as_groups_beside_the_failure_modes(lives):
    rows = "210,F,240115,crimp,A1|480,F,240302,wear,A2|900,S,240115,,A3|900,S,240302,,A4"
    found = lives(f"time,status,lot,mode,serial|{rows}")
    assert [heading.text for heading in found.table.groupings] == ["lot"]
    assert found.modes.names == ("crimp", "wear")
