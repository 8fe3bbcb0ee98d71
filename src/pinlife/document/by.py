"""The document of `assess`, `life` or `degradation` with an answer for each group."""

from typing import Any, Literal, TypedDict

from pinlife.document.claim import ClaimEntry
from pinlife.document.common import Document, Header, Input, Probability, Verdict, Warned
from pinlife.document.plot_data import Paper

GROUPED = ("assess", "life", "degradation")


class Contrast(TypedDict):
    """One group against the first, with two-sided bounds. Null is unknown or unlimited.

    Unless both have the `same_spread`, it holds for typical units only, and not in the tails.
    """

    estimate: float | None
    lower: float | None
    upper: float | None
    same_spread: bool


class ComparisonEntry(TypedDict):
    """Whether the groups differ, and by how much. `reason` says why a test is missing.

    `distribution` fits the groups best one by one, and gives the ratios and the plot.
    `test_distribution` fits best when they are pooled, and gives the `p_value`.
    `paper` has a series for each group in `plotted`. `differences` are there for a distribution
    that is not one of logarithms; the `ratios` are then those of lognormal fits.
    """

    reference: str
    confidence: Probability
    distribution: str | None
    test_distribution: str | None
    method: Literal["permutation", "simulated", "chi_square"] | None
    statistic: float | None
    p_value: Probability | None
    logrank_p_value: Probability | None
    reason: str | None
    ratios: dict[str, Contrast]
    differences: dict[str, Contrast]
    paper: Paper | None
    plotted: list[str]


class GroupsEntry(TypedDict):
    """A whole document for each group. `unjudged` says why a group keeps the verdict from `met`.

    `own_stages` marks the test groups of a qualification.
    """

    column: str
    results: dict[str, Document]
    unjudged: dict[str, str]
    weakest: str
    own_stages: bool
    comparison: ComparisonEntry


class GroupedFields(Warned):
    """The verdict and the claim are those of the weakest group."""

    requirement: dict[str, Any]
    unit: str | None
    verdict: Verdict | None
    claim: ClaimEntry
    by: GroupsEntry
    input: Input


class GroupedDocument(Header, GroupedFields):
    """The result of an analysis by group."""
