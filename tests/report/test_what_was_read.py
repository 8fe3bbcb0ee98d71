"""The line under the verdict."""

import pytest

import pinlife
from pinlife.report import outline_of

READINGS = {
    "connector": [1, 1, 2, 2, 3, 3, 4, 4, 5, 5],
    "pin": [1, 2] * 5,
    "initial (mOhm)": [10.0, 10.2, 10.4, 10.1, 10.3, 10.5, 10.0, 10.6, 10.2, 10.1],
    "after heat (mOhm)": [10.2, 10.5, 13.9, 10.3, 10.4, 10.9, 10.3, 10.8, 10.6, 10.4],
    "final (mOhm)": [10.5, 10.8, 11.3, 10.5, 10.6, 11.2, 10.8, 11.0, 10.9, 10.7],
}


def line_of(document):
    return outline_of(document).sections[0].blocks[0]


def test_assess_gives_the_largest_change_of_any_stage():
    result = pinlife.assess(READINGS, limit=20)
    line = "5 connectors, 10 contacts, 3 stages; largest change 3.5 mΩ."
    assert str(result).split("\n\n")[1].startswith(line)
    assert line in result._repr_html_()
    older = result.to_dict()
    for key in ("connectors", "contacts", "open", "worst"):
        del older["input"][key]
    assert line_of(older) == "5 connectors, 30 values, 3 stages."


@pytest.mark.parametrize(
    ("last", "fails", "end"),
    [
        (">9", "above", "largest value above 9."),
        ("OPEN", "above", "largest value 5; 1 open circuit."),
        (6, "below", "smallest value 2."),
    ],
)
def test_bounds_and_opens_are_not_passed_off_as_values(last, fails, end):
    result = pinlife.assess({"value": [2, 3, 4, 3.5, 5, last]}, limit=20, fails=fails)
    assert line_of(result.to_dict()) == f"6 connectors, 6 values; {end}"


def test_degradation_gives_the_time_span():
    rows = [(u, t, 1 + t * (1 + u / 7) / 100) for u in range(5) for t in (0, 10, 20, 40)]
    columns = dict(zip(("unit", "hours", "value"), zip(*rows, strict=True), strict=True))
    document = pinlife.degradation(columns, limit=2, path="linear", bounds="wald").to_dict()
    start = "5 contacts in 5 connectors, at 1 stress level: 20 readings, "
    assert line_of(document) == start + "0 to 40 h."
    del document["input"]["time_span"]
    assert line_of(document) == start + "up to 40 h."
