"""A user's text stays text, older documents still draw, and nothing global changes."""

import json
import subprocess
import sys
import warnings
from itertools import product
from pathlib import Path

import pytest
from plot_helpers import drawn, plots, texts

import pinlife
from pinlife.report.plots import plots_of
from pinlife.report.plots.labels import shortened

STORED = Path(__file__).parents[2] / "data" / "results"
NAMES = ["$\\nosuch$", "_first", "连接器", "a\x07b", "start " + "long " * 12 + "end"]


def shown(plot):
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # a missing glyph, or a layout that collapsed
        return texts(drawn(plot))


def test_names_stay_text_on_ticks():
    rows = list(product(NAMES, NAMES, ["initial", *NAMES[:3]]))
    data = dict(zip(("connector", "position", "stage"), zip(*rows, strict=True), strict=True))
    data["value"] = [i % 4 * (1 + i * 37 % 101 / 100) for i in range(len(rows))]
    found = plots(pinlife.assess(data, limit=30))
    assert set(NAMES[:2]) <= set(shown(found["stages"]))
    labels = shown(found["heat_map"])
    assert set(NAMES[:2]) <= set(labels)
    assert all(label.isprintable() and len(label) < 30 for label in labels)
    assert any(label.startswith("start") and label.endswith("end") for label in labels)


def test_names_and_units_stay_text_in_legends_and_titles():
    document = json.loads((STORED / "degradation.json").read_text(encoding="utf-8"))
    document["unit"] = "$x^$"
    (group,) = document["data"]["groups"][:1]
    document["data"]["groups"] = [group | {"name": name} for name in NAMES]
    document["model"] = document["model"] or next(iter(document["groups"].values()))
    assert {*NAMES[:2], "Time ($x^$)"} <= set(shown(plots_of(document)[0]))


def test_characters_that_cannot_be_drawn_are_spelled_out():
    assert shortened("a\x1b\U0010fffd", 30) == "a\\x1b\\U0010fffd"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("assess", ["alternatives"]),
        ("life", ["nonparametric"]),
        ("life_no_failures", ["times"]),
        ("plan_connectors", ["success"]),
        ("plan_protocol", ["sequence"]),
        ("plan_levels", []),
        ("rate", ["contributors"]),
    ],
)
def test_a_document_without_a_paper_gets_its_other_plots(name, expected):
    def without_paper(entry):
        return {key: value for key, value in entry.items() if key != "paper"}

    found = plots_of(json.loads((STORED / f"{name}.json").read_bytes(), object_hook=without_paper))
    assert [plot.name for plot in found] == expected
    assert all(shown(plot) and plot.size[0] <= 7 for plot in found)


def test_a_study_names_each_plot_once():
    found = plots_of(json.loads((STORED / "study.json").read_text(encoding="utf-8")))
    assert len({plot.name for plot in found}) == len(found)
    assert (found[0].name, found[-1].name) == ("1/dry_heat", "3/nonparametric")


def test_matplotlib_is_loaded_only_to_draw_and_its_state_stays():
    code = """
import sys, pinlife
from pinlife.report.plots import plots_of
values = ["<2", "3", "4", "4.5", "6"]
found = plots_of(pinlife.assess({"value": values}, limit=20).to_dict())
assert not {"matplotlib", "scipy.optimize"} & set(sys.modules)
import matplotlib
from matplotlib.figure import Figure
before = matplotlib.rcParams.copy()
for plot in found:
    plot.draw(Figure().subfigures(1, 1))
pinlife.plot(pinlife.fit([3, 4, 6], "weibull"))
assert "matplotlib.pyplot" not in sys.modules
assert dict.items(before) == dict.items(matplotlib.rcParams)
"""
    subprocess.run([sys.executable, "-c", code], check=True)
