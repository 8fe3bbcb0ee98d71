"""A distribution with its parameters."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pinlife._errors import InputError
from pinlife._floating import quietly
from pinlife._types import Floats, Values
from pinlife.inference.models.cumulant import tangents
from pinlife.inference.models.life_distribution import LifeDistribution
from pinlife.inference.numerics.array_checks import number, points, probabilities, unwrap
from pinlife.plugin import Distribution, Parameter
from pinlife.plugin._registry import resolve

_CANCELS = 1e4  # a cumulative hazard beyond which logpdf - logsf has lost digits
_FAR = np.array([1e-75, 1e-150])  # two steps towards zero, or inverted towards infinity


def to_y(distribution: Distribution, values: Floats) -> Floats:
    """Values on the scale on which the model is linear."""
    if not distribution.log_scale:
        return values
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(np.maximum(values, 0.0)))


def from_y(distribution: Distribution, y: Floats) -> Floats:
    """The inverse of `to_y`."""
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


def log_hazard(distribution: Distribution, z: Floats) -> Floats:
    """The logarithm of the standard law's hazard, at finite z."""
    with np.errstate(all="ignore"):
        surviving = distribution._at("logsf", z)
        found = np.asarray(distribution._at("logpdf", z) - surviving)
        if (far := surviving < -_CANCELS).any():
            found[far] = np.log(-distribution._law().terms("logsf", z[far])[1])
    return np.where(np.isnan(found) & (surviving == -np.inf), np.inf, found)


def rescaled(distribution: Distribution, z: Floats, factor: float) -> Floats:
    """The z with `factor` times the probability; infinite from a probability of 1."""
    if factor == 1:
        return z
    p = factor * tail(distribution, "logcdf", z)
    inside = distribution._at("ppf", np.where((p > 0) & (p < 1), p, 0.5))
    return np.where(p >= 1, np.inf, np.where(p > 0, inside, -np.inf))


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


class Model(LifeDistribution):
    """A distribution with known parameters, as `pinlife.model` returns it.

    The model is ``Y = location + scale * Z``. Y is the value or, as for Weibull, its logarithm,
    and Z follows the distribution's standard law.

    Parameters
    ----------
    distribution : pinlife.plugin.Distribution
        The distribution, with any shape parameters set.
    location, scale : float
        The location and scale of Y. `pinlife.model` checks them, and takes their usual names.

    See Also
    --------
    Fit : A model that was fitted to data, with confidence bounds.

    Examples
    --------
    >>> import pinlife
    >>> spring = pinlife.model("weibull", eta=1000, beta=2)
    >>> round(spring.location, 3), spring.scale  # log(eta) and 1 / beta
    (6.908, 0.5)
    """

    __slots__ = ("_distribution", "_location", "_scale")

    def __init__(self, distribution: Distribution, location: float, scale: float) -> None:
        self._distribution, self._location, self._scale = distribution, location, scale

    @property
    def distribution(self) -> Distribution:
        """The distribution plugin. Its `name` is, for example, "weibull"."""
        return self._distribution

    @property
    def location(self) -> float:
        """The location of Y: for Weibull, the logarithm of eta."""
        return self._location

    @property
    def scale(self) -> float:
        """The scale of Y: for Weibull, 1 / beta."""
        return self._scale

    @property
    def params(self) -> dict[str, float]:
        """The parameters under their usual names, such as eta and beta for Weibull."""
        return usual_parameters(self._distribution, self.location, self.scale)

    @property
    @quietly
    def mean(self) -> float:
        """The mean, such as the mean time to failure; infinite if the tail is too long."""
        z, constant = tangents(self._distribution, np.array([self.scale]))
        if not z.size or self._weak_share < 1:
            return np.inf
        return float(from_y(self._distribution, self.location + self.scale * z + constant)[0])

    @quietly
    def quantile(self, p: ArrayLike) -> Values:
        """The value below which the share `p` lies: for a life, the time by which it has failed.

        Parameters
        ----------
        p : float or array_like
            Shares from 0 to 1: 0.1 for the B10 life.

        Returns
        -------
        float or ndarray
            The quantiles, in the shape of `p`.

        Raises
        ------
        InputError
            If a share is out of range, or a fit still needs its stress (see `Fit.at`).

        Examples
        --------
        >>> import pinlife
        >>> round(pinlife.model("weibull", eta=1000, beta=2).quantile(0.1), 1)
        324.6
        """
        p, share = probabilities(p, ends=True), self._weak_share
        if share == 1:
            z = self._distribution._at("ppf", p)
        else:
            z = np.where(p < share, self._distribution._at("ppf", np.minimum(p / share, 1)), np.inf)
        return unwrap(from_y(self._distribution, self.location + self.scale * z))

    def __repr__(self) -> str:
        params = ", ".join(f"{name}={value:.7g}" for name, value in self.params.items())
        return f"<{type(self).__name__} {self._distribution.name}: {params}>"

    @property
    def _name(self) -> str:
        return self._distribution.name

    @property
    def _weak_share(self) -> float:
        """The share of units that can fail. `location` and `scale` are those of their lives."""
        return 1.0

    @property
    def _log_spread(self) -> float | None:
        return self._scale if self._distribution.log_scale else None

    def _log_tail(self, which: str, z: Floats) -> Floats:
        return log_tail(self._distribution, which, z)

    def _log_hazard(self, values: Floats) -> Floats:
        law = self._distribution

        def inside(values: Floats) -> Floats:
            z, share = self._weak_z(values), self._weak_share
            found = log_hazard(law, z) - np.log(self.scale)
            if share < 1:  # times the share of the survivors that are weak
                weak = np.log(share) + log_tail(law, "logsf", z)
                found = np.where(weak > -np.inf, found + weak, -np.inf)
                found -= np.logaddexp(weak, np.log1p(-share))
            return np.asarray(found - np.log(values) if law.log_scale else found)

        def limit(values: Floats) -> float:
            """The hazard has either settled at these two values, or goes to zero or infinity."""
            near, far = inside(values)
            settled = np.isinf(far) or abs(far - near) < 1e-9
            return float(far if settled else np.copysign(np.inf, far - near))

        regular = np.isfinite(to_y(law, values))
        found = np.full(values.shape, -np.inf)
        found[regular] = inside(values[regular])
        for end, towards in ((0.0, _FAR), (np.inf, 1 / _FAR)):
            if (there := ~regular & (values == end)).any():
                found[there] = limit(towards)
        return found

    def _standardise(self, values: ArrayLike) -> Floats:
        """The z at which the standard law has the share of all units that has failed."""
        return rescaled(self._distribution, self._weak_z(values), self._weak_share)

    def _weak_z(self, values: ArrayLike) -> Floats:
        """z among the units that can fail."""
        with np.errstate(over="ignore"):
            y = to_y(self._distribution, points(values))
            return np.asarray((y - self.location) / self.scale)


def model(distribution: str | Distribution, **parameters: float) -> Model:
    """Make a distribution with known parameters.

    Parameters
    ----------
    distribution : str or pinlife.plugin.Distribution
        A distribution's name, such as "weibull", or an instance of a plugin.
    **parameters : float
        Every parameter, by its usual name (`eta` and `beta`) or as `location` and `scale`.

    Returns
    -------
    Model
        It gives quantiles and probabilities, and can be part of a system. It has no bounds.

    Raises
    ------
    InputError
        If the distribution is unknown, or a parameter is missing, unknown or out of range.

    Examples
    --------
    >>> import pinlife
    >>> pinlife.model("weibull", eta=1000, beta=2)
    <Model weibull: eta=1000, beta=2>
    """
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
