"""An error names an option as its reader gave it: a flag, a keyword, or a study file's key."""

import ast
import pickle
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

import pinlife
from pinlife import FitError, InputError, _errors
from pinlife.analyses.catalogue import ANALYSES
from pinlife.cli import main

PACKAGE = Path(pinlife.__file__).parent
OPTIONS = [
    option
    for analysis in ANALYSES.values()
    for option in analysis.options.values()
    if option.form not in ("input", "python") and not option.same_as
]
FLAG = re.compile(f"({'|'.join({option.flag for option in OPTIONS})})(?![a-z-])")
WORST = [2.8, 3.2, 4.0, 4.7, 5.8, 6.9]
LIVES = {"time": WORST, "status": ["failed"] * 6}
DRIFT = {"unit": [1, 1, 2, 2], "time": [0, 9, 0, 9], "value": [1, 2, 1, 3]}
HEAT = {"use": 65, "life": "10y", "test": 105}
VALID = {
    "assess": {"data": WORST, "limit": 20},
    "life": {"data": LIVES},
    "degradation": {"data": DRIFT, "limit": 20},
    "rate": {"data": {"part": ["J1"], "kind": ["connector"], "reference_rate": [1]}},
    "plan demonstration": {"reliability": 0.9, "life": 100, "fixed": {"beta": 2}},
    "plan accelerated": {"use": 65, "highest": 150, "units": 9, "duration": 2000}
    | {"parameters": {"beta": 2, "eta": 6e4}, "constants": {"activation_energy": 0.7}},
    "plan dry-heat": HEAT,
    "plan connectors": {"parameters": {"location": 5, "scale": 1}, "limit": 6},
    "plan levels": {"low": 100, "high": 150},
    "plan protocol": {**HEAT, "plating": "gold"},
}


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--mating-cycles", "mating_cycles"),
        ("--limit 20mOhm", 'limit="20mOhm"'),
        ("--tested 30 --failed 0", "tested=30, failed=0"),
        ("--use a=1 --use b=VALUE", 'use={"a": 1, "b": VALUE}'),
        ('--column "value=R max"', 'columns={"value": "R max"}'),
        ("--environment dust --environment shock", 'environment=["dust", "shock"]'),
    ],
)
def test_a_marked_option_has_two_spellings(flags, keywords):
    error = pickle.loads(pickle.dumps(InputError(f"Add `{flags}`.")))
    assert str(error) == f"Add `{keywords}`."
    assert _errors.with_flags(error) == f"Add {flags}."


def test_a_users_value_stays_one_value():
    error = InputError(_errors.option("--stage", "dry heat --limit 5"))
    assert str(error) == '`stage="dry heat --limit 5"`'


def test_a_message_inside_another_keeps_both_spellings():
    with pytest.raises(FitError) as caught, _errors.prefixed("a.csv: "):
        raise FitError("Add `--fixed`.")
    assert str(caught.value) == "a.csv: Add `fixed`."
    assert _errors.with_flags(caught.value) == "a.csv: Add --fixed."


def test_each_flag_is_respelled_as_a_keyword_that_its_analysis_takes():
    for analysis in ANALYSES.values():
        for option in filter(OPTIONS.__contains__, analysis.options.values()):
            keyword = analysis.options[_errors.as_keywords(f"`{option.flag}`").strip("`")]
            assert (keyword.same_as or keyword.name) == option.name


def test_python_the_command_and_a_study_each_get_their_spelling(tmp_path):
    with pytest.raises(InputError, match=r"^`mating_cycles` is -1"):
        pinlife.plan.protocol(plating="tin", use=65, life="10y", mating_cycles=-1)
    line = "plan protocol --plating tin --use 65 --life 10y --mating-cycles -1"
    assert CliRunner().invoke(main, line).stderr.startswith("Error: --mating-cycles is -1")
    (tmp_path / "a.toml").write_text(
        'format = "pinlife.study/1"\n[[analysis]]\nkind = "plan protocol"\n'
        'plating = "tin"\nuse = 65\nlife = "10y"\nmating_cycles = -1'
    )
    assert "`mating_cycles` is -1" in CliRunner().invoke(main, ["run", f"{tmp_path}/a.toml"]).stderr


@pytest.mark.parametrize("name", ANALYSES)
def test_no_bad_option_shows_a_flag_to_a_python_caller(name):
    analysis, messages = ANALYSES[name], []
    for option in filter(OPTIONS.__contains__, analysis.options.values()):
        for bad in ("?", {"?": "?"}) if option.form not in ("flag", "output") else ():
            try:
                analysis.function(**VALID[name] | {option.name: bad})
            except pinlife.PinlifeError as error:
                messages.append(str(error))
    assert len(messages) >= 6
    assert list(filter(FLAG.search, messages)) == []


def text_of(node):
    """The literal text of a message, without the calls that mark or rename an option."""
    if isinstance(node, ast.Constant):
        return str(node.value)
    if isinstance(node, ast.Call) and ast.unparse(node.func).endswith(
        ("option", "marked", ".replace")
    ):
        return ""
    return "".join(map(text_of, ast.iter_child_nodes(node)))


def test_no_raise_statement_holds_an_unmarked_flag():
    unmarked = [
        f"{path.relative_to(PACKAGE)}:{node.lineno}"
        for path in sorted(PACKAGE.rglob("*.py"))
        if path.parent.name != "cli"
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Raise) and FLAG.search(re.sub("`[^`]*`", "", text_of(node)))
    ]
    assert unmarked == []
