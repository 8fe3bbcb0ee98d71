import json
import sys
from types import MappingProxyType

import pytest

import pinlife
from pinlife import InputError, load_result
from pinlife.plugin import _registry
from result_cases import CASES, SAVED, saved

# The files in tests/data/results stand for what users have stored. Once released they are NEVER
# regenerated or edited: if one no longer opens, mend the code. A new analysis adds a new file.
RELEASED = {
    "assess": "NOT SHOWN",
    "assess_counts": "NOT SHOWN",
    "assess_groups": "MET",
    "life": "MET",
    "life_accelerated": "39.85 °C",
    "life_no_failures": "NOT SHOWN",
    "degradation": "25 °C",
    "rate": "FIT",
    "plan_dry_heat": "201.4 h",
    "plan_levels": "3 temperatures",
    "plan_connectors": "connectors",
    "plan_protocol": "gold",
    "study": "MET",
}
TEXT = (SAVED / "assess.json").read_text()


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_document_opens_whole(name, validator):
    result = load_result(SAVED / f"{name}.json")
    assert result.to_dict() == saved(name)
    assert RELEASED[name] in repr(result)
    assert RELEASED[name] in result._repr_html_()
    validator.validate(saved(name))


def test_a_released_study_file_runs(example_folder):
    study = example_folder / "released.toml"
    study.write_bytes((SAVED / "study.toml").read_bytes())
    found = pinlife.run(study).to_dict()
    results = {one["name"]: one["result"] for one in found["analyses"]}
    # The release gave the verdict of the model, which is now the first check of the claim.
    models = {
        name: one.get("claim", {"checks": [one]})["checks"][0] for name, one in results.items()
    }
    assert [(name, one["verdict"]) for name, one in models.items()] == [
        ("dry heat", None),
        ("contact resistance", "met"),
        ("endurance", "met"),
    ]


@pytest.mark.parametrize("name", CASES)
def test_a_result_prints_as_it_did_with_no_plugin_installed(
    name, result_of_case, tmp_path, monkeypatch
):
    result = result_of_case(name)
    printed = str(result)
    (tmp_path / "result.json").write_text(result.to_json())
    monkeypatch.setattr(_registry, "_entry_points", dict)
    monkeypatch.setattr(_registry, "_loaded", {})
    with pytest.raises(InputError):
        pinlife.model("weibull", eta=1, beta=1)
    loaded = load_result(tmp_path / "result.json")
    assert (str(loaded), loaded.to_json()) == (printed, result.to_json())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_a_windows_shell_wrote_opens(encoding, tmp_path):
    (tmp_path / "result.json").write_text(TEXT, encoding=encoding)
    assert load_result(tmp_path / "result.json").to_dict() == saved("assess")


def test_any_mapping_is_taken_and_copied():
    document = saved("assess")
    result = load_result(MappingProxyType(document))
    document["model"]["scale"] = 99
    assert result.to_dict() == saved("assess")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": "pinlife.result/2"}', "newer format pinlife.result/2.*Upgrade"),
        ('{"format": "pinlife.result/10"}', "newer format"),
        ('{"format": ["pinlife.result/1"]}', "not a pinlife result"),
        ('{"format": "pinlife.result/1"}', "analysis is missing"),
        ("[1, 2]", "not a pinlife result"),
        ("", "not JSON"),
        ("value\n1.5\n", "not JSON"),
        ("\xff\x80", "not JSON"),
        ("[" * 200_000, "nested too deeply"),
        (TEXT[:900], "cut short"),
        (TEXT.replace('"limit": 20.0', '"limit": NaN'), "NaN, which is not a finite"),
        (TEXT.replace('"limit": 20.0', '"limit": 1e999'), "not a finite"),
        (TEXT.replace('"verdict"', '"verdict": "met", "verdict"', 1), "'verdict' stands twice"),
        (TEXT.replace('"n": 10', '"n": "ten"'), 'model.n is "ten", but must be a whole number'),
        (TEXT.replace('"goodness_of_fit"', '"other"'), "'goodness_of_fit' is missing"),
    ],
    ids=range(15),
)
def test_a_bad_file_gets_one_clear_error(text, message, tmp_path):
    (tmp_path / "bad.json").write_text(text, encoding="latin-1")
    with pytest.raises(InputError, match=rf"bad\.json .*{message}"):
        load_result(tmp_path / "bad.json")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, "path or its mapping"),
        ("no such file.json", "cannot be read"),
        (TEXT, "JSON text, not a path"),
        (saved("assess") | {"extra": float("nan")}, "not a finite"),
        (saved("assess") | {"extra": {1, 2}}, "holds a set"),
    ],
    ids=range(5),
)
def test_what_is_no_document_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        load_result(source)


@pytest.mark.parametrize("analysis", ["text", "files", "..cli.run", "this", "", ["assess"], None])
def test_a_document_chooses_no_module(analysis, monkeypatch):
    asked = []
    monkeypatch.setattr(sys.modules["pinlife.report"], "import_module", asked.append)
    document = saved("assess") | {"analysis": analysis}
    study = saved("study") | {"analyses": [{"name": "one", "result": document}]}
    for attempt in (load_result, lambda one: str(pinlife.Result(one))):
        with pytest.raises(InputError, match="analysis"):
            attempt(document)
    with pytest.raises(InputError, match="analysis"):
        load_result(json.loads(json.dumps(study)))
    assert asked == []
