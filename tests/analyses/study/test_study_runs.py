import json
import multiprocessing
import threading
from concurrent.futures import CancelledError, ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import pinlife
from pinlife.analyses.study import analysis
from pinlife.analyses.study.file import read_study
from pinlife.plugin import _registry
from pinlife_plugins.distributions.extreme_value import GumbelMax
from result_cases import CASES, command

EVERY_KIND = [
    *("assess_simulated", "assess_counts", "life", "degradation", "rate", "plan_dry_heat_profile"),
    *("plan_levels", "plan_connectors_pilot", "plan_protocol"),
]
ANNEX = {"kind": "assess", "data": "annex_b.csv"}
MET, NOT_SHOWN, NOT_MET = (ANNEX | {"limit": limit} for limit in (40, 20, 10))


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(one)}" for key, one in value.items()) + "}"
    return json.dumps(value)


def study_text(*analyses):
    return f'format = "pinlife.study/1"\nanalysis = [{", ".join(map(toml, analyses))}]\n'


def entry(name):
    kind, data, keywords = CASES[name]
    return {"name": name, "kind": kind, **({"data": data} if data else {}), **keywords}


@pytest.fixture
def study(example_folder, tmp_path, monkeypatch):
    """Writes a study beside the examples, while the working folder is another."""
    monkeypatch.chdir(tmp_path)

    def write(*analyses):
        (example_folder / "mine.toml").write_text(study_text(*analyses))
        return str(example_folder / "mine.toml")

    return write


def processes():
    return ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn"))


def test_each_analysis_is_as_if_called_alone_and_nothing_is_written(
    study, result_of_case, example_folder, tmp_path
):
    path, seen = study(*map(entry, EVERY_KIND)), []
    before = sorted(example_folder.iterdir())
    found = pinlife.run(path, progress=lambda *counts: seen.append(counts)).to_dict()
    assert found["analyses"] == [
        {"name": name, "result": result_of_case(name).to_dict()} for name in EVERY_KIND
    ]
    assert seen == [(done, 9) for done in range(1, 10)]
    assert len(found["warnings"]) == sum(len(a["result"]["warnings"]) for a in found["analyses"])
    assert (sorted(example_folder.iterdir()), list(tmp_path.iterdir())) == (before, [])


@pytest.mark.parametrize("pool", [lambda: ThreadPoolExecutor(1), ThreadPoolExecutor, processes])
def test_an_executor_gets_one_task_an_analysis_and_changes_no_number(pool, study, monkeypatch):
    monkeypatch.setattr(_registry, "_registered", {})
    pinlife.register("only_here", GumbelMax())
    path = study(entry("assess_simulated"), entry("life"), MET | {"distribution": "only_here"})
    tasks = []
    with pool() as executor:
        submit = executor.submit
        executor.submit = lambda *task: tasks.append(task) or submit(*task)
        assert pinlife.run(path, executor=executor).to_dict() == pinlife.run(path).to_dict()
    assert len(tasks) == 3


@pytest.mark.parametrize(
    ("analyses", "verdict"),
    [
        ([MET, ANNEX], "met"),
        ([NOT_SHOWN, MET], "not_shown"),
        ([MET, NOT_MET, NOT_SHOWN], "not_met"),
        ([ANNEX], None),
    ],
)
def test_the_worst_verdict_decides_the_gate(analyses, verdict, study):
    found = command("run", study(*analyses), "--json", "--gate", "--jobs", "2")
    assert json.loads(found.stdout)["verdict"] == verdict
    assert found.exit_code == (0 if verdict == "met" else 1)
    assert command("run", study(*analyses)).exit_code == 0


def test_an_analysis_in_a_thread_gives_up_once_the_study_is_over(study):
    (step,) = read_study(study(entry("life"))).steps
    over = threading.Event()
    over.set()
    with pytest.raises(CancelledError):
        analysis._run_one("study", over, step)


def test_a_failing_analysis_is_named(study):
    path = study(MET, ANNEX | {"name": "gas", "stage": "last"})
    with ThreadPoolExecutor(2) as pool, pytest.raises(pinlife.InputError, match="analysis 'gas'"):
        pinlife.run(path, executor=pool)
    found = command("run", path, "--json")
    assert (found.exit_code, found.stdout) == (2, "")
    assert "analysis 'gas'" in found.stderr


@pytest.mark.parametrize(
    "line",
    [
        "assess annex_b.csv --limit 20",
        "life simulated_lives.csv --bounds wald",
        "degradation simulated_drift.csv --limit 15 --use 25 --bounds wald",
        "rate made_up_parts.csv",
        "plan connectors annex_b.csv --limit 40",
        "run study.toml",
    ],
)
def test_a_dash_reads_standard_input_in_every_command(line, example_folder, monkeypatch):
    monkeypatch.chdir(example_folder)
    (file,) = (word for word in line.split() if word.endswith((".csv", ".toml")))
    piped = command(
        *line.replace(file, "-").split(), "--json", input=(example_folder / file).read_bytes()
    )
    named = command(*line.split(), "--json")
    assert (piped.exit_code, named.exit_code) == (0, 0)
    assert json.loads(piped.stdout.replace("standard input", file)) == json.loads(named.stdout)


def test_one_analysis_of_a_study_may_read_standard_input(study, example_folder):
    path = study(MET, NOT_SHOWN | {"data": "-"})
    found = command("run", path, "--json", input=(example_folder / "annex_b.csv").read_bytes())
    assert json.loads(found.stdout)["verdict"] == "not_shown"
    twice = command("run", "-", input=study_text(NOT_SHOWN | {"data": "-"}))
    assert "only once" in twice.stderr
