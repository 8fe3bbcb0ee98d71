"""The contract of a distribution."""

from dataclasses import dataclass
from typing import Literal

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

    compiled: object = None
    """A capsule that holds the law as a table of C functions (pinlife_law.h)."""

    def logpdf(self, z: Floats) -> Floats:
        """The logarithm of the density."""
        return self._from_compiled("logpdf", z)

    def logcdf(self, z: Floats) -> Floats:
        """The logarithm of P(Z <= z)."""
        return self._from_compiled("logcdf", z)

    def logsf(self, z: Floats) -> Floats:
        """The logarithm of P(Z > z)."""
        return self._from_compiled("logsf", z)

    def ppf(self, p: Floats) -> Floats:
        """The z with P(Z <= z) = p."""
        return self._from_compiled("ppf", p)

    def derivatives(self, z: Floats) -> tuple[Floats, Floats] | None:
        """Optional: the first and second derivative of `logpdf`. Else differences are taken."""
        return None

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
        law: _core.Law | None = self.__dict__.get("_engine_law")
        if law is None:
            compiled = self._runs_compiled()
            try:
                law = _core.Law(self.compiled if compiled else PythonLaw(self), compiled)
            except PluginError as error:
                if self.name in str(error):
                    raise
                raise PluginError(f"The distribution {self.name} is refused: {error}.") from None
            self.__dict__["_engine_law"] = law
        return law

    def _at(self, method: str, at: ArrayLike) -> Floats:
        """One of the four methods, guarded, on an array of any shape."""
        return _shaped(self._law(), method, at)


def _shaped(law: _core.Law, method: str, at: ArrayLike) -> Floats:
    array = np.asarray(at, dtype=np.float64)
    return law.values(method, array.flatten()).reshape(array.shape)
