"""The figures beside the answer of `life`: parameters, B-lives, hazard, and the data alone."""

from typing import NotRequired, TypedDict

from pinlife.document.common import Coordinates, Estimate, Probability, ReliabilityEntry


class BoundedFigure(TypedDict):
    """An estimate. Each end is a one-sided bound at the confidence of the requirement."""

    estimate: float | None
    lower: float | None
    upper: float | None
    method: str


class ParameterEntry(BoundedFigure):
    """A fitted parameter of the distribution, at the use stress."""

    name: str


class BLife(BoundedFigure):
    """The life from new by which the share `probability` fails, and the same by the data alone."""

    probability: Probability
    empirical: BoundedFigure | None


class EmpiricalAnswers(TypedDict):
    """`quantile` and `reliability` without a distribution; null where the data do not reach."""

    estimator: str
    quantile: Estimate | None
    reliability: ReliabilityEntry | None


class HazardCurve(TypedDict):
    """The fitted failure rate, per unit of time. No unit ran longer than `observed`."""

    time: Coordinates
    rate: Coordinates
    observed: float | None


class LifeFigures(TypedDict):
    """They are absent without a fit."""

    parameters: NotRequired[list[ParameterEntry]]
    b_lives: NotRequired[list[BLife]]
    empirical: NotRequired[EmpiricalAnswers | None]
    hazard: NotRequired[HazardCurve]
