"""Johnson's transformation, under which the contacts above the threshold are normal.

An excess x and its transform t are tied by `b x = sinh(b t) + r (cosh(b t) - 1)`. With the skew
r = 1 the contacts are shifted lognormal, and as the bend b falls to 0 they become normal. Below
r = 1 they are Johnson's SU, which is close to a lognormal plus meter noise. Above, the tail is
lighter than the lognormal that the middle suggests, as a gamma or Weibull tail is.
"""

import numpy as np

from pinlife._types import Floats

_FAR = 1e100  # its square is still finite


def to_normal(excess: Floats, bend: Floats, skew: Floats) -> tuple[Floats, Floats]:
    """t and dx/dt, for excesses from 0 up."""
    bent = bend * np.minimum(excess, _FAR)
    slope = np.sqrt(1 + bent * (2 * skew + bent))
    return np.log((bent + skew + slope) / (1 + skew)) / bend, slope


def bend_for(shape: Floats, skew: Floats) -> Floats:
    """The bend at which an excess of 1 has `b t = shape`."""
    return np.asarray(np.sinh(shape) + skew * (np.cosh(shape) - 1))
