"""The fitted curve, set against what the data show without a distribution."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from pinlife._types import Floats
from pinlife._wording import amount, counted, given_percent, percent, plugin_title, stress_text
from pinlife.analyses.sections.probability_plot import LevelData, rounded
from pinlife.document.common import Stress, WarningEntry, warning
from pinlife.document.nonparametric import (
    Basis,
    ComparedCurve,
    FittedCurve,
    LargestGap,
    NonparametricSection,
)
from pinlife.inference.acceleration.equivalent_times import (
    equivalent_times,
    row_locations,
    split_by_level,
)
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.life_distribution import LifeDistribution
from pinlife.inference.models.sample import Sample
from pinlife.inference.nonparametric import binomial
from pinlife.inference.nonparametric.survival_curves import Steps, estimate, thinned

_MOST_LEVELS = 8
_FEWEST_UNITS = 5
_CURVE_POINTS = 25


def nonparametric_section(
    fit: Fit, confidence: float, *, answers: Sequence[float], unit: str | None = None
) -> tuple[NonparametricSection, list[WarningEntry]]:
    """The document's `nonparametric` entry, and its warnings. `fit` is plain or `fit.at(use)`.

    `answers` are the times that the result speaks of, in `unit`. Every probability is a share
    failed.
    """
    basis, parts = _parts(fit)
    together = 1 - (1 - confidence) / len(parts)  # Bonferroni: one verdict for all levels
    curves = [compared_curve(*part, together) for part in parts]
    section: NonparametricSection = {
        "basis": basis,
        "confidence": confidence,
        "largest_gap": max(curve["largest_gap"]["size"] for curve in curves),
        "leaves_band": any(curve["leaves_band"] for curve in curves),
        "curves": curves,
    }
    warnings = [_poor_fit(fit, section)] if section["leaves_band"] else []
    if reasons := list(_beyond_the_data(fit, confidence, answers, unit)):
        warnings.append(warning("extrapolation", " ".join(reasons)))
    return section, warnings


def _parts(fit: Fit) -> tuple[Basis, Sequence[LevelData]]:
    """The levels. If they are too many or too small, all lives converted to one stress."""
    if fit._acceleration is None:
        return "sample", [(None, fit._used, fit)]
    levels = fit._levels
    if len(levels.rows) <= _MOST_LEVELS and not fit._has_steps:
        parts = split_by_level(fit)
        if len(parts) == 1 or min(sample.n for _, sample, _ in parts) >= _FEWEST_UNITS:
            return "levels", parts
    if not fit._needs_stress:
        return "carried", [(None, equivalent_times(fit, fit.location), fit)]
    mildest = levels.stress[np.argmax(row_locations(fit)[[rows[0] for rows in levels.rows]])]
    there = fit.at(mildest)
    return "carried", [(mildest, equivalent_times(fit, there.location), there)]


def compared_curve(
    stress: Stress | None, sample: Sample, model: LifeDistribution, confidence: float
) -> ComparedCurve:
    """Any model's curve, beside the sample's Kaplan-Meier or Turnbull estimate and its band."""
    found = estimate(sample)
    band = found.band(confidence)
    cdf = partial(_share_failed, model, found.start)
    fitted = cdf(band.time)
    outside = np.maximum(band.lower - fitted, fitted - band.upper)
    leaves = bool(outside.max() > 0)
    shown = thinned(len(found.steps.start))
    curve: ComparedCurve = {
        "stress": stress,
        "estimator": found.name,
        "n": sample.n,
        "failures": sample.failures,
        "largest_gap": _largest_gap(found.steps, cdf),
        "leaves_band": leaves,
        "furthest_outside": float(band.time[outside.argmax()]) if leaves else None,
        "steps": {
            "start": found.steps.start[shown].tolist(),
            "end": found.steps.end[shown].tolist(),
            "probability": found.steps.probability[shown].tolist(),
        },
        "band": {
            "time": band.time.tolist(),
            "lower": band.lower.tolist(),
            "upper": band.upper.tolist(),
            "fitted": fitted.tolist(),
        },
        "fitted": _fitted_curve(cdf, band.time),
    }
    if found.start > -np.inf:
        curve["given_age"] = found.start
    return curve


def _share_failed(model: LifeDistribution, start: float, times: Floats) -> Floats:
    """Among the units that survive the age `start`."""
    if start == -np.inf:
        return np.asarray(model.cdf(times))
    added = model._cumulative_hazard(times) - model._cumulative_hazard(start)
    return -np.expm1(-np.maximum(added, 0.0))


def _fitted_curve(cdf: Callable[[Floats], Floats], times: Floats) -> FittedCurve:
    """Up to the last of `times`, smooth on a linear and on a logarithmic axis."""
    grid = np.linspace(min(times[0], 0.0), times[-1], _CURVE_POINTS)
    if times[0] > 0:
        grid = np.union1d(grid, np.geomspace(times[0], times[-1], _CURVE_POINTS))
    return {"time": rounded(grid).tolist(), "probability": rounded(cdf(grid)).tolist()}


def _largest_gap(steps: Steps, cdf: Callable[[Floats], Floats]) -> LargestGap:
    times, observed = np.r_[steps.start, steps.end], np.tile(steps.probability, 2)
    fitted = cdf(times)
    gaps = np.where(np.isfinite(times), np.abs(fitted - observed), -1.0)
    at = gaps.argmax()
    return LargestGap(
        size=float(gaps[at]),
        time=float(times[at]),
        observed=float(observed[at]),
        fitted=float(fitted[at]),
    )


def _poor_fit(fit: Fit, section: NonparametricSection) -> WarningEntry:
    levels = [stress_text(c["stress"]) for c in section["curves"] if c["leaves_band"]]
    where = f" at {'; '.join(levels)}" if section["basis"] == "levels" else ""
    other = "distribution" if section["basis"] == "sample" else "distribution or acceleration model"
    return warning(
        "poor_fit",
        f"The fitted {plugin_title(fit.distribution.name)} curve leaves the data's "
        f"{given_percent(section['confidence'])} band{where}, so its bounds may not hold. "
        f"Look for a second failure mechanism or a wrong entry, or choose another {other}.",
    )


def _beyond_the_data(
    fit: Fit, confidence: float, answers: Sequence[float], unit: str | None
) -> Iterator[str]:
    times = np.array([time for time in answers if np.isfinite(time)])
    if not times.size:
        return
    used, latest = fit._used, float(times.max())
    longest = _longest(equivalent_times(fit, fit.location))
    stressed = fit._acceleration is not None
    if latest > longest:
        yield (
            f"The answer at {amount(latest, unit, against=longest)} lies beyond the longest time "
            f"observed, {amount(longest, unit, against=latest)}"
            f"{' when carried to the use stress' * stressed}: it rests on the fitted curve alone."
        )
    elif latest > _longest(used):
        yield (
            f"No unit was observed for longer than {amount(_longest(used), unit, against=latest)}: "
            f"the answer at {amount(latest, unit)} rests on the acceleration model."
        )
    most = binomial.lower_bound(used.n, 0, confidence)
    if fit.sf(times.min()) > most:
        yield (
            f"Without a distribution, {counted(used.n, 'unit')} can show a reliability of at most "
            f"{percent(most)} at {given_percent(confidence)} confidence. The answer at "
            f"{amount(float(times.min()), unit)} goes further, so it rests on the distribution's "
            "tail."
        )


def _longest(sample: Sample) -> float:
    return float(np.where(np.isfinite(sample.upper), sample.upper, sample.lower).max())
