"""What the documents of `life` and `degradation` share: a life, and the answers from it."""

from typing import Literal, NotRequired, TypedDict

from pinlife.document.claim import Claimed
from pinlife.document.common import (
    ModelEntry,
    Probability,
    QuantileEntry,
    ReliabilityEntry,
    Stress,
    Verdict,
    Warned,
)
from pinlife.document.exposure import ProfileStep, StepStress


class TimeRequirement(TypedDict):
    """The share of units that must survive the `time`; with an `age`, that much longer."""

    time: float | None
    reliability: Probability
    confidence: Probability
    age: NotRequired[float]


class LifeModelEntry(ModelEntry):
    """A fitted life. `plan` is how the test is taken to have been stopped and inspected."""

    failures: int
    plan: str


class FailureRate(TypedDict):
    """The mean failure rate up to the required time, -ln R(t) / t, with its upper bound."""

    estimate: float | None
    bound: float | None
    side: Literal["upper"]
    unit: str | None


class AtTime(TypedDict):
    """The answers at the required time, null if none was given."""

    reliability: ReliabilityEntry | None
    failure_rate: FailureRate | None


class LifeAnswers(AtTime):
    """The life at the required reliability, and the verdict if a time was required too."""

    quantile: QuantileEntry
    confidence_reached: Probability | None
    verdict: Verdict | None


class LifetimeFields(LifeAnswers, Claimed, Warned):
    """The question and its answers. Times are in `unit`, and hold at the stress `use`.

    With a service `profile` they hold for that, and `use` is the constant stress that ages alike.
    """

    requirement: TimeRequirement
    unit: str | None
    use: Stress | None
    profile: NotRequired[list[ProfileStep]]
    step_stress: NotRequired[StepStress]
    assumptions: list[str]
