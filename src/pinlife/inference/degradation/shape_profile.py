"""A distribution's shapes, by profile likelihood, for models with just a location and a scale."""

import functools
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from pinlife._errors import FitError, PluginError
from pinlife.plugin import Distribution
from pinlife.plugin._fitted_shapes import FittedShapes

_DROP = 1.35  # in log-likelihood: the ends of the 90 % interval
_LEVEL = 0.05  # a change of the log-likelihood, over a doubled step, that shows it has levelled off
_FIRST_STEP, _DOUBLINGS, _HALVINGS = 0.1, 6, 3
_NO_FIT = -1e300

Shapes = dict[str, float]
_Place = tuple[float, ...]  # of the fitted shapes, on their lines


def plausible_shapes(
    law: Distribution, given: Mapping[str, float], loglik: Callable[[Shapes], float]
) -> list[Shapes]:
    """The likeliest shapes, and then those at the ends of each one's interval.

    Each is moved with the others refitted, and with the others held. A bound that holds at all of
    these allows for the shapes' errors. `loglik` is the maximum at some shapes, or raises FitError.
    """
    fitted = FittedShapes.of(law, given)
    if not fitted.free:
        return [dict(given)]

    def shapes(place: _Place) -> Shapes:
        values = fitted.values(np.array(place))
        return {shape.name: float(value) for shape, value in zip(law.shapes, values, strict=True)}

    @functools.cache
    def at(place: _Place) -> float:
        try:
            fitted.frozen(np.array(place))._law()
        except PluginError:  # so far out that its quantiles overflow
            return _NO_FIT
        try:
            return max(loglik(shapes(place)), _NO_FIT)
        except FitError:
            return _NO_FIT

    start, each = max(map(tuple, fitted.starts.tolist()), key=at), range(len(fitted.free))
    if at(start) == _NO_FIT:
        names = " and ".join(shape.name for shape in fitted.free)
        raise FitError(f"{law.name} fits at no value of {names}. Use another `--distribution`.")
    best = _climbed(at, start, each)
    ends = [
        _end(at, best, moved, sign, refitted)
        for moved in each
        for refitted in dict.fromkeys([(), tuple(other for other in each if other != moved)])
        for sign in (-1, 1)
    ]
    return [shapes(place) for place in dict.fromkeys([best, *ends])]


def _climbed(at: Callable[[_Place], float], start: _Place, free: Sequence[int]) -> _Place:
    """The likeliest place that differs from `start` in the `free` shapes alone."""
    from scipy.optimize import minimize

    if not free:
        return start
    axes = np.eye(len(start))[list(free)]

    def place(moves: Sequence[float]) -> _Place:
        return tuple((start + moves @ axes).tolist())

    simplex = 0.3 * np.eye(len(free) + 1, len(free), -1)
    search = {
        "initial_simplex": simplex,
        "xatol": 0.1,
        "fatol": 0.01,
        "maxfev": 24 * len(free) ** 2,
    }
    return place(
        minimize(lambda x: -at(place(x)), simplex[0], method="Nelder-Mead", options=search).x
    )


def _end(
    at: Callable[[_Place], float], best: _Place, moved: int, sign: int, refitted: Sequence[int]
) -> _Place:
    """As far as one shape can move in this direction, or as far as that makes a difference."""
    inside, outside, least = best, None, at(best) - _DROP
    for step in range(_DOUBLINGS + _HALVINGS):
        if outside is None:
            reach = _FIRST_STEP * 2 ** min(step, _DOUBLINGS - 1)
            to = inside[moved] + sign * reach
        else:
            to = (inside[moved] + outside) / 2
        trial = _climbed(at, (*inside[:moved], to, *inside[moved + 1 :]), refitted)
        if at(trial) < least:
            outside = to
            continue
        levelled, inside = abs(at(trial) - at(inside)) < _LEVEL, trial
        if levelled and (outside is not None or step >= _DOUBLINGS - 2):
            break
    return inside
