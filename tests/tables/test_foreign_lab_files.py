"""Made-up files in the words of other labs: each is read rightly, or draws a question."""

import numpy as np
import pytest

import pinlife
from pinlife._errors import AmbiguityError, InputError
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers.drift import read_drift
from pinlife.tables.readers.lives import read_lives
from pinlife.tables.readers.readings import read_readings

HOURS = [312, 455, 610, 742, 880, 951, 1130, 1275]
UNITS = [f"U{number}" for number in range(1, 7)]


def lives(data, **options):
    return read_lives(data, ReadOptions(**options))


def drift(data, **options):
    return read_drift(data, ReadOptions(**options), ["temperature"])


def column_per_time(names=UNITS):
    rises = np.array([0.11, 0.15, 0.09, 0.19, 0.13, 0.17])
    return {"unit": names} | {f"{120 * k} h": (1.6 + k * rises).round(2) for k in range(4)}


@pytest.mark.parametrize(
    "unit",
    ["milliers d'heures", "Tsd. Std.", "miles de horas", "migliaia di ore", "tys. godz.", "千時間"],
)
def test_thousands_of_hours_are_multiplied_out(unit):
    read = lives({f"time ({unit})": [hours / 1000 for hours in HOURS]})
    assert read.unit == "h"
    assert read.lower == pytest.approx(HOURS)


@pytest.mark.parametrize(("unit", "factor"), [("dizaines de mΩ", 10), ("centesimi di ohm", 0.01)])
def test_a_factor_in_words_scales_the_readings(read, unit, factor):
    scaled = read(f"R ({unit})\n2.4\n3.1\n4.2\n")
    assert scaled.lower == pytest.approx(np.array([2.4, 3.1, 4.2]) * factor)


def test_an_unknown_factor_is_refused(read):
    with pytest.raises(InputError, match=r"'dozens' .* may be a factor"):
        read("R (dozens of mΩ)\n2.4\n3.1\n4.2\n")
    with pytest.raises(InputError, match=r"'fractions' .* may be a factor"):
        lives({"time (fractions of hours)": HOURS})
    with pytest.raises(InputError, match=r"'Zehner' .* may be a factor"):
        read("R (Zehner mΩ)\n2.4\n3.1\n4.2\n")
    assert read("R (final mΩ)\n2.4\n3.1\n4.2\n").lower.tolist() == [2.4, 3.1, 4.2]
    assert lives({"time (number of cycles)": HOURS}).lower.tolist() == HOURS


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Qx", ["Meier", "Schulz"]),
        ("Qx", ["Kowalski", "Wiśniewska"]),
        ("Qx", ["田中", "佐藤"]),
        ("Gemessen von", ["Oberlin", "Zack"]),
    ],
)
def test_people_pass_as_no_status_and_no_connector(header, names):
    assert lives({"time": HOURS, header: names * 4}).upper.tolist() == HOURS
    worst = {"value": [2.4, 3.1, 4.2, 4.8, 3.6, 5.1, 2.9, 4.4], header: names * 4}
    assert len(read_readings(worst, ReadOptions()).connector.names) == 8


@pytest.mark.parametrize(
    "words",
    [
        ["Rotto", "Integro"],
        ["Kaputt", "Heil"],
        ["Meier", "Heil"],
        ["IO", "NIO"],
        ["kept by Tom", "sent to Tom"],
    ],
)
def test_other_words_could_still_be_a_status(words):
    with pytest.raises(AmbiguityError, match="a status"):
        lives({"time": HOURS, "Qx": words * 4})


def test_days_that_repeat_the_hours_are_no_second_time():
    days = [round(hours / 24, 1) for hours in HOURS]
    assert lives({"days": days, "hours": HOURS}).upper.tolist() == HOURS
    path = {"unit": ["U1"] * 8, "days": days, "hours": HOURS, "value": np.arange(8) / 7}
    assert drift(path).time.tolist() == HOURS
    with pytest.raises(InputError, match="could each be the time"):
        lives({"days": [*days[:-1], 60.0], "hours": HOURS})


def test_a_unit_of_time_shows_the_time_column_of_drift():
    read = drift({"Czas (h)": [0, 100, 200], "P1": [1.6, 1.7, 1.8], "P2": [1.5, 1.7, 1.9]})
    assert read.time.tolist() == [0, 100, 200] * 2


