"""The claim is the weakest of its checks, and the verdict follows it."""

import pytest

import pinlife
from pinlife.analyses.sections.claim import check_entry, settle


def answers(estimate, bound, reliability, verdict):
    return {
        "quantile": {"estimate": estimate, "bound": bound},
        "reliability": {"bound": reliability},
        "confidence_reached": None,
        "verdict": verdict,
    }


def settled(side, **found):
    document = {"verdict": found["model"]["verdict"], "warnings": []}
    settle(document, [check_entry(name, one) for name, one in found.items()], side)
    return document


@pytest.mark.parametrize(("side", "bound", "by"), [("upper", 15, "stages"), ("lower", 2, "model")])
def test_the_least_favourable_bound_decides(side, bound, by):
    claim = settled(
        side, model=answers(1, 2, 0.9999, "met"), stages=answers(9, 15, 0.99, "not_shown")
    )["claim"]
    assert (claim["bound"], claim["decided_by"], claim["reliability"]) == (bound, by, 0.99)


def test_a_check_without_a_bound_is_the_weakest():
    document = settled(
        "upper", model=answers(1, 2, 0.9999, "met"), tail=answers(9, None, 0.0, "not_shown")
    )
    assert (document["claim"]["bound"], document["verdict"]) == (None, "not_shown")


@pytest.mark.parametrize(
    ("check", "verdict"),
    [("tail", "not_shown"), ("distributions", "not_shown"), ("stages", "not_met")],
)
def test_doubt_about_a_model_never_gives_not_met(check, verdict):
    found = {"model": answers(1, 2, 0.9999, "met"), check: answers(30, 50, 0.5, "not_met")}
    document = settled("upper", **found)
    assert document["verdict"] == verdict
    assert [entry["code"] for entry in document["warnings"]] == ["claim_differs"]


def test_a_pass_fail_test_claims_its_reliability():
    claim = pinlife.assess(tested=30, failed=0, reliability="90%").claim
    assert claim.bound is None
    assert claim.reliability == pytest.approx(0.05 ** (1 / 30))
