"""The contract of an acceleration model."""

from collections.abc import Collection, Mapping, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np

from pinlife._types import Floats, Values
from pinlife.plugin._base import Plugin, as_result, as_results, guarded


class Acceleration(Plugin):
    """How log life moves with stress: ``intercept + sum(coefficient * feature) + offset``.

    Derive from it, and write `features`, `offset` or both. Raise `pinlife.InputError` there for a
    stress that the model cannot take.

    Attributes
    ----------
    stresses : tuple of str
        The stresses that it needs. The default is the temperature alone.
    coefficients : tuple of str
        A name for each feature's coefficient. Each is fitted unless the user gives it.
    intercept : (str, float)
        The name of the constant term, and the factor with which it enters log life.
    customary : mapping of str to float
        Values to plan a test with when the user gives none. Fits never use them.
    needs_hours : bool
        Whether its constants hold for hours only. Analyses then refuse cycles, km and the like.
    options : tuple of str
        The attributes that a user may set, through ``constants=``.

    Examples
    --------
    >>> import numpy as np, pinlife
    >>> class Current(pinlife.plugin.Acceleration):
    ...     stresses = ("current",)
    ...     coefficients = ("exponent",)
    ...
    ...     def features(self, stress):
    ...         return [-np.log(stress["current"])]
    >>> pinlife.plugin.check(Current)
    """

    stresses: tuple[str, ...] = ("temperature",)
    coefficients: tuple[str, ...] = ()
    intercept: tuple[str, float] = ("intercept", 1.0)
    customary: Mapping[str, float] = MappingProxyType({})
    needs_hours: bool = False

    def features(self, stress: Mapping[str, Floats]) -> Sequence[Floats]:
        """The functions of stress that the coefficients multiply.

        Parameters
        ----------
        stress : mapping of str to ndarray
            An array for each name in `stresses`. Temperatures are in °C, humidity is in %.

        Returns
        -------
        sequence of ndarray
            One array for each name in `coefficients`.
        """
        return ()

    def offset(self, stress: Mapping[str, Floats]) -> Values:
        """The part of log life that has no coefficient.

        Parameters
        ----------
        stress : mapping of str to ndarray
            An array for each name in `stresses`. Temperatures are in °C, humidity is in %.

        Returns
        -------
        float or ndarray
            Zero by default.
        """
        return 0.0

    @property
    def _constant_names(self) -> tuple[str, ...]:
        """The name of everything that a user may give a value."""
        return (*self.coefficients, self.intercept[0], *self.options)

    @property
    def _setting(self) -> str | dict[str, str]:
        """As the keyword `acceleration` takes it."""
        return self.name

    def _by_own_names(self, constants: Mapping[str, Any]) -> dict[str, Any]:
        """The user's constants, with any second spelling replaced."""
        return dict(constants)

    def _require_stresses_apart(self, stress: Mapping[str, Floats], free: Collection[str]) -> None:
        """Refuses the stresses of failures that cannot tell the `free` constants apart."""

    def _terms(self, stress: Mapping[str, Floats]) -> tuple[list[Floats], Floats]:
        """The features and the offset, checked. A fault of the plugin raises PluginError."""
        shape, given = next(iter(stress.values())).shape, guarded(self, "features", stress)
        features = as_results(self, "features", given, len(self.coefficients), shape)
        if getattr(self.offset, "__func__", None) is Acceleration.offset:
            return features, np.zeros(shape)
        return features, as_result(self, "offset", guarded(self, "offset", stress), shape)
