"""What a command prints by default."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from report_cases import AWKWARD, SAVED, STORED, parts, readings, run, stored

import pinlife
from pinlife import examples
from pinlife.report.render.text import _width
from pinlife.report.sections.warning_lines import GISTS
from result_cases import CASES

pytestmark = pytest.mark.usefixtures("one_screen")
ROOT = Path(__file__).parents[2]


def screen(text):
    """The words of a text that fits one screen."""
    lines = text.splitlines()
    assert 4 <= len(lines) <= 30
    assert max(map(_width, lines)) <= 80
    return " ".join(text.split())


def printed(*words, **keywords):
    found = run(*words, **keywords)
    assert found.exit_code == 0, found.stderr
    return screen(found.stdout)


@pytest.mark.parametrize("name", examples.EXAMPLES)
def test_every_example_fits(name, example_folder, monkeypatch):
    monkeypatch.chdir(example_folder)
    text = printed(*shlex.split(examples.EXAMPLES[name].command)[1:])
    assert "--full prints everything" in text
    assert "…" not in text  # nothing had to be cut


@pytest.mark.parametrize("name", STORED)
def test_every_stored_result_fits_and_counts_its_warnings(name):
    text, result = printed("report", SAVED / f"{name}.json"), stored(name)
    assert text.startswith((result.verdict or "").replace("_", " ").upper())
    assert (f" {len(result.warnings)} warning" in text) == bool(result.warnings)
    assert run("report", SAVED / f"{name}.json", "--full").stdout == f"{result}\n"


@pytest.mark.parametrize("name", [name for name in CASES if name.startswith("plan")])
def test_every_plan_fits(name, result_of_case):
    assert "more lines than fit" not in screen(result_of_case(name).summary()) or "protocol" in name


def test_the_standards_example(folder):
    text = printed("assess", "annex_b.csv", "--limit", "20mOhm")
    assert text.startswith("NOT SHOWN: the requirement may hold, but this test does not prove it")
    assert "Requirement: 99.9 % of connectors stay below 20 mΩ, at 95 % confidence." in text
    assert "99.9 % stay below 30.82 mΩ. The best estimate, 19.08 mΩ, would pass" in text
    assert "Read: 10 connectors" in text
    assert "Assumptions" not in text
    assert "Assumptions" in run("assess", "annex_b.csv", "--limit", "20mOhm", "--full").stdout
    assert run("assess", "annex_b.csv", "--limit", "20mOhm", "--gate").exit_code == 1


def test_the_result_is_the_claim_and_not_the_standard_fit(result_of_case):
    result = result_of_case("life")
    assert result.claim.bound < 0.95 * result.quantile.bound
    said = re.search("Result:(.*)Read:", screen(result.summary()))[1]
    assert f"90 % survive {result.claim.bound:.0f} h" in said
    assert f"{result.quantile.bound:.0f}" not in said


def test_failures_that_overrule_the_model_are_what_the_test_shows():
    values = [*np.linspace(1, 2, 199), 50]
    result = pinlife.assess(values, limit=20, distribution="normal", bounds="wald")
    assert result.to_dict()["distribution_free"]["overrules"]
    said = re.search("Result:(.*)Read:", screen(result.summary()))[1]
    assert "97.65 % stay below 20" in said  # Clopper-Pearson, for 1 of 200
    assert "1 of 200 connectors failed" in said
    assert "99.9" not in said


def test_of_many_groups_the_weakest_is_shown_with_its_life_in_years():
    scales = np.r_[np.full(39, 9e4), 3e4]
    lives = np.outer(scales, [0.6, 0.8, 0.9, 1, 1.1, 1.3]).ravel()
    table = {"time (h)": lives, "lot": np.repeat([f"L{n}" for n in range(40)], 6)}
    asked = {"time": "4y", "reliability": 0.9, "distribution": "weibull", "bounds": "wald"}
    text = screen(pinlife.life(table, by="lot", **asked).summary())
    assert text.startswith("NOT MET")
    assert re.search(r"weakest group is L39\. .* h \([\d.]+ years\)", text)
    shown, more = len(re.findall(r"L\d+ 6 ", text)), int(re.search(r"… and (\d+) more", text)[1])
    assert shown + more == 40


def test_long_lists_and_awkward_names_fit(folder):
    name = AWKWARD + "接触" * 30
    assert "500 rows" in printed("rate", parts("parts.csv", name, 500), "--ambient", 40)
    assert printed("assess", readings("r.csv", name, 12), "--limit", 900).startswith("MET")


def test_warnings_that_do_not_fit_are_counted_and_unknown_ones_are_marked_as_cut():
    document = stored("assess").to_dict()
    document["warnings"] = [{"code": f"w{n}", "message": f"{n} " + "word " * 30} for n in range(50)]
    text = screen(pinlife.load_result(document).summary())
    assert text.count("word …") + int(re.search(r"- and (\d+) more", text)[1]) == 50
    assert "19.08 mΩ 30.82 mΩ" in text


def test_a_long_study_shows_its_failure(folder):
    entry = '[[analysis]]\nkind = "assess"\ntested = 30\nreliability = 0.9\nfailed = {}\n'
    Path("s.toml").write_text(
        'format = "pinlife.study/1"\n' + entry.format(0) * 19 + entry.format(9)
    )
    text = printed("run", "s.toml")
    assert "1 not met, 19 met" in text
    assert "20. assess 20: NOT MET" in text


def test_every_warning_code_has_a_short_line():
    pages = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/**/*.md"))
    table = pages.partition("# Warning codes")[2].partition("\n#")[0]
    codes = re.findall(r"`(\w+)`", "".join(re.findall(r"^\| `[^|]*", table, re.M)))
    assert len(codes) > 50
    assert set(codes) - set(GISTS) == set()
    assert max(map(len, GISTS.values())) <= 60
