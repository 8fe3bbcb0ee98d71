"""What the plots of a fit are drawn from: its probability paper, and life against stress."""

from typing import Annotated, Literal, NotRequired, TypedDict

from pinlife.document.common import (
    NOT_EMPTY,
    Coordinates,
    Count,
    Probability,
    Stress,
)

Censoring = Literal["above", "below", "between"]


class Points(TypedDict):
    """Observed values at their plotting positions."""

    value: Coordinates
    z: Coordinates


class Censored(TypedDict):
    """The distinct values of one kind of censoring, and the number of `units` of that kind."""

    lower: Coordinates
    upper: Coordinates
    units: int


class Series(TypedDict):
    """One sample or stress level on the paper, with its fitted `line`."""

    stress: Stress | None
    n: Count
    line: Coordinates
    points: Points
    positions: Literal["ranks", "nonparametric"]
    censored: dict[Censoring, Censored]
    thinned: bool


class Ticks(TypedDict):
    """The probabilities that label the paper, and their heights."""

    probability: list[Probability]
    z: Coordinates


class RequiredShare(TypedDict):
    """The share of fitted units at which a connector just meets the requirement."""

    probability: Probability
    z: float | None


class LineBand(TypedDict):
    """Bounds on the fitted line. Each edge is a one-sided bound at this confidence."""

    method: str
    confidence: Probability
    z: Coordinates
    lower: Coordinates
    upper: Coordinates


class Paper(TypedDict):
    """A probability plot. The height z is the standard law's quantile.

    A `line` is its values at the two heights in `z`. `carried` says that the stress levels were
    too many to draw, so all lives are converted to one stress.
    """

    distribution: str
    log_scale: bool
    z: Annotated[Coordinates, ("minItems", 2)]
    ticks: Ticks
    required: RequiredShare | None
    carried: bool
    series: Annotated[list[Series], NOT_EMPTY]
    line: Coordinates | None
    band: LineBand | None


class ObservedLives(TypedDict):
    """Lives as intervals, each `at` its stress."""

    at: Coordinates
    lower: Coordinates
    upper: Coordinates


class Relation(TypedDict):
    """Life against one stress, with the others as in use. `quantile` is at the required share."""

    stress: str
    at: Coordinates
    median: Coordinates
    quantile: Coordinates
    lives: ObservedLives
    thinned: bool


class LifePlots(TypedDict):
    """The plots of a fitted life. Without a fit they are absent."""

    paper: NotRequired[Paper | None]
    relations: NotRequired[list[Relation]]
