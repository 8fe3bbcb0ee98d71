"""The distributions with a shape beyond location and scale. Their C is in plugins/laws."""

from pinlife.plugin import Distribution, Parameter, Shape
from pinlife_plugins import _laws


class Weibull3(Distribution):
    """Weibull lives that begin at a threshold, before which nothing fails."""

    compiled = _laws.weibull3
    threshold = True
    parameters = (Parameter("threshold"), Parameter("eta"))
    shapes = (Shape("beta", low=0, starts=(1.8, 4.0)),)


class Gamma(Distribution):
    """Lives that end when enough small damages have added up."""

    compiled = _laws.gamma
    log_scale = True
    parameters = (Parameter("scale", "exp"), Parameter("spread"))
    fixed_scale = 1.0
    shapes = (Shape("shape", low=0, starts=(2.0,)),)


class Gev(Distribution):
    """Largest values with a fitted tail: heavy if xi is positive, Gumbel max if it is zero."""

    compiled = _laws.gev
    shapes = (Shape("xi", low=-1, starts=(0.1, -0.3)),)  # below -1 the likelihood is unbounded
