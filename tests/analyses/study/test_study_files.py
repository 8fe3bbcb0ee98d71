"""What a study file may say. Nothing runs until all of it has been checked."""

import pytest

import pinlife
from pinlife import InputError
from pinlife.analyses.study import analysis

HEAD = 'format = "pinlife.study/1"\n'
LEVELS = '[[analysis]]\nkind = "plan levels"\nlow = 120\nhigh = 158\n'
ASSESS = 'kind = "assess"; data = "annex_b.csv"; '
LIFE = 'kind = "life"; data = "simulated_lives.csv"; '
DRIFT = 'kind = "degradation"; data = "simulated_drift.csv"; limit = 5; '


@pytest.fixture
def refusal(example_folder, monkeypatch):
    monkeypatch.setattr(analysis, "_run_all", lambda *_: pytest.fail("an analysis ran"))

    def refusal(text):
        (example_folder / "bad.toml").write_text(text)
        with pytest.raises(InputError, match=r"bad\.toml") as caught:
            pinlife.run(example_folder / "bad.toml")
        return str(caught.value)

    return refusal


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('format = "pinlife.study/2"\nnew = 1', "newer format pinlife.study/2"),
        ('format = "pinlife.result/1"', 'format = "pinlife.study/1"'),
        (LEVELS, 'format = "pinlife.study/1"'),
        ('fromat = "pinlife.study/1"\n' + LEVELS, "Did you mean 'format'?"),
        (HEAD + LEVELS.replace("analysis", "analyses"), "Did you mean 'analysis'?"),
        (HEAD + 'plugins = ["my.module"]\n' + LEVELS, "no key 'plugins'"),
        (HEAD + "title = 5\n" + LEVELS, "title is 5, but must be text"),
        (HEAD, "Begin each with [[analysis]]"),
        (HEAD + '[analysis]\nkind = "assess"', "Begin each with [[analysis]]"),
        (HEAD + "title = 20mOhm", "line 2"),
        (HEAD + 2 * (LEVELS + 'name = "a"\n'), "2 analyses are named 'a'"),
        (HEAD + 2 * '[[analysis]]\nkind = "assess"\ndata = "-"\n', "only once"),
    ],
)
def test_a_bad_file_is_refused(text, message, refusal):
    assert message in refusal(text)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("limit = 20", "'kind' is missing"),
        ('kind = "asess"', "Did you mean 'assess'?"),
        ('kind = "os.system"', "no kind 'os.system'"),
        ('kind = "run"', "no kind 'run'"),
        ('kind = "life"', "'data' is missing"),
        ('kind = "life"; data = "nowhere.csv"', "There is no file"),
        (ASSESS + "limt = 20", "Did you mean 'limit'?"),
        (ASSESS + 'nmae = "a"', "Did you mean 'name'?"),
        (ASSESS + "limit = true", "limit is True, but must be a number"),
        (ASSESS + "limit = { a = [1] }", "wrong type"),
        (ASSESS + "reliability = 99.9", "reliability"),
        (ASSESS + 'columns = { valeu = "R" }', "Did you mean 'value'?"),
        (ASSESS + 'distribution = "weibul"', "Did you mean weibull or weibull3?"),
        (ASSESS + 'distribution = "scipy.stats:norm"', "no distribution"),
        (ASSESS + 'aggregation = "k_out_of_n"; constants = { kk = 3 }', "Did you mean 'k'?"),
        (ASSESS + 'executor = "concurrent.futures"', "a study is data"),
        (LIFE + 'crosscheck = "no"', "must be true or false"),
        (LIFE + "fixed = { betta = 2 }", "Did you mean 'beta'?"),
        (LIFE + 'acceleration = "arrhenius"; use = { temprature = 40 }', "mean 'temperature'?"),
        (DRIFT + "constants = { activation = 0.7 }", "Did you mean 'activation_energy'?"),
        (DRIFT + 'lives = "lives.csv"', "a study writes no files"),
    ],
)
def test_a_bad_analysis_is_refused_before_the_good_one_runs(lines, message, refusal):
    found = refusal(f"{HEAD}{LEVELS}[[analysis]]\n{lines.replace('; ', chr(10))}")
    assert "analysis 2" in found
    assert message in found


def test_every_analysis_with_a_fault_is_named_at_once(refusal):
    found = refusal(f'{HEAD}{LEVELS}cont = 3\n{LEVELS}name = "oven"\ncount = 2.5')
    first, second = found.splitlines()
    assert "analysis 1: There is no key 'cont'" in first
    assert "analysis 2 ('oven'): count is 2.5" in second
