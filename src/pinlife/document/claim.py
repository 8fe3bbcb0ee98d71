"""The claim: the answer that survives every choice that pinlife made for the user."""

from typing import NotRequired, TypedDict

from pinlife.document.common import Probability, Verdict


class ClaimFigures(TypedDict):
    """The quantile with its bound, and the lower bound on the reliability at the limit or time.

    A number is null where it is unlimited, or where there is none.
    """

    estimate: float | None
    bound: float | None
    reliability: Probability | None
    confidence_reached: Probability | None


class CheckEntry(ClaimFigures):
    """The answer to one `check`. `basis` names what gave it, such as a distribution or a group."""

    check: str
    verdict: Verdict | None
    basis: str | None
    unlimited: NotRequired[bool]  # the bound is null because so many units never fail


class ClaimEntry(ClaimFigures):
    """The weakest of the `checks`, which `decided_by` names."""

    decided_by: str
    checks: list[CheckEntry]


class Claimed(TypedDict):
    """The claim, which the first release did not store."""

    claim: NotRequired[ClaimEntry]


_TITLES = {
    "model": "the fitted model",
    "count": "the count of failures",
    "stages": "the worst of all stages",
    "tail": "the tail of all contacts",
    "distributions": "the least favourable distribution",
    "modes": "the failure modes in series",
    "joint": "one model of all readings",
    "paths": "the least favourable path",
    "early_lives": "a count of the earliest lives",
    "units": "a rate of drift for each unit",
    "noise": "a Wiener process with meter noise",
    "connectors": "each connector's worst contact",
    "entry": "the ages at which no unit was watched",
    "weak_share": "a weak share",
    "end_of_test": "one population after the end of the test",
    "groups": "the weakest group",
}


def check_title(entry: CheckEntry) -> str:
    """``the least favourable distribution (Weibull)``."""
    title = _TITLES.get(entry["check"], entry["check"])
    return f"{title} ({entry['basis']})" if entry["basis"] else title


def has_further_checks(document: Claimed) -> bool:
    """Whether the claim rests on more than the standard analysis."""
    claim = document.get("claim")
    return claim is not None and any(entry["check"] != "model" for entry in claim["checks"])


def deciding_check(claim: ClaimEntry) -> CheckEntry:
    """The check whose figures the claim has."""
    return next(entry for entry in claim["checks"] if entry["check"] == claim["decided_by"])
