"""Phrases that `assess`, `life` and `degradation` all use for their answers."""

from collections.abc import Mapping, Sequence

from pinlife._wording import VERDICTS, amount, counted, given_percent, modelled_percent
from pinlife.document.assess import FailureCount
from pinlife.document.common import LimitRequirement, Verdict
from pinlife.document.life import SurvivalCount
from pinlife.document.life_answers import TimeRequirement
from pinlife.report.outline import Table, present

Requirement = LimitRequirement | TimeRequirement


def table(asked: Requirement, rows: Sequence[Sequence[str]], *figures: str) -> Table:
    """Each row has a title, an estimate, its bound, the columns `figures`, and a remark."""
    header = ["", "estimate", f"{given_percent(asked['confidence'])} bound", *figures, ""]
    return Table(header, rows, f"<>>{'>' * len(figures)}<")


def figure(value: float | None) -> str:
    """A number of a document, where null is unlimited."""
    return "unlimited" if value is None else amount(value)


def parameters(params: Mapping[str, float | None]) -> str:
    """``eta 1804, beta 2.53``."""
    return ", ".join(f"{name} {figure(value)}" for name, value in params.items())


def support(asked: Requirement, reached: float) -> str:
    """The highest confidence at which the requirement would be met."""
    confidence = modelled_percent(reached, against=asked["confidence"], decimals=0)
    return f"The data support the requirement with {confidence} confidence."


def remark(verdict: Verdict | None, doubt: str | None = None) -> str:
    """``not shown (poor fit)``."""
    reason = f"({doubt.replace('_', ' ')})" if doubt else ""
    return f"{VERDICTS.get(verdict or '', '')} {reason}".strip()


def sample_needed(asked: Requirement, count: FailureCount | SurvivalCount, noun: str) -> str:
    """How many would show the reliability without a distribution, if more than were tested."""
    if (needed := present(count["needed"])) <= count["tested"]:
        return ""
    ending = "with no further failure" if count["failed"] else "without a failure"
    return f"To show {given_percent(asked['reliability'])} takes {counted(needed, noun)} {ending}."
