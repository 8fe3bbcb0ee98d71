"""`result.verdict`, `.claim`, `.quantile`, `.reliability`, `.model` and `.warnings`."""

import dataclasses
import pickle

import pytest
from pytest import approx

from pinlife import Result, load_result
from result_cases import CASES, SAVED, saved

NAMES = ("verdict", "claim", "quantile", "reliability", "model", "warnings")
CHECKS = [
    {"check": "model", "estimate": 0.99, "bound": 1.57, "reliability": 1.0, "verdict": "met"},
    {"check": "stages", "estimate": 9.1, "bound": None, "reliability": 0.9, "verdict": "not_shown"},
]
CLAIM = {"estimate": 9.1, "bound": None, "reliability": 0.9, "decided_by": "stages"}


@pytest.mark.parametrize("name", CASES)
def test_the_attributes_hold_the_document_also_when_loaded_or_pickled(name, result_of_case):
    result = result_of_case(name)
    document = result.to_dict()
    assert result.verdict == document["verdict"]
    assert [vars(warning) for warning in result.warnings] == document["warnings"]
    for key in ("quantile", "reliability", "model"):
        part = getattr(result, key)
        assert (part is None) == (document.get(key) is None)
        if part is not None:
            assert vars(part) == {field: document[key].get(field) for field in vars(part)}
    for key in NAMES:
        for again in (load_result(document), pickle.loads(pickle.dumps(result))):
            assert getattr(again, key) == getattr(result, key)
        assert pickle.loads(pickle.dumps(getattr(result, key))) == getattr(result, key)


def test_a_stored_result_has_them():
    result = load_result(SAVED / "assess.json")
    assert (result.verdict, result.claim) == ("not_shown", None)
    assert result.quantile.bound == approx(30.818, abs=1e-3)
    assert result.reliability.at == 20
    assert result.model.params == approx({"location": 4.9857, "scale": 2.0405}, abs=1e-4)
    assert result.warnings[0].code == "extrapolation"


def test_a_claim_is_read_with_its_checks():
    claim = Result(saved("assess") | {"claim": CLAIM | {"checks": CHECKS, "later": 1}}).claim
    assert dataclasses.asdict(claim) == CLAIM | {"checks": tuple(CHECKS)}
    assert claim.checks[1].check == "stages"


def test_a_key_of_another_shape_is_no_part():
    result = load_result(saved("plan_levels") | {"reliability": 0.99, "model": "arrhenius"})
    assert (result.reliability, result.model, result.quantile) == (None, None, None)


def test_nothing_changes_a_result():
    result = load_result(SAVED / "assess.json")
    for key in NAMES:
        with pytest.raises(AttributeError):
            setattr(result, key, None)
    with pytest.raises(AttributeError):
        result.quantile.bound = 0
    result.model.params["scale"] = 99
    assert result.model.params["scale"] != 99
    assert result.to_dict() == saved("assess")
