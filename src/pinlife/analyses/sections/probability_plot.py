"""The data of a probability plot, thinned so that a document stays small.

The vertical axis of the probability paper is z, the standard law's quantile. An open or unlimited
end is infinite here, and null in a document.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pinlife._errors import FitError
from pinlife._types import Flags, Floats
from pinlife.analyses.sections.brevity import among_many
from pinlife.document.common import Coordinates, Stress
from pinlife.document.plot_data import Censored, Censoring, LineBand, Paper, Series
from pinlife.inference.acceleration.equivalent_times import equivalent_times, split_by_level
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.life_distribution import LifeDistribution
from pinlife.inference.models.sample import EXACT, Sample
from pinlife.inference.nonparametric.plotting_positions import observed_shares
from pinlife.plugin import Distribution

LevelData = tuple[Stress | None, Sample, LifeDistribution]  # a stress, its data and its model

_MOST_POINTS, _MOST_CENSORED, _MOST_LEVELS = 200, 100, 7
_BAND_POINTS = 12
_REACH = 1e-300, 1 - 1e-15  # the shares that a float can tell from 0 and 1
_MARGIN = 0.8  # in log odds, beyond the outermost point
_TAILS = np.array([10.0**-power for power in range(1, 13)])
# Those that come first are kept where not all have room.
_TICKS = np.r_[0.5, np.c_[1 - _TAILS, _TAILS].ravel(), 0.3, 0.7, 0.05, 0.95, 0.2, 0.8, 0.02, 0.98]
_TICKS = np.r_[_TICKS, 0.005, 0.995, 0.002, 0.998, 0.0005, 0.0002].round(12)


def paper_of(fit: Fit, required: float | None, keywords: Mapping[str, Any] | None) -> Paper:
    """A fit on its own paper. With stress it has a series for each level. See `model_paper`."""
    parts, answering = _parts(fit), None if fit._needs_stress else fit
    paper = model_paper(fit.distribution, parts, answering, required, keywords, fit._weak_share)
    paper["carried"] = len(parts) < len(fit._levels.rows) or fit._has_steps
    return paper


def model_paper(
    distribution: Distribution,
    parts: Sequence[LevelData],
    model: LifeModel | None,
    required: float | None,
    keywords: Mapping[str, Any] | None,
    weak_share: float = 1.0,
) -> Paper:
    """Data and models on the paper of `distribution`, on which the models must be straight lines.

    `model` gets the main line and, with `keywords` for its bounds, a confidence band. `required`
    is a share below, to be marked. With a `weak_share` the paper is ruled for the units that can
    fail, and labelled with the share of all units, so it ends below that share.
    """
    required = None if required is None else float(np.clip(required, *_REACH))
    required = required if required and required < weak_share else None
    points = [observed_shares(sample, line) for _, sample, line in parts]
    seen = np.concatenate([*(shares for _, shares, _ in points), [required] if required else []])
    seen = seen[seen < weak_share]
    odds = np.log(seen / (weak_share - seen)) if seen.size else np.zeros(1)
    grid = np.linspace(odds.min() - _MARGIN, odds.max() + _MARGIN, _BAND_POINTS)
    shares = weak_share * np.clip(1 / (1 + np.exp(-grid)), *_REACH)
    if required:
        shares[1 + np.abs(shares[1:-1] - required).argmin()] = required
    ticks, ends = ticks_between(shares[0], shares[-1]), shares[[0, -1]]

    def height(p: ArrayLike) -> Coordinates:
        return coordinates(distribution._at("ppf", np.asarray(p, dtype=np.float64) / weak_share))

    series: list[Series] = []
    for (stress, sample, line), (values, at, ranked) in zip(parts, points, strict=True):
        kept = _tails_first(int((at < weak_share).sum()), _MOST_POINTS)
        series.append(
            {
                "stress": stress,
                "n": sample.n,
                "line": coordinates(line.quantile(ends)),
                "points": {"value": coordinates(values[kept]), "z": height(at[kept])},
                "positions": "ranks" if ranked else "nonparametric",
                "censored": _censored(sample),
                "thinned": len(kept) < len(values),
            }
        )
    return {
        "distribution": distribution.name,
        "log_scale": distribution.log_scale,
        "z": height(ends),
        "ticks": {"probability": ticks.tolist(), "z": height(ticks)},
        "required": {"probability": required, "z": height([required])[0]} if required else None,
        "carried": False,
        "series": series,
        "line": coordinates(model.quantile(ends)) if model else None,
        "band": _band(model, shares, height(shares), keywords) if model and keywords else None,
    }


def ticks_between(low: float, high: float) -> Floats:
    """The shares that may label this part of a paper."""
    return np.asarray(_TICKS[(low <= _TICKS) & (high >= _TICKS)])


def quick(model: LifeModel, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """`keywords` with the likelihood method, where a band by their own would take long."""
    method = model._quick_method_name(keywords["method"])
    if among_many() and method == "calibrated" and "likelihood" in model._methods:
        method = "likelihood"
    return {**keywords, "method": method}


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


def coordinates(values: ArrayLike) -> Coordinates:
    """`rounded`, as a document's list."""
    return list(rounded(values).tolist())


def distinct_rows(*columns: Floats) -> Floats:
    """The distinct rows, sorted. `np.unique` would compare them as records, which is slow."""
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


def _parts(fit: Fit) -> Sequence[LevelData]:
    """The stress levels. If they are too many to draw, all values converted to one stress."""
    if fit._acceleration is None:
        return [(None, fit._used, fit)]
    levels = fit._levels
    if len(levels.rows) <= _MOST_LEVELS and not fit._has_steps:
        return split_by_level(fit)
    stress = levels.stress[0] if fit._needs_stress else None
    there = fit.at(stress) if stress else fit
    return [(stress, equivalent_times(fit, there.location), there)]


def _censored(sample: Sample) -> dict[Censoring, Censored]:
    """The distinct censored values, and how many units each kind has in all."""
    rows = (sample._kinds != EXACT) & (sample.counts > 0)
    lower, upper, counts = sample.lower[rows], sample.upper[rows], sample.counts[rows]
    kinds: dict[Censoring, Flags] = {"above": np.isinf(upper), "below": np.isinf(lower)}
    kinds["between"] = ~(kinds["above"] | kinds["below"])
    found: dict[Censoring, Censored] = {}
    for name, members in kinds.items():
        if members.any():
            ends = distinct_rows(lower[members], upper[members])
            low, high = ends[_tails_first(len(ends), _MOST_CENSORED)].T
            units = int(counts[members].sum())
            found[name] = {"lower": coordinates(low), "upper": coordinates(high), "units": units}
    return found


def _band(
    model: LifeModel, shares: Floats, z: Coordinates, keywords: Mapping[str, Any]
) -> LineBand | None:
    try:
        lower, upper = (
            model.quantile_bounds(shares, side=side, **keywords) for side in ("lower", "upper")
        )
    except FitError:  # the band reaches further into the tails than the answer had to
        return None
    return {
        "method": lower.method,
        "confidence": lower.confidence,
        "z": z,
        "lower": coordinates(lower.lower),
        "upper": coordinates(upper.upper),
    }
