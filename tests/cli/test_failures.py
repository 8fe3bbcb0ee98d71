"""A failure is never a verdict, and leaves no part of the output."""

import json
import os
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import pinlife
from pinlife import _floating, examples
from pinlife.analyses.options.declaration import declared
from pinlife.inference.numerics.runner import Runner
from pinlife.report.render import html
from result_cases import SAVED, command

GATE = "assess annex_b.csv --limit 20mOhm --gate"
FILES = "--report a.html --plot a.svg"
DRIFT = examples.EXAMPLES["degradation"].command.removeprefix("pinlife")
DRIFT += " --bounds wald --lives a.csv"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples.copy("assess", tmp_path)
    return tmp_path


def process(line, variables=(), **keywords):
    keywords = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | keywords
    words = [sys.executable, "-m", "pinlife", *line.split()]
    return subprocess.run(words, env=os.environ | dict(variables), text=True, **keywords)


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_2():
    with open("/dev/full", "w") as full:
        for line in (GATE, "--version"):
            done = process(line, stdout=full)
            assert (done.returncode, done.stderr.count("\n")) == (2, 1)
            assert "No space left" in done.stderr
        assert process("--no-such-option", stderr=full).returncode == 2


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX descriptors")
def test_a_closed_pipe_or_output_is_2():
    reader, writer = os.pipe()
    os.close(reader)
    for line in (GATE, "--help"):
        done = process(line, stdout=writer)
        assert (done.returncode, done.stderr) == (2, "")
    os.close(writer)
    assert process(GATE, preexec_fn=lambda: os.close(1)).returncode == 2


@pytest.mark.parametrize(
    ("error", "status"),
    [
        (ZeroDivisionError(), 3),
        (EOFError(), 3),
        (SystemExit(0), 3),
        (SystemExit(1), 3),
        (FileNotFoundError(2, "No such file", "page.html"), 3),
        (MemoryError(), 2),
        (pinlife.PluginError("it raised"), 2),
        (KeyboardInterrupt(), 130),
    ],
)
def test_no_failure_reads_as_a_verdict(error, status, monkeypatch):
    monkeypatch.setattr(html, "page", raising(error))
    done = command(*GATE.split(), "--report", "a.html")
    assert (done.exit_code, done.stdout, "Traceback" in done.stderr) == (status, "", status == 3)


def test_the_analysis_own_file_waits_for_the_report(folder, monkeypatch):
    examples.copy("degradation", folder)
    before = contents()
    monkeypatch.setattr(html, "page", raising(KeyboardInterrupt()))
    assert command(*DRIFT.split(), "--report", "a.html").exit_code == 130
    assert contents() == before
    assert command(*DRIFT.split()).exit_code == 0
    assert Path("a.csv").exists()


@pytest.mark.parametrize("step", [(os, "fsync"), (Path, "replace")])
@pytest.mark.parametrize(("error", "status"), [(OSError(28, "Full"), 2), (KeyboardInterrupt, 130)])
@pytest.mark.parametrize("line", [GATE, "run study.toml", "report a.json", "example study"])
def test_a_failure_at_the_second_file_leaves_all_as_it_was(line, error, status, step, monkeypatch):
    if "example" not in line:
        examples.copy("study", Path())
        line += f" {FILES}"
    Path("a.json").write_bytes((SAVED / "assess.json").read_bytes())
    Path("a.svg").write_text("old")
    monkeypatch.setattr(html, "page", lambda _: "page")
    monkeypatch.setattr(html.figures, "file_of", lambda *_: b"plot")
    before, real = contents(), getattr(*step)
    calls = iter([real, raising(error)])
    monkeypatch.setattr(*step, lambda *arguments: next(calls, real)(*arguments))
    assert command(*line.split()).exit_code == status
    assert contents() == before


def test_the_computers_matplotlib_settings_change_nothing():
    assert command(*GATE.split(), *FILES.split()).exit_code == 1
    Path("matplotlibrc").write_bytes(b"text.usetex: True\nsvg.image_inline: False\n\xff: 1")
    before = contents()
    done = process(f"{GATE} {FILES}", {"MPLBACKEND": "absent"})
    assert (done.returncode, done.stderr) == (1, "")
    assert contents() == before


def test_a_host_programs_settings_change_no_report_and_stay():
    import matplotlib

    result = pinlife.assess("annex_b.csv", limit=20)
    page = result.to_html()
    settings = {"text.usetex": True, "svg.image_inline": False, "svg.fonttype": "none"}
    with matplotlib.rc_context(settings):
        assert result.to_html() == page
        result.plot().savefig("a.png")
        assert {name: matplotlib.rcParams[name] for name in settings} == settings


@pytest.mark.parametrize(
    "text", [b"[console_scripts]\nno sign\n", b"\xff\xfe", b"[pinlife.paths]\nno sign\nodd = 1 2:"]
)
def test_another_packages_entry_points_break_nothing(text, folder):
    (folder / "odd-1.dist-info").mkdir()  # the working folder is on the path of python -m
    (folder / "odd-1.dist-info" / "entry_points.txt").write_bytes(text)
    done = process(f"{GATE} --json")
    assert (json.loads(done.stdout)["verdict"], done.stderr) == ("not_shown", "")


@pytest.mark.parametrize(("action", "count"), [("ignore", 0), ("warn", 2)])
def test_numpy_warns_only_in_the_tests_even_in_a_worker(action, count, monkeypatch):
    def overflow(x):
        return np.exp(np.float64(x))

    @declared
    def analysis():
        with ThreadPoolExecutor(1) as pool:
            return [overflow(1e3), *Runner(executor=pool).map(overflow, [1e3])]

    monkeypatch.setattr(_floating, "ACTION", action)
    with warnings.catch_warnings(record=True) as caught, np.errstate(all="raise"):
        warnings.simplefilter("always")
        assert analysis() == [np.inf, np.inf]
        assert np.geterr()["over"] == "raise"
    assert len(caught) == count


@pytest.mark.parametrize("values", [[1e-300, 1, 1e300], [-1e308, 1, 1e308], [1e300, 2e300, 7e300]])
@pytest.mark.parametrize("estimator", ["mle", "rank", "blie"])
def test_a_fit_of_extreme_values_gives_no_numpy_warning(values, estimator, monkeypatch):
    monkeypatch.setattr(_floating, "ACTION", "ignore")
    with warnings.catch_warnings(record=True) as caught, suppress(pinlife.PinlifeError):
        warnings.simplefilter("always")
        fit = pinlife.fit(values, "gumbel_max", estimator=estimator)
        fit.quantile(0.999), fit.covariance, fit.quantile_bounds(0.999, method="wald")
    assert not caught
