"""What leftover columns hold, the question about one, and --ignore."""

import pickle

import pytest

import pinlife
from pinlife._errors import AmbiguityError, prefixed, with_flags
from pinlife.tables.columns.leftovers import account_for, could_be, leftovers
from pinlife.tables.columns.profile import Holds
from pinlife.tables.options import ReadOptions
from pinlife.tables.structure.roles import TIME
from pinlife.tables.structure.table import read_table

TIMES = [120, 340, 560, 610, 780, 905]
COLUMNS = {
    Holds.CONSTANT: ["x"] * 6,
    Holds.ROW_NUMBERS: [1, 2, 3, 4, 5, 6],
    Holds.IDENTIFIERS: [f"SN-{i}" for i in range(6)],
    Holds.DATES: [f"2024-03-0{i + 1}" for i in range(6)],
    Holds.TEXT: ["", "bent pin", "", "", "", ""],
    Holds.LABELS: list("ABABAB"),
    Holds.WHOLE_NUMBERS: [1, 4, 2, 1, 9, 3],
    Holds.NUMBERS: [1.5, 4, 2, None, 9, 3],
    Holds.UNITS: ["h", "days"] * 3,
}


def table_of(**columns):
    return read_table({"time": TIMES, **columns}, [TIME], ReadOptions())


@pytest.mark.parametrize("kind", COLUMNS)
def test_a_column_is_judged_by_its_cells(kind):
    assert [profile.holds for profile in leftovers(table_of(x=COLUMNS[kind]))] == [kind]


def test_the_notes_say_why_and_groups_are_kept():
    table = table_of(a=COLUMNS[Holds.ROW_NUMBERS], b=COLUMNS[Holds.LABELS])
    account_for(table)
    assert table.notes == ["Not used: columns 'a' (row numbers), 'b' (labels)."]
    assert [heading.text for heading in table.groupings] == ["b"]


def test_a_question_keeps_its_readings():
    table = table_of(**{"how many": COLUMNS[Holds.WHOLE_NUMBERS]})
    with pytest.raises(AmbiguityError) as caught, prefixed("study: "):
        raise could_be(table, table.headings[1], "count", "a number of units")
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.column == "how many"
    assert [one[1:] for one in error.readings] == [
        ("columns", {"count": "how many"}),
        ("ignore", ["how many"]),
    ]
    assert 'ignore="how many"' in str(error)
    assert '--column "count=how many"' in with_flags(error)


DRIFT = {"unit": [*"aaabbb"], "time": [0, 50, 100] * 2, "value": [0, 0.6, 1, 0, 0.8, 1.9]}
CASES = [
    (pinlife.life, {"time": TIMES}, "count", {}),
    (pinlife.assess, {"value": TIMES}, "position", {"limit": 5000}),
    (pinlife.degradation, DRIFT, "temperature", {"limit": 5, "path": "linear"}),
]


@pytest.mark.parametrize(("analysis", "columns", "extra", "keywords"), CASES)
def test_an_ignored_column_takes_no_role(analysis, columns, extra, keywords):
    plain = analysis(columns, **keywords).to_dict()
    for name in (extra, [f"column {len(columns) + 1}"]):
        found = analysis({**columns, extra: [3, 1, 4, 1, 5, 9]}, ignore=name, **keywords).to_dict()
        assert found["quantile"] == plain["quantile"]
        assert f"Ignored, as you asked: column {extra!r}." in found["input"]["notes"]
        assert any(extra in text and "--ignore" in text for text in found["assumptions"])


def test_an_unknown_or_used_column_cannot_be_ignored():
    with pytest.raises(pinlife.InputError, match="no column named 'lot'"):
        pinlife.life({"time": TIMES}, ignore="lot")
    with pytest.raises(pinlife.InputError, match="name column 'time'"):
        pinlife.life({"time": TIMES}, ignore="time", columns={"time": "time"})
