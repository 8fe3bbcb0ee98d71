"""The logistic distribution, of values and of their logarithms."""

from pinlife.plugin import Distribution, Parameter, builtin_law


class Logistic(Distribution):
    """Like the normal, with exponential tails."""

    compiled = builtin_law("logistic")


class Loglogistic(Logistic):
    """Like the lognormal, with heavier tails."""

    log_scale = True
    parameters = (Parameter("alpha", "exp"), Parameter("beta", "inverse"))
