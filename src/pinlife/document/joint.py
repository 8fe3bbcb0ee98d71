"""What the joint model of all drift readings adds to the document of `degradation`."""

from typing import NotRequired, TypedDict

from pinlife.document.common import Coordinates, Estimate, Stress


class JointParameter(TypedDict):
    """The standard error is null for what is given, or held while the rest is fitted."""

    estimate: float | None
    standard_error: float | None


class JointCandidate(TypedDict):
    """A path with a distribution. It is `allowed` unless over 20 times less likely than the best.

    `shape_p_value` is that of the test of the path's shape, null where none can be made.
    """

    path: str
    distribution: str
    loglik: float | None
    allowed: bool
    shape_p_value: float | None


class LevelResiduals(TypedDict):
    """The mean residual at each reading time of one stress level."""

    stress: Stress
    time: Coordinates
    mean: Coordinates
    standard_error: Coordinates


class LatePrediction(TypedDict):
    """Some contacts' change by the last reading: from a fit to the early half, and as read.

    `ratio` is the observed change over the predicted, of all contacts.
    """

    ratio: float | None
    predicted: Coordinates
    observed: Coordinates


class JointGroup(TypedDict):
    """One contact group's likeliest model, and the check of its path.

    `life` is that of its contacts in one connector. `settling` counts each contact's first
    readings that were left out. `ruled_out` has the reason for each path without a fit.
    """

    name: str | None
    path: str
    distribution: str
    life: Estimate
    params: dict[str, JointParameter]
    drifting: int
    flat: int
    abrupt: int
    settling: int
    connector_p_value: float | None
    position_p_value: float | None
    path_fits: bool
    candidates: list[JointCandidate]
    ruled_out: dict[str, str]
    residuals: list[LevelResiduals]
    prediction: LatePrediction | None


class JointCurve(TypedDict):
    """The connector's estimated reliability at the use stress, by the likeliest model."""

    time: Coordinates
    reliability: list[float]


class JointSection(TypedDict):
    """If it stands `alone`, no pseudo lives could be fitted, and all other keys are its own."""

    alone: bool
    groups: list[JointGroup]
    curve: JointCurve


class WithJoint(TypedDict):
    """Present where the claim is that of the joint model."""

    joint: NotRequired[JointSection]
