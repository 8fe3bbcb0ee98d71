"""The document of `degradation`."""

from typing import Annotated, Literal, NotRequired, TypedDict

from pinlife.document.acceleration import AccelerationSection
from pinlife.document.common import (
    NOT_EMPTY,
    Alternative,
    Coordinates,
    Estimate,
    Fails,
    Header,
    Input,
    Stress,
)
from pinlife.document.joint import WithJoint
from pinlife.document.life_answers import LifeModelEntry, LifetimeFields
from pinlife.document.nonparametric import NonparametricSection
from pinlife.document.plot_data import LifePlots

Exponent = Literal["own", "shared"]
Status = Literal["fitted", "censored", "between"]


class DegradationModel(LifeModelEntry):
    """A group's fitted life, and the rule that makes a connector of its `contacts`."""

    aggregation: str
    contacts: int


class PathEntry(TypedDict):
    """The degradation path. `exponent` is null for a path that has none.

    With `share_of_first`, readings and limits are in % of each contact's first reading.
    """

    name: str
    exponent: Exponent | None
    measure: Literal["reading", "change"]
    fails: Fails
    unit: str | None
    share_of_first: NotRequired[bool]


class AggregationEntry(TypedDict):
    """The rule from contacts to a connector, chosen `by` the user or by the tests for effects."""

    name: str
    pooled: bool
    by: Literal["user", "effects"]


class EffectTest(TypedDict):
    """Whether a group's lives differ by connector, or by position."""

    group: str | None
    effect: str
    statistic: float | None
    p_value: float
    adjusted_p_value: float
    found: bool


class Effects(TypedDict):
    """The tests for effects. `p_value` is the smallest after Bonferroni's adjustment."""

    found: bool
    p_value: float | None
    tests: list[EffectTest]


class DegradationAlternative(Alternative):
    """The life at the required reliability with another exponent, rule or distribution."""

    aggregation: str
    exponent: Exponent


class Range(TypedDict):
    """A figure over a group's contacts."""

    lowest: float
    median: float
    highest: float


class PathSummary(TypedDict):
    """A group's paths in brief. `life_over_test` is a fitted life over its last reading's time."""

    fitted: int
    censored: int
    between: int
    beyond_test: int
    life_over_test: Range | None
    r0_from: str
    own_exponent: Range | None
    shared_exponents: list[float | None]
    rms: Range | None
    on_logarithms: int
    noise: float | None
    set_aside: int


class Candidate(TypedDict):
    """A distribution that was tried, with its Anderson-Darling test if one could be made."""

    distribution: str
    loglik: float
    statistic: float | None
    p_value: float | None
    rejected: bool | None


class DegradationChoice(TypedDict):
    """The distribution of a group's lives. With censored lives the tests are `approximate`."""

    distribution: str
    by: Literal["user", "anderson_darling", "likelihood"]
    approximate: bool
    candidates: list[Candidate]


class GroupSteps(TypedDict):
    """One contact group, from its paths to the `life` of its contacts in one connector."""

    name: str | None
    limit: float
    tested_contacts: int
    paths: PathSummary
    choice: DegradationChoice
    acceleration: AccelerationSection | None
    life: Estimate


class Span(TypedDict):
    """From the first time to the last."""

    first: float
    last: float


class DegradationInput(Input):
    """How much was read. `time_span` has the first and last time, and `open` counts contacts."""

    readings: int
    missing: int
    contacts: int
    connectors: int
    levels: int
    time_span: NotRequired[Span]
    open: NotRequired[int]


class ContactLife(TypedDict):
    """A contact, and the time at which it reaches the limit."""

    contact: str
    connector: str | None
    position: str | None
    group: str | None
    life: float | None
    status: Status
    failed_by: float | None
    last_reading: float


class PseudoLife(ContactLife):
    """A contact's path and the time at which it reaches the limit. Each stress adds its own key.

    `other_life` and `other_status` are those with the other choice of exponent.
    """

    r0: float | None
    alpha: float | None
    exponent: float | None
    rms: float | None
    fitted_on: Literal["logarithms", "readings"]
    readings: int
    set_aside: int
    other_life: float | None
    other_status: Status | None


class Trace(TypedDict):
    """Values against time. An open circuit is null."""

    time: list[float]
    value: Coordinates


class ContactPath(Trace):
    """A contact's readings, and its fitted path as far as the limit."""

    contact: str
    stress: Stress
    fit: Trace | None


class GroupPlots(LifePlots):
    """The plots of one group. `reliability` is its own, at the times of the connector's curve."""

    name: str | None
    limit: float
    contacts: int
    paths: list[ContactPath]
    nonparametric: NotRequired[NonparametricSection]
    reliability: list[float]


class ReliabilityCurve(TypedDict):
    """The connector's estimated reliability at the use stress."""

    time: Coordinates
    reliability: list[float]


class DegradationData(TypedDict):
    """What the plots are drawn from."""

    curve: ReliabilityCurve
    groups: list[GroupPlots]


class DegradationFields(LifetimeFields, WithJoint):
    """A life from the drift of contacts: one `model`, or one for each of several `groups`."""

    model: DegradationModel | None
    groups: dict[str, DegradationModel] | None
    limiting_group: str | None
    path: PathEntry
    aggregation: AggregationEntry
    effects: Effects
    alternatives: list[DegradationAlternative]
    steps: Annotated[list[GroupSteps], NOT_EMPTY]
    input: DegradationInput
    pseudo_lives: list[PseudoLife]
    data: NotRequired[DegradationData]


class DegradationDocument(Header, DegradationFields):
    """The result of `degradation`."""


def model_of(document: DegradationFields, group: str | None) -> DegradationModel:
    """The model of the contact group with this name."""
    return document["model"] or (document["groups"] or {})[group or ""]


EXPONENT_TITLES = {"own": "an exponent per contact", "shared": "one shared exponent"}


def alternative_title(entry: DegradationAlternative) -> str:
    """A short name for an entry of `alternatives`."""
    if entry["differs"] == "exponent":
        return EXPONENT_TITLES[entry["exponent"]]
    return entry[entry["differs"]] or "the other distribution"
