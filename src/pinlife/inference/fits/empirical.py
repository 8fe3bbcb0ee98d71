"""`empirical`: the life as the data alone show it, with the methods of a fit."""

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from pinlife._errors import InputError, PinlifeWarning
from pinlife._floating import quietly
from pinlife._types import Flags, Floats, Values
from pinlife.inference.bounds.base import Bounds, Request, normal_level
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.models.sample import Sample
from pinlife.inference.nonparametric.risk_sets import RiskSets, entries_of, has_intervals
from pinlife.inference.nonparametric.survival_curves import KaplanMeier, Turnbull, thinned
from pinlife.inference.numerics.array_checks import points, probabilities, unwrap

_ROUNDING = 1e-9  # of a share, which is a long product or the end of an iteration


class Empirical(LifeModel):
    """The Kaplan-Meier or Turnbull estimate, as `pinlife.empirical` returns it.

    Its times count from `age`, which the units have survived.
    """

    _methods = ()

    def __init__(self, sample: Sample, entry: Floats | None, age: float | None = None) -> None:
        self._sample, self._entry, self._age = sample, entry, age
        self._origin = age or 0.0
        self._more_follow = False  # whether units entered after the risk set had run empty
        self._curve: KaplanMeier | Turnbull
        if has_intervals(sample):
            self._curve, self._unseen_start = Turnbull(_survivors(sample, entry, age)), False
        else:
            sets = RiskSets.of(sample, entry)
            if age is not None:
                if age >= sets.times[-1]:
                    raise _no_survivors(age)
                sets = sets.after(age)
            self._curve = KaplanMeier(sets)
            self._unseen_start = sets.start > (-np.inf if age is None else age)
            self._more_follow = self._curve.times[-1] < sets.times[-1]
        steps = self._curve.steps
        self._knots = np.c_[steps.start, steps.end].ravel()
        self._shares = steps.probability.repeat(2)
        self._least = 0.0 if age is not None or self._curve.times[0] >= 0 else -np.inf

    def __repr__(self) -> str:
        given = "" if self._age is None else f", given the age {self._age:g}"
        return f"<{self._name} estimate of {self._sample.n} units{given}>"

    @quietly
    def quantile(self, p: ArrayLike) -> Values:
        """The first time by which the share `p` has failed.

        Parameters
        ----------
        p : float or array_like
            Shares between 0 and 1: 0.1 for the B10 life.

        Returns
        -------
        float or ndarray
            The quantiles, in the shape of `p`. NaN where the data do not reach that share.

        Raises
        ------
        InputError
            If a share is out of range.

        Examples
        --------
        >>> import pinlife
        >>> seen = pinlife.empirical([410, 620, 1000], censored=[0, 0, 1], counts=[1, 1, 8])
        >>> seen.quantile([0.1, 0.5]).tolist()
        [410.0, nan]
        """
        shares = probabilities(p, ends=True)
        wanted = np.maximum(shares * (1 - _ROUNDING), np.finfo(float).tiny)
        after = np.searchsorted(self._shares, wanted)
        return unwrap(_between(self._shares, self._knots, after, shares) - self._origin)

    @property
    def _name(self) -> str:
        return "Turnbull" if isinstance(self._curve, Turnbull) else "Kaplan-Meier"

    @property
    def _log_spread(self) -> float | None:
        return 1.0 if self._least == 0 else None

    def _doubts(self) -> list[str]:
        """What the user has to know about ages at which nobody was watched."""
        doubts = []
        if self._unseen_start and isinstance(self._curve, KaplanMeier):
            start = self._curve.start
            doubts.append(
                f"No unit was watched before the age {start:g}. The estimate is that of units "
                "which survive it, and the reliability from new has no lower bound. "
                "Use given_age, with an age by which many units had entered."
            )
        if self._more_follow:
            doubts.append(
                f"No unit was left at risk at the age {self._curve.times[-1]:g}, so the estimate "
                "ends there. For the units that entered later, use given_age."
            )
        return doubts

    def _given_age(self, age: float) -> "Empirical":
        return Empirical(self._sample, self._entry, self._origin + age)

    def _log_tail(self, which: str, z: Floats) -> Floats:
        with np.errstate(invalid="ignore"):  # NaN is an estimate beyond the data
            return super()._log_tail(which, z)

    def _log_hazard(self, values: Floats) -> Floats:
        raise self._lacks("density or hazard", "Its curve is a staircase: fit a distribution.")

    def _method_name(self, asked: str) -> str:
        self._require_method(asked)
        return "beta_product" if isinstance(self._curve, KaplanMeier) else "effective_binomial"

    def _standardise(self, values: ArrayLike) -> Floats:
        times = points(values) + self._origin
        after = np.searchsorted(self._knots, times, "right")
        share = _between(self._knots, self._shares, after, times)
        ended = self._shares[-1] == 1 and not self._more_follow
        known = (times == self._knots[-1]) | (ended & (times > self._knots[-1]))
        share = np.where(known, self._shares[-1], share)
        return _log_odds(np.where(times < self._least + self._origin, 0.0, share))

    def _limit(self, times: Floats, score: float) -> Floats:
        """The upper limit on the share failed by these ages; for a negative score, the lower."""
        if score >= 0 and self._unseen_start:
            return np.ones(len(times))
        return self._curve.bounds(times, float(normal_level(-abs(score))))[int(score >= 0)]

    def _z_limits(self, values: Floats, scores: Floats, request: Request) -> tuple[str, Floats]:
        shares = np.array([self._limit(values + self._origin, score) for score in scores])
        return self._method_name(request.method), _log_odds(shares)

    def _quantile_bounds(self, p: Floats, request: Request) -> Bounds:
        times = self._curve.times
        before = np.nextafter(times, -np.inf)

        def passes(share: float, score: float, ages: Floats) -> Flags:
            return self._limit(ages, -score) > share

        def limit(share: float, score: float) -> float:
            if score > 0:
                first = _first(partial(passes, share, score), times)
                return float(times[first]) - self._origin if first < len(times) else np.inf
            # Units that failed at a time have lasted up to it.
            first = _first(partial(passes, share, score), before)
            return float(times[first - 1]) - self._origin if first else self._least

        limits = np.array([[limit(one, score) for one in p.ravel()] for score in request.scores()])
        estimate, name = np.asarray(self.quantile(p)), self._method_name(request.method)
        return request.answer(estimate, limits, (self._least, np.inf), name)


