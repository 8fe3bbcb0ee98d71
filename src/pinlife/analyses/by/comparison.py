"""The `comparison` of a document by group: its tests, its ratios and its probability plot."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from pinlife._types import Codes
from pinlife.analyses.by.grouping import CommonModel, Stored, Units, side_of
from pinlife.analyses.sections.distribution_choice import most_likely
from pinlife.analyses.sections.probability_plot import LevelData, model_paper
from pinlife.document.by import ComparisonEntry, Contrast
from pinlife.inference.acceleration.equivalent_times import times_in_use
from pinlife.inference.comparison.any_difference import any_difference
from pinlife.inference.comparison.logrank import logrank
from pinlife.inference.comparison.pooled import Pooled
from pinlife.inference.comparison.shift import Shift, shift
from pinlife.inference.fits.fitted import Fit
from pinlife.plugin import _registry

_MOST_PLOTTED = 7
_CONFOUNDED = (
    "No two groups ran at the same stress, so a difference between them cannot be told from the "
    "effect of the stress."
)


def not_compared(names: Sequence[str], confidence: float, reason: str | None) -> ComparisonEntry:
    """A comparison that holds no figure yet."""
    return {
        "reference": names[0],
        "confidence": confidence,
        "distribution": None,
        "test_distribution": None,
        "method": None,
        "statistic": None,
        "p_value": None,
        "logrank_p_value": None,
        "reason": reason,
        "ratios": {name: _contrast(Shift(), float) for name in names[1:]},
        "differences": {},
        "paper": None,
        "plotted": [],
    }


def compare(
    parts: Mapping[str, Units], model: CommonModel, document: Stored, weakest: str, seed: int
) -> ComparisonEntry:
    """`document` is that of any group, for the question that all of them answer."""
    names, confidence = list(parts), document["requirement"]["confidence"]
    units = Units.joined(list(parts.values()))
    sizes = [len(part.lower) for part in parts.values()]
    group = np.repeat(np.arange(len(names)), sizes)
    rows = dict(zip(names, np.split(np.arange(len(group)), np.cumsum(sizes)[:-1]), strict=True))
    if not (fits := model.fits(units)):
        return not_compared(names, confidence, "No distribution can be fitted to all the units.")
    fit = max(fits, key=lambda one: _merit(one, group))
    pooled, found = Pooled.of(fit), not_compared(names, confidence, None)
    found["distribution"] = fit.distribution.name
    shown = list(dict.fromkeys([names[0], *([weakest] if weakest in parts else []), *names]))
    kept = {name: parts[name] for name in names if name in shown[:_MOST_PLOTTED]}
    if not model.weak_share:  # each share needs a paper of its own
        _add_paper(found, kept, model.only(fit._family), fit, document)
    if pooled.confounded(group):
        found["reason"] = _CONFOUNDED
        return found

    # Chosen without a look at the groups, or the choice itself would raise the false alarms.
    blind = most_likely(fits)
    test = any_difference(Pooled.of(blind), group, seed)
    found["test_distribution"] = blind.distribution.name
    found["method"], found["statistic"], found["p_value"] = (
        test.method,
        test.statistic,
        test.p_value,
    )
    failed = np.isfinite(units.upper)
    if document["analysis"] != "assess" and (units.lower == units.upper)[failed].all():
        time, entry = units.lower, units.entry
        if model.acceleration:
            time, entry = pooled.seen.z, pooled.seen.entry
        found["logrank_p_value"] = logrank(time, failed, units.counts, group, pooled.stratum, entry)

    def contrasts(of: Pooled, convert: Callable[[float], float]) -> dict[str, Contrast]:
        first = rows[names[0]]
        return {n: _contrast(shift(of, first, rows[n], confidence), convert) for n in names[1:]}

    if fit.distribution.log_scale:
        found["ratios"] = contrasts(pooled, _exp)
        return found
    found["differences"] = contrasts(pooled, float)
    for logs in CommonModel([_registry.resolve("distributions", "lognormal")]).fits(units):
        found["ratios"] = contrasts(Pooled.of(logs), _exp)
    return found


def _merit(fit: Fit, group: Codes) -> float:
    """The log-likelihood with a location and a scale for each group."""
    pooled = Pooled.of(fit)
    return round(fit.loglik + pooled.ratio(pooled.seen, group) / 2, 6)


def _exp(value: float) -> float:
    return math.exp(min(value, 700))


def _contrast(found: Shift, convert: Callable[[float], float]) -> Contrast:
    estimate, lower, upper = (None if value is None else convert(value) for value in found[:3])
    return {"estimate": estimate, "lower": lower, "upper": upper, "same_spread": found.same_spread}


def _add_paper(
    found: ComparisonEntry,
    parts: Mapping[str, Units],
    model: CommonModel,
    whole: Fit,
    document: Stored,
) -> None:
    """Each group with its own line. Lives under stress are first carried to the use stress."""
    series: list[LevelData] = []
    for name, units in parts.items():
        if model.acceleration:
            units = _at_use(units, (model.fits(units) or [whole])[0], document["use"])
        if fits := CommonModel([whole.distribution], fixed=_own(model)).fits(units):
            series.append((None, units.sample, fits[0]))
            found["plotted"].append(name)
    if series:
        share = document["requirement"]["reliability"]
        required = share if side_of(document) == "upper" else 1 - share
        found["paper"] = model_paper(whole.distribution, series, None, required, None)


def _own(model: CommonModel) -> dict[str, object]:
    """The distribution's known parameters, without the constants of the acceleration model."""
    names = model.acceleration._constant_names if model.acceleration else ()
    return {name: value for name, value in model.fixed.items() if name not in names}


def _at_use(units: Units, fit: Fit, use: Mapping[str, float]) -> Units:
    tested = np.array([units.lower, units.upper, units.sample.entry])
    times = times_in_use(fit, use, tested, units.stress)
    return Units(times[0], times[1], units.counts, {}, units.of_entry, times[2])
