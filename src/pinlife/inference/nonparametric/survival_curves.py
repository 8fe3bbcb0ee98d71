"""The share failed by each time, as the data alone show it: Kaplan-Meier and Turnbull."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pinlife._types import Floats
from pinlife.inference.models.sample import EXACT, Sample
from pinlife.inference.nonparametric import npmle
from pinlife.inference.nonparametric.risk_sets import (
    RiskSets,
    count_up_to,
    entries_of,
    first_cohort,
    has_intervals,
)

MOST_POINTS = 300


@dataclass(frozen=True)
class Steps:
    """The share failed is `probability` from `start` to `end`. Between steps it is not known."""

    start: Floats
    end: Floats
    probability: Floats


@dataclass(frozen=True)
class Band:
    """A simultaneous band: the true curve lies between `lower` and `upper` at all times."""

    time: Floats
    lower: Floats
    upper: Floats


class KaplanMeier:
    """For exact and right-censored times. A unit censored at a failure's time is still at risk.

    Bounds are the beta product of Fay, Brittain and Proschan (2013), by its first two moments.
    Without censoring they are Clopper and Pearson's. The upper one allows for one more failure,
    where the fewest were at risk: with delayed entry, that need not be at the time asked for.

    The curve is that of the units which survive `start`, and ends where nobody is left at risk.
    """

    name = "kaplan_meier"

    def __init__(self, data: Sample | RiskSets) -> None:
        sets = RiskSets.of(data, entries_of(data)) if isinstance(data, Sample) else data
        sets = sets.unbroken()
        self.times, self.start, self._failed = sets.times, sets.start, sets.failed
        self._at_risk = np.maximum(sets.at_risk, 1.0)
        left = sets.at_risk - sets.failed
        self._fewest = np.r_[np.inf, np.minimum.accumulate(left)]  # before each time, and after all
        self._waiting = np.r_[sets.at_risk, 0.0]
        factors = _beta_moments(self._at_risk, self._failed)
        self._moments = np.pad(np.cumsum(factors, axis=1), ((0, 0), (1, 0)))
        drops = self._failed > 0
        share = 1 - np.cumprod(1 - self._failed / self._at_risk)[drops]
        at = self.times[drops]
        self.steps = Steps(np.r_[-np.inf, at], np.r_[at, self.times[-1]], np.r_[0.0, share])

    def bounds(self, times: Floats, tail: float) -> tuple[Floats, Floats]:
        """Bounds on the share failed by each time. Each errs with a probability up to `tail`."""
        passed = np.searchsorted(self.times, times, "right")
        # Survivors that were last seen at the very time asked for still count.
        last = np.maximum(passed - 1, 0)
        since = np.where(self.times[last] == times, np.inf, self._waiting[passed])
        running = np.minimum(self._fewest[passed], since)
        so_far = self._moments[:, passed]
        one_more = so_far + _beta_moments(np.maximum(running, 1), np.ones(len(times)))
        upper = np.where(running > 0, _share_failed(one_more, 1 - tail), 1.0)
        return _share_failed(so_far, tail), upper

    def band(self, confidence: float) -> Band:
        """Tied failures are taken as rounded: the curve may pass anywhere along their step."""
        keep = thinned(len(self.times))
        tail = _local_tail(confidence, int(self._failed.sum()) + 1)
        before, at_risk, failed = self._moments[:, keep], self._at_risk[keep], self._failed[keep]
        first = before + _beta_moments(at_risk, np.minimum(failed, 1.0))
        last = before + _beta_moments(at_risk, np.maximum(failed - 1, 0.0))
        fewest = np.minimum(self._fewest[keep], at_risk - np.maximum(failed - 1, 0.0))
        last = last + _beta_moments(np.maximum(fewest, 1.0), np.ones(len(keep)))
        return _band(self.times[keep], _share_failed(first, tail), _share_failed(last, 1 - tail))


class Turnbull:
    """For any censoring.

    A step's bounds are binomial, for as many units as would give its variance (Korn and Graubard,
    1998). A step averages the curve over its length, so its upper bound holds at its start and its
    lower bound at its end. The units known to have failed, or to be running, narrow them further.
    """

    name = "turnbull"

    def __init__(self, sample: Sample, start: float = -np.inf) -> None:
        self.start = start
        self._sample = sample = sample._rows(sample.counts > 0)
        ends = np.unique(np.r_[sample.lower, sample.upper])
        self.times = ends[np.isfinite(ends)]
        self._cover = rows = npmle.cover(sample.lower, sample.upper, sample.counts)
        self._total = total = npmle.maximise(rows)
        rises = np.diff(total) > 0
        start, end = np.r_[-np.inf, rows.right[rises]], np.r_[rows.left[rises], self.times[-1]]
        seen = (start < np.inf) & (end > -np.inf)
        self._all = Steps(start, end, np.unique(total))
        self.steps = Steps(start[seen], end[seen], self._all.probability[seen])

    def bounds(self, times: Floats, tail: float) -> tuple[Floats, Floats]:
        """Bounds on the share failed by each time. Each errs with a probability near `tail`."""
        sample, steps, n = self._sample, self._all, float(self._sample.n)
        exact = sample._kinds == EXACT
        alive_at = np.where(exact, np.nextafter(sample.lower, -np.inf), sample.lower)
        lower = _binomial_lower(count_up_to(sample.upper, sample.counts, times), n, tail)
        upper = 1 - _binomial_lower(count_up_to(-alive_at, sample.counts, -times), n, tail)
        if (inner := self._inner).size:
            share, effective_n = steps.probability[inner], self._effective_n
            low = np.r_[0.0, _binomial_lower(share * effective_n, effective_n, tail)]
            high = np.r_[1 - _binomial_lower((1 - share) * effective_n, effective_n, tail), 1.0]
            lower = np.maximum(lower, low[np.searchsorted(steps.end[inner], times, "right")])
            upper = np.minimum(upper, high[np.searchsorted(steps.start[inner], times)])
        return lower, upper

    @cached_property
    def _inner(self) -> NDArray[np.intp]:
        return 1 + thinned(len(self._all.probability) - 2)

    @cached_property
    def _effective_n(self) -> Floats:
        share = self._all.probability[self._inner]
        variances = npmle.variances(self._cover, self._total, self._inner)
        return np.minimum(share * (1 - share) / variances, self._sample.n)

    def band(self, confidence: float) -> Band:
        times = self.times[thinned(len(self.times))]
        comparisons = min(len(self.times), self._sample.failures + 1)
        return _band(times, *self.bounds(times, _local_tail(confidence, comparisons)))


def estimate(sample: Sample) -> KaplanMeier | Turnbull:
    """The estimate to set beside a model. With delayed entry it is of those who survive `start`."""
    if has_intervals(sample):
        return Turnbull(*first_cohort(sample))
    return KaplanMeier(RiskSets.of(sample, entries_of(sample)).well_watched())


def thinned(size: int) -> NDArray[np.intp]:
    """Up to `MOST_POINTS` indices into `size` items, closest together at both ends."""
    if size <= MOST_POINTS:
        return np.arange(max(size, 0))
    spaced = (1 - np.cos(np.linspace(0, np.pi, MOST_POINTS))) / 2
    return np.unique(np.round(spaced * (size - 1)).astype(np.intp))


def _local_tail(confidence: float, comparisons: int) -> float:
    """The error allowed on one side at one time, in a band of equal local levels.

    Errors at neighbouring times are correlated, so Bonferroni's correction is applied for fewer
    comparisons. That number covers simulated values for complete samples, which the tests check.
    """
    return (1 - confidence) / 2 / min(comparisons, 2 + 1.25 * math.log(comparisons) ** 2)


def _band(times: Floats, lower: Floats, upper: Floats) -> Band:
    return Band(times, np.maximum.accumulate(lower), np.minimum.accumulate(upper[::-1])[::-1])


def _beta_moments(at_risk: Floats, failed: Floats) -> Floats:
    """log(mean) and log(1 + cv²) of Beta(at_risk - failed + 1, failed). They add in a product."""
    spread = failed / ((at_risk - failed + 1) * (at_risk + 2))
    return np.array([np.log1p(-failed / (at_risk + 1)), np.log1p(spread)])


def _share_failed(moments: Floats, p: float) -> Floats:
    """The p-quantile of 1 - W, where W is the beta variable with these moments."""
    from scipy.special import betaincinv

    some = moments[1] > 0
    mean, rest = np.exp(moments[0, some]), -np.expm1(moments[0, some])
    size = rest / (mean * np.expm1(moments[1, some])) - 1
    share = np.zeros(len(some))
    share[some] = betaincinv(rest * size, mean * size, p)
    return share


def _binomial_lower(events: Floats, trials: Floats | float, tail: float) -> Floats:
    """Clopper and Pearson's bound, over arrays and for counts that need not be whole."""
    from scipy.special import betaincinv

    return np.where(events > 0, betaincinv(events + (events == 0), trials - events + 1, tail), 0.0)
