"""The priors of the tail's model.

They state no belief about contacts. They are set so that the bound holds for the populations of
the coverage study, and is narrow: see docs/methods.md. A change here needs that study run again.
"""

import numpy as np

from pinlife._types import Floats

# A row for each family of `transform`: its skew, and its prior's height, centre and width.
_FAMILIES = np.array(
    [
        [0.0, 0.75, 1.0, 0.12],  # lognormal plus noise, or a few rogue contacts
        [1.0, 1.00, 1.0, 0.26],  # shifted lognormal
        [2.0, 0.62, 0.4, 0.40],  # lighter: normal, gamma, Weibull, Gumbel
    ]
)
SKEWS = _FAMILIES[:, 0]
# The floors let enough readings overrule the prior.
_BELL_FLOOR, _TAPER_FLOOR = 0.003, 0.01
_HEAVY, _TAPER = 0.94, 0.05
_MOVES_FROM = 0.9
_NO_CONNECTOR_EFFECT = 2.0


def shape_prior(shape: Floats, lognormal_shape: float) -> Floats:
    """The density at each shape. The first axis runs over the families.

    A hundred readings hardly tell a heavy tail from a light one, so the prior leans to the heavy
    ones, and tapers off beyond them. If the readings by themselves give a shifted lognormal that
    is heavier still, the taper moves out of their way.
    """
    height, centre, width = _FAMILIES.T[1:, :, None, None]
    bell = height * np.exp(-(((np.minimum(shape, 1.0) - centre) / width) ** 2) / 2)
    end = _HEAVY + 2 * max(lognormal_shape - _MOVES_FROM, 0.0)
    taper = np.exp(-np.logaddexp(0, (shape - end) / _TAPER))
    beyond = _TAPER_FLOOR * np.exp(-2 * np.maximum(shape - end, 0.0))
    return np.asarray((bell + _BELL_FLOOR) * (taper + beyond))


def vague_shape_prior(shape: Floats) -> Floats:
    """For the shape that the readings give by themselves: flat as far as contacts ever go."""
    return np.asarray(1 / (1 + (shape / 1.6) ** 8))


def connector_prior(deviations: Floats, step: float) -> Floats:
    """The weight of no effect, and then of ratios of mean squares whose logs are `step` apart.

    It is Jeffreys's prior, but falls where the effect is over twice the residual deviation.
    """
    return np.append(_NO_CONNECTOR_EFFECT, step / np.sqrt(1 + deviations[1:] ** 2 / 4))
