"""A demonstration test: n units for one time each, with at most r failures.

If the requirement is only just met, a unit survives the test with some chance. The test shows the
requirement when, at that chance, so few failures are unlikely. A known shape carries a share that
survives from the service life to the time of the test, and back.
"""

from dataclasses import dataclass

import numpy as np

from pinlife.inference.models.model import Model, to_y
from pinlife.inference.nonparametric import binomial


@dataclass(frozen=True)
class KnownShape:
    """Lives of which only the location is open. `standard` is the one with the location zero.

    The location in the test is `shift + ratio * (the location in service)`.
    """

    standard: Model
    shift: float = 0.0
    ratio: float = 1.0

    def in_test(self, life: float, reliability: float) -> Model:
        """The life in the test, where the share `reliability` survives `life` in service."""
        return self._at(self.shift + self.ratio * self._location(life, reliability))

    def in_service(self, duration: float, surviving: float) -> Model:
        """The life in service, where the share `surviving` survives `duration` in the test."""
        return self._at((self._location(duration, surviving) - self.shift) / self.ratio)

    def surviving(self, duration: float, life: float, reliability: float) -> float:
        """The share of `in_test` that survives the `duration`."""
        if (duration, self.shift, self.ratio) == (life, 0, 1):
            return reliability  # to the last digit
        return float(self.in_test(life, reliability).sf(duration))

    def _location(self, time: float, surviving: float) -> float:
        law = self.standard.distribution
        z = law._at("ppf", 1 - surviving)
        return float(to_y(law, np.asarray(time)) - self.standard.scale * z)

    def _at(self, location: float) -> Model:
        return Model(self.standard.distribution, location, self.standard.scale)


def chance_to_pass(units: int, failures: int, surviving: float) -> float:
    """The chance of at most so many `failures`: a point of the operating characteristic."""
    return 1 - binomial.confidence_shown(units, failures, surviving)
