"""Refits a step-stress test's constants along with a difference between groups.

Under steps, the residuals themselves depend on the constants. Holding those of the pooled fit would
bias the ratio of lives, since a weak group's early failures pass for a weak acceleration.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pinlife import _core
from pinlife._types import Codes, Floats
from pinlife.inference.diagnostics.residuals import Residuals
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.models.sample import EXACT

_NUDGE = 1e-6
_NO_FIT = 1e12


def refit_steps(
    solution: Solution, rows: Codes, seen: Residuals, solve: Callable[[Residuals], _core.Problem]
) -> tuple[_core.Problem, float]:
    """The best fit that `solve` finds to these `rows`, and its log-likelihood on `seen`'s scale."""
    from scipy.optimize import minimize

    steps, sample = solution.design.steps, solution.used._rows(rows)
    assert steps is not None
    x = steps.x[1:] - steps.x[1:].mean(axis=1, keepdims=True)
    x /= np.ptp(x, axis=1, keepdims=True)
    times = np.array([sample._values, sample.upper, sample.entry, sample._values * (1 - _NUDGE)])
    exact = seen.kind == EXACT

    def restated(change: Floats) -> tuple[Residuals, float]:
        """The residuals, and the Jacobian of the exact failures but for a constant."""
        locations = solution.step_locations + change @ x
        z, upper, entry, before = steps.log_exposure(locations, times) / solution.scale
        found = replace(seen, z=z, upper=upper, entry=None if seen.entry is None else entry)
        slopes = seen.counts[exact] @ np.log(np.maximum(z[exact] - before[exact], 1e-300))
        # With entry, the fit's density is that of exp(z).
        return found, float(slopes + (seen.entry is not None) * seen.counts[exact] @ z[exact])

    start = np.zeros(len(x))
    origin = restated(start)[1]

    def loss(change: Floats) -> float:
        residuals, jacobian = restated(change)
        problem = solve(residuals)
        return _NO_FIT if problem.status else origin - jacobian - problem.loglik

    simplex = np.vstack([start, 0.3 * np.eye(len(x))])
    options = {"initial_simplex": simplex, "xatol": 1e-4, "fatol": 1e-6}
    best = minimize(loss, start, method="Nelder-Mead", options=options)
    return solve(restated(best.x)[0]), -float(best.fun)
