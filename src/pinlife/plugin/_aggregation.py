"""The contract of an aggregation rule."""

from pinlife._types import Floats
from pinlife.plugin._base import Plugin


class Aggregation(Plugin):
    """How contacts make a connector. It combines point values; pinlife supplies the bounds."""

    pooled: bool = True
    """True: every contact is one fitted unit. False: each connector's worst value is."""

    def failure_probability(self, p: Floats, count: float) -> Floats:
        """The connector's probability of failure, from that of one fitted unit. It rises with p.

        `count` is the number of such units in a connector: its contacts where they are pooled,
        else its contacts over those of a tested connector.
        """
        raise NotImplementedError("an aggregation rule must define failure_probability")
