"""The answers that every model of a life gives, whether its parameters are fitted or known."""

import numpy as np
from numpy.typing import ArrayLike

from pinlife._errors import InputError
from pinlife._floating import quietly
from pinlife._types import Floats, Values
from pinlife.inference.numerics.array_checks import number, points, unwrap

_STEP = 1e-5  # relative, of a central difference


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

    @quietly
    def pdf(self, value: ArrayLike) -> Values:
        """The probability density at a value.

        Parameters
        ----------
        value : float or array_like
            Times or values, in the unit of the data.

        Returns
        -------
        float or ndarray
            Densities per unit of the data, in the shape of `value`.

        Raises
        ------
        InputError
            If `value` holds NaN, or a fit still needs its stress (see `Fit.at`).

        Examples
        --------
        >>> import pinlife
        >>> round(pinlife.model("normal", mu=0, sigma=1).pdf(0), 4)
        0.3989
        """
        at = points(value)
        spent = self._cumulative_hazard(at)
        with np.errstate(all="ignore"):
            return unwrap(np.where(spent == np.inf, 0.0, np.exp(self._log_hazard(at) - spent)))

    @quietly
    def hazard(self, value: ArrayLike) -> Values:
        """The failure rate at a time, among the units that have survived to it: ``pdf / sf``.

        Parameters
        ----------
        value : float or array_like
            Times, in the unit of the data.

        Returns
        -------
        float or ndarray
            Rates per unit of time, in the shape of `value`. For hours, 1e9 times this is FIT.

        Raises
        ------
        InputError
            If `value` holds NaN, or a fit still needs its stress (see `Fit.at`).

        Examples
        --------
        >>> import pinlife
        >>> pinlife.model("weibull", eta=1000, beta=2).hazard([100, 1000]).round(6).tolist()
        [0.0002, 0.002]
        """
        with np.errstate(all="ignore"):
            return unwrap(np.asarray(np.exp(self._log_hazard(points(value)))))

    @quietly
    def given_age(self, age: float) -> "LifeDistribution":
        """The model of the life that remains to units which have survived to an age.

        Parameters
        ----------
        age : float
            The time already survived, in the unit of the data.

        Returns
        -------
        model
            Its times count from that age: its ``sf(t)`` is ``sf(age + t) / sf(age)``. It has
            `quantile`, `cdf`, `sf`, `pdf`, `hazard` and `mean`, and can be part of a system. That
            of a fit has confidence bounds too.

        Raises
        ------
        InputError
            If the age is negative, nothing survives to it, or a fit still needs its stress.

        Examples
        --------
        >>> import pinlife
        >>> used = pinlife.model("weibull", eta=1000, beta=2).given_age(500)
        >>> round(used.sf(100), 3), round(used.quantile(0.1))
        (0.896, 96)
        """
        if (age := number(age, "The age")) < 0:
            raise InputError(f"The age must be zero or more, not {age:g}.")
        return self._given_age(age)

    def _given_age(self, age: float) -> "LifeDistribution":
        from pinlife.inference.models.remaining_life import RemainingLife

        return RemainingLife(self, age)

    def _cumulative_hazard(self, values: ArrayLike) -> Floats:
        return -self._log_tail("logsf", self._standardise(values))

    def _log_hazard(self, values: Floats) -> Floats:
        """By a central difference, for a model that has no formula."""
        step = _STEP * np.where(np.isfinite(values) & (values != 0), np.abs(values), _STEP)
        added = self._cumulative_hazard(values + step) - self._cumulative_hazard(values - step)
        return np.asarray(np.log(np.maximum(added, 0.0) / (2 * step)))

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
