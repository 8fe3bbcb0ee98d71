"""The documents of the plans. `plan` says which one it is."""

from typing import Annotated, Literal, NotRequired, TypedDict

from pinlife.document.accelerated import AcceleratedDocument, AcceleratedFields
from pinlife.document.assess import AssessInput
from pinlife.document.common import (
    NOT_EMPTY,
    Count,
    NonNegative,
    Positive,
    Probability,
    RequiredWithinLimit,
    Stress,
    Warned,
)
from pinlife.document.demonstration import DemonstrationDocument, DemonstrationFields
from pinlife.document.plan_common import AssumedAcceleration, PlanHeader


class Exposure(TypedDict):
    """A time in the `test`, and the time in service that ages a connector as much."""

    test: Stress
    test_hours: NonNegative
    service_hours: NonNegative
    acceleration_factor: NonNegative


class ChangedExposure(Exposure):
    """The exposure with another `value` of one `constant` of the model."""

    constant: str
    value: float


class ProfileOrders(TypedDict):
    """The exposure with the steps of the service profile sorted by temperature."""

    coolest_first: Exposure
    hottest_first: Exposure


class ServiceStep(TypedDict):
    """A part of the service life, at one stress."""

    stress: Stress
    share: Probability
    hours: NonNegative


class DryHeatFields(Exposure, Warned):
    """`sought` names the time that was computed, and `table` has it for several temperatures.

    `orders` is null unless the order of the service profile's steps changes the answer.
    """

    plan: Literal["dry_heat"]
    sought: Literal["test_hours", "service_hours"]
    service: Annotated[list[ServiceStep], NOT_EMPTY]
    acceleration: AssumedAcceleration
    table: list[Exposure]
    sensitivity: list[ChangedExposure]
    orders: ProfileOrders | None


class DryHeatDocument(PlanHeader, DryHeatFields):
    """The result of `plan.dry_heat`."""


class PlannedRequirement(RequiredWithinLimit):
    """What the test is to show. With several contact groups, each has its limit."""

    limit: float | dict[str, float]


class AssumedModel(TypedDict):
    """The distribution that a plan takes as true of a contact group, in the terms of `assess`."""

    distribution: str
    aggregation: str
    location: float
    scale: Positive
    params: dict[str, float | None]
    pooled: bool
    tested_contacts: int | None
    contacts: int | None
    limit: float


class PassProbability(TypedDict):
    """The probability that a test of so many connectors ends with the verdict ``met``."""

    connectors: Count
    probability: Probability


class SimulatedSize(PassProbability):
    """A probability from `draws` simulated tests. `allowed` connectors may be past the limit."""

    standard_error: float
    allowed: int
    draws: int


class SampleSize(TypedDict):
    """The number of `connectors` to test, which is null unless the `outcome` is ``found``.

    With ``beyond_limit``, no test of up to `most` connectors is likely enough to succeed. With
    ``no_number``, the assumed reliability does not exceed the required one. `data` has each size
    that was tried, and `best` the one found or else the likeliest. `pass_fail` is the size of a
    test that only counts failures, and allows none.
    """

    outcome: Literal["found", "beyond_limit", "no_number"]
    connectors: Count | None
    most: int
    best: SimulatedSize | None
    pass_fail: PassProbability
    data: list[SimulatedSize]


class ConnectorsFields(SampleSize, Warned):
    """A test that succeeds with the wanted `probability`, if the `model` or the `groups` are true.

    `input` and `measure` are those of the pilot readings, and null for assumed parameters.
    `over_stages` says that the models are of each contact's worst value at any stage. Where the
    pilot has all contacts, the test must also succeed if their tail is true, by which a connector
    has the `tail_reliability`.
    """

    plan: Literal["connectors"]
    requirement: PlannedRequirement
    unit: str | None
    probability: Probability
    estimator: str
    method: str
    model: AssumedModel | None
    groups: dict[str, AssumedModel] | None
    assumed_reliability: Probability
    over_stages: NotRequired[bool]
    tail_reliability: NotRequired[Probability | None]
    input: AssessInput | None
    measure: str | None


class ConnectorsDocument(PlanHeader, ConnectorsFields):
    """The result of `plan.connectors`."""


class LevelsFields(Warned):
    """The temperatures in degrees Celsius, and the least number of units to test at each."""

    plan: Literal["levels"]
    levels: Annotated[list[float], ("minItems", 2)]
    least_units: Count


class LevelsDocument(PlanHeader, LevelsFields):
    """The result of `plan.levels`."""


class StepDuration(TypedDict):
    """How long a step lasts. `least` equals `most` unless the standard gives a range."""

    least: NonNegative
    most: NonNegative
    unit: Literal["h", "cycles"]


class ProtocolStep(TypedDict):
    """A step of the test. One that `ages` the connectors needs an acceleration factor.

    `to_supply` lists what the user must still decide.
    """

    step: str
    reason: str
    duration: StepDuration | None
    to_supply: list[str]
    ages: bool
    acceleration_factor: float | None


class ProtocolFields(Warned):
    """The steps in order. They support a reliability only if each that ages has its factor."""

    plan: Literal["protocol"]
    plating: str
    noble: bool
    service_hours: NonNegative
    steps: Annotated[list[ProtocolStep], NOT_EMPTY]
    supports_reliability: bool


class ProtocolDocument(PlanHeader, ProtocolFields):
    """The result of `plan.protocol`."""


PlanFields = (
    DryHeatFields
    | ConnectorsFields
    | LevelsFields
    | ProtocolFields
    | DemonstrationFields
    | AcceleratedFields
)
PlanDocument = (
    DryHeatDocument
    | ConnectorsDocument
    | LevelsDocument
    | ProtocolDocument
    | DemonstrationDocument
    | AcceleratedDocument
)
