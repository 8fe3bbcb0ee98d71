"""The parts of a document that describe a stress that changes with time."""

from typing import Literal, TypedDict

from pinlife.document.acceleration import Interval
from pinlife.document.common import Probability, Stress


class ProfileStep(TypedDict):
    """A stress in service, with its share of the time."""

    stress: Stress
    share: float


class StressStep(TypedDict):
    """A step of a test. By its end, the test amounts to `equivalent_time` in use."""

    stress: Stress
    duration: float
    equivalent_time: float


class SteppedGroup(TypedDict):
    """A contact group's acceleration. `steps` are those of the contact that was tested longest.

    `stress_of` says which interval a row's stress belongs to, and is null for given steps.
    """

    name: str | None
    constants: dict[str, Interval]
    steps: list[StressStep]
    stress_of: Literal["before", "after"] | None


class StepStress(TypedDict):
    """A step-stress test. Paths and lives in the document are in equivalent time at `use`.

    `log_life_error` is the standard error that the fitted constants add to every bound on life.
    """

    model: str
    confidence: Probability
    log_life_error: float
    groups: list[SteppedGroup]
