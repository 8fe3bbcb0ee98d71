"""Every column of simulated drift data is used, harmless or asked about."""

from functools import partial
from pathlib import Path

import numpy as np
import pytest

import pinlife
from pinlife._errors import AmbiguityError, InputError
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers.drift import read_drift

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
TIMES = [0, 100, 250, 500, 1000]
LEVELS = [85, 85, 105, 105, 125, 125]


def read(data, **options):
    return read_drift(data, ReadOptions(**options), ["temperature"])


def answer(found):
    stress = {name: levels.tolist() for name, levels in found.stress.items()}
    arrays = found.contact, found.time, found.lower, found.connector.codes
    return [array.tolist() for array in arrays], stress, found.unit


def paths(rng):
    return np.round(
        rng.normal(5, 0.3, (6, 1)) + np.sqrt(TIMES) * rng.uniform(0.02, 0.08, (6, 1)), 2
    )


def clean(rng, wide):
    values = paths(rng)
    if wide:
        times = {f"{time} h": values[:, i].tolist() for i, time in enumerate(TIMES)}
        return {"unit": list("ABCDEF"), "temperature": LEVELS, **times}
    return {
        "unit": np.repeat(list("ABCDEF"), 5).tolist(),
        "temperature": np.repeat(LEVELS, 5).tolist(),
        "time": TIMES * 6,
        "time unit": ["days"] * 30,
        "value": [*values.ravel()[:-1].tolist(), ""],
        "uom": ["mOhm"] * 30,
        "status": ["ok"] * 29 + ["open"],
    }


def word(rng):
    return "".join(rng.choice(list("bdgkpz")) + rng.choice(list("aou")) for _ in range(4))


@pytest.mark.parametrize("seed", range(12))
def test_a_renamed_column_gives_the_same_answer_or_a_hint_that_does(seed):
    rng = np.random.default_rng(seed)
    table = clean(rng, wide=seed % 3 == 0)
    expected = answer(read(table))
    for name in (name for name in table if name[0].isalpha()):
        new = word(rng)
        renamed = {new if key == name else key: cells for key, cells in table.items()}
        try:
            assert answer(read(renamed)) == expected
        except AmbiguityError as error:
            hint = error.readings[0].value
            assert answer(read(renamed, columns=hint)) == expected
            assert len(read(renamed, ignore=new).time) == 30
        except InputError as error:
            assert f'"{name}": "NAME"' in str(error)  # noqa: PT017
            assert answer(read(renamed, columns={name: new})) == expected


