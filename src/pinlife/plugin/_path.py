"""The contract of a degradation path."""

import math

from pinlife._errors import PluginError
from pinlife._types import Floats
from pinlife.plugin._base import Plugin, as_result, as_results, guarded


class Path(Plugin):
    """How a reading drifts with time: ``r0 + alpha * shape(t, exponent)``.

    Derive from it and write `shape`, and `exponent_range` if it has an exponent. pinlife fits r0,
    alpha and the exponent. alpha is negative for a falling quantity.

    Attributes
    ----------
    fit_logarithms : bool
        Whether changes that are well above the meter's noise are fitted on a log scale.
    exponent_is_rate : bool
        Whether the exponent is per unit of time. It is then shared only within a temperature.
    options : tuple of str
        The attributes that a user may set, through ``constants=``.

    Examples
    --------
    >>> import numpy as np, pinlife
    >>> class SquareRoot(pinlife.plugin.Path):
    ...     def shape(self, t, exponent):
    ...         return np.sqrt(t)
    >>> pinlife.plugin.check(SquareRoot)
    """

    fit_logarithms: bool = False
    exponent_is_rate: bool = False

    def shape(self, t: Floats, exponent: Floats) -> Floats:
        """The drift up to time `t`, for an alpha of 1.

        Parameters
        ----------
        t : ndarray
            The times.
        exponent : ndarray
            The exponent for each time. Zero if the path has none.

        Returns
        -------
        ndarray
            Zero at t = 0, and rising with `t`.
        """
        raise NotImplementedError("a path must define shape")

    def exponent_range(self, duration: float) -> tuple[float, float] | None:
        """Where to search for the exponent.

        Parameters
        ----------
        duration : float
            The length of the test, in the unit of the times.

        Returns
        -------
        (float, float) or None
            The lowest and the highest value. None, the default, if the path has no exponent.
        """
        return None

    def _shape(self, t: Floats, exponent: Floats) -> Floats:
        """`shape`, checked. A fault of the plugin raises PluginError."""
        return as_result(self, "shape", guarded(self, "shape", t, exponent), t.shape)

    def _range(self, duration: float) -> tuple[float, float]:
        """`exponent_range`, checked. A path without an exponent has it held at zero."""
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
