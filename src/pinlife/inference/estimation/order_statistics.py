"""Moments of a law's order statistics, and the best linear invariant weights that follow."""

from math import factorial

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.plugin import Distribution

LARGEST_N = 25


def order_moments(distribution: Distribution, n: int) -> tuple[Floats, Floats]:
    """The means and the matrix of product moments of a sample's order statistics.

    The j-th smallest of n uniform numbers is u ~ Beta(j, n - j + 1), and an earlier one is u v with
    an independent v ~ Beta(i, j - i). Tanh-sinh nodes in u and v absorb the quantile's poles.
    """
    t = np.arange(-100, 101) / 32
    u, rest = 1 / (1 + np.exp(-np.pi * np.sinh(t))), 1 / (1 + np.exp(np.pi * np.sinh(t)))
    weight = np.pi * np.cosh(t) * u * rest / 32
    z, z_earlier = distribution._at("ppf", u), distribution._at("ppf", np.outer(u, u))

    def beta(a: int, b: int) -> Floats:
        norm = factorial(a + b - 1) / (factorial(a - 1) * factorial(b - 1))
        with np.errstate(under="ignore"):
            return np.asarray(norm * u ** (a - 1) * rest ** (b - 1) * weight)

    means, products = np.empty(n), np.empty((n, n))
    for j in range(1, n + 1):
        outer = beta(j, n - j + 1) * z
        means[j - 1], products[j - 1, j - 1] = outer.sum(), outer @ z
        inner = outer @ z_earlier
        for i in range(1, j):
            products[i - 1, j - 1] = products[j - 1, i - 1] = inner @ beta(i, j - i)
    if not np.abs(z * z * weight)[[0, -1]].max() < 1e-7:
        raise InputError(f"BLIE needs a finite variance, which {distribution.name} lacks. Use mle.")
    return means, products


def blie_weights(
    distribution: Distribution, n: int, r: int, known: str | None = None
) -> tuple[Floats, Floats]:
    """Mann's weights on the first r of n ordered values, for the location and for the scale.

    With the scale known, location = weights . (y - scale * means), and the means come second.
    With the location known, scale = weights . (y - location).
    """
    if n > LARGEST_N:
        raise InputError(f"BLIE takes at most {LARGEST_N} units, and there are {n}. Use mle.")
    means, products = order_moments(distribution, n)
    means, products = means[:r], products[:r, :r]
    if known == "location":
        return np.zeros(r), np.asarray(np.linalg.solve(products, means), np.float64)
    design = np.column_stack([np.ones(r), means])
    weighted = np.linalg.solve(products - np.outer(means, means), design).T
    if known == "scale":
        return weighted[0] / weighted[0].sum(), means
    covariance = np.linalg.inv(weighted @ design)
    location, scale = covariance @ weighted  # the unbiased weights
    scale = scale / (1 + covariance[1, 1])
    return location - covariance[0, 1] * scale, scale
