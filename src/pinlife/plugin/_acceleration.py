"""The contract of an acceleration model."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType

from pinlife._types import Floats, Values
from pinlife.plugin._base import Plugin, as_result, as_results, guarded


class Acceleration(Plugin):
    """How log life moves with stress: `intercept + sum(coefficient * feature) + offset`.

    `stress` maps each name in `stresses` to an array. Temperatures are in °C, humidity is in %.
    Raise `pinlife.InputError` for a stress that the model cannot take.
    """

    stresses: tuple[str, ...] = ("temperature",)
    """The stresses that it needs."""

    coefficients: tuple[str, ...] = ()
    """A name for each feature's coefficient. Each is fitted unless the user gives it."""

    intercept: tuple[str, float] = ("intercept", 1.0)
    """The name of the constant term, and the factor with which it enters log life."""

    customary: Mapping[str, float] = MappingProxyType({})
    """Values to plan a test with when the user gives none. Fits never use them."""

    needs_hours: bool = False
    """Whether its constants hold for hours only. Analyses then refuse cycles, km and the like."""

    def features(self, stress: Mapping[str, Floats]) -> Sequence[Floats]:
        """One array for each coefficient."""
        return ()

    def offset(self, stress: Mapping[str, Floats]) -> Values:
        """The part of log life that has no coefficient."""
        return 0.0

    @property
    def _constant_names(self) -> tuple[str, ...]:
        """The name of everything that a user may give a value."""
        return (*self.coefficients, self.intercept[0], *self.options)

    def _terms(self, stress: Mapping[str, Floats]) -> tuple[list[Floats], Floats]:
        """The features and the offset, guarded."""
        shape, given = next(iter(stress.values())).shape, guarded(self, "features", stress)
        features = as_results(self, "features", given, len(self.coefficients), shape)
        return features, as_result(self, "offset", guarded(self, "offset", stress), shape)
