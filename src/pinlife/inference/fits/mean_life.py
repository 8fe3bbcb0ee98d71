"""A lower bound on the mean of a fit.

On a log scale, log(mean) = location + K(scale), where K is the law's cumulant generating function.
K is convex, so each of its tangents gives a quantile that the mean is at least, up to a constant.
The bound is the fit's own bound on the best such quantile. That equals the profile-likelihood
bound on the mean for `likelihood`, and carries the small-sample correction over for the others.

Under fitted shapes no quantile stands for the mean, and the engine profiles the mean itself. Its
critical value is then the simulated one of the quantile that lies at the mean.
"""

from dataclasses import replace
from typing import Unpack

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife._types import Floats
from pinlife.inference.bounds.base import Bounds, Request
from pinlife.inference.bounds.calibrated import Calibrated
from pinlife.inference.bounds.choice import choose
from pinlife.inference.bounds.compiled import AT_MEAN, Subject
from pinlife.inference.bounds.interface import Keywords, make_request
from pinlife.inference.bounds.with_shapes import WithShapes, score_of
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.cumulant import tangents
from pinlife.inference.models.model import from_y


def mean_life_bound(fit: Fit, confidence: float = 0.95, **keywords: Unpack[Keywords]) -> Bounds:
    """The lower confidence bound on the mean."""
    keywords["side"] = "lower"
    request = make_request(confidence, **keywords)
    if fit._solution.design.weak_share:
        raise InputError("With a weak share there is no mean life: the other units never fail.")
    if fit._solution.shapes:
        return _with_shapes(fit, request)
    linear = not fit.distribution.log_scale or fit._solution.design.scale is not None
    z, constant = tangents(fit.distribution, np.array([fit.scale]))
    if not linear and not (request.method == "wald" and z.size):
        z, constant = tangents(fit.distribution, fit.scale * np.exp(np.linspace(-4, 1, 101)))
        if z.size:
            best = [np.argmax(_lower(fit, z, replace(request, method="likelihood"))[0] + constant)]
            z, constant = z[best], constant[best]
    if not z.size:
        raise InputError(f"The {fit.distribution.name} distribution has no finite mean here.")
    lower, method = _lower(fit, z, request)
    if method == "exact" and not linear:
        method = "approximate"
    bound = float(from_y(fit.distribution, lower + constant)[0])
    return Bounds(fit.mean, bound, np.inf, confidence, "lower", method)


def _with_shapes(fit: Fit, request: Request) -> Bounds:
    mean, point, scores = fit.mean, fit._here(), request.scores()
    if np.isinf(mean):
        return Bounds(mean, -np.inf, np.inf, request.confidence, "lower", "none")
    request = replace(request, lean=-1.0)
    name, method = fit._method(point, request, of_all=True)
    assert isinstance(method, WithShapes)
    if isinstance(method.inner, Calibrated):
        at = score_of(fit.distribution, fit._standardise([mean]))
        try:
            scores = method.inner.critical(point.x, at, scores, request.runner)
        except FitError:
            return Bounds(mean, -np.inf, np.inf, request.confidence, "lower", "none")
        name, request = "approximate", replace(request, method="likelihood")
    profile = choose(fit._solution, request, Subject(False, point.profile, AT_MEAN))[1]
    lower = profile.y_limit(point.x, 0 * scores, scores, request.runner) + point.known
    bound = float(from_y(fit.distribution, lower)[0])
    return Bounds(mean, bound, np.inf, request.confidence, "lower", name)


def _lower(fit: Fit, z: Floats, request: Request) -> tuple[Floats, str]:
    found = fit._combination_bounds(fit._here(), z, request)
    return np.asarray(found.lower), found.method
