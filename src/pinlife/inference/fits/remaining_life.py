"""The remaining life of a fit, with the closest bounds that its model allows."""

from functools import partial

from pinlife.inference.bounds.added_hazard import ContourLimits
from pinlife.inference.bounds.base import Method, Request
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.bounds.remaining_life import BoundedRemainingLife
from pinlife.inference.fits.fitted import Fit


def remaining_life(fit: Fit, age: float) -> LifeModel:
    """See `Fit.given_age`."""
    point, law, solution = fit._here(), fit.distribution, fit._solution
    if age == 0 and law.log_scale:
        return fit
    added = None
    linear = not solution.design.weak_share and point.profile is None
    if linear and point.x.any() and not solution.shapes:
        fixed = solution.design.scale is not None
        method = partial(_method, fit)
        added = ContourLimits.of(law, method, point.x, point.known, age, scale_fixed=fixed)
    return BoundedRemainingLife(fit, age, added)


def _method(fit: Fit, request: Request) -> Method:
    return fit._method(fit._here(), request)[1]
