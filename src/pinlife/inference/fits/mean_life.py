"""The mean of a model, and a lower bound on it.

On a log scale, log(mean) = location + K(scale), where K is the law's cumulant generating function.
K is convex, so each of its tangents gives a quantile that the mean is at least, up to a constant.
The bound is the fit's own bound on the best such quantile. That equals the profile-likelihood
bound on the mean for `likelihood`, and carries the small-sample correction over for the others.
"""

from dataclasses import replace
from typing import Unpack

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.inference.bounds.base import Bounds, Request
from pinlife.inference.bounds.interface import Keywords, make_request
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.model import Model, from_y
from pinlife.plugin import Distribution

_STEP = 1 / 64
_T = np.arange(-12 * 64, 12 * 64 + 1) * _STEP  # z runs to 80,000 quartile ranges


def _cumulant(distribution: Distribution, scales: Floats) -> tuple[Floats, Floats]:
    """K and its slope at each scale, by the trapezoid rule. K is infinite where it diverges."""
    low, middle, high = distribution._at("ppf", [0.25, 0.5, 0.75])
    z = middle + (high - low) * np.sinh(_T)
    log_mass = np.nan_to_num(distribution._at("logpdf", z), nan=-np.inf) + np.log(np.cosh(_T))
    exponent = np.outer(scales, z) + log_mass
    peak = exponent.max(axis=1, keepdims=True)
    with np.errstate(under="ignore"):
        weights = np.exp(exponent - peak)
        total = weights.sum(axis=1)
        value = peak[:, 0] + np.log(total / np.exp(log_mass).sum())
        converges = np.abs(weights * z)[:, [0, -1]].max(axis=1) < 1e-6 * total
        return np.where(converges, value, np.inf), weights @ z / total


def _tangents(model: Model, scales: Floats) -> tuple[Floats, Floats]:
    """Pairs (z, constant) with mean >= the value at `location + scale * z + constant`."""
    touching = scales if model.distribution.log_scale else np.zeros(len(scales))
    value, slope = _cumulant(model.distribution, touching)
    finite = np.isfinite(value)
    return slope[finite], (value - touching * slope)[finite]


def mean_life(model: Model) -> float:
    """The mean; infinite where the tail is too heavy for one."""
    z, constant = _tangents(model, np.array([model.scale]))
    if not z.size:
        return np.inf
    return float(from_y(model.distribution, model.location + model.scale * z + constant)[0])


def mean_life_bound(fit: Fit, confidence: float = 0.95, **keywords: Unpack[Keywords]) -> Bounds:
    """The lower confidence bound on the mean."""
    keywords["side"] = "lower"
    request = make_request(confidence, **keywords)
    if fit._solution.shapes:  # no quantile stands for the mean at every shape
        return Bounds(mean_life(fit), -np.inf, np.inf, confidence, "lower", "none_with_shapes")
    linear = not fit.distribution.log_scale or fit._solution.design.scale is not None
    z, constant = _tangents(fit, np.array([fit.scale]))
    if not linear and not (request.method == "wald" and z.size):
        z, constant = _tangents(fit, fit.scale * np.exp(np.linspace(-4, 1, 101)))
        if z.size:
            best = [np.argmax(_lower(fit, z, replace(request, method="likelihood"))[0] + constant)]
            z, constant = z[best], constant[best]
    if not z.size:
        raise InputError(f"The {fit.distribution.name} distribution has no finite mean here.")
    lower, method = _lower(fit, z, request)
    if method == "exact" and not linear:
        method = "approximate"
    bound = float(from_y(fit.distribution, lower + constant)[0])
    return Bounds(mean_life(fit), bound, np.inf, confidence, "lower", method)


def _lower(fit: Fit, z: Floats, request: Request) -> tuple[Floats, str]:
    found = fit._combination_bounds(fit._here(), z, request)
    return np.asarray(found.lower), found.method
