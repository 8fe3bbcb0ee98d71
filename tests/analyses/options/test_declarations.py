"""One declaration gives the keyword, the docstring, the flag and the key of a study file."""

import inspect
import json
import pickle
import re
import subprocess
import sys
from typing import Annotated

import pytest
from click.testing import CliRunner

import pinlife
from pinlife import InputError
from pinlife.analyses.catalogue import ANALYSES, Analysis
from pinlife.analyses.options.declaration import Option, declared, options_of
from pinlife.analyses.study.keywords import check_keywords
from pinlife.cli.analysis import AnalysisCommand

HEAT = {"use": 65, "life": "10y", "test": 105}
PLANS = [(pinlife.plan.dry_heat, HEAT), (pinlife.plan.protocol, {**HEAT, "plating": "tin"})]


def test_one_line_in_a_signature_is_enough(monkeypatch):
    received = []

    @declared
    def oven(
        *, air_flow: Annotated[str, Option("The air.", "HOW", "choice", ("still", "fan"))] = "still"
    ):
        """Heat.

        Returns
        -------
        Result
        """
        received.append(air_flow)
        return pinlife.plan.levels(100, 150)

    entry = "air_flow : str, optional\n    The air. Choose from: still, fan. Default: still.\n"
    assert f"Heat.\n\nParameters\n----------\n{entry}\nReturns" in oven.__doc__
    assert str(inspect.signature(oven)) == "(*, air_flow: str = 'still')"

    monkeypatch.setattr(Analysis, "function", property(lambda _: oven))
    command = AnalysisCommand(Analysis("oven", "oven", "Heat.", []))
    assert "--air-flow HOW" in CliRunner().invoke(command, "--help").output
    for line in ("--air-flow FAN", ""):
        assert CliRunner().invoke(command, line).exit_code == 0
    assert received == ["fan", "still"]

    with pytest.raises(InputError, match="`air_flow` is 'gale'"):
        oven(air_flow="gale")
    with pytest.raises(InputError, match="air_flow is 3, but must be text"):
        check_keywords(options_of(oven), {"air_flow": 3}, ())


@pytest.mark.parametrize("function", [*(one.function for one in ANALYSES.values()), pinlife.run])
def test_help_describes_every_keyword_as_a_keyword(function):
    signature = inspect.signature(function)
    assert re.findall(r"^(\w+) : ", function.__doc__, re.M) == list(signature.parameters)
    assert "Annotated" not in str(signature)
    assert not re.search(r"--[a-z]", function.__doc__)
    assert pickle.loads(pickle.dumps(function)) is function


def test_a_misspelt_keyword_is_a_type_error_of_the_analysis():
    with pytest.raises(TypeError, match=r"assess\(\) got an unexpected keyword argument 'shet'"):
        pinlife.assess([1, 2, 3], shet=2)


@pytest.mark.parametrize(("function", "keywords"), PLANS)
def test_constants_means_constant(function, keywords):
    plural = function(**keywords, constants=15).to_dict()
    assert plural == function(**keywords, constant=15).to_dict()
    assert plural != function(**keywords).to_dict()
    with pytest.raises(InputError, match="constant and constants are the same option"):
        function(**keywords, constant=15, constants=15)


def test_a_study_takes_either_spelling(tmp_path):
    def run(*lines):
        heat = [f"{key} = {json.dumps(value)}" for key, value in HEAT.items()]
        head = ['format = "pinlife.study/1"', "[[analysis]]", 'kind = "plan dry-heat"']
        (tmp_path / "a.toml").write_text("\n".join([*head, *heat, *lines]))
        return pinlife.run(tmp_path / "a.toml").to_dict()["analyses"][0]["result"]

    assert run("constants = 15") == pinlife.plan.dry_heat(**HEAT, constant=15).to_dict()
    with pytest.raises(InputError, match="analysis 1: constant and constants"):
        run("constants = 15", "constant = 15")


@pytest.mark.parametrize("key", ["column", "columns"])
def test_a_study_can_name_the_censored_column(key, tmp_path):
    (tmp_path / "a.csv").write_text("time,x\n10,0\n14,0\n19,0\n25,0\n30,1\n")
    (tmp_path / "a.toml").write_text(
        'format = "pinlife.study/1"\n[[analysis]]\nkind = "life"\ndata = "a.csv"\n'
        f'bounds = "wald"\n{key} = {{ censored = "x" }}'
    )
    (analysis,) = pinlife.run(tmp_path / "a.toml").to_dict()["analyses"]
    assert analysis["result"]["provenance"]["settings"]["columns"] == {"censored": "x"}


@pytest.mark.parametrize(
    ("line", "loaded"), [("--help", set()), ("plan --help", set()), ("life --help", {"life"})]
)
def test_a_command_imports_only_its_own_analysis(line, loaded):
    code = (
        "import sys; from pinlife.cli import main; "
        f"main({line.split()}, standalone_mode=False); print(*sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    pattern = r"pinlife\.analyses\.(assess|life|degradation|rate|plan|study)\b"
    assert set(re.findall(pattern, run.stdout.decode(errors="replace"))) == loaded
    assert (b" numpy " in run.stdout) == bool(loaded)
