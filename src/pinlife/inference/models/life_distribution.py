"""The answers that every model of a life gives, whether its parameters are fitted or known."""

import numpy as np
from numpy.typing import ArrayLike

from pinlife._types import Floats, Values
from pinlife.inference.numerics.array_checks import unwrap


class LifeDistribution:
    """Quantiles and probabilities without bounds. `LifeModel` adds the bounds.

    A subclass provides `_name`, `quantile` and `_standardise`. Probabilities pass through a
    standardised value z, so that both tails keep their digits. z is the log odds of failure,
    unless the subclass overrides `_log_tail` with another law for it.
    """

    __slots__ = ()

    def quantile(self, p: ArrayLike) -> Values:
        """The value below which the share `p` lies."""
        raise NotImplementedError

    def cdf(self, value: ArrayLike) -> Values:
        """The share at or below a value: for a life, the share that has failed by that time.

        Parameters
        ----------
        value : float or array_like
            Times or values, in the unit of the data.

        Returns
        -------
        float or ndarray
            Shares from 0 to 1, in the shape of `value`.

        Raises
        ------
        InputError
            If `value` holds NaN, or a fit still needs its stress (see `Fit.at`).

        Examples
        --------
        >>> import pinlife
        >>> round(pinlife.model("weibull", eta=1000, beta=2).cdf(1000), 3)
        0.632
        """
        return unwrap(self._tail("logcdf", self._standardise(value)))

    def sf(self, value: ArrayLike) -> Values:
        """The share above a value: for a life, the reliability at that time.

        Parameters
        ----------
        value : float or array_like
            Times or values, in the unit of the data.

        Returns
        -------
        float or ndarray
            Shares from 0 to 1, in the shape of `value`. Small shares keep their digits.

        Raises
        ------
        InputError
            If `value` holds NaN, or a fit still needs its stress (see `Fit.at`).

        Examples
        --------
        >>> import pinlife
        >>> pinlife.model("weibull", eta=1000, beta=2).sf([100, 1000]).round(3).tolist()
        [0.99, 0.368]
        """
        return unwrap(self._tail("logsf", self._standardise(value)))

    @property
    def _name(self) -> str:
        """What messages call this model."""
        raise NotImplementedError

    @property
    def _log_spread(self) -> float | None:
        """The rough spread of log life, as a search's first step. None if values can be < 0."""
        return 1.0

    def _standardise(self, values: ArrayLike) -> Floats:
        """z at each value, which may be negative or infinite. z rises with the share failed."""
        raise NotImplementedError

    def _log_tail(self, which: str, z: Floats) -> Floats:
        """The logarithm of the share below z ("logcdf") or above it ("logsf")."""
        return np.asarray(-np.logaddexp(0, -z if which == "logcdf" else z))

    def _tail(self, which: str, z: Floats) -> Floats:
        with np.errstate(under="ignore"):
            return np.asarray(np.exp(self._log_tail(which, z)))
