"""One table, written in random layouts and dialects, reads back equal."""

import csv
import io
import random

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pinlife._errors import InputError
from pinlife.tables.cells import labels

STAGES = ("Initial", "After heat", "After vibration")
AXES = ("connector", "position", "stage")


def lay_out(rng, cube, unit):
    """Rows of a table in which one axis, or none, runs across."""
    names = (
        [f"Prüfling {i + 1}" for i in range(cube.shape[0])],
        [f"Pin {i + 1}" for i in range(cube.shape[1])],
        STAGES,
    )
    across = rng.choice([None, 0, 1, 2])
    down = [axis for axis in range(3) if axis != across]
    synonyms = (["Sample", "DUT no."], ["Contact", "POSITION"], ["stage", "Test step"])
    header = [rng.choice(synonyms[axis]) for axis in down]
    header += [f"{name} ({unit})" for name in (["Resistance"] if across is None else names[across])]
    values = cube[..., None] if across is None else np.moveaxis(cube, across, -1)
    merged = rng.random() < 0.5
    rows = []
    for index in np.ndindex(values.shape[:-1]):
        labels = [names[axis][i] for axis, i in zip(down, index, strict=True)]
        if merged and any(index[1:]):
            labels[0] = ""
        rows.append([*labels, *values[index].tolist()])
    if rng.random() < 0.5:
        header.append("Comment")
        rows[0].append('re-read, "twice"; fine')
    titles = rng.choice([[], [["LLCR, group 2"], []], [["Operator", "J"], ["Date", "2024-01-05"]]])
    summary = ["Average", *[""] * (len(down) - 1), *[1.5] * values.shape[-1]]
    headers = [header]
    if across is not None and rng.random() < 0.4:  # merged down, and across the readings
        spanning = [f"Resistance ({unit})", *[""] * (len(names[across]) - 1)]
        rest = header[len(down) + len(spanning) :]
        headers = [[*header[: len(down)], *spanning, *rest], [*[""] * len(down), *names[across]]]
    foot = rng.choice([[], [[], summary], [summary, ["Tested by", "J"]]])
    return [*titles, *headers, *rows, *foot]


def as_text(rng, rows):
    decimal, minus, form = rng.choice(".,"), rng.choice("-−"), rng.choice([".3f", ".6E", "g"])

    def write(cell):
        if isinstance(cell, str):
            return cell
        return format(cell, form).replace(".", decimal).replace("-", minus)

    text = io.StringIO(newline="")
    csv.writer(
        text,
        delimiter=rng.choice(",;\t|"),
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows([write(cell) for cell in row] for row in rows)
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", *["cp1252"] * (minus == "-")]
    return text.getvalue().encode(rng.choice(encodings))


@pytest.mark.parametrize("seed", range(150))
def test_a_table_reads_back_equal(read, workbook, seed):
    rng = random.Random(seed)
    shape = (rng.randint(2, 6), rng.randint(2, 5), 3)
    cube = np.random.default_rng(seed).uniform(-3, 30, shape).round(3)
    cube[..., 0] = cube.min(axis=2)  # readings that fall to a fraction would be asked about
    cube[-1, -1, -1] = 0.125  # a number that shows which mark is the decimal one
    spelled, unit = rng.choice([("mOhm", "mΩ"), ("µOhm", "µΩ"), ("ohms", "Ω")])
    rows = lay_out(rng, cube, spelled)
    kind = ("xlsx", "xls", "ods")[seed % 3]
    readings = read(as_text(rng, rows) if seed % 4 else workbook(kind, Cover=[["Report"]], R=rows))
    found = np.full(shape, np.nan)
    found[tuple(getattr(readings, axis).codes for axis in AXES)] = readings.lower
    assert_allclose(found, cube, rtol=1e-15)
    assert (readings.unit, readings.stage.names, len(readings.lower)) == (unit, STAGES, cube.size)
    assert readings.connector.names[0] == "Prüfling 1"


@pytest.mark.parametrize("decimal", ".,")
def test_numbers_are_rounded_as_python_rounds_them(read, decimal):
    rng = random.Random(0)
    texts = [
        f"{rng.uniform(-1, 1) * 10 ** rng.randint(0, 9):.{rng.randint(0, 14)}f}"
        for _ in range(3000)
    ]
    lines = (f"{i};{text.replace('.', decimal)}" for i, text in enumerate(texts))
    assert read("\n".join(["sample;value", *lines])).lower.tolist() == list(map(float, texts))


def test_names_with_one_hash_stay_apart(monkeypatch):
    monkeypatch.setattr(labels, "_HASH_MULTIPLIER", np.uint64(0))
    codes, texts = labels.distinct(np.array([b"B_______1", b"A_______1", b"B_______1"]))
    assert (codes.tolist(), texts) == ([0, 1, 0], ["B_______1", "A_______1"])


def test_a_jumble_of_cells_is_read_or_refused_with_a_message(read):
    cells = ["", "", "1", "2.5", "1,234", "sample", "pin", "value", "Initial", "Max", "mΩ", "OPEN"]
    cells += ["Pin 1", "Pin 2", "stage", "unit", "-", "A", '"', ">3", "# x", "Note:", "\u00a0"]
    rng, refused = random.Random(0), 0
    for _ in range(600):
        mark, width = rng.choice(",;\t "), rng.randint(1, 4)
        rows = [mark.join(rng.choices(cells, k=width)) for _ in range(rng.randint(1, 4))]
        try:
            readings = read("\n".join(rows))
        except InputError:
            refused += 1
        else:
            assert len(readings.lower) == len(readings.connector.codes) == len(readings.rows) > 0
    assert 0 < refused < 600
