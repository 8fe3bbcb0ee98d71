"""The contract of an aggregation rule."""

from pinlife._errors import PluginError
from pinlife._types import Floats
from pinlife.plugin._base import Plugin, as_result, guarded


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

    def _failing(self, p: Floats, count: float) -> Floats:
        """`failure_probability`, guarded."""
        failing = guarded(self, "failure_probability", p, count)
        failing = as_result(self, "failure_probability", failing, p.shape)
        if not ((failing >= 0) & (failing <= 1 + 1e-12)).all():
            raise PluginError(f"The plugin {self.name} gave a probability outside 0 to 1.")
        return failing
