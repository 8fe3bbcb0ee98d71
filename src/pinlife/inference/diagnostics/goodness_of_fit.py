"""Tests of fit for a complete sample, with p-values that allow for estimated parameters.

In a location-scale family neither statistic's null law depends on the parameters, so samples drawn
from the standard law give the p-value exactly, up to the simulation's error.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.inference.estimation.order_statistics import LARGEST_N, order_moments
from pinlife.inference.fits.batch import fit_many
from pinlife.inference.fits.fitted import Fit
from pinlife.plugin import Distribution

_DRAWS = 1999
_LARGEST_SIMULATED = 100  # from here on the null law of A² hardly moves (Stephens, 1977)
_GROSS = 4.0  # beyond the 1 % point of A² even for known parameters, which fitted ones only lower


@dataclass(frozen=True)
class FitTest:
    """A small p-value speaks against the distribution."""

    statistic: float
    p_value: float


def anderson_darling(fit: Fit, *, seed: int, fixed: Mapping[str, float] | None = None) -> FitTest:
    """A² of a maximum-likelihood fit. `fixed` repeats what was held fixed in that fit."""
    if fit.estimator != "mle":
        raise InputError("The Anderson-Darling test needs a maximum-likelihood fit.")
    law = fit.distribution
    statistic = float(a_squared(law, *_standardised_in_order(fit)))
    n = min(int(fit.sample.n), _LARGEST_SIMULATED)

    # Drawn at the fitted scale and location, since a fixed parameter is in the data's units.
    draws = fit.location + fit.scale * _ordered_draws(law, n, seed)
    refits = fit_many(np.exp(draws) if law.log_scale else draws, law, fixed=fixed)
    done = refits.converged
    z = (draws[done] - refits.location[done, None]) / refits.scale[done, None]
    return FitTest(statistic, share_as_large(a_squared(law, z, np.ones(n)), statistic))


def rejects(fit: Fit, level: float, *, seed: int) -> bool:
    """Whether Anderson-Darling rejects a maximum-likelihood fit. A gross misfit takes no draws."""
    statistic = a_squared(fit.distribution, *_standardised_in_order(fit))
    if fit.estimator == "mle" and level >= 0.01 and statistic > _GROSS:
        return True
    return anderson_darling(fit, seed=seed).p_value < level


def mann(fit: Fit, *, seed: int) -> FitTest:
    """Mann, Scheuer and Fertig's (1973) S: the share of the spacings that lies in the short tail.

    They define it for smallest extremes, so a law whose long tail is the upper one is mirrored.
    """
    law = fit.distribution
    if fit.sample.n > LARGEST_N:
        raise InputError(f"Mann's S is for samples of up to {LARGEST_N} values.")
    distinct, counts = _standardised_in_order(fit)
    z = np.repeat(distinct, counts.astype(np.intp))
    if z[0] == z[-1]:
        raise InputError("Mann's S needs values that differ.")
    gaps = np.diff(np.vstack([z, _ordered_draws(law, z.size, seed)]), axis=1)
    gaps /= np.diff(order_moments(law, z.size)[0])
    low, median, high = law._at("ppf", [0.01, 0.5, 0.99])
    if high - median > (median - low) * (1 + 1e-6):
        gaps = gaps[:, ::-1]
    s = gaps[:, z.size // 2 :].sum(axis=1) / gaps.sum(axis=1)
    return FitTest(float(s[0]), share_as_large(s[1:], float(s[0])))


def _standardised_in_order(fit: Fit) -> tuple[Floats, Floats]:
    """The values as z, rising, and their counts."""
    sample = fit.sample
    fit._solution.require_plain("The tests of fit")
    if not sample.complete:
        raise InputError("The tests of fit need a sample without censored values.")
    if fit._solution.shapes:
        raise InputError("The tests of fit do not allow for fitted shape parameters.")
    if sample.n < 3:
        raise InputError("The tests of fit need three values or more.")
    order = np.argsort(sample.lower)
    return fit._standardise(sample.lower[order]), sample.counts[order].astype(np.float64)


def _ordered_draws(law: Distribution, n: int, seed: int) -> Floats:
    uniform = np.sort(np.random.default_rng(seed).random((_DRAWS, n)), axis=1)
    return law._at("ppf", uniform)


def a_squared(law: Distribution, z: Floats, counts: Floats) -> Floats:
    """Anderson and Darling (1954), along the last axis, which is sorted."""
    n = float(counts.sum())
    position = (np.cumsum(counts) - counts / 2) / n
    below, above = law._at("logcdf", z), law._at("logsf", z)
    total: Floats = 2 * np.sum(counts * (position * below + (1 - position) * above), axis=-1)
    return -n - total


def share_as_large(null: Floats, statistic: float) -> float:
    """The p-value from a simulated null law, which counts the sample among its draws."""
    return float((1 + np.count_nonzero(null >= statistic)) / (1 + null.size))
