"""A continuous SciPy distribution as a plugin."""

import itertools
from typing import Any

import numpy as np
from scipy.stats import rv_continuous

from pinlife._errors import PluginError
from pinlife._types import Floats
from pinlife.plugin._distribution import Distribution
from pinlife.plugin._parameters import Parameter, Shape
from pinlife.plugin._scipy_law import ScipyLaw


class WholeLine(Distribution):
    """A SciPy distribution with a location, a scale and its shapes."""

    parameters = (Parameter("loc"), Parameter("scale"))

    def __init__(self, source: Any, shapes: tuple[Shape, ...]) -> None:
        self.source, self.shapes, self.name = source, shapes, source.name
        self._standard = ScipyLaw.of(source, positive=self.log_scale or self.threshold)

    def logpdf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        return self._standard("logpdf", z, shapes)

    def logcdf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        return self._standard("logcdf", z, shapes)

    def logsf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        return self._standard("logsf", z, shapes)

    def ppf(self, p: Floats, *shapes: Any, **_: Any) -> Floats:
        return self._standard("ppf", p, shapes)


class HalfLine(WholeLine):
    """A SciPy distribution of positive values, with a scale and its shapes.

    Z is the logarithm of the standard variable, so SciPy's scale is exp(location), and stress can
    move it as it moves any life.
    """

    log_scale = True
    parameters = (Parameter("scale", "exp"), Parameter("spread"))
    fixed_scale = 1.0


class AboveThreshold(WholeLine):
    """A SciPy distribution of values above a threshold, its loc, with a scale and its shapes."""

    threshold = True

    def logpdf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        log_z = _log(z)
        return super().logpdf(log_z, *shapes) - np.where(np.isinf(log_z), 0.0, log_z)

    def logcdf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        return super().logcdf(_log(z), *shapes)

    def logsf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        return super().logsf(_log(z), *shapes)

    def ppf(self, p: Floats, *shapes: Any, **_: Any) -> Floats:
        return np.exp(super().ppf(p, *shapes))


def _log(z: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(np.maximum(z, 0.0)))


def from_scipy(source: Any, *, threshold: bool = False) -> Distribution:
    if not isinstance(source, rv_continuous):
        raise PluginError(
            f"from_scipy takes a continuous distribution without its parameters, such as "
            f"scipy.stats.gamma, not a {type(source).__name__}. Hold parameters with fixed=."
        )
    if not isinstance(threshold, bool | np.bool_):
        raise PluginError(
            f"threshold must be True or False, not {threshold!r}. Subtract one that is known from "
            "the values."
        )
    shapes = _shapes(source)
    settings = list(itertools.product(*(shape._starts for shape in shapes)))
    with np.errstate(all="ignore"):
        ends = {at: tuple(map(float, source.support(*at))) for at in settings}
    ends = {at: (low, high) for at, (low, high) in ends.items() if low < high}
    if not ends:
        raise PluginError(f"{source.name} takes none of the shapes that a fit would start from.")
    supports = set(ends.values())
    low, high = next(iter(supports))
    if len(supports) == 1 and (low, high) not in ((0.0, np.inf), (-np.inf, np.inf)):
        raise PluginError(
            f"The support of {source.name} is {low:g} to {high:g} at every shape. from_scipy takes "
            "the whole line, the positive half, or a support that moves with a shape."
        )
    if all(low == 0 for low, _ in supports):
        return (AboveThreshold if threshold else HalfLine)(source, shapes)
    if threshold:
        raise PluginError(
            f"{source.name} does not start at its loc, so it has no threshold. Its loc is fitted "
            "without threshold=True."
        )
    plugin = WholeLine(source, shapes)
    if "cdf" in (plugin._standard.hooks or ()) and source.cdf(100.0, *next(iter(ends))) > 1.001:
        raise PluginError(f"The cdf of {source.name} goes beyond 1, as for angles on a circle.")
    return plugin


def _shapes(source: Any) -> tuple[Shape, ...]:
    names = [name.strip() for name in (source.shapes or "").split(",") if name.strip()]
    try:
        described = source._shape_info()  # SciPy's own distributions have this; a subclass may not
    except (AttributeError, NotImplementedError):
        signed = not np.isnan(source.support(*[-0.3] * len(names))[0])
        return tuple(Shape(name, -np.inf if signed else 0.0) for name in names)
    if any(shape.integrality for shape in described):
        raise PluginError(f"{source.name} has a shape that must be whole, which cannot be fitted.")
    ranges = [[0.0 if abs(end) < 1e-300 else float(end) for end in s.domain] for s in described]
    return tuple(Shape(name, low, high) for name, (low, high) in zip(names, ranges, strict=True))
