"""The normal distribution, of values and of their logarithms."""

from pinlife.plugin import Distribution, Parameter, builtin_law


class Normal(Distribution):
    """Values that are sums of many small effects."""

    compiled = builtin_law("normal")
    parameters = (Parameter("mu"), Parameter("sigma"))


class Lognormal(Normal):
    """Values that are products of many small effects."""

    log_scale = True
