"""The contract of a distribution."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from pinlife import _core
from pinlife._errors import PluginError
from pinlife._types import Floats
from pinlife.plugin._base import Plugin
from pinlife.plugin._python_law import PythonLaw

_METHODS = ("logpdf", "logcdf", "logsf", "ppf")


@dataclass(frozen=True)
class Parameter:
    """The usual name of the location or the scale, and how it follows from it."""

    name: str
    transform: Literal["identity", "exp", "inverse"] = "identity"

    def _from_engine(self, value: ArrayLike) -> Floats:
        return self._convert(value, np.exp)

    def _to_engine(self, value: ArrayLike) -> Floats:
        return self._convert(value, np.log)

    def _convert(self, value: ArrayLike, exp_or_log: np.ufunc) -> Floats:
        array = np.asarray(value, dtype=np.float64)
        if self.transform == "identity":
            return array
        with np.errstate(all="ignore"):
            return np.asarray(exp_or_log(array) if self.transform == "exp" else 1 / array)


@dataclass(frozen=True)
class Shape:
    """A shape parameter, with the open range that it may take and values to search from."""

    name: str
    low: float = -np.inf
    high: float = np.inf
    starts: tuple[float, ...] = ()

    @property
    def _starts(self) -> tuple[float, ...]:
        bounded = np.isfinite([self.low, self.high]).any()
        usual = (0.1, 1.5, -1.5, 3.0) if bounded else (0.05, -0.4, 0.4, -1.5, 1.5)
        return self.starts or tuple(self._from_line(np.array(usual)).tolist())

    def _from_line(self, u: Floats) -> Floats:
        """A rising map from the whole line onto the range."""
        with np.errstate(over="ignore", under="ignore"):
            if self.high == np.inf:
                return u if self.low == -np.inf else self.low + np.exp(u)
            if self.low == -np.inf:
                return self.high - np.exp(-u)
            return np.asarray(self.low + (self.high - self.low) / (1 + np.exp(-u)))

    def _to_line(self, value: float) -> float:
        ends = ((1, value - self.low), (-1, self.high - value))
        logs = [sign * float(np.log(gap)) for sign, gap in ends if gap < np.inf]
        return sum(logs) if logs else value


class Distribution(Plugin):
    """The law of Z in `Y = location + scale * Z`, where Y is the value or its logarithm.

    Write `logpdf`, `logcdf`, `logsf` and `ppf` over arrays, or set `compiled`.
    """

    log_scale: bool = False
    """Whether Y is the logarithm of the value."""

    parameters: tuple[Parameter, Parameter] = (Parameter("location"), Parameter("scale"))
    """The usual names of the location and the scale."""

    fixed_scale: float | None = None
    """The scale, where it is no parameter."""

    shapes: tuple[Shape, ...] = ()
    """Further parameters. Each method then takes them after z, as numbers or arrays like z."""

    compiled: object = None
    """A capsule that holds the law as a table of C functions (pinlife_law.h)."""

    def logpdf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        """The logarithm of the density."""
        return self._from_compiled("logpdf", z)

    def logcdf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        """The logarithm of P(Z <= z)."""
        return self._from_compiled("logcdf", z)

    def logsf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        """The logarithm of P(Z > z)."""
        return self._from_compiled("logsf", z)

    def ppf(self, p: Floats, *shapes: Any, **_: Any) -> Floats:
        """The z with P(Z <= z) = p."""
        return self._from_compiled("ppf", p)

    def derivatives(self, z: Floats, *shapes: Any, **_: Any) -> tuple[Floats, Floats] | None:
        """Optional: the first and second derivative of `logpdf`. Else differences are taken."""
        return None

    @staticmethod
    def from_scipy(distribution: Any) -> "Distribution":
        """A continuous SciPy distribution, such as `scipy.stats.gamma`, with its shapes fitted."""
        from pinlife.plugin._from_scipy import from_scipy

        return from_scipy(distribution)

    def _frozen(self, values: tuple[float, ...]) -> "Distribution":
        return Frozen(self, values) if values else self

    @property
    def _shape_values(self) -> dict[str, float]:
        return {}

    def _from_compiled(self, method: str, at: ArrayLike) -> Floats:
        if self.compiled is None:
            raise PluginError(f"The distribution {self.name} does not define {method}.")
        law = self._law() if self._runs_compiled() else _core.Law(self.compiled, True)
        return _shaped(law, method, at)

    def _runs_compiled(self) -> bool:
        """A method that overrides an inherited compiled law must not be passed over."""
        for owner in (self, *type(self).__mro__):
            if vars(owner).get("compiled") is not None:
                return True
            if any(method in vars(owner) for method in _METHODS):
                return False
        return False

    def _law(self) -> _core.Law:
        if "_engine_law" in self.__dict__:
            return self._kept_law(None, compiled=False)
        compiled = self._runs_compiled()
        return self._kept_law(self.compiled if compiled else PythonLaw(self), compiled=compiled)

    def _kept_law(self, source: object, *, compiled: bool) -> _core.Law:
        law: _core.Law | None = self.__dict__.get("_engine_law")
        if law is None:
            try:
                law = _core.Law(source, compiled)
            except PluginError as error:
                if self.name in str(error):
                    raise
                raise PluginError(f"The distribution {self.name} is refused: {error}.") from None
            self.__dict__["_engine_law"] = law
        return law

    def _at(self, method: str, at: ArrayLike) -> Floats:
        """One of the four methods, guarded, on an array of any shape."""
        return _shaped(self._law(), method, at)


class Frozen(Distribution):
    """A law at given shapes, which leaves only location and scale."""

    def __init__(self, family: Distribution, values: tuple[float, ...]) -> None:
        self.family, self.values = family, values
        for name in ("name", "log_scale", "parameters", "fixed_scale", "_origin"):
            if hasattr(family, name):
                setattr(self, name, getattr(family, name))

    @property
    def _shape_values(self) -> dict[str, float]:
        return {s.name: value for s, value in zip(self.family.shapes, self.values, strict=True)}

    def _law(self) -> _core.Law:
        return self._kept_law(PythonLaw(self.family, self.values), compiled=False)

    def _from_compiled(self, method: str, at: ArrayLike) -> Floats:
        return self._at(method, at)


def _shaped(law: _core.Law, method: str, at: ArrayLike) -> Floats:
    array = np.asarray(at, dtype=np.float64)
    return law.values(method, array.flatten()).reshape(array.shape)
