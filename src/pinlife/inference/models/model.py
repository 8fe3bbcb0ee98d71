"""A distribution with its parameters."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pinlife._errors import InputError
from pinlife._types import Floats, Values
from pinlife.inference.numerics.array_checks import number, points, probabilities, unwrap
from pinlife.plugin import Distribution, Parameter
from pinlife.plugin._registry import resolve


def to_y(distribution: Distribution, values: Floats) -> Floats:
    """Values on the scale on which the model is linear."""
    if not distribution.log_scale:
        return values
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(np.maximum(values, 0.0)))


def from_y(distribution: Distribution, y: Floats) -> Floats:
    if not distribution.log_scale:
        return y
    with np.errstate(over="ignore", under="ignore"):
        return np.asarray(np.exp(y))


def log_tail(distribution: Distribution, method: str, z: Floats) -> Floats:
    """logcdf or logsf. A plugin is not asked about infinite z."""
    finite = np.isfinite(z)
    if finite.all():
        return distribution._at(method, z)
    result = np.where((z > 0) == (method == "logcdf"), 0.0, -np.inf)
    result[np.isnan(z)] = np.nan
    result[finite] = distribution._at(method, z[finite])
    return result


def tail(distribution: Distribution, method: str, z: Floats) -> Floats:
    with np.errstate(under="ignore"):
        return np.asarray(np.exp(log_tail(distribution, method, z)))


def spellings(distribution: Distribution) -> dict[str, tuple[str, Parameter]]:
    """Each name for a parameter, with whether it stands for the location or the scale."""
    usual = dict(zip(("location", "scale"), distribution.parameters, strict=True))
    plain = {role: (role, Parameter(role)) for role in usual}
    return plain | {parameter.name: (role, parameter) for role, parameter in usual.items()}


def location_and_scale(distribution: Distribution, given: Mapping[str, Any]) -> dict[str, float]:
    """Parameters under any of their names, as `location` and `scale`."""
    names = spellings(distribution)
    found: dict[str, float] = {}
    for name, value in given.items():
        if name not in names:
            known = ", ".join([*names, *(shape.name for shape in distribution.shapes)])
            raise InputError(f"{distribution.name} has no parameter {name!r}. It has: {known}.")
        role, parameter = names[name]
        if role in found:
            raise InputError(f"The {role} of {distribution.name} is given twice. Give it once.")
        found[role] = float(parameter._to_engine(number(value, name)))
        if not np.isfinite(found[role]) or (role == "scale" and found[role] <= 0):
            raise InputError(f"{name} must be above zero, not {value}.")
    fixed = distribution.fixed_scale
    if fixed is not None and found.setdefault("scale", fixed) != fixed:
        raise InputError(f"The scale of {distribution.name} is always {fixed:g}.")
    return found


def take_shapes(distribution: Distribution, given: dict[str, Any]) -> dict[str, float]:
    """Removes the shape parameters from `given`, and checks them."""
    taken = {}
    for shape in distribution.shapes:
        if shape.name in given:
            value = taken[shape.name] = number(given.pop(shape.name), shape.name)
            if not shape.low < value < shape.high:
                raise InputError(f"{shape.name} must lie between {shape.low:g} and {shape.high:g}.")
    return taken


def usual_parameters(distribution: Distribution, location: Any, scale: Any) -> dict[str, Any]:
    """Under their usual names. Leaves out a location of None, and a scale that is no parameter."""
    values = (location, scale if distribution.fixed_scale is None else None)
    return {
        parameter.name: unwrap(parameter._from_engine(value))
        for parameter, value in zip(distribution.parameters, values, strict=True)
        if value is not None
    } | distribution._shape_values


class Model:
    """`Y = location + scale * Z`, where Y is the value or, as for Weibull, its logarithm."""

    __slots__ = ("_distribution", "_location", "_scale")

    def __init__(self, distribution: Distribution, location: float, scale: float) -> None:
        self._distribution, self._location, self._scale = distribution, location, scale

    @property
    def distribution(self) -> Distribution:
        """The plugin."""
        return self._distribution

    @property
    def location(self) -> float:
        """The location of Y."""
        return self._location

    @property
    def scale(self) -> float:
        """The scale of Y."""
        return self._scale

    @property
    def params(self) -> dict[str, float]:
        """The parameters under their usual names."""
        return usual_parameters(self._distribution, self.location, self.scale)

    def quantile(self, p: ArrayLike) -> Values:
        """The value below which the share `p` lies."""
        z = self._distribution._at("ppf", probabilities(p, ends=True))
        return unwrap(from_y(self._distribution, self.location + self.scale * z))

    def cdf(self, value: ArrayLike) -> Values:
        """The share at or below `value`."""
        return unwrap(tail(self._distribution, "logcdf", self._standardise(value)))

    def sf(self, value: ArrayLike) -> Values:
        """The share above `value`."""
        return unwrap(tail(self._distribution, "logsf", self._standardise(value)))

    def __repr__(self) -> str:
        params = ", ".join(f"{name}={value:.7g}" for name, value in self.params.items())
        return f"<{type(self).__name__} {self._distribution.name}: {params}>"

    def _standardise(self, values: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            y = to_y(self._distribution, points(values))
            return np.asarray((y - self.location) / self.scale)


def model(distribution: str | Distribution, **parameters: float) -> Model:
    """A distribution with known parameters, by their usual names or as `location` and `scale`."""
    plugin = resolve("distributions", distribution)
    shapes = take_shapes(plugin, parameters)
    if missing := [shape.name for shape in plugin.shapes if shape.name not in shapes]:
        raise InputError(f"A {plugin.name} model needs {' and '.join(missing)}.")
    plugin = plugin._frozen(tuple(shapes.values()))
    found = location_and_scale(plugin, parameters)
    for role, parameter in zip(("location", "scale"), plugin.parameters, strict=True):
        if role not in found:
            raise InputError(f"A {plugin.name} model needs {parameter.name}.")
    return Model(plugin, found["location"], found["scale"])
