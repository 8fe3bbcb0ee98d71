"""The contract of a distribution."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pinlife import _core
from pinlife._errors import PluginError
from pinlife._types import Floats
from pinlife.plugin._base import Plugin
from pinlife.plugin._fitted_shapes import FittedShapes, at_shapes
from pinlife.plugin._parameters import Parameter, Shape
from pinlife.plugin._python_law import PythonLaw

_METHODS = ("logpdf", "logcdf", "logsf", "ppf")


class Distribution(Plugin):
    """The law of Z in ``Y = location + scale * Z``, where Y is the value or its logarithm.

    Derive from it, and write `logpdf`, `logcdf`, `logsf` and `ppf` over arrays, or set `compiled`.
    `from_scipy` makes one from a SciPy distribution.

    Attributes
    ----------
    log_scale : bool
        Whether Y is the logarithm of the value, as for Weibull.
    parameters : (Parameter, Parameter)
        The usual names of the location and the scale.
    fixed_scale : float or None
        The scale, if it is not to be fitted, as for the exponential distribution.
    shapes : tuple of Shape
        Further parameters. Each method then takes them after z, as numbers or arrays like z.
    threshold : bool
        Whether Z is positive, so that the location is a threshold below which no value lies, as
        SciPy's ``loc`` is for ``weibull_min``. It needs `log_scale` false. At z <= 0, `logpdf` and
        `logcdf` are ``-inf`` and `logsf` is 0. The fit takes the likelihood's inner maximum.
    compiled : capsule or None
        The law as a table of C functions (pinlife_law.h; version 2 with shapes), or from
        `builtin_law`.
    options : tuple of str
        The attributes that a user may set, through ``constants=``.

    Examples
    --------
    >>> import numpy as np, pinlife
    >>> class MyLogistic(pinlife.plugin.Distribution):
    ...     def logpdf(self, z):
    ...         return self.logcdf(z) + self.logsf(z)
    ...
    ...     def logcdf(self, z):
    ...         return -np.logaddexp(0, -z)
    ...
    ...     def logsf(self, z):
    ...         return -np.logaddexp(0, z)
    ...
    ...     def ppf(self, p):
    ...         return np.log(p) - np.log1p(-p)
    >>> round(pinlife.fit([2.0, 4.0, 5.0, 6.0, 8.0], MyLogistic()).params["location"], 3)
    5.0
    """

    log_scale: bool = False
    parameters: tuple[Parameter, Parameter] = (Parameter("location"), Parameter("scale"))
    fixed_scale: float | None = None
    shapes: tuple[Shape, ...] = ()
    threshold: bool = False
    compiled: object = None

    def logpdf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        """The logarithm of the density.

        Parameters
        ----------
        z : ndarray
            Standardised values, ``(y - location) / scale``.
        *shapes : float or ndarray
            The value of each entry of `shapes`.

        Returns
        -------
        ndarray
            One value for each z; ``-inf`` for the logarithm of zero.
        """
        return self._from_compiled("logpdf", z, shapes)

    def logcdf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        """The logarithm of P(Z <= z).

        Parameters
        ----------
        z : ndarray
            Standardised values, ``(y - location) / scale``.
        *shapes : float or ndarray
            The value of each entry of `shapes`.

        Returns
        -------
        ndarray
            One value for each z; ``-inf`` for the logarithm of zero.
        """
        return self._from_compiled("logcdf", z, shapes)

    def logsf(self, z: Floats, *shapes: Any, **_: Any) -> Floats:
        """The logarithm of P(Z > z).

        Parameters
        ----------
        z : ndarray
            Standardised values, ``(y - location) / scale``.
        *shapes : float or ndarray
            The value of each entry of `shapes`.

        Returns
        -------
        ndarray
            One value for each z; ``-inf`` for the logarithm of zero.
        """
        return self._from_compiled("logsf", z, shapes)

    def ppf(self, p: Floats, *shapes: Any, **_: Any) -> Floats:
        """The quantile function: the z with P(Z <= z) = p.

        Parameters
        ----------
        p : ndarray
            Probabilities.
        *shapes : float or ndarray
            The value of each entry of `shapes`.

        Returns
        -------
        ndarray
            One z for each p.
        """
        return self._from_compiled("ppf", p, shapes)

    def derivatives(self, z: Floats, *shapes: Any, **_: Any) -> tuple[Floats, Floats] | None:
        """The derivatives of `logpdf` with respect to z. Writing it is optional.

        Parameters
        ----------
        z : ndarray
            Standardised values, ``(y - location) / scale``.
        *shapes : float or ndarray
            The value of each entry of `shapes`.

        Returns
        -------
        (ndarray, ndarray) or None
            The first and the second derivative. With None, the default, pinlife takes finite
            differences.
        """
        return None

    @staticmethod
    def from_scipy(distribution: Any, *, threshold: bool = False) -> "Distribution":
        """Make a distribution from a continuous one of SciPy. Its shapes are fitted too.

        Parameters
        ----------
        distribution : scipy.stats.rv_continuous
            Such as ``scipy.stats.gamma``, without parameters. One of positive values keeps its
            ``loc`` at zero.
        threshold : bool, default False
            Whether to fit the ``loc`` of a distribution of positive values, as a threshold.

        Returns
        -------
        Distribution
            To be passed to `pinlife.fit` or `pinlife.register`.

        Raises
        ------
        PluginError
            If it is frozen or discrete, has a shape that must be whole, or has a fixed support
            other than all numbers or the positive ones; or if it can have no threshold.

        Examples
        --------
        >>> import pinlife, scipy.stats
        >>> gamma = pinlife.plugin.Distribution.from_scipy(scipy.stats.gamma)
        >>> sorted(pinlife.fit([3.1, 4.5, 5.2, 6.8, 9.4], gamma).params)
        ['a', 'scale']
        """
        from pinlife.plugin._from_scipy import from_scipy

        return from_scipy(distribution, threshold=threshold)

    def _frozen(self, values: tuple[float, ...]) -> "Distribution":
        return Frozen(self, values) if values else self

    @property
    def _shape_values(self) -> dict[str, float]:
        return {}

    def _from_compiled(self, method: str, at: ArrayLike, shapes: tuple[Any, ...]) -> Floats:
        if self.compiled is None:
            raise PluginError(f"The distribution {self.name} does not define {method}.")
        if self.shapes:
            if len(shapes) != len(self.shapes):
                raise PluginError(f"{method} of {self.name} needs each of its shapes.")
            starts = tuple(shape._starts[0] for shape in self.shapes)
            table = _core.Law(self.compiled, True, self.threshold, starts)
            return at_shapes(table, method, np.asarray(at, np.float64), shapes)
        law = self._law() if self._runs_compiled() else _core.Law(self.compiled, True)
        return _shaped(law, method, at)

    def _runs_compiled(self) -> bool:
        """Whether to use `compiled`: not if a subclass has overridden it with Python methods."""
        for owner in (self, *type(self).__mro__):
            if vars(owner).get("compiled") is not None:
                return True
            if any(method in vars(owner) for method in _METHODS):
                return False
        return False

    def _source_at(self, shapes: tuple[float, ...]) -> tuple[object, bool]:
        return (self.compiled, True) if self._runs_compiled() else (PythonLaw(self, shapes), False)

    def _law(self) -> _core.Law:
        """The law in the engine, which fits any shapes."""
        law: _core.Law | None = self.__dict__.get("_engine_law")
        if law is None:
            law = self._fitted_shapes.law if self.shapes else self._new_law(())
            self.__dict__["_engine_law"] = law
        return law

    @cached_property
    def _fitted_shapes(self) -> FittedShapes:
        return FittedShapes.of(self, {})

    def _new_law(
        self,
        shapes: tuple[float, ...],
        fitted: Sequence[tuple[int, float, float]] = (),
        starts: Floats | None = None,
    ) -> _core.Law:
        source, compiled = self._source_at(shapes)
        try:
            return _core.Law(source, compiled, self.threshold, shapes, fitted, starts)
        except PluginError as error:
            if self.name in str(error):
                raise
            raise PluginError(f"The distribution {self.name} is refused: {error}.") from None

    def _at(self, method: str, at: ArrayLike) -> Floats:
        """One of the four methods, with its result checked, on an array of any shape."""
        return _shaped(self._law(), method, at)


class Frozen(Distribution):
    """A law at given shapes, which leaves only location and scale."""

    def __init__(self, family: Distribution, values: tuple[float, ...]) -> None:
        self.family, self.values = family, values
        for name in ("name", "log_scale", "parameters", "fixed_scale", "threshold", "_origin"):
            if hasattr(family, name):
                setattr(self, name, getattr(family, name))

    @property
    def _shape_values(self) -> dict[str, float]:
        return {s.name: value for s, value in zip(self.family.shapes, self.values, strict=True)}

    def _runs_compiled(self) -> bool:
        return self.family._runs_compiled()

    def _new_law(self, *_: Any, **__: Any) -> _core.Law:
        return self.family._new_law(self.values)

    def _from_compiled(self, method: str, at: ArrayLike, shapes: tuple[Any, ...]) -> Floats:
        return self._at(method, at)


def _shaped(law: _core.Law, method: str, at: ArrayLike) -> Floats:
    array = np.asarray(at, dtype=np.float64)
    return law.values(method, array.flatten()).reshape(array.shape)
