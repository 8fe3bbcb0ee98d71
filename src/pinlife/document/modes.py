"""The failure modes of a `life` document: each alone, and all in series."""

from typing import NotRequired, TypedDict

from pinlife.document.common import Coordinates, Count, Stress
from pinlife.document.life_answers import LifeAnswers


class ModeEstimates(TypedDict):
    """The estimated `life` at the required reliability, and share `failing` by the time asked."""

    life: float | None
    failing: float | None


class ModeEntry(TypedDict):
    """One mode, with the other modes' failures as suspensions. Its first keys are those of `model`.

    They are null where the mode has no fit, and `reason` says why. `allowed` are the distributions
    that the data do not rule out. `alone` is this mode by itself, and `without` all the others.
    """

    distribution: str | None
    estimator: str | None
    n: Count
    location: float | None
    scale: float | None
    loglik: float | None
    log_scale: bool | None
    params: dict[str, float | None]
    failures: Count
    plan: str | None
    reason: str | None
    allowed: list[str]
    alone: ModeEstimates
    without: ModeEstimates | None


class LimitingMode(TypedDict):
    """From this `age` on, this `mode` has the highest failure rate."""

    mode: str
    age: float


class ModeCurves(TypedDict):
    """A share failed at each `time`, for each mode."""

    time: Coordinates
    shares: dict[str, Coordinates]


class ModeIncidence(TypedDict):
    """The share of units that each mode ended at one level: by Aalen-Johansen, and as fitted."""

    stress: Stress | None
    observed: ModeCurves
    fitted: ModeCurves


class ModeSeries(LifeAnswers):
    """The modes in `column`, in series. `alone` has what each would fail by itself, in service."""

    column: str
    limiting: list[LimitingMode]
    alone: ModeCurves
    incidence: list[ModeIncidence]


class WithModes(TypedDict):
    """Present where the data name failure modes. With under two failures there is no series."""

    modes: NotRequired[dict[str, ModeEntry]]
    mode_series: NotRequired[ModeSeries]
