"""Every column, row and title of a readings file is used, is harmless, or is asked about.

All readings are simulated.
"""

import random
import statistics
from pathlib import Path

import numpy as np
import pytest

import pinlife
from pinlife._errors import AmbiguityError, InputError
from pinlife._units import Quantity
from pinlife.tables.readers.readings import in_limit_unit

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
SEEDS = range(12)


def wide(seed):
    """The columns of 5 connectors with 6 pins, read at three stages."""
    rng = random.Random(seed)
    level, digits = rng.choice([2, 12, 22, 45]), rng.choice([2, 3])
    first = [round(rng.gauss(level, level / 25), digits) for _ in range(30)]
    heat = [round(r + rng.lognormvariate(-1, 0.5), digits) for r in first]
    last = [round(r + rng.lognormvariate(seed % 3 - 1, 0.6), digits) for r in heat]
    names = {"Sample": [f"C{i // 6 + 1}" for i in range(30)], "Pin": [i % 6 + 1 for i in range(30)]}
    return names | {"Initial": first, "After heat": heat, "After dust": last}


def long(seed):
    columns = wide(seed)
    stages = list(columns)[2:]
    return {
        "Sample": columns["Sample"] * 3,
        "Pin": columns["Pin"] * 3,
        "Stage": [stage for stage in stages for _ in range(30)],
        "R": [value for stage in stages for value in columns[stage]],
    }


def matrix(seed):
    columns = wide(seed)
    changes = np.subtract(columns["After dust"], columns["Initial"]).round(3).reshape(5, 6)
    pins = {f"Pin {i + 1}": changes[:, i].tolist() for i in range(6)}
    return {"Sample": columns["Sample"][::6]} | pins


def rows_of(columns):
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def text(table):
    rows = rows_of(table) if isinstance(table, dict) else table
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def content(readings):
    """All that an answer depends on."""
    labels = (readings.connector, readings.position, readings.stage, readings.group)
    codes = [None if of is None else of.codes.tolist() for of in labels]
    values = np.nan_to_num(readings.lower, nan=-99).tolist()
    return values, readings.open.tolist(), codes, readings.baseline, readings.is_change


def answers(read, table, **options):
    """What is read; or, for a question, what each option that it offers leads to."""
    try:
        return [content(read(text(table), **options))]
    except AmbiguityError as error:
        offered = error.readings
    found = []
    for _, keyword, value in offered:
        so_far = options.get(keyword, type(value)())
        more = so_far | value if keyword == "columns" else so_far + value
        found += answers(read, table, **options | {keyword: more})
    return found


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("layout", [wide, long, matrix])
def test_a_renamed_column_gives_the_same_or_a_question_that_leads_to_it(read, layout, seed):
    columns = layout(seed)
    expected = content(read(text(columns)))
    for name in list(columns)[1:]:
        word = random.Random(f"{seed}{name}").choice(
            ["Zorbl", "Wilgoć", "湿热", "Humidity", "Current"]
        )
        renamed = {word if key == name else key: cells for key, cells in columns.items()}
        try:
            assert content(read(text(renamed))) == expected, name
        except AmbiguityError:
            assert expected in answers(read, renamed), name


