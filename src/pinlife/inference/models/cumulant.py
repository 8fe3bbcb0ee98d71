"""The cumulant generating function K of a standard law, from which a model's mean follows."""

import math

import numpy as np

from pinlife._types import Floats
from pinlife.plugin import Distribution

_STEP = 1 / 64
_T = np.arange(-12 * 64, 12 * 64 + 1) * _STEP  # z runs to 80,000 quartile ranges


def cumulant(distribution: Distribution, scales: Floats) -> tuple[Floats, Floats]:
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


def tangents(distribution: Distribution, scales: Floats) -> tuple[Floats, Floats]:
    """Pairs (z, constant) with mean >= the value at `location + scale * z + constant`."""
    if distribution.threshold:  # a grid in z would not resolve the density's edge
        scores = np.linspace(-7.8, 7.8, 79)
        shares = np.array([math.erfc(-score / math.sqrt(2)) / 2 for score in scores])
        parts = distribution._at("ppf", shares) * (weights := np.exp(-(scores**2) / 2))
        count = len(scales) if parts[-1] < 1e-4 * parts.sum() else 0
        return np.full(count, parts.sum() / weights.sum()), np.zeros(count)
    touching = scales if distribution.log_scale else np.zeros(len(scales))
    value, slope = cumulant(distribution, touching)
    finite = np.isfinite(value)
    return slope[finite], (value - touching * slope)[finite]
