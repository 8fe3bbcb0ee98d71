"""The document of `degradation` by a Wiener or gamma process, or for a destructive test.

It has all the keys that the schema requires of any `degradation` document.
"""

from collections.abc import Mapping
from typing import Annotated, Literal, NotRequired, TypedDict, get_args

from pinlife.document.acceleration import Interval
from pinlife.document.common import NOT_EMPTY, Coordinates, Estimate, Header, Probability, Stress
from pinlife.document.degradation import (
    AggregationEntry,
    ContactLife,
    DegradationAlternative,
    DegradationInput,
    DegradationModel,
    Effects,
    PathEntry,
    Trace,
)
from pinlife.document.life_answers import LifetimeFields

ProcessMethod = Literal["wiener", "gamma", "destructive"]
PROCESS_METHODS = get_args(ProcessMethod)


class ProcessTests(TypedDict):
    """The p-values of the tests on a group's paths; null where a test cannot be made.

    `between` counts the contacts that went open or jumped past the limit.
    """

    units_differ: float | None
    meter_noise: float | None
    path_misfit: float | None
    levels_misfit: float | None
    between: int


class ProcessCandidate(TypedDict):
    """A fitted model. It is `rejected` if it is over 20 times less likely than the best."""

    distribution: str
    path: str
    loglik: float
    rejected: bool
    params: dict[str, float | None]


class ProcessChoice(TypedDict):
    """The models among which the checks `paths` and `distributions` chose."""

    candidates: list[ProcessCandidate]


class ProcessLevel(TypedDict):
    """A tested stress level."""

    stress: Stress
    units: int
    acceleration_factor: Interval


class ProcessAcceleration(TypedDict):
    """The fitted acceleration model, with two-sided bounds. Of many `levels`, some are listed."""

    model: str
    use: Stress
    confidence: Probability
    constants: dict[str, Interval]
    levels: list[ProcessLevel]


class ProcessSteps(TypedDict):
    """One contact group. `random_drift` has the parameters of the model in which units differ."""

    name: str | None
    limit: float
    tested_contacts: int
    paths: ProcessTests
    choice: ProcessChoice
    random_drift: dict[str, float | None] | None
    acceleration: ProcessAcceleration | None
    life: Estimate


class OwnLife(ContactLife):
    """When a contact reaches the limit along the fitted path. Each stress adds its own key."""

    readings: int


class LevelPlot(TypedDict):
    """Readings at one stress, as the limit applies to them, and the model's middle line."""

    stress: Stress
    readings: list[Trace]
    censored: Trace
    fit: Trace


class ProcessPlots(TypedDict):
    """The plots of one group, which show so many of its `contacts`."""

    name: str | None
    limit: float
    contacts: int
    shown: int
    levels: list[LevelPlot]


class CheckCurves(TypedDict):
    """The connector's estimated reliability at the use stress: by the model, and by each check."""

    time: Coordinates
    reliability: list[float]
    checks: dict[str, list[float]]


class ProcessData(TypedDict):
    """What the plots are drawn from."""

    curve: CheckCurves
    groups: list[ProcessPlots]


class ProcessFields(LifetimeFields):
    """`alternatives` is empty. No bound rests on the `pseudo_lives`."""

    method: ProcessMethod
    model: DegradationModel | None
    groups: dict[str, DegradationModel] | None
    limiting_group: str | None
    path: PathEntry
    aggregation: AggregationEntry
    effects: Effects
    alternatives: list[DegradationAlternative]
    steps: Annotated[list[ProcessSteps], NOT_EMPTY]
    input: DegradationInput
    pseudo_lives: list[OwnLife]
    data: NotRequired[ProcessData]


class ProcessDocument(Header, ProcessFields):
    """The result of `degradation` with the method wiener, gamma or destructive."""


def by_process(document: Mapping[str, object]) -> bool:
    """Whether a `degradation` document is a `ProcessDocument`."""
    return document.get("method") in PROCESS_METHODS
