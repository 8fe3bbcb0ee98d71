"""Tests of what a fit with stress assumes: one scale at all levels, and locations on its line.

Both compare maximum-likelihood fits. With few failures a likelihood ratio is far from chi-square,
so its p-value is simulated, with Besag and Clifford's (1991) rule for stopping early.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from pinlife import _core
from pinlife._types import Floats
from pinlife.inference.diagnostics.residuals import (
    Residuals,
    level_locations,
    observed,
    simulated_tests,
)
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.sample import LEFT, RIGHT

MOST_LEVELS = _core.MAX_FEATURES + 1  # to which the engine can give a location each
_BANDS = 3
_MOST_DRAWS = 999
_ENOUGH_AS_LARGE = 25
_MANY_AT_A_LEVEL = 50
_MANY_IN_ALL = 3000


@dataclass(frozen=True)
class LevelTest:
    """A small p-value speaks against the assumption."""

    method: str  # bartlett, f, simulated or chi_square
    statistic: float
    degrees_of_freedom: int
    p_value: float
    pooled: bool  # the levels were too many to be taken one by one


def common_scale(fit: Fit, seed: int) -> LevelTest | str:
    """Tests one scale for all levels against a scale for each. A text says why it cannot.

    Fitted shapes are tested along with the scale.
    """
    solution = fit._solution
    if solution.beyond_plain:
        return f"it cannot allow for {solution.beyond_plain}"
    scale, shapes = 1.0 if solution.design.scale else 0.0, _fitted_shapes(solution)
    spreads = shapes + (not scale)
    if not spreads:
        return "the shape is fixed"
    law, seen = solution.law_to_refit, observed(solution)
    pooled = len(solution.levels.rows) > MOST_LEVELS - shapes
    group = _bands(solution, seen) if pooled else np.arange(len(solution.levels.rows))
    ratio, kept = _scale_ratio(law, seen, group, scale)
    if np.isnan(ratio):
        return "fewer than two levels have a fit of their own"
    df, failures = (len(kept) - 1) * spreads, _failures(seen, group)[kept]
    if law.family == "normal" and solution.used.complete:
        statistic = _bartlett([seen.rows(group[seen.level] == each) for each in kept])
        return LevelTest("bartlett", statistic, df, _chi_square_tail(statistic, df), pooled)
    if _many(failures):
        # The ratio's mean under the normal law, to first order.
        mean = 1 + 11 / 6 * float(np.mean(1 / failures))
        return LevelTest("chi_square", ratio, df, _chi_square_tail(ratio / mean, df), pooled)

    def extremeness(repeat: Residuals) -> float:
        """Minus the p-value, as simulated tests can differ in their degrees of freedom."""
        ratio, kept = _scale_ratio(law, repeat, group, scale)
        return -_chi_square_tail(ratio, (len(kept) - 1) * spreads)

    p = _simulated(extremeness, seen, solution, seed)
    return p if isinstance(p, str) else LevelTest("simulated", ratio, df, p, pooled)


def straightness(fit: Fit, seed: int) -> LevelTest | str:
    """Tests the acceleration model for lack of fit. A text says why it cannot.

    The alternative is a free location for each level or, with many levels, a parabola.
    """
    from scipy.special import fdtrc

    solution = fit._solution
    if solution.beyond_plain:
        return f"it cannot allow for {solution.beyond_plain}"
    design, levels, law = solution.design, solution.levels, solution.law_to_refit
    count, terms = len(levels.rows), design.terms - len(design.given)
    most = MOST_LEVELS - _fitted_shapes(solution)
    pooled = count > most
    curve = _parabola(solution) if pooled else None
    free = count if curve is None else len(curve) + 1
    if free <= terms:
        return "the model has as many fitted constants as there are levels"
    if free > most:
        return "the model has too many constants"
    line, scale = np.ascontiguousarray(levels.x[:, 1:].T), 1.0 if design.scale else 0.0

    def ratio_of(test: Residuals) -> float:
        narrow = test.maximum(law, line, intercept=0 not in design.given, scale=scale)
        if curve is not None:
            return 2 * (test.maximum(law, curve, scale=scale) - narrow)
        # A level where none or all failed can be fitted perfectly: its log-likelihood is zero.
        low, high = (np.bincount(test.level, test.kind != k, count) > 0 for k in (LEFT, RIGHT))
        kept = np.flatnonzero(low & high)
        return 2 * (_free_locations(law, test, np.arange(count), kept, scale) - narrow)

    seen, df = observed(solution), free - terms
    ratio, n = float(np.maximum(ratio_of(seen), 0.0)), solution.used.failures
    if np.isnan(ratio):
        return "there are too few failures to give each level its own location"
    # The line fits the levels with failures exactly. Only suspensions at the other levels can
    # reject it, and a ratio near zero has no meaningful p-value.
    if np.count_nonzero(_failures(seen, np.arange(count))) <= terms and ratio < 1:
        return "the line passes through every level with failures, and predicts few at the others"
    exact = law.family == "normal" and solution.used.complete
    group = _bands(solution, seen) if pooled else np.arange(count)
    if exact or _many(_failures(seen, group)):
        if design.scale:
            return LevelTest("chi_square", ratio, df, _chi_square_tail(ratio, df), pooled)
        # The lack-of-fit F, from the ratio. Under other laws it serves as a correction.
        f = float(np.expm1(ratio / n) * (n - free) / df)
        return LevelTest("f", f, df, float(fdtrc(df, n - free, f)), pooled)
    p = _simulated(ratio_of, seen, solution, seed)
    return p if isinstance(p, str) else LevelTest("simulated", ratio, df, p, pooled)


def _fitted_shapes(solution: Solution) -> int:
    return len(solution.shapes.line) if solution.shapes else 0


def _scale_ratio(
    law: _core.Law, test: Residuals, group: NDArray[np.intp], scale: float
) -> tuple[float, list[int]]:
    """Twice the log of the likelihood ratio, and the groups that it rests on."""
    member, own = group[test.level], {}
    for each in np.flatnonzero(_failures(test, group) >= 2).tolist():
        loglik = test.rows(member == each).maximum(law, None, scale=scale)
        if not np.isnan(loglik):
            own[each] = loglik
    if len(own) < 2:
        return np.nan, list(own)
    common = _free_locations(law, test, group, np.array(list(own)), scale)
    return float(np.maximum(2 * (sum(own.values()) - common), 0.0)), list(own)


def _free_locations(
    law: _core.Law, test: Residuals, group: NDArray[np.intp], kept: NDArray[np.intp], scale: float
) -> float:
    """The log-likelihood of the `kept` groups, with a location each and one scale."""
    member = kept[:, None] == group
    inside = member.any(axis=0)
    part = test if inside.all() else test.rows(inside[test.level])
    return part.maximum(law, member[1:].astype(np.float64), scale=scale)


def _failures(test: Residuals, group: NDArray[np.intp]) -> Floats:
    failed = test.counts * (test.kind != RIGHT)
    return np.asarray(np.bincount(group[test.level], failed, group.max() + 1), np.float64)


def _many(failures: Floats) -> bool:
    return bool(failures.min() >= _MANY_AT_A_LEVEL or failures.sum() >= _MANY_IN_ALL)


def _bands(solution: Solution, seen: Residuals) -> NDArray[np.intp]:
    """Each level's band: levels of like life go together, with about equally many failures."""
    order = np.argsort(level_locations(solution), kind="stable")
    failures = _failures(seen, np.arange(len(order)))[order]
    middle = (np.cumsum(failures) - failures / 2) / failures.sum()
    band = np.empty(len(order), np.intp)
    band[order] = np.minimum(middle * _BANDS, _BANDS - 1)
    return band