def harmless(columns, rng):
    count = len(columns["Sample"])
    numbers = np.array([c for name, c in columns.items() if isinstance(c[0], float)])
    extra = {
        "Lfd": range(1, count + 1),
        "Seriennr": [f"SN{rng.randrange(10**6)}" for _ in range(count)],
        "Barcode": [rng.randrange(10**6, 10**7) for _ in range(count)],
        "Bediener": [rng.choice(["AB", "CD"]) for _ in range(count)],
        "Tag": [f"2024-03-{1 + i // 6:02}" for i in range(count)],
        "Vorgabe (mΩ)": [20] * count,
        "Uwagi": [rng.choice(["", "", "probe cleaned"]) for _ in range(count)],
        "Teplota": [round(rng.uniform(21, 24), 1) for _ in range(count)],
        "Humidity": [rng.randint(35, 50) for _ in range(count)],
        "Prüfstrom (mA)": [round(rng.gauss(100, 0.1), 2) for _ in range(count)],
        "Urteil": ["i.O."] * count,
    }
    if "Initial" in columns:
        extra["Zunahme"] = (numbers[2] - numbers[0]).round(3)
        extra["Anstieg"] = (100 * (numbers[2] / numbers[0] - 1)).round(1)
        extra["Delta heat"] = (numbers[1] - numbers[0]).round(3)
    elif "R" in columns:
        extra["Zunahme"] = (numbers[0] - np.tile(numbers[0][:30], 3)).round(3)
    else:
        extra["Größtwert"], extra["Średnia"] = numbers.max(axis=0), numbers.mean(axis=0).round(2)
    return dict(rng.sample(sorted(extra.items()), 5))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("layout", [wide, long, matrix])
def test_harmless_columns_change_nothing(read, layout, seed):
    columns = layout(seed)
    extra = harmless(columns, random.Random(seed))
    found = read(text(columns | extra))
    assert content(found) == content(read(text(columns)))
    assert all(repr(name) in found.notes[-1] for name in extra)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("place", ["top", "foot", "subtotals"])
def test_summary_rows_in_any_language_change_nothing(read, seed, place):
    header, *rows = rows_of(wide(seed))
    kinds = {"Największy": max, "Keskiarvo": statistics.mean, "Odchylka": statistics.stdev}

    def summaries(block):
        columns = list(zip(*block, strict=True))[2:]
        return [[name, "", *(round(f(c), 3) for c in columns)] for name, f in kinds.items()]

    if place == "subtotals":
        blocks = [rows[i : i + 6] for i in range(0, 30, 6)]
        body = [row for block in blocks for row in block + summaries(block)]
    else:
        body = summaries(rows) + rows if place == "top" else rows + summaries(rows)
    assert content(read(text([header, *body]))) == content(read(text([header, *rows])))


TABLE = "Sample,Initial,Final\n1,12.1,13.0\n2,11.8,13.3\n3,12.3,13.1\n4,12.0,13.9\n"