@pytest.mark.parametrize("seed", range(30))
def test_harmless_columns_change_nothing(seed):
    rng = np.random.default_rng(seed)
    table = clean(rng, wide=seed % 3 == 0)
    rows = len(table["unit"])
    each = partial(np.repeat, repeats=rows // 6)
    harmless = {
        rng.choice(["Serial no.", "S/N"]): each(rng.choice(90_000, 6, replace=False) + 10_000),
        word(rng): each([f"SN{n}" for n in rng.choice(9000, 6, replace=False)]),
        rng.choice(["Operator", word(rng)]): rng.choice(["A. Roy", "B. Lee"], rows),
        rng.choice(["Checked on", word(rng)]): [f"2024-03-{d}" for d in rng.integers(13, 29, rows)],
        rng.choice(["Row", word(rng)]): np.arange(1, rows + 1),
        "Remarks": rng.choice(["", "", "probe cleaned", "see photo"], rows),
        "Supplier": each(["Acme", "Bolt"] * 3),
        "Lot": each([2310] * 3 + [2350] * 3),
    }
    columns = list(table.items())
    for name, cells in harmless.items():
        columns.insert(rng.choice([0, 1, len(columns)]), (str(name), list(cells)))
    found = read(dict(columns))
    assert answer(found) == answer(read(table))
    assert found.groupings["Supplier"].codes.tolist() == [0, 1] * 3


VALUES = paths(np.random.default_rng(0))


@pytest.fixture
def across(tmp_path):
    def save(header):
        rows = [",".join(map(str, [time, *VALUES[:, i]])) for i, time in enumerate(TIMES)]
        (path := tmp_path / "drift.csv").write_text("\n".join([header, *rows]), "utf-8")
        return path

    return save


@pytest.mark.parametrize(
    ("header", "connectors", "levels"),
    [
        ("hours,A,B,C,D,E,F", 6, None),
        ("hours,J1-1,J1-2,J1-3,J2-1,J2-2,J2-3", 2, None),
        (",Connector 1,,,Connector 2,,\nhours,Pin 1,Pin 2,Pin 3,Pin 1,Pin 2,Pin 3", 2, None),
        (",85 °C,,105 °C,,125 °C,\nhours,S1,S2,S3,S4,S5,S6", 6, LEVELS),
        ("hours," + ",".join(f"#{i % 2} {t}°C" for i, t in enumerate(LEVELS)), 6, LEVELS),
    ],
)
def test_a_column_per_contact(across, header, connectors, levels):
    found = read(across(header))
    assert found.lower.tolist() == VALUES.ravel().tolist()
    assert found.time.tolist() == TIMES * 6
    assert len(found.connector.names) == connectors
    assert answer(found)[1].get("temperature") == levels


@pytest.mark.parametrize(
    "header",
    [
        "hours,S1,S2,S3,S4,S5,S6\nTemperature,85,85,105,105,125,125",
        "Temperature,85,85,105,105,125,125\nhours,S1,S2,S3,S4,S5,S6",
        "hours,S1 5 V,S2 5 V,S3 5 V,S4 12 V,S5 12 V,S6 12 V",
    ],
)
def test_levels_near_the_headers_are_not_pooled(across, header):
    with pytest.raises(InputError, match="levels of stress"):
        read(across(header))


def test_the_hint_for_more_units_drops_none(across):
    path = across("hours,Au1,Au2,Au3,Tin 1,Tin 2,Tin 3")
    with pytest.raises(AmbiguityError) as caught:
        read(path)
    assert len(read(path, columns=caught.value.readings[0].value).time) == 30


def test_changes_after_an_initial_reading(every_reading):
    changes = np.round(VALUES - VALUES[:, :1], 2)

    def table(prefix):
        later = {f"{prefix}{t} h": changes[:, i] for i, t in enumerate(TIMES) if t}
        return {"unit": list("ABCDEF"), "Initial": VALUES[:, 0], **later}

    assert read(table("ΔR ")).lower == pytest.approx(VALUES.ravel())
    added, plain = every_reading(partial(read, table("")))
    assert added.lower == pytest.approx(VALUES.ravel())
    assert plain.lower[1] == changes[0, 1]


@pytest.mark.parametrize(
    "cells",
    [
        ["dobry"] * 28 + ["przerwa"] * 2,
        [0] * 28 + [1] * 2,
        np.repeat([10, 6] * 3, 5),
        np.repeat(LEVELS, 5) + np.tile([0.1, -0.3, 0.4, 0, -0.2], 6),
    ],
    ids=["status", "flag", "limit", "measured temperature"],
)
def test_what_could_change_the_answer_is_asked_about(cells, every_reading):
    table = {
        "unit": np.repeat(range(6), 5),
        "time": TIMES * 6,
        "value": VALUES.ravel(),
        "zork": cells,
    }
    with pytest.raises(AmbiguityError, match="zork"):
        read(table)
    assert {len(found.time) for found in every_reading(partial(read, table))} == {30}


@pytest.mark.parametrize(
    ("name", "units", "second"), [("column_per_unit.csv", 4, 1.9), ("r_row_names.txt", 3, 1.25)]
)
def test_layouts_of_other_programs(name, units, second):
    found = read(INPUTS / name)
    assert (len(found.names), found.time[1], found.lower[1]) == (units, 100, second)


def test_a_factor_and_capitals_in_the_header_of_the_readings():
    table = {"UNIT": np.repeat(range(6), 5), "HOURS": TIMES * 6}
    scaled = read(table | {"R (x 0.1 mOhm)": 10 * VALUES.ravel()})
    assert (scaled.lower, scaled.unit) == (pytest.approx(VALUES.ravel()), "mΩ")
    capitals = table | {"R (MOHM)": VALUES.ravel()}
    result = pinlife.degradation(capitals, limit="9mOhm", bounds="wald").to_dict()
    assert result["path"]["unit"] == "mΩ"


def test_initial_readings_beside_changes_are_asked_about():
    changes = (VALUES - VALUES[:, :1]).ravel()
    table = {"unit": np.repeat(range(6), 5), "time": TIMES * 6, "value": changes}
    with pytest.raises(AmbiguityError, match="holds initial readings"):
        read(table | {"R0": np.repeat(VALUES[:, 0], 5)})


@pytest.mark.parametrize("wide", [False, True])
def test_a_lone_mark_on_the_worst_contact_may_mean_failed(wide):
    values = 5 + np.arange(1, 7)[:, None] * np.sqrt(TIMES) / 100
    if wide:
        data = {"unit": list("ABCDEF"), **{f"{t} h": values[:, i] for i, t in enumerate(TIMES)}}
    else:
        data = {"unit": np.repeat(list("ABCDEF"), 5), "time": TIMES * 6, "value": values.ravel()}
    data["mark"] = [""] * (len(data["unit"]) - 1) + ["x"]
    with pytest.raises(AmbiguityError, match="could be a status"):
        read(data)
