"""The distributions of smallest and largest values."""

from pinlife.plugin import Distribution, Parameter, builtin_law


class GumbelMax(Distribution):
    """Largest values, such as a connector's worst resistance."""

    compiled = builtin_law("largest_extreme_value")


class GumbelMin(Distribution):
    """Smallest values, such as a connector's lowest force."""

    compiled = builtin_law("smallest_extreme_value")


class Frechet(GumbelMax):
    """Largest values with a heavy tail: their logarithm is Gumbel max."""

    log_scale = True
    parameters = (Parameter("eta", "exp"), Parameter("beta", "inverse"))


class Weibull(GumbelMin):
    """Lives decided by the weakest link: their logarithm is Gumbel min."""

    log_scale = True
    parameters = (Parameter("eta", "exp"), Parameter("beta", "inverse"))


class Exponential(Weibull):
    """Lives with a constant failure rate: Weibull with a shape of 1."""

    parameters = (Parameter("mean", "exp"), Parameter("scale"))
    fixed_scale = 1.0
