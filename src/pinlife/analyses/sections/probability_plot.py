"""A fit on its distribution's own paper: all that a probability plot needs, of bounded size.

The paper's height is z, the standard law's quantile. An open or unlimited end is infinite here,
and null in a document.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pinlife._errors import FitError
from pinlife._types import Floats
from pinlife.inference.acceleration.equivalent_times import equivalent_times
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.sample import EXACT, Sample
from pinlife.inference.nonparametric.plotting_positions import observed_shares

Fields = dict[str, Any]

_MOST_POINTS, _MOST_CENSORED, _MOST_LEVELS = 200, 100, 7
_BAND_POINTS = 12
_REACH = 1e-300, 1 - 1e-15  # the shares that a float can tell from 0 and 1
_MARGIN = 0.8  # in log odds, beyond the outermost point
_TAILS = np.array([10.0**-power for power in range(1, 13)])
# Those that come first are kept where not all have room.
_TICKS = np.r_[0.5, np.c_[1 - _TAILS, _TAILS].ravel(), 0.3, 0.7, 0.05, 0.95, 0.2, 0.8, 0.02, 0.98]
_TICKS = np.r_[_TICKS, 0.005, 0.995, 0.002, 0.998, 0.0005, 0.0002].round(12)


def paper_of(fit: Fit, required: float | None, keywords: Mapping[str, Any] | None) -> Fields:
    """`required` is a share below, to be marked. `keywords` are those of each edge of the band.

    A fit with stress gets a series for each level, and a band only where it is `at` one stress.
    """
    parts = _parts(fit)
    required = None if required is None else float(np.clip(required, *_REACH))
    points = [observed_shares(sample) for _, sample, _ in parts]
    seen = np.concatenate([*(shares for _, shares, _ in points), [required] if required else []])
    odds = np.log(seen / (1 - seen)) if seen.size else np.zeros(1)
    grid = np.linspace(odds.min() - _MARGIN, odds.max() + _MARGIN, _BAND_POINTS)
    shares = np.clip(1 / (1 + np.exp(-grid)), *_REACH)
    if required:
        shares[1 + np.abs(shares[1:-1] - required).argmin()] = required
    ticks, ends = _TICKS[(shares[0] <= _TICKS) & (shares[-1] >= _TICKS)], shares[[0, -1]]

    def height(p: ArrayLike) -> Floats:
        return rounded(fit.distribution._at("ppf", np.asarray(p, dtype=np.float64)))

    series = []
    for (stress, sample, model), (values, at, ranked) in zip(parts, points, strict=True):
        kept = _tails_first(len(values), _MOST_POINTS)
        series.append(
            {
                "stress": stress,
                "n": sample.n,
                "line": rounded(model.quantile(ends)),
                "points": {"value": rounded(values[kept]), "z": height(at[kept])},
                "positions": "ranks" if ranked else "nonparametric",
                "censored": _censored(sample),
                "thinned": len(kept) < len(values),
            }
        )
    return {
        "distribution": fit.distribution.name,
        "log_scale": fit.distribution.log_scale,
        "z": height(ends),
        "ticks": {"probability": ticks, "z": height(ticks)},
        "required": {"probability": required, "z": height([required])[0]} if required else None,
        "carried": len(parts) < len(fit._levels.rows),
        "series": series,
        "line": None if fit._needs_stress else rounded(fit.quantile(ends)),
        "band": _band(fit, shares, height(shares), keywords) if keywords else None,
    }


def quick(fit: Fit, keywords: Mapping[str, Any]) -> Fields:
    """`keywords` with the likelihood method, where a band by their own would take long."""
    return {**keywords, "method": fit._quick_method_name(keywords["method"])}


def rounded(values: ArrayLike) -> Floats:
    """Six digits, and more where the values lie close together. NaN counts as unlimited."""
    array = np.asarray(values, dtype=np.float64)
    finite, digits = array[np.isfinite(array)], 6
    if finite.size and (half := np.ptp(finite / 2)) > 0:
        digits += max(int(np.log10(np.abs(finite).max() / 2 / half)), 0)
    with np.errstate(all="ignore"):
        places = digits - 1 - np.floor(np.log10(np.abs(array)))
        up, down = 10.0 ** np.maximum(places, 0), 10.0 ** np.maximum(-places, 0)
        found = np.where(np.abs(places) < 300, np.round(array * up / down) * down / up, array)
    return np.where(np.isnan(found), np.inf, found)


def distinct_rows(*columns: Floats) -> Floats:
    """In order. `np.unique` compares rows as records, which is slow."""
    rows = np.column_stack(columns)[np.lexsort(columns[::-1])]
    return np.asarray(rows[np.r_[True, (rows[1:] != rows[:-1]).any(axis=1)]])


def evenly(size: int, most: int) -> NDArray[np.intp]:
    """Up to `most` indices, with the first and the last."""
    return np.linspace(0, size - 1, min(size, most)).round().astype(np.intp)


def _tails_first(size: int, most: int) -> NDArray[np.intp]:
    """Up to `most` indices, spaced evenly in log odds so that the outermost all stay."""
    if size <= most:
        return np.arange(size)
    odds = np.linspace(-1, 1, most) * np.log(2 * size - 1)
    return np.unique(np.floor(size / (1 + np.exp(-odds))).astype(np.intp))


def _parts(fit: Fit) -> list[tuple[dict[str, float] | None, Sample, Fit]]:
    """The levels; or, of too many to tell apart, all values carried to one stress."""
    if fit._acceleration is None:
        return [(None, fit._used, fit)]
    levels = fit._levels
    if len(levels.rows) <= _MOST_LEVELS:
        return [
            (stress, fit._used._rows(rows), fit.at(stress))
            for stress, rows in zip(levels.stress, levels.rows, strict=True)
        ]
    stress = levels.stress[0] if fit._needs_stress else None
    there = fit.at(stress) if stress else fit
    return [(stress, equivalent_times(fit, there.location), there)]


def _censored(sample: Sample) -> Fields:
    """The distinct censored values, and how many units each kind has in all."""
    rows = (sample._kinds != EXACT) & (sample.counts > 0)
    lower, upper, counts = sample.lower[rows], sample.upper[rows], sample.counts[rows]
    kinds = {"above": np.isinf(upper), "below": np.isinf(lower)}
    kinds["between"] = ~(kinds["above"] | kinds["below"])
    found = {}
    for name, members in kinds.items():
        if members.any():
            ends = distinct_rows(lower[members], upper[members])
            low, high = ends[_tails_first(len(ends), _MOST_CENSORED)].T
            units = int(counts[members].sum())
            found[name] = {"lower": rounded(low), "upper": rounded(high), "units": units}
    return found


def _band(fit: Fit, shares: Floats, z: Floats, keywords: Mapping[str, Any]) -> Fields | None:
    try:
        lower, upper = (
            fit.quantile_bounds(shares, side=side, **keywords) for side in ("lower", "upper")
        )
    except FitError:  # far out in a tail, where the answer itself may not have looked
        return None
    return {
        "method": lower.method,
        "confidence": lower.confidence,
        "z": z,
        "lower": rounded(lower.lower),
        "upper": rounded(upper.upper),
    }