def test_a_connector_with_an_odd_name_is_data(read):
    assert read(TABLE + "Golden,12.2,31.5\n").connector.names[-1] == "Golden"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TABLE + "Max,12.3,13.9\nOpen,0,1\n", "row 7 counts 1 under 'Open'"),
        ("Opens,0,2\n" + TABLE, "row 1 counts 2"),
        (TABLE + "Max,12.3,13.9\nPrzerwy,0,1\n", "row 7 stands among the summary rows"),
        (TABLE + "Max,12.3,41.7\n", "41.7 is above every reading"),
        ("5,12.2,41.7\n" + TABLE, "row 1 looks like data"),
        ("Golden,12.2,41.7\n" + TABLE, "row 1 looks like data"),
        ("C0,25.3\nSample,R\nC1,2.5\nC2,3.5\n", "row 1 looks like data"),
        ("Sample,R,Foo\nA,2.5,x10\nB,3.5,x1\nC,3.1,x1\n", "multiplier"),
    ],
)
def test_nothing_is_lost_in_silence(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_count_of_opens_that_the_readings_bear_out(read):
    assert read(TABLE + "5,12.2,OPEN\nOpen,0,1\n").open.sum() == 1


@pytest.mark.parametrize("first", ["C1,25.3", "1,25.3", "Alpha,25.3", "C1,OPEN", "C1,n/a", "C1,25"])
def test_a_first_row_of_data_is_no_header(read, first):
    rest = "2,3.1\n3,4.2\n" if first[0] == "1" else "C2,3.1\nC3,4.2\n"
    assert len(read(f"{first}\n{rest}").connector.names) == 3


def test_a_unit_for_each_row_under_any_header(read):
    found = read("Sample,R,Jednostka\nA,2.5,mOhm\nB,0.03,Ohm\n")
    assert (found.lower.tolist(), found.unit) == ([2.5, 30], "mΩ")


def test_a_count_of_connectors(read):
    table = "R,{}\n2.5,3\n3.5,1\n4.5,2\n"
    expected = [2.5, 2.5, 2.5, 3.5, 4.5, 4.5]
    assert read(table.format("Qty")).lower.tolist() == expected
    with pytest.raises(AmbiguityError, match="number of connectors"):
        read(table.format("Sztuk"))
    assert read(table.format("Sztuk"), columns={"count": "Sztuk"}).lower.tolist() == expected


@pytest.mark.parametrize(
    ("good", "bad"), [("PASS", "FAIL"), ("i.O.", "n.i.O."), (0, 1), ("OK", "Wada")]
)
def test_a_flag_must_agree_with_the_readings(read, good, bad):
    columns = wide(0)
    changes = np.subtract(columns["After dust"], columns["Initial"])
    agrees = columns | {"Zorbl": [bad if change == changes.max() else good for change in changes]}
    assert content(read(text(agrees))) == content(read(text(columns)))
    middling = np.argsort(changes)[15]
    belies = columns | {"Zorbl": [bad if i == middling else good for i in range(30)]}
    assert [sum(found[1]) for found in answers(read, belies)] == [1, 0]


def test_a_missing_reading_that_a_flag_calls_open(read):
    assert read("Sample,R,Foo\nA,2.5,ok\nB,,open\nC,3.5,ok\n").open.tolist() == [False, True, False]


def test_contact_groups_under_any_header(read):
    columns = wide(1)
    columns["Art"] = ["power" if pin < 3 else "signal" for pin in columns["Pin"]]
    assert read(text(columns)).group is None
    for stage in list(columns)[2:5]:
        columns[stage] = [round(r + 9 * (i % 6 > 1), 3) for i, r in enumerate(columns[stage])]
    assert [found[2][3] is None for found in answers(read, columns)] == [False, True]


@pytest.mark.parametrize("seed", SEEDS)
def test_changes_and_readings_are_not_mistaken_for_each_other(read, seed):
    columns = wide(3 * seed)
    first, last = columns["Initial"], columns.pop("After dust")
    del columns["After heat"]
    changes = np.subtract(last, first).round(3)
    for header, cells in (("After dust", changes), ("Delta dust", last)):
        if header == "After dust" or np.median(changes) < 0.2 * first[0]:
            found = answers(read, columns | {header: cells})
            assert [one[4] for one in found] == [(False, True), (False, False)]
    note = [["P/N 1", "Requirement: delta R 10 mOhm max"]]
    assert read(text(note + rows_of(columns | {"Dust": last}))).is_change == (False, False)
    titled = text([["Delta values"], *rows_of(columns | {"Dust": changes})])
    assert read(titled).is_change == (False, True)


def test_contacts_that_truly_double_are_judged():
    columns = wide(2)
    first, last = np.array(columns["Initial"]), columns.pop("After dust")
    grown = (first * np.random.default_rng(0).uniform(0.3, 2, 30)).round(2)
    limit = 0.9 * grown.max()
    for extra in ({"After dust": first + grown}, {"Delta dust": grown}, {"Zorbl": last + grown}):
        try:
            assert pinlife.assess(columns | extra, limit=limit).verdict == "not_met"
        except AmbiguityError:
            assert "Zorbl" in extra


def test_a_force_may_fall_to_a_fraction():
    data = {
        "Sample": list("ABCD"),
        "Initial": [10.2, 9.8, 10.5, 9.9],
        "Final": [4.1, 3.2, 3.9, 3.5],
    }
    found = pinlife.assess(data, limit="3.4N", fails="below", measure="reading")
    assert found.verdict == "not_met"


def test_mohm_in_capitals_follows_the_limit(read):
    shouted = read("SAMPLE,LLCR (MOHM)\nA,2.5\nB,3.5\n")
    assert in_limit_unit(shouted, Quantity(20, "mΩ")).lower.tolist() == [2.5, 3.5]
    assert in_limit_unit(shouted, Quantity(1, "kΩ")).lower.tolist() == [2500, 3500]
    with pytest.raises(InputError, match="megaohms"):
        in_limit_unit(read("SAMPLE,INSULATION RESISTANCE (MOHM)\nA,2\n"), Quantity(20, "mΩ"))


@pytest.mark.parametrize(
    "table",
    [
        [["Sample", "Foo", "Bar", "Baz"], ["A", 1.5, 2.5, 3.5], ["B", 1.7, 2.1, 9.5]],
        [["", 1, 2, 3], ["A", 1.5, 2.5, 3.5], ["B", 1.7, 2.1, 9.5]],
        [["Sample", "Pin 1", "Pin 2", '"a, b"'], ["A", 1.5, 2.5, 3.5], ["B", 1.7, 2.1, 9.5]],
        [["Sample", "Resistance", "LLCR", "R"], ["A", 1.5, 2.5, 3.5], ["B", 1.7, 2.1, 9.5]],
    ],
)
def test_the_first_option_offered_keeps_every_reading(read, table):
    with pytest.raises(AmbiguityError):
        read(text(table))
    assert answers(read, table)[0][0] == [1.5, 2.5, 3.5, 1.7, 2.1, 9.5]


@pytest.mark.parametrize(
    ("name", "limit", "connectors", "stages", "largest"),
    [
        ("no_header.csv", 20, 7, 1, 25.3),
        ("title_says_changes.csv", 10, 6, 3, 13.2),
        ("stage_named_humidity.csv", 10, 6, 3, 26.2),
    ],
)
def test_failures_that_were_hidden(read, name, limit, connectors, stages, largest):
    found = read((INPUTS / name).read_bytes())
    shape = len(found.connector.names), len(found.is_change)
    assert (*shape, found.lower.max()) == (connectors, stages, largest)
    assert pinlife.assess(INPUTS / name, limit=f"{limit}mOhm").verdict == "not_met"


def test_climate_and_a_count_of_opens_are_set_aside(read):
    found = read((INPUTS / "climate_and_open_rows.csv").read_bytes())
    assert found.lower.tolist() == [12.1, 13.0, 11.8, 13.3, 12.3, 13.1, 12.0, 13.9]


def test_a_requirement_in_a_note_leaves_readings_as_they_are(read):
    found = read((INPUTS / "qualification.xlsx").read_bytes(), sheet=4)
    values = found.lower.reshape(-1, 6)
    assert not any(found.is_change)
    assert (values - values[:, :1]).max() == pytest.approx(6.06)


@pytest.mark.parametrize("name", ["85C/85%RH", "Damp, 40 °C/93 %", "Lager 125 °C"])
def test_a_stage_named_by_its_climate_is_read(read, name):
    columns = wide(1)
    renamed = {name if key == "After dust" else key: cells for key, cells in columns.items()}
    assert content(read(text(renamed))) == content(read(text(columns)))


def test_the_list_offered_has_every_doubtful_column(read):
    columns = wide(0)
    first = columns["Initial"]
    for old, new in (("After heat", "Przyrost 1"), ("After dust", "Przyrost 2")):
        columns[new] = np.subtract(columns.pop(old), first).round(3)
    assert answers(read, columns)[0][4] == (False, True, True)


def test_pin_numbers_are_not_offered_as_readings(read):
    columns = wide(0)
    names = ["Campione", "Contatto", "Iniziale", "Dopo calore", "Dopo polvere"]
    with pytest.raises(AmbiguityError) as caught:
        read(text(dict(zip(names, columns.values(), strict=True))))
    assert caught.value.readings[0].value == {"connector": "Campione", "position": "Contatto"}


def test_changes_are_not_taken_for_a_baseline(read):
    columns = wide(1)
    first = columns.pop("Initial")
    for stage in ("After heat", "After dust"):
        columns[stage] = np.subtract(columns[stage], first).round(3)
    assert [one[4] for one in answers(read, columns)] == [(True, True), (False, False)]


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("R (x 0.1 mOhm)", 0.1),
        ("R (0.1 mOhm)", 0.1),
        ("R in tenths of mOhm", 0.1),
        ("R (100 mOhm)", 100),
        ("R (x10^-3 mOhm)", 0.001),
        ("After 10 k cycles (mOhm)", 1),
        ("After a million cycles (mOhm)", 1),
    ],
)
def test_a_factor_in_a_header(read, header, factor):
    found = read(f"Sample,{header}\nA,25\nB,142\nC,31\n")
    assert found.lower == pytest.approx(np.array([25, 142, 31]) * factor)
    assert found.unit == "mΩ"


