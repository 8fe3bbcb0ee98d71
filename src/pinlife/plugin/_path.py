"""The contract of a degradation path."""

from pinlife._types import Floats
from pinlife.plugin._base import Plugin


class Path(Plugin):
    """How a reading drifts with time: `r0 + alpha * shape(t, exponent)`.

    pinlife fits r0, alpha and the exponent. alpha is negative for a falling quantity.
    """

    fit_logarithms: bool = False
    """Whether changes that stand clear of the meter's noise are fitted on a log scale."""

    exponent_is_rate: bool = False
    """Whether the exponent is per unit of time. It is then shared only within a temperature."""

    def shape(self, t: Floats, exponent: Floats) -> Floats:
        """Zero at t = 0, and rising. Both arrays have the same shape."""
        raise NotImplementedError("a path must define shape")

    def exponent_range(self, duration: float) -> tuple[float, float] | None:
        """Where to look for the exponent, in a test of this length. None: the path has none."""
        return None
