"""The document of `assess`."""

from typing import Final, Literal, NotRequired, TypedDict

from pinlife._wording import plugin_title
from pinlife.document.claim import Claimed
from pinlife.document.common import (
    Coordinates,
    Count,
    Fails,
    Header,
    Input,
    JudgedAlternative,
    LimitRequirement,
    ModelEntry,
    Probability,
    QuantileEntry,
    ReliabilityEntry,
    Verdict,
    Warned,
)
from pinlife.document.plot_data import Paper


class Defaults(TypedDict):
    """The settings that `assess` records when it is given none."""

    reliability: float
    confidence: float
    fails: Fails
    aggregation: str
    estimator: str
    bounds: str
    seed: int


DEFAULTS: Final[Defaults] = {
    "reliability": 0.999,
    "confidence": 0.95,
    "fails": "above",
    "aggregation": "worst_contact",
    "estimator": "mle",
    "bounds": "auto",
    "seed": 0,
}


class FitTestEntry(TypedDict):
    """A goodness-of-fit test. A small p-value speaks against the distribution."""

    statistic: float | None
    p_value: float


class GoodnessOfFit(TypedDict):
    """Two tests of the distribution. One that cannot be made is null, and `reason` says why."""

    anderson_darling: FitTestEntry | None
    mann: FitTestEntry | None
    reason: str | None


class GroupFit(ModelEntry):
    """The fit to a group's single contacts (`pooled`), or to each connector's worst contact.

    `contacts` is their number in the connector that the result is for.
    """

    aggregation: str
    pooled: bool
    censored: int
    connectors: int
    tested_contacts: int | None
    contacts: int | None
    limit: float | None


class AssessModel(GroupFit):
    """A group's fit, the `constants` of its aggregation rule, and how well it fits."""

    constants: dict[str, float]
    goodness_of_fit: GoodnessOfFit


class AssessAlternative(JudgedAlternative):
    """An alternative whose estimate and bound are those of the `quantity`."""

    aggregation: str
    quantity: Literal["quantile", "reliability"]


class FailureCount(TypedDict):
    """What the count of failed connectors shows without a distribution.

    `needed` connectors would show the requirement with as many failures. `overrules` says that
    the count, and not the model, gave the verdict.
    """

    tested: Count
    failed: Count
    undecided: Count
    bound: Probability | None
    needed: Count | None
    quantile_bound: float | None
    overrules: bool


class EffectEntry(TypedDict):
    """Friedman's test of whether positions, or connectors, differ. `worst` names the worst."""

    factor: Literal["position", "connector"]
    group: str | None
    statistic: float | None
    p_value: Probability | None
    significant: bool
    worst: list[str]


class WorstValue(TypedDict):
    """The worst change or reading of any contact. If `censored`, the true one lies beyond it."""

    value: float
    censored: bool


class AssessInput(Input):
    """The readings: all their `stages`, and the `stage` judged against the `baseline`.

    `worst` is over all stages, and leaves out the contacts that were `open`. `contacts` is null
    where the file has one value for each connector. With `over_all`, the model is of each contact's
    worst value at any stage, and `stage` is the last of those.
    """

    readings: int
    stages: list[str]
    baseline: str | None
    stage: str | None
    connectors: NotRequired[Count]
    contacts: NotRequired[int | None]
    open: NotRequired[Count]
    over_all: NotRequired[bool]
    worst: NotRequired[WorstValue | None]


class WorstValues(TypedDict):
    """Each connector's worst value as an interval, with its `rank` among all `n`."""

    connector: list[str]
    lower: Coordinates
    upper: Coordinates
    rank: list[int]
    n: int
    truncated: bool


class Matrix(TypedDict):
    """Values with connectors down and positions across. A missing one is null at both ends."""

    connectors: list[str]
    positions: list[str]
    lower: list[Coordinates]
    upper: list[Coordinates]
    truncated: bool


class Stages(TypedDict):
    """For each stage, the five-number summary of its `n` exact values, and the open circuits."""

    names: list[str]
    n: list[int]
    open: list[int]
    quartiles: list[list[float] | None]
    truncated: bool


class AssessPlots(TypedDict):
    """What the plots of one contact group are drawn from."""

    group: str | None
    worst: WorstValues
    paper: NotRequired[Paper | None]
    matrix: Matrix | None
    stages: Stages | None


class StageRow(TypedDict):
    """One stage of a contact group: its `contacts` that were read, and that stage's own `bound`.

    `least`, `mean` and `largest` take a `censored` value at its known end, and leave out the `open`
    contacts. `past` counts the others that were past the limit. The bound is that of the standard
    analysis for this group alone; where there is none, `error` says why.
    """

    stage: str
    group: str | None
    contacts: Count
    least: float | None
    mean: float | None
    largest: float | None
    censored: Count
    past: Count | None
    open: Count
    bound: float | None
    error: str | None


class StageTable(TypedDict):
    """The stages that the limit applies to. Of too many, those with the worst values are kept.

    `worst` has each group's fit to the worst of all stages, where the claim has that check.
    """

    rows: list[StageRow]
    truncated: bool
    worst: list[GroupFit]


class TailPoints(TypedDict):
    """Values, each with the share of all contacts that lies beyond it on the failing side."""

    value: list[float]
    share: list[float]
    censored: list[bool]


class TailCurve(TypedDict):
    """The value beyond which each `share` of all contacts lies, and its one-sided bound."""

    share: list[float]
    value: Coordinates
    bound: Coordinates


class TailEntry(TypedDict):
    """The tail of a group's `contacts`, from the worst `fitted` of them.

    `shape` is the sigma of the lognormal that the far tail is like. The two shares are those of the
    variance. Where the readings cannot show the tail's shape, `reason` says why, and a shifted
    lognormal stands in. A connector just meets the requirement if the share `allowed` fails.
    `reliability` is the estimate for a connector with this group alone.
    """

    group: str | None
    contacts: Count
    fitted: Count
    shape: float
    connector_share: float | None
    position_share: float | None
    resolution: float | None
    reason: str | None
    allowed: Probability
    reliability: Probability | None
    points: TailPoints
    curve: TailCurve


class AssessAnswers(TypedDict):
    """The answers. Without a limit there is only the quantile."""

    quantile: QuantileEntry | None
    reliability: ReliabilityEntry | None
    confidence_reached: Probability | None
    verdict: Verdict | None


class AssessFindings(AssessAnswers):
    """The answers and their `model`, or a model for each of several contact `groups`."""

    model: AssessModel | None
    groups: dict[str, AssessModel] | None


class AssessFields(AssessFindings, Claimed, Warned):
    """Whether connectors stay within a limit. A pass/fail test has no `input` and no model."""

    requirement: LimitRequirement
    unit: str | None
    measure: str | None
    distribution_free: FailureCount
    alternatives: list[AssessAlternative]
    effects: list[EffectEntry]
    assumptions: list[str]
    input: AssessInput | None
    data: NotRequired[list[AssessPlots]]
    by_stage: NotRequired[StageTable | None]
    tails: NotRequired[list[TailEntry]]


class AssessDocument(Header, AssessFields):
    """The result of `assess`."""


def alternative_title(entry: AssessAlternative) -> str:
    """A short name for an entry of `alternatives`."""
    law = plugin_title(entry["distribution"]) if entry["distribution"] else "As above"
    if entry["differs"] == "method":
        method = "Wald (IEC 61586)" if entry["method"] == "wald" else "default bound"
        return f"{law}, {method}"
    if entry["differs"] == "aggregation":
        return f"{law}, {entry['aggregation'].replace('_', ' ')}"
    return law
