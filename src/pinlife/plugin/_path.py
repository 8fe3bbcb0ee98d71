"""The contract of a degradation path."""

import math

from pinlife._errors import PluginError
from pinlife._types import Floats
from pinlife.plugin._base import Plugin, as_result, as_results, guarded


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

    def _shape(self, t: Floats, exponent: Floats) -> Floats:
        """`shape`, guarded."""
        return as_result(self, "shape", guarded(self, "shape", t, exponent), t.shape)

    def _range(self, duration: float) -> tuple[float, float]:
        """`exponent_range`, guarded. A path without an exponent has it held at zero."""
        given = guarded(self, "exponent_range", duration)
        if given is None:
            return 0.0, 0.0
        low, high = (end.item() for end in as_results(self, "exponent_range", given, 2, ()))
        if not -math.inf < low <= high < math.inf:
            raise PluginError(
                f"The plugin {self.name}: exponent_range must return two finite numbers, the "
                "lower first, or None."
            )
        return low, high
