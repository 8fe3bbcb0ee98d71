"""Correct plugins, as their users would write them. The tests spoil them in many ways."""

import numpy as np

from pinlife.plugin import Acceleration, Aggregation, Distribution, Parameter, Path, Shape


class Secant(Distribution):
    def logpdf(self, z):
        return -np.log(2 * np.cosh(np.pi * z / 2))

    def logcdf(self, z):
        return np.log(2 / np.pi * np.arctan(np.exp(np.pi * z / 2)))

    def logsf(self, z):
        return Secant.logcdf(self, -z)

    def ppf(self, p):
        return 2 / np.pi * np.log(np.tan(np.pi * p / 2))


class Laplace(Distribution):
    def logpdf(self, z):
        return -np.abs(z) - np.log(2)

    def logcdf(self, z):
        return np.where(z < 0, z - np.log(2), np.log1p(-np.exp(-z) / 2))

    def logsf(self, z):
        return self.logcdf(-z)

    def ppf(self, p):
        return np.where(p < 0.5, np.log(2 * p), -np.log(2 - 2 * p))


class Restated(Distribution):
    """Weibull, with only the four methods."""

    log_scale = True
    parameters = (Parameter("eta", "exp"), Parameter("beta", "inverse"))

    def logpdf(self, z):
        return z - np.exp(z)

    def logcdf(self, z):
        return np.log(-np.expm1(-np.exp(z)))

    def logsf(self, z):
        return -np.exp(z)

    def ppf(self, p):
        return np.log(-np.log1p(-p))


class Burr(Distribution):
    log_scale, shapes = True, (Shape("k", 0),)

    def logpdf(self, z, k):
        return np.log(k) + z - (k + 1) * np.logaddexp(0, z)

    def logsf(self, z, k):
        return -k * np.logaddexp(0, z)

    def logcdf(self, z, k):
        return np.log(-np.expm1(-k * np.logaddexp(0, z)))

    def ppf(self, p, k):
        return np.log(np.expm1(-np.log1p(-p) / k))


class Warmth(Acceleration):
    coefficients = ("slope",)

    def features(self, stress):
        return [-stress["temperature"]]


class Chain(Aggregation):
    def failure_probability(self, p, count):
        return 1 - (1 - p) ** count


class Growth(Path):
    def shape(self, t, exponent):
        return t**exponent

    def exponent_range(self, duration):
        return 0.1, 3.0


def changed(plugin, **members):
    """An instance of a subclass with these members."""
    return type("Changed", (plugin,), members)()


class ThreeParameterWeibull(Distribution):
    """Its location is a threshold, though it does not say so."""

    shapes = (Shape("beta", low=0),)

    def logpdf(self, z, beta):
        return np.where(z > 0, np.log(beta) + (beta - 1) * np.log(z) - z**beta, -np.inf)

    def logcdf(self, z, beta):
        return np.log(-np.expm1(self.logsf(z, beta)))

    def logsf(self, z, beta):
        return -(np.maximum(z, 0) ** beta)

    def ppf(self, p, beta):
        return (-np.log1p(-p)) ** (1 / beta)
