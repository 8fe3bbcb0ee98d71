"""What both peers' Kaplan-Meier estimates are set against."""

import numpy as np

from pinlife._types import Floats
from pinlife.crosscheck._comparison import NotComparableError, PeerFinding, Value
from pinlife.inference.acceleration.equivalent_times import equivalent_times, row_locations
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.sample import RIGHT, Sample
from pinlife.inference.nonparametric.survival_curves import KaplanMeier

ROUNDING = 1e-8


def pooled(fit: Fit) -> Sample:
    """The data as equivalent times at the stress level with the longest life."""
    return equivalent_times(fit, float(row_locations(fit).max()))


def right_censored(fit: Fit) -> Sample:
    sample = pooled(fit)
    if (sample._kinds > RIGHT).any():
        raise NotComparableError("Kaplan-Meier takes no left- or interval-censored values")
    return sample


def judged_survival(method: str, sample: Sample, times: Floats, survival: Floats) -> PeerFinding:
    """Compares every step, and shows the middle one, or the worst if they differ."""
    steps = KaplanMeier(sample).steps
    ours = 1 - steps.probability[1:]
    theirs = np.r_[1.0, survival][np.searchsorted(times, steps.start[1:], "right")]
    gaps = np.abs(ours - theirs)
    agrees = bool(gaps.max() <= ROUNDING)
    at = (len(ours) - 1) // 2 if agrees else int(gaps.argmax())
    name = f"survival, step {at + 1} of {len(ours)}"
    return PeerFinding(method, [Value(name, float(ours[at]), float(theirs[at]))], agrees)
