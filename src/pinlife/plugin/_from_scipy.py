"""A continuous SciPy distribution as a plugin."""

import itertools
from typing import Any

import numpy as np

from pinlife._errors import PluginError
from pinlife._types import Floats
from pinlife.plugin._distribution import Distribution
from pinlife.plugin._parameters import Parameter, Shape


class WholeLine(Distribution):
    """A SciPy distribution with a location, a scale and its shapes."""

    parameters = (Parameter("loc"), Parameter("scale"))

    def __init__(self, source: Any, shapes: tuple[Shape, ...]) -> None:
        self.source, self.shapes, self.name = source, shapes, source.name

    def logpdf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        return np.asarray(self.source.logpdf(z, *shapes))

    def logcdf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        return np.asarray(self.source.logcdf(z, *shapes))

    def logsf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        return np.asarray(self.source.logsf(z, *shapes))

    def ppf(self, p: Floats, *shapes: Any, **_: Any) -> Floats:
        return np.asarray(self.source.ppf(p, *shapes))


class HalfLine(WholeLine):
    """A SciPy distribution of positive values, with a scale and its shapes.

    Z is the logarithm of the standard variable, so SciPy's scale is exp(location), and stress can
    move it as it moves any life.
    """

    log_scale = True
    parameters = (Parameter("scale", "exp"), Parameter("spread"))
    fixed_scale = 1.0

    def logpdf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        value = np.exp(z)
        return np.where((value > 0) & (value < np.inf), super().logpdf(value, *shapes) + z, -np.inf)

    def logcdf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        return super().logcdf(np.exp(z), *shapes)

    def logsf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        return super().logsf(np.exp(z), *shapes)

    def ppf(self, p: Floats, *shapes: Any, **_: Any) -> Floats:
        return np.log(super().ppf(p, *shapes))


def from_scipy(source: Any) -> Distribution:
    from scipy.stats import rv_continuous

    if not isinstance(source, rv_continuous):
        raise PluginError(
            f"from_scipy takes a continuous distribution without its parameters, such as "
            f"scipy.stats.gamma, not a {type(source).__name__}. Hold parameters with fixed=."
        )
    shapes = _shapes(source)
    with np.errstate(all="ignore"):
        ends = [source.support(*at) for at in itertools.product(*(s._starts for s in shapes))]
    supports = {(float(low), float(high)) for low, high in ends if low < high}
    if supports == {(0.0, np.inf)}:
        return HalfLine(source, shapes)
    if len(supports) > 1 or supports == {(-np.inf, np.inf)}:
        return WholeLine(source, shapes)
    raise PluginError(
        f"The support of {source.name} is neither the whole line nor the positive half, and does "
        "not move with its shape. Its likelihood would peak at an edge, where bounds do not hold."
    )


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