def _parabola(solution: Solution) -> Floats:
    """Independent features that span the model's own, its location and that location's square."""
    location = level_locations(solution)
    location = location - location.mean()
    columns = np.column_stack([solution.levels.x[:, 1:], location, location**2])
    columns = columns - columns.mean(axis=0)
    size = np.linalg.norm(columns, axis=0)
    basis, weights, _ = np.linalg.svd(columns / np.where(size > 0, size, 1), full_matrices=False)
    return np.ascontiguousarray(basis[:, weights > 1e-8].T)


def _bartlett(parts: list[Residuals]) -> float:
    """Bartlett (1937)."""
    df = np.array([part.counts.sum() - 1 for part in parts])
    squares = [p.counts @ (p.z - np.average(p.z, weights=p.counts)) ** 2 for p in parts]
    spread = df.sum() * np.log(sum(squares) / df.sum()) - df @ np.log(squares / df)
    correction = 1 + (np.sum(1 / df) - 1 / df.sum()) / (3 * (len(parts) - 1))
    return max(float(spread / correction), 0.0)


def _chi_square_tail(statistic: float, df: int) -> float:
    from scipy.special import chdtrc

    return np.nan if np.isnan(statistic) else float(chdtrc(df, statistic))


def _simulated(
    statistic: Callable[[Residuals], float], seen: Residuals, solution: Solution, seed: int
) -> float | str:
    """The p-value: the share of simulated tests whose statistic is at least as large."""
    threshold = statistic(seen) - 1e-9  # inspections give ties
    usable = as_large = 0
    for value in map(statistic, islice(simulated_tests(solution, seed), _MOST_DRAWS)):
        usable += not np.isnan(value)
        as_large += bool(value >= threshold)
        if as_large == _ENOUGH_AS_LARGE:
            return as_large / usable
    if usable < _MOST_DRAWS / 10:
        return "hardly any repeat of this test would have enough failures"
    return (as_large + 1) / (usable + 1)
