"""Tests of fit for a complete sample, with p-values that allow for estimated parameters.

In a location-scale family neither statistic's null law depends on the parameters, so samples drawn
from the standard law give the p-value exactly, up to the simulation's error. Fitted shapes
are refitted in samples drawn at their estimates, which makes it approximate.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pinlife import _core
from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.inference.estimation.order_statistics import LARGEST_N, order_moments
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.fits.batch import fit_many
from pinlife.inference.fits.fitted import Fit
from pinlife.plugin import Distribution
from pinlife.plugin._fitted_shapes import at_shapes

_DRAWS = 1999
_DRAWS_WITH_SHAPES = 499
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
    if fit._solution.shapes:
        z = _ordered_draws(law, n, seed, _DRAWS_WITH_SHAPES)
        null = refitted_a_squared(fit._solution, z, np.ones((n, 1)))
        return FitTest(statistic, share_as_large(null, statistic))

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
    if fit._solution.shapes:
        raise InputError("Mann's S is for a law of location and scale alone.")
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
    if sample.n < 3:
        raise InputError("The tests of fit need three values or more.")
    order = np.argsort(sample.lower)
    return fit._standardise(sample.lower[order]), sample.counts[order].astype(np.float64)


def _ordered_draws(law: Distribution, n: int, seed: int, draws: int = _DRAWS) -> Floats:
    uniform = np.sort(np.random.default_rng(seed).random((draws, n)), axis=1)
    return law._at("ppf", uniform)


def a_squared(law: Distribution, z: Floats, counts: Floats) -> Floats:
    """Anderson and Darling (1954), along the last axis, which is sorted."""
    return _a_squared(law._at("logcdf", z), law._at("logsf", z), counts)


def refitted_a_squared(solution: Solution, samples: Floats, x: Floats) -> Floats:
    """A² of each sample of z about its own fit, if it has one. `x` has a row per value."""
    law, design, shapes = solution.law_to_refit, solution.design, solution.shapes
    model = (False, 0 not in design.given, 1.0 if design.scale else 0.0)
    terms, free = x.shape[1], shapes.fitted.free if shapes else ()
    if terms == 1:
        found = _core.fit_rows(law, np.ascontiguousarray(samples), None, *model, None)
        found = np.column_stack([found[1], found[0], *found[3:]])
    else:
        features = np.ascontiguousarray(x[:, 1:].T)
        found = np.full((len(samples), 1 + terms + len(free)), np.nan)
        for row, z in zip(found, samples, strict=True):
            problem = _core.Problem(law, z, None, None, None, None, features, *model)
            if not problem.status:
                own = zip(free, problem.shapes(), strict=True)
                row[:] = (
                    problem.scale,
                    *problem.coefficients(),
                    *(s._from_line(np.array(u)) for s, (u, _) in own),
                )
    found, samples = found[found[:, 0] > 0], samples[found[:, 0] > 0]
    z = np.sort((samples - found[:, 1 : 1 + terms] @ x.T) / found[:, :1], axis=1)
    if not (shapes and z.size):
        return a_squared(solution.distribution, z, np.ones(len(x)))
    values = shapes.fitted.with_given(found.T[1 + terms :, :, None])
    below, above = (at_shapes(law, which, z, values) for which in ("logcdf", "logsf"))
    return _a_squared(below, above, np.ones(len(x)))


def _a_squared(below: Floats, above: Floats, counts: Floats) -> Floats:
    n = float(counts.sum())
    position = (np.cumsum(counts) - counts / 2) / n
    total: Floats = 2 * np.sum(counts * (position * below + (1 - position) * above), axis=-1)
    return -n - total


def share_as_large(null: Floats, statistic: float) -> float:
    """The p-value from a simulated null law, which counts the sample among its draws."""
    return float((1 + np.count_nonzero(null >= statistic)) / (1 + null.size))
