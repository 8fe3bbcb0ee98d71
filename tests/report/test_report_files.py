import json
import os
import pickle
import subprocess
import sys

import pytest
from matplotlib.figure import Figure
from report_cases import drift, run, stored

import pinlife
from pinlife.report.plots import plots_of

ANNEX = ["assess", "annex_b.csv", "--limit", "20"]
RATE = ["rate", "made_up_parts.csv"]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def refused(folder, words, message):
    before = contents(folder)
    found = run(*words)
    assert (found.exit_code, found.stdout, found.stderr.count("\n")) == (2, "", 1)
    assert message in found.stderr
    assert contents(folder) == before


def test_a_failed_gate_still_writes_and_json_stands_alone(folder):
    found = run(*ANNEX, "--json", "--gate", "--report", "a.html", "--plot", "a.png")
    assert (found.exit_code, found.stderr) == (1, "")
    assert json.loads(found.stdout)["verdict"] == "not_shown"
    assert (folder / "a.png").read_bytes().startswith(b"\x89PNG")
    (folder / "a.json").write_text(found.stdout)
    assert run("report", "a.json", "-o", "b.html").output == ""
    assert (folder / "a.html").read_bytes() == (folder / "b.html").read_bytes()


@pytest.mark.parametrize(("kind", "mark"), [("PNG", b"PNG"), ("svg", b"<svg"), ("pdf", b"%PDF")])
def test_equal_results_give_equal_pictures(folder, kind, mark):
    for name in "ab":
        assert run(*RATE, "--plot", f"{name}.{kind}").exit_code == 0
    assert mark in (folder / f"a.{kind}").read_bytes()[:300]
    assert (folder / f"a.{kind}").read_bytes() == (folder / f"b.{kind}").read_bytes()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("life absent.csv --plot a.jpg", ".png, .svg or .pdf"),
        ("life absent.csv --plot png", ".png, .svg or .pdf"),
        ("life absent.csv --report no/a.html", "no such folder"),
        ("life absent.csv --report .", "not an ordinary file"),
        ("life absent.csv --report new/", "not an ordinary file"),
        ("life absent.csv --report -", "name of a file"),
        ("life absent.csv --report a.svg --plot ./a.svg", "the same file"),
        ("degradation absent.csv --limit 1 --report A.csv --lives a.csv", "the same file"),
        ("degradation absent.csv --limit 1 --plot a.pdf --lives a.pdf", "the same file"),
        ("plan levels --low x --high y --plot a.png", "nothing to draw"),
    ],
)
def test_faults_of_the_output_are_found_before_the_input_is_read(folder, line, message):
    refused(folder, line.split(), message)


@pytest.mark.parametrize("link", [os.link, os.symlink, None])
@pytest.mark.parametrize(
    ("line", "victim"),
    [
        ("assess annex_b.csv", "annex_b.csv"),
        ("life simulated_lives.csv", "simulated_lives.csv"),
        ("degradation drift.csv --limit 9", "drift.csv"),
        ("rate made_up_parts.csv", "made_up_parts.csv"),
        ("plan connectors annex_b.csv --limit 40", "annex_b.csv"),
        ("run study.toml", "study.toml"),
        ("run study.toml", "simulated_lives.csv"),
        ("report result.json", "result.json"),
    ],
)
def test_no_input_is_overwritten(folder, line, victim, link):
    drift("drift.csv", "")
    (folder / "result.json").write_text("{}")
    if link:
        link(victim, "out.svg")
    for flag in ("--report", "--plot"):
        name = "out.svg" if link else f"../{folder.name}/./{victim}"
        refused(folder, [*line.split(), flag, name], "would overwrite the input")


def test_a_result_knows_its_inputs_from_any_folder(folder, monkeypatch):
    (folder / "study.json").write_text(pinlife.run("study.toml").to_json())
    result, before = pinlife.load_result("study.json"), contents(folder)
    monkeypatch.chdir(folder.parent)
    for name in ("study.json", "study.toml", "simulated_groups.csv"):
        with pytest.raises(pinlife.InputError, match="would overwrite the input"):
            result.to_html(folder / name)
    assert contents(folder) == before
    refused(folder, ["report", folder / "study.json", "-o", folder / "study.toml"], "the input")


def test_the_page_is_returned_and_written(folder):
    assert stored("plan_levels").to_html("a.html").encode() == (folder / "a.html").read_bytes()


def test_a_full_disk_leaves_the_old_report(folder, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (folder / "a.html").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    refused(folder, ["plan", "levels", "--low", 90, "--high", 120, "--report", "a.html"], "space")


def test_nothing_to_draw_leaves_no_report_either(folder):
    (folder / "a.json").write_text(stored("plan_levels").to_json())
    refused(folder, ["report", "a.json", "-o", "a.html", "--plot", "a.png"], "nothing to draw")


@pytest.mark.parametrize("key", ["report", "plot", "lives"])
def test_a_study_file_writes_nothing(folder, key):
    drift("drift.csv", "")
    (folder / "s.toml").write_text(
        'format = "pinlife.study/1"\n[[analysis]]\nkind = "degradation"\ndata = "drift.csv"\n'
        f'limit = 9\n{key} = "a.svg"\n'
    )
    refused(folder, ["run", "s.toml"], repr(key))


def test_only_commands_with_a_verdict_offer_a_gate():
    plans = [f"plan {name}" for name in ("dry-heat", "connectors", "levels", "protocol")]
    for line in ["assess", "life", "degradation", "run", "rate", *plans]:
        text = run(*line.split(), "--help").stdout
        assert "--report" in text
        assert ("--gate" in text) == (line not in ("rate", *plans))


def test_a_group_of_commands_still_prints_its_help_in_lines():
    assert "\n  dry-heat " in run("plan").output


def test_the_report_does_not_replace_redirected_output(folder):
    line = "-m pinlife plan levels --low 90 --high 120 --json --report out"
    with open("out", "w") as file:
        found = subprocess.run([sys.executable, *line.split()], stdout=file, stderr=subprocess.PIPE)
    assert (found.returncode, b"the output goes to" in found.stderr) == (2, True)


def test_one_figure_holds_all_plots_or_one():
    result = stored("assess_groups")
    plots, figure = plots_of(result.to_dict()), result.plot()
    assert isinstance(figure, Figure)
    titles = [place.get_suptitle().replace("\n", " ") for place in figure.subfigs if place.axes]
    assert titles == [plot.title for plot in plots]
    one = result.plot(plots[1].name)
    assert one.get_suptitle() == plots[1].title
    assert one._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(pinlife.InputError, match=f"no plot 'x'. It has: {plots[0].name!r}"):
        result.plot("x")
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_imports_are_late_and_no_global_state_changes(folder):
    script = """
import sys, pinlife
result = pinlife.rate("made_up_parts.csv")
str(result)
assert not {"jinja2", "matplotlib"} & set(sys.modules)
result._repr_html_()
assert "matplotlib" not in sys.modules
import matplotlib
before = dict(dict.items(matplotlib.rcParams))
result.to_html(), result.plot()._repr_png_()
assert "matplotlib.pyplot" not in sys.modules
assert dict(dict.items(matplotlib.rcParams)) == before
"""
    found = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (found.returncode, found.stdout) == (0, ""), found.stderr