@pytest.mark.parametrize("header", ["R (0.1 mOhm)", "R (thousands)", "R x 0.1"])
def test_a_factor_in_doubt_is_refused(read, header):
    with pytest.raises(InputError, match="may be a factor"):
        read(f"Sample,{header}\nA,2.5\nB,14.2\nC,3.1\n")


@pytest.mark.parametrize(("name", "labels"), [("Supplier", "AB"), ("Tester", "XY"), ("Line", "12")])
def test_a_list_of_worst_values_may_say_where_they_come_from(read, name, labels):
    values = [2.5, 3.1, 2.2, 4.7, 3.3, 2.9]
    assert read(text({name: list(labels * 3), "R": values})).lower.tolist() == values


def test_a_resistance_beside_its_voltage_and_current(read):
    columns = long(0)
    *names, (_, values) = columns.items()
    meter = {"I (mA)": [100] * 90, "U (mV)": np.round(values, 3) / 10, "R": values}
    assert content(read(text(dict(names) | meter))) == content(read(text(columns)))


def test_a_row_of_dates_is_set_aside(read):
    assert content(read(TABLE + "Päivä,2025-01-02,2025-02-03\n")) == content(read(TABLE))


@pytest.mark.parametrize("name", ["Thermal limit test", "Room storage", "Total cycles", "Spec 4.2"])
def test_no_header_hides_a_stage(read, name):
    columns = wide(1)
    renamed = {name if key == "After dust" else key: cells for key, cells in columns.items()}
    assert answers(read, renamed)[0] == content(read(text(columns)))


