"""The verdict in plain words: what it means, what was required, and what the test shows."""

from collections.abc import Callable, Sequence

from pinlife._wording import given_percent, modelled_percent
from pinlife.document.claim import ClaimFigures
from pinlife.report.outline import REQUIREMENT, RESULT, Statement
from pinlife.report.sections.answers import Requirement

# Programs look for the words before the colon, at the start of the first line.
HEADLINES = {
    "met": "MET: the test shows the requirement",
    "not_shown": "NOT SHOWN: the requirement may hold, but this test does not prove it",
    "not_met": "NOT MET: the test falls short of the requirement",
}


def statement(asked: Requirement, required: str, result: Sequence[str]) -> Statement:
    """`required` is what the required share must do, as in ``of units survive 500 cycles``."""
    share, confidence = given_percent(asked["reliability"]), given_percent(asked["confidence"])
    return [
        (REQUIREMENT, f"{share} {required}, at {confidence} confidence."),
        (RESULT, " ".join(filter(None, result))),
    ]


def shown(asked: Requirement, claim: ClaimFigures, at_mark: str, at: Callable[[float], str]) -> str:
    """The share that keeps the limit or time (`at_mark`), and where the required share is kept."""
    parts = []
    if claim["reliability"] is not None:
        share = modelled_percent(claim["reliability"], against=asked["reliability"])
        if not share.startswith("<"):
            parts.append(f"{share.replace('>', 'over ')} {at_mark}")
    if claim["bound"] is not None:
        parts.append(f"{given_percent(asked['reliability'])} {at(claim['bound'])}")
    if not parts:
        return "The test shows no reliability at that confidence."
    return f"The test shows that {', and that '.join(parts)}."


def estimated(estimate: str, verdict: str | None, meets: bool) -> str:
    """The best estimate, and why one that `meets` the requirement is not enough."""
    if verdict == "not_shown" and meets:
        return f"The best estimate, {estimate}, would pass, but is too uncertain."
    return f"The best estimate is {estimate}."
