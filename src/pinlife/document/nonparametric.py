"""The section that sets a fitted life against the Kaplan-Meier or Turnbull estimate.

Every probability here is a share failed.
"""

from typing import Literal, NotRequired, TypedDict

from pinlife.document.common import Coordinates, Stress

Basis = Literal["sample", "levels", "carried"]


class LargestGap(TypedDict):
    """Where the fitted curve lies furthest from the observed one."""

    size: float
    time: float
    observed: float
    fitted: float


class StepsEntry(TypedDict):
    """The observed curve: it has each `probability` from its `start` to its `end`."""

    start: Coordinates
    end: Coordinates
    probability: list[float]


class SimultaneousBand(TypedDict):
    """A confidence band for the whole observed curve, and the fitted curve at the same times."""

    time: list[float]
    lower: list[float]
    upper: list[float]
    fitted: list[float]


class FittedCurve(TypedDict):
    """The fitted distribution function, at times close enough to be drawn."""

    time: list[float]
    probability: list[float]


class ComparedCurve(TypedDict):
    """The observed and the fitted curve of one sample or stress level.

    With delayed entry, both may be those of the units that survive `given_age`.
    """

    given_age: NotRequired[float]
    stress: Stress | None
    estimator: str
    n: int
    failures: int
    largest_gap: LargestGap
    leaves_band: bool
    furthest_outside: float | None
    steps: StepsEntry
    band: SimultaneousBand
    fitted: FittedCurve


class NonparametricSection(TypedDict):
    """The curves of the one sample, of each level, or of all lives `carried` to one stress."""

    basis: Basis
    confidence: float
    largest_gap: float
    leaves_band: bool
    curves: list[ComparedCurve]
