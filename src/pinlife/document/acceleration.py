"""The section of a document that describes a fitted acceleration model."""

from typing import Any, TypedDict

from pinlife.document.common import Probability, Stress


class Interval(TypedDict):
    """A figure with two-sided bounds. It has none if it follows from `given` constants alone."""

    estimate: float | None
    lower: float | None
    upper: float | None
    method: str | None
    given: bool


class LevelFit(TypedDict):
    """The fit of one stress level by itself, without the acceleration model."""

    parameters: dict[str, float | None]
    location: float
    scale: float
    median: float | None


class Level(TypedDict):
    """A tested stress level. Where it has no `fit` of its own, `reason` says why."""

    stress: Stress
    units: int
    failures: int
    location: float
    median: float | None
    acceleration_factor: Interval
    fit: LevelFit | None
    reason: str | None


class LevelTestEntry(TypedDict):
    """A test across the levels. Where it cannot be made, all is null but the `reason`."""

    method: str | None
    statistic: float | None
    degrees_of_freedom: int | None
    p_value: float | None
    pooled: bool | None
    rejected: bool | None
    reason: str | None


class Extrapolation(TypedDict):
    """How far the use stress lies `beyond` the levels with failures, also in `spans` of them."""

    lowest: float
    highest: float
    beyond: float
    spans: float | None


class AccelerationSection(TypedDict):
    """The fitted acceleration model. Of very many `levels`, only some are listed."""

    model: str
    options: dict[str, Any]
    use: Stress
    confidence: Probability
    constants: dict[str, Interval]
    level_count: int
    levels: list[Level]
    common_scale: LevelTestEntry
    straightness: LevelTestEntry
    extrapolation: dict[str, Extrapolation]
