"""The claim of an analysis: the weakest of its checks, and the verdict that follows from it."""

import math
from collections.abc import Sequence
from typing import Literal

from pinlife._wording import VERDICTS
from pinlife.analyses.sections.life_answers import LifeQuestion
from pinlife.document.assess import AssessAnswers, AssessFields
from pinlife.document.claim import CheckEntry, ClaimEntry, check_title
from pinlife.document.common import Verdict, warning
from pinlife.document.life_answers import LifeAnswers, LifetimeFields

Side = Literal["lower", "upper"]

# These ask whether another model could be the right one. They cannot show that a connector fails.
_DOUBTS = ("tail", "distributions", "paths")
_WORST_FIRST: tuple[Verdict, ...] = ("not_met", "not_shown", "met")


def check_entry(
    name: str, found: AssessAnswers | LifeAnswers, basis: str | None = None
) -> CheckEntry:
    """The check `name`, from what one model says to the question."""
    quantile, reliability, verdict = found["quantile"], found["reliability"], found["verdict"]
    entry: CheckEntry = {
        "check": name,
        "estimate": quantile["estimate"] if quantile else None,
        "bound": quantile["bound"] if quantile else None,
        "reliability": reliability["bound"] if reliability else None,
        "confidence_reached": found["confidence_reached"],
        "verdict": "not_shown" if verdict == "not_met" and name in _DOUBTS else verdict,
        "basis": basis,
    }
    if quantile and quantile["bound"] == math.inf and quantile["side"] == "lower":
        entry["unlimited"] = True
    return entry


def nothing_shown(name: str, basis: str | None, question: LifeQuestion) -> CheckEntry:
    """The check `name` of a life, where it has no bound."""
    return {
        "check": name,
        "estimate": None,
        "bound": None,
        "reliability": None if question.time is None else 0.0,
        "confidence_reached": 0.0 if question.judged else None,
        "verdict": "not_shown" if question.judged else None,
        "basis": basis,
    }


def worst_verdict(verdicts: Sequence[Verdict | None]) -> Verdict | None:
    """None only if there is no verdict at all."""
    return next((verdict for verdict in _WORST_FIRST if verdict in verdicts), None)


def weakest(checks: Sequence[CheckEntry], side: Side) -> CheckEntry:
    """The first check with the least favourable bound. `side` is that of the quantile's bound.

    A check without a bound shows nothing, so it is the weakest. Where none has one, as for
    pass/fail counts, the reliability decides.
    """

    def strength(entry: CheckEntry) -> tuple[float, float]:
        if entry.get("unlimited"):
            return math.inf, entry["reliability"] or 0.0
        if entry["bound"] is None:
            return -math.inf, entry["reliability"] or 0.0
        return entry["bound"] if side == "lower" else -entry["bound"], 0.0

    return min(checks, key=strength)


def combined(name: str, checks: Sequence[CheckEntry], side: Side) -> CheckEntry:
    """One check that is as weak as the weakest of several, in each of its figures."""

    def least(key: Literal["reliability", "confidence_reached"]) -> float | None:
        return min((value for one in checks if (value := one[key]) is not None), default=None)

    return {
        **weakest(checks, side),
        "check": name,
        "reliability": least("reliability"),
        "confidence_reached": least("confidence_reached"),
        "verdict": worst_verdict([entry["verdict"] for entry in checks]),
    }


def settle(
    document: AssessFields | LifetimeFields, checks: Sequence[CheckEntry], side: Side
) -> None:
    """Give a document its claim, and let its verdict follow that.

    The verdict that it holds on entry is that of `quantile` alone. A warning tells any change.
    """
    whole = combined(weakest(checks, side)["check"], checks, side)
    claim: ClaimEntry = {
        "estimate": whole["estimate"],
        "bound": whole["bound"],
        "reliability": whole["reliability"],
        "confidence_reached": whole["confidence_reached"],
        "decided_by": whole["check"],
        "checks": list(checks),
    }
    before, after = document["verdict"], whole["verdict"]
    document["claim"], document["verdict"] = claim, after
    if before and after and before != after:
        reason = weakest([entry for entry in checks if entry["verdict"] == after], side)
        message = (
            f"The verdict is '{VERDICTS[after]}' by {check_title(reason)}. The standard analysis "
            f"alone would say '{VERDICTS[before]}'."
        )
        document["warnings"].insert(0, warning("claim_differs", message))
