"""Whatever a column is called, life data give the same lives or a question."""

from functools import partial

import numpy as np
import pytest

from pinlife._errors import AmbiguityError
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers.lives import read_lives

SEEDS = range(25)


def word(rng):
    return "".join(rng.choice([*"bgkvz"]) + rng.choice([*"aiou"]) for _ in range(4))


def clean_table(kind, rng):
    """The columns, and the header of the one that carries the meaning."""
    n = int(rng.integers(8, 40))
    life = np.ceil(1000 * rng.weibull(2, n)) + 20
    end = rng.uniform(400, 1500, n).round() if rng.random() < 0.5 else np.full(n, 900.0)
    life[:2], life[-2:] = (150, 330), 2000
    failed, time = life < end, np.minimum(life, end)
    base = {"time (h)": time, "status": np.where(failed, "failed", "running")}
    if kind == "words":
        return base, "status"
    if kind == "flags":
        return {"time (h)": time, "failed": failed.astype(int)}, "failed"
    if kind == "marks":
        return {"time (h)": time, "state": np.where(failed, "", "suspended")}, "state"
    if kind == "modes":
        modes = np.where(failed, rng.choice(["wear", "crack"], n), "suspended")
        return {"time (h)": time, "mode": modes}, "mode"
    if kind == "count":
        return {**base, "count": np.r_[3, 1, rng.integers(1, 30, n - 2)]}, "count"
    if kind == "inspection":
        return {**base, "last inspection": (time - 1) // 100 * 100}, "last inspection"
    if kind == "upper":
        return {"lower": time, "upper": np.where(failed, time + 100, np.nan)}, "upper"
    if kind == "unit":
        return {"time": time, "status": base["status"], "unit": ["h", "days"] * n}, "unit"
    if kind == "stress":
        return {**base, "temperature": [85, 105, 125] * n}, "temperature"
    if kind == "complete":
        life[-1] += 130  # two units that end together look like suspensions
        return {"time (h)": life}, "time (h)"
    counted = {"time (h)": 250 * np.arange(1, 9), "failures": np.r_[2, 5, rng.integers(0, 9, 6)]}
    other = (
        {"suspensions": np.r_[0, rng.integers(0, 4, 6), 7]} if kind == "table" else {"n": [20] * 8}
    )
    return counted | other, rng.choice(["failures", *other])


def read(data, **options):
    n = min(map(len, data.values()))
    found = read_lives({h: list(cells[:n]) for h, cells in data.items()}, ReadOptions(**options))
    levels = [*found.other_stress.values()]
    return found.lower.tolist(), found.upper.tolist(), found.counts.tolist(), found.unit, levels


KINDS = ["words", "flags", "marks", "modes", "count", "inspection", "upper", "unit", "stress"]
KINDS += ["table", "once"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_renamed_column_gives_the_same_lives_or_a_question_that_leads_to_them(
    kind, every_reading
):
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        columns, meaningful = clean_table(kind, rng)
        expected, name = read(columns), word(rng)
        if seed % 2 and kind in ("words", "marks", "modes"):
            words = {text: text and word(rng) for text in sorted(set(columns[meaningful]))}
            columns[meaningful] = [words[text] for text in columns[meaningful]]
        renamed = {name if h == meaningful else h: cells for h, cells in columns.items()}
        outcomes = every_reading(partial(read, renamed))
        if kind == "stress" and len(outcomes) > 1:  # the question names this option in its text
            outcomes.append(read(renamed, columns={"temperature": name}))
        assert expected in outcomes, seed


def harmless_columns(rng, n):
    remarks = ["", "", "", "see photo", "bent latch", "retested", "ok"]
    return {
        "#": np.arange(1, n + 1),
        word(rng): np.arange(101, n + 101),
        word(rng): [f"SN-{i:04d}" for i in rng.choice(9999, n, replace=False)],
        word(rng): [f"2025-03-{day:02d}" for day in rng.integers(1, 29, n)],
        word(rng): [word(rng)] * n,
        word(rng): rng.choice(["Lot 17", "Lot 21"], n),
        word(rng): rng.choice(["A. Okoye", "M. Berg"], n),
        word(rng): rng.permutation(n) + 1,
        "Serial no.": rng.choice(90_000, n, replace=False),
        "Operator": rng.choice(["Ana", "Bo"], n),
        "Lieferant": rng.choice(["A", "B", "C"], n),
        "批次": rng.integers(1, 4, n),
        "Channel": rng.integers(1, 17, n),
        "Remarks": rng.choice(remarks, n),
        "R0 (mOhm)": rng.normal(5, 0.3, n).round(2),
    }


@pytest.mark.parametrize("kind", [*KINDS, "complete"])
def test_harmless_columns_change_nothing(kind):
    for seed in SEEDS[:10]:
        rng = np.random.default_rng(seed)
        columns, _ = clean_table(kind, rng)
        both = [*columns.items(), *harmless_columns(rng, min(map(len, columns.values()))).items()]
        assert read(dict(both[i] for i in rng.permutation(len(both)))) == read(columns), seed


def test_an_entry_age_under_any_name_is_asked_about():
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        columns, _ = clean_table("words", rng)
        ages = (columns["time (h)"] * rng.random(len(columns["status"]))).round(seed % 2)
        with pytest.raises(AmbiguityError, match=r"delayed entry.*If it is the entry age, add"):
            read({**columns, word(rng): ages})