def test_a_few_consecutive_counts_are_no_row_numbers():
    with pytest.raises(AmbiguityError, match="number of units"):
        lives({"time": HOURS[:5], "Qx": [3, 5, 4, 2, 1]})


def names_like(form, levels=(85, 125)):
    return [form.format(level, number) for level in levels for number in (1, 2, 3)]


@pytest.mark.parametrize("form", ["{}C-{}", "{} °C #{}"])
def test_names_give_the_temperatures_of_drift(form):
    read = drift(column_per_time(names_like(form)))
    assert read.stress["temperature"].tolist() == [85] * 3 + [125] * 3


@pytest.mark.parametrize("form", ["T{}_{}", "{}-{}"])
def test_names_that_may_hold_temperatures_are_asked_about(form, every_reading):
    columns = column_per_time(names_like(form))
    with pytest.raises(AmbiguityError, match="may hold temperatures"):
        drift(columns)
    (pooled,) = every_reading(lambda **options: drift(columns, **options))
    assert len(pooled.time) == 24
    assert "They are pooled" in pooled.warnings[0]


@pytest.mark.parametrize(("form", "levels"), [("{}C-{}", (12, 13)), ("{}-{}", (100, 200))])
def test_other_numbered_names_pass(form, levels):
    assert drift(column_per_time(names_like(form, levels))).stress == {}


@pytest.mark.parametrize("form", ["{}C-{}", "{}℃-{}", "T{}_{}"])
def test_lives_are_not_pooled_over_temperatures_in_names(form):
    columns = {"sample": names_like(form), "time": HOURS[:6]}
    with pytest.raises(AmbiguityError, match="temperatures"):
        lives(columns)
    assert lives(columns, ignore=["sample"]).upper.tolist() == HOURS[:6]


@pytest.mark.parametrize(("usual", "rare"), [("sprawny", "przerwa"), ("", "abgebrannt")])
def test_words_that_single_out_contacts_could_be_a_status(usual, rare):
    columns = column_per_time() | {"Qx": [usual, rare, usual, usual, rare, usual]}
    with pytest.raises(AmbiguityError, match="could be a status"):
        drift(columns)
    assert len(drift(columns, ignore=["Qx"]).time) == 24


@pytest.mark.parametrize("labels", [["gold", "tin"] * 3, ["Meier"] * 4 + ["Schulz"] * 2])
def test_variants_and_people_pass_in_drift(labels):
    assert len(drift(column_per_time() | {"Qx": labels}).time) == 24


def test_the_first_answer_on_changes_covers_a_stage_of_large_changes(read):
    rows = zip([12.1, 11.4, 12.8, 11.9], [0.5, 0.3, 0.8, 0.4], [9.2, 13.7, 10.1, 12.5], strict=True)
    text = "Sample,Initial,Heat,Shock\n" + "".join(
        f"S{number},{a},{b},{c}\n" for number, (a, b, c) in enumerate(rows)
    )
    with pytest.raises(AmbiguityError) as asked:
        read(text)
    answers = [reading.value for reading in asked.value.readings]
    assert answers == [{"change": "Heat,Shock"}, {"change": "Heat"}, {"absolute": "Heat"}]


def test_a_polish_word_decides_the_code_page(read):
    text = "connector,value\nPróbka ż1,1.1\nPróbka ż2,2.2\n"
    assert read(text.encode("cp1250")).connector.names[0] == "Próbka ż1"


def test_a_last_stage_that_recovers_is_read_and_hides_no_earlier_one():
    generator = np.random.default_rng(3)
    start = generator.normal(9, 0.5, 32)
    rises = {"initial": 0, "heat": 1, "gas": 4, "reseat": 0.2}
    data = {"sample": np.repeat(range(8), 4), "pin": np.tile(range(4), 8)}
    for stage, rise in rises.items():
        data[f"{stage} (mOhm)"] = (start + rise * generator.lognormal(0, 0.2, 32)).round(2)
    result = pinlife.assess(data, limit="3mOhm")
    assert result.to_dict()["input"]["stages"] == list(rises)
    assert result.verdict == "not_met"
