"""How far one group lies from another, if both have the same spread and the same stress line."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from pinlife import _core
from pinlife._types import Codes, Floats
from pinlife.inference.comparison.pooled import Pooled
from pinlife.inference.comparison.refit_steps import refit_steps

_FAR = 40.0  # scales, beyond which a shift is unlimited


class Shift(NamedTuple):
    """In the location, so in logarithms for a life. None is unknown or unlimited.

    `same_spread` is false where the data speak against one spread for both groups.
    """

    estimate: float | None = None
    lower: float | None = None
    upper: float | None = None
    same_spread: bool = True


def shift(pooled: Pooled, first: Codes, other: Codes, confidence: float) -> Shift:
    """The rows `other` against the rows `first`, with two-sided profile-likelihood bounds.

    The critical ratio is that of Student's t, which is exact for complete normal samples.
    """
    from scipy.special import stdtrit

    rows = np.r_[first, other]
    seen, member = pooled.seen.rows(rows), np.r_[np.zeros(len(first)), np.ones(len(other))]
    x = pooled.features[:, rows]
    x = x[np.ptp(x, axis=1) > 0]
    failures = np.bincount(member.astype(np.intp), pooled.failed[rows])
    free = failures.sum() - len(x) - np.count_nonzero(failures)
    free -= len(pooled.stepped.design.fitted_features) if pooled.stepped else 0
    if not failures.any() or (free < 1 and not pooled.held) or len(x) >= _core.MAX_FEATURES:
        return Shift()

    def fit(offset: Floats | None, features: Floats) -> tuple[_core.Problem, float]:
        given = np.ascontiguousarray(features) if len(features) else None
        solve = partial(pooled.problem, scale=pooled.held, offset=offset, features=given)
        if pooled.stepped:
            return refit_steps(pooled.stepped, rows, seen, solve)
        problem = solve(seen)
        return problem, -math.inf if problem.status else problem.loglik

    def profile(at: float) -> float:
        return fit(at * member, x)[1]

    tail, n = (1 + confidence) / 2, failures.sum()
    t = float(stdtrit(1e9 if pooled.held else free, tail))
    drop = t**2 / 2 if pooled.held else n / 2 * math.log1p(t**2 / free)
    if not failures.all():  # the likelihood rises for ever, so there is a bound on one side only
        away = _FAR if failures[0] else -_FAR
        end = _crossing(profile, away, -np.sign(away), profile(away) - drop)
        end = None if end is None else end * pooled.scale
        return Shift(None, end, None) if failures[0] else Shift(None, None, end)
    best, top = fit(None, np.vstack([x, member]))
    if best.status:
        return Shift()
    at = float(best.coefficients()[-1])
    ends = (_crossing(profile, at, side * best.scale / 4, top - drop) for side in (-1, 1))
    lower, upper = (None if end is None else end * pooled.scale for end in ends)
    apart = pooled.separate_loglik(seen, member.astype(np.intp))
    return Shift(at * pooled.scale, lower, upper, bool(apart - top < 1.5 * drop))


def _crossing(
    profile: Callable[[float], float], start: float, step: float, level: float
) -> float | None:
    """Where the profile falls to `level`, going from `start` in the direction of `step`."""
    from scipy.optimize import brentq

    near = start
    while math.isfinite(level) and abs(step) < 8 * _FAR:
        far = start + step
        if profile(far) < level:
            return float(brentq(lambda at: max(profile(at) - level, -1e6), near, far, xtol=1e-9))
        near, step = far, 2 * step
    return None