def empirical(
    values: ArrayLike | Sample,
    *,
    censored: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    entry: ArrayLike | None = None,
) -> Empirical:
    """Estimate a life without a distribution: Kaplan-Meier, or Turnbull for intervals.

    Parameters
    ----------
    values : array_like or Sample
        The lives. Left- and interval-censored ones need a `Sample`.
    censored : array_like of bool, optional
        True for a suspension: the unit was still running at that time.
    counts : array_like of int, optional
        How many units each value stands for.
    entry : array_like, optional
        The age at which each unit came under observation; 0 for one that was watched from new.

    Returns
    -------
    Empirical
        It has `cdf`, `sf`, `quantile`, their `*_bounds` and `given_age`, as a `Fit` has. Beyond the
        data an estimate is NaN, and a bound is what the data still allow. Between two inspections,
        Turnbull's estimate is interpolated along a straight line.

    Raises
    ------
    InputError
        If the data cannot be used, or units with intervals entered late.

    Warns
    -----
    PinlifeWarning
        If there is a span of age in which no unit was watched.

    See Also
    --------
    fit : The same data under a distribution.

    Notes
    -----
    The bounds of Kaplan-Meier are the beta product of Fay, Brittain and Proschan (2013). Without
    censoring they are Clopper and Pearson's, so they hold in small samples and with no failure.

    Examples
    --------
    Four failures, and 16 units that were still running at 1000 hours:

    >>> import pinlife
    >>> hours = [410, 620, 790, 930, 1000]
    >>> seen = pinlife.empirical(hours, censored=[0, 0, 0, 0, 1], counts=[1, 1, 1, 1, 16])
    >>> seen.sf([300, 800, 2000]).round(3).tolist()
    [1.0, 0.85, nan]
    >>> round(seen.sf_bounds(300, side="lower").lower, 3)
    0.861
    """
    if not isinstance(values, Sample):
        values = Sample(values, censored, counts, entry)
    elif censored is not None or counts is not None or entry is not None:
        raise InputError("A Sample has its own censoring, counts and entry. Give them to it.")
    found = Empirical(values, entries_of(values))
    for message in found._doubts():
        warnings.warn(message, PinlifeWarning, stacklevel=2)
    return found


def _survivors(sample: Sample, entry: Floats | None, age: float | None) -> Sample:
    """The intervals of the units that survive `age`, all of which must have entered by then."""
    used = sample.counts > 0
    if entry is not None and entry[used].max() > (age or 0.0):
        raise InputError(
            "Turnbull's estimate takes no delayed entry. Fit a distribution, or keep the units "
            "that were watched from new."
        )
    if age is None:
        return sample
    lower, upper = sample.lower, sample.upper
    if (used & (lower < age) & (age < upper) & (upper < np.inf)).any():
        raise InputError(
            f"The age {age:g} lies between two inspections, so it is not known which units "
            "survived it. Give the age of an inspection."
        )
    rows = used & (lower >= age) & (upper > age)
    if not rows.any():
        raise _no_survivors(age)
    return sample._rows(rows)


def _no_survivors(age: float) -> InputError:
    return InputError(f"No unit was watched beyond the age {age:g}, so the data say nothing of it.")


def _between(x: Floats, y: Floats, after: "np.intp | ArrayLike", at: Floats) -> Floats:
    """y on the line from the knot before `after` to that one. NaN outside the knots."""
    index = np.asarray(after)
    high = np.clip(index, 1, len(x) - 1)
    with np.errstate(invalid="ignore", divide="ignore"):
        part = np.clip((at - x[high - 1]) / (x[high] - x[high - 1]), 0, 1)
        line = np.where(
            y[high] == y[high - 1], y[high], y[high - 1] + part * (y[high] - y[high - 1])
        )
    return np.where(index == high, line, np.nan)


def _first(passes: Callable[[Floats], Flags], ages: Floats) -> int:
    """The index of the first age that passes, or their number. Of many, only some are tried."""
    tried = thinned(len(ages))
    found = passes(ages[tried])
    if not found.any():
        return len(ages)
    at = int(found.argmax())
    low, high = int(tried[at - 1]) + 1 if at else 0, int(tried[at])
    return high if low == high else low + _first(passes, ages[low:high])


def _log_odds(share: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(share) - np.log1p(-share))
