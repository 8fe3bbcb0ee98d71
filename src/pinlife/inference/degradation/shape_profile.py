"""A distribution's shape, by profile likelihood, for models with just a location and a scale."""

import functools
from collections.abc import Callable

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife.plugin import Distribution

_DROP = 1.35  # in log-likelihood: the ends of the 90 % interval
_FIRST_STEP, _DOUBLINGS, _HALVINGS = 0.1, 6, 3
_NO_FIT = -1e300


def plausible_shapes(law: Distribution, loglik: Callable[[float], float]) -> list[float]:
    """The likeliest value of the law's one shape, then the ends of its interval.

    A bound that holds at all three allows for the shape's error. `loglik` is the maximum at a
    shape, and may raise FitError.
    """
    from scipy.optimize import minimize

    if len(law.shapes) > 1 or law.threshold:
        has = "a threshold" if law.threshold else f"{len(law.shapes)} shapes"
        raise InputError(
            f"This method fits a location, a scale and one shape, and {law.name} has {has}. Use "
            "another `--distribution`."
        )
    shape = law.shapes[0]

    def value(place: float) -> float:
        return float(shape._from_line(np.array(place)))

    @functools.cache
    def at(place: float) -> float:
        try:
            return max(loglik(value(place)), _NO_FIT)
        except FitError:
            return _NO_FIT

    start = max(map(shape._to_line, shape._starts), key=at)
    if at(start) == _NO_FIT:
        raise FitError(
            f"{law.name} fits at no value of {shape.name}. Use another `--distribution`."
        )
    search = {
        "initial_simplex": [[start], [start + 0.3]],
        "xatol": 0.1,
        "fatol": 0.01,
        "maxfev": 24,
    }
    best = minimize(lambda x: -at(x[0]), [start], method="Nelder-Mead", options=search).x[0]

    def end(sign: int) -> float:
        inside, outside, least = 0.0, sign * _FIRST_STEP, at(best) - _DROP
        for _ in range(_DOUBLINGS):
            if at(best + outside) < least:
                break
            inside, outside = outside, 2 * outside
        for _ in range(_HALVINGS):
            middle = (inside + outside) / 2
            inside, outside = (inside, middle) if at(best + middle) < least else (middle, outside)
        return float(best + inside)

    return [value(place) for place in dict.fromkeys([best, end(-1), end(1)])]
