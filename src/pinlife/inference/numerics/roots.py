"""Roots of increasing functions, many at once."""

from collections.abc import Callable

import numpy as np

from pinlife._errors import FitError
from pinlife._types import Floats


def solve_increasing(
    f: Callable[[Floats], Floats], start: Floats, step: Floats | float, tolerance: Floats | float
) -> Floats:
    """Where each element of f crosses zero; infinite where it never does. f may be infinite.

    It brackets each root by doubling steps, then closes in by the Illinois method.

    SciPy's solvers do not serve here. A plain `assess` comes this way, and would have to import
    scipy.optimize, which takes many times as long as the analysis. And `brentq` finds one root at a
    time, from a finite bracket that the caller has to know.
    """
    a, fa = start.copy(), f(start)
    b, fb = a.copy(), fa.copy()
    reach = np.where(fa > 0, -1.0, 1.0) * step
    for _ in range(70):
        outside = np.sign(fa) * np.sign(fb) > 0
        if not outside.any():
            break
        a, fa = np.where(outside, b, a), np.where(outside, fb, fa)
        b = np.where(outside, b + reach, b)
        fb, reach = f(b), 2 * reach
    for turn in range(1, 400):
        if np.isnan(fb).any():
            break
        wide = np.abs(b - a) > tolerance + 4e-16 * np.abs(b)
        working = wide & (fb != 0) & ~outside
        if not working.any():
            return np.where(outside, np.copysign(np.inf, reach), b)
        with np.errstate(all="ignore"):
            share = fb / (fb - fa)
            least = np.minimum(0.5, 0.9 * tolerance / np.abs(b - a))
        sound = (share > 0) & (share < 1) & (turn % 8 > 0)
        c = np.where(working, b + (a - b) * np.where(sound, np.maximum(share, least), 0.5), b)
        fc = f(c)
        crossed = working & (np.sign(fc) != np.sign(fb))
        a, fa = np.where(crossed, b, a), np.where(crossed, fb, fa / 2)
        b, fb = c, fc
    raise FitError("The search for a quantile or a bound did not converge.")
