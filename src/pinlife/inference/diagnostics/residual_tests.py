"""Tests on the residuals of a fit that may have stress: of its law, and of effects in them."""

import numpy as np

from pinlife._types import Codes, Floats
from pinlife.inference.diagnostics.friedman import Effect, friedman
from pinlife.inference.diagnostics.goodness_of_fit import (
    FitTest,
    refitted_a_squared,
    share_as_large,
)
from pinlife.inference.diagnostics.residuals import observed
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.design import Stress
from pinlife.inference.models.model import tail, to_y
from pinlife.inference.models.sample import Sample

_DRAWS = 499
_LARGEST_SIMULATED = 60  # from here on, the null law of A² hardly moves with the size or design
_LEAST_SPARE = 3  # failures beyond the fitted coefficients


def residual_fit(fit: Fit, seed: int) -> FitTest | None:
    """Anderson-Darling, for rows that count one unit each. None with too few failures.

    The residuals' null law depends on the design but on no parameter, so it is simulated by
    fitting the same model to draws of the standard law. A censored row first gets a value drawn
    from the fit within its interval (Dunn and Smyth, 1996), which makes the test approximate.
    """
    solution = fit._solution
    law, seen = solution.distribution, observed(solution)
    if solution.used.failures < len(solution.coefficients) + _LEAST_SPARE:
        return None
    rng, n = np.random.default_rng(seed), len(seen.z)
    uniform = rng.random((_DRAWS, min(n, _LARGEST_SIMULATED)))
    z, x = seen.z.copy(), solution.levels.x[seen.level]
    if not solution.used.complete:
        low, high = _shares(solution, solution.used, solution.used_stress)
        rows = np.lexsort((high, low))  # so that the file's order cannot move the draws
        rows = rows[(solution.used.lower < solution.used.upper)[rows]]
        drawn = low[rows] + rng.random(len(rows)) * (high - low)[rows]
        z[rows] = law._at("ppf", np.clip(drawn, 1e-15, 1 - 1e-15))
    statistic = refitted_a_squared(solution, z[None], x)
    if not statistic.size:
        return None
    kept = np.linspace(0, n - 1, uniform.shape[1]).round().astype(np.intp)
    null = refitted_a_squared(
        solution, law._at("ppf", uniform), solution.levels.x[np.sort(seen.level)[kept]]
    )
    if null.size < _DRAWS / 2:
        return None
    return FitTest(float(statistic[0]), share_as_large(null, float(statistic[0])))


def _shares(solution: Solution, sample: Sample, stress: Stress | None) -> tuple[Floats, Floats]:
    """The fitted share that has failed by each row's lower and upper end."""
    law = solution.distribution
    x, offset = solution.design.columns(stress or {})
    location = solution.coefficients @ x + offset
    low, high = (
        tail(law, "logcdf", (to_y(law, ends) - location) / solution.scale)
        for ends in (sample.lower, sample.upper)
    )
    return low, high


def residual_effects(
    fit: Fit, connector: Codes, position: Codes, level: Codes, seed: int
) -> dict[str, Effect | None]:
    """Rank tests for connector and position effects. None where the layout allows no test.

    A contact that has not failed has no exact rank. It gets the average of the ranks that it
    could have.
    """
    fit._solution.require_plain("The tests for connector and position effects")
    score = np.add(*_shares(fit._solution, fit.sample, fit._solution.stress))
    positions, most = _dense(position), int(np.bincount(connector).max())
    if most < 2:
        return {"connector": None, "position": None}
    if positions.max() >= 2 * most:  # labels that differ between connectors: go by their order
        order = np.lexsort((positions, connector))
        positions[order] = np.arange(len(order)) - np.searchsorted(
            connector[order], connector[order]
        )
    within_level = _dense(level * (int(positions.max()) + 1) + positions)
    return {
        # Where each connector has a temperature of its own, the residuals are compared across them.
        "connector": friedman(score, connector, within_level, seed=seed)
        or friedman(score, connector, positions, seed=seed),
        "position": friedman(score, positions, connector, seed=seed),
    }


def _dense(codes: Codes) -> Codes:
    return np.unique(codes, return_inverse=True)[1]