def test_a_limit_for_each_contact_is_harmless(read):
    columns = wide(1)
    for limits in (np.add(columns["Initial"], 2), np.multiply(columns["Initial"], 1.2)):
        assert content(read(text(columns | {"Limit": limits.round(2)}))) == content(
            read(text(columns))
        )


def test_stages_down_and_connectors_across(read):
    found = read("Stage,Sample 1,Sample 2\nInitial,8.1,8.3\nHeat,8.9,9.4\nHumidity,9.2,22.5\n")
    assert (found.position, found.stage.names) == (None, ("Initial", "Heat", "Humidity"))
    rows = "Stage,Sample 1,Sample 2,Sample 3\nStep 0,8.1,8.3,8.2\nStep 1,8.4,8.4,8.6\n"
    assert read(rows + "Humidity,9.2,22.5,9.4\n").lower.max() == 22.5


def test_tables_side_by_side_are_not_offered_as_stages(read):
    with pytest.raises(InputError, match="side by side"):
        read("Sample,dR,,Sample,dR\n1,2.5,,3,3.5\n2,2.7,,4,14.2\n")


def test_a_flag_beside_a_count(read):
    assert read("R,Qty,Foo\n2.5,3,OK\n3.5,2,OK\nOPEN,2,NG\n").open.sum() == 2
