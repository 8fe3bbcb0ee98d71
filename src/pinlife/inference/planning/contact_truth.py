"""Contacts like those of a pilot test, for simulating a larger one."""

from dataclasses import dataclass

import numpy as np

from pinlife._types import Floats
from pinlife.inference.bounds.base import normal_score


@dataclass(frozen=True, eq=False)
class ContactTruth:
    """A contact's value is a function of its normal score, tabulated at rising `scores`.

    The score is the sum of a connector's effect, a position's effect and a rest. The two shares
    are those of its variance. `resolution` is the meter's step, if that matters.
    """

    scores: Floats
    values: Floats
    positions: int
    connector_share: float
    position_share: float
    resolution: float | None

    def draw(self, connectors: int, rng: np.random.Generator) -> Floats:
        """A row for each connector, and a column for each position."""
        effects = normal_score((np.arange(self.positions) + 0.5) / self.positions)
        rest = max(1 - self.connector_share - self.position_share, 0.0)
        z = np.sqrt(rest) * rng.standard_normal((connectors, self.positions))
        z += np.sqrt(self.connector_share) * rng.standard_normal((connectors, 1))
        z += np.sqrt(self.position_share) * effects / (effects.std() or 1.0)
        scores, slopes = self.scores, np.diff(self.values) / np.diff(self.scores)
        values: Floats = np.interp(z, scores, self.values)
        values += slopes[0] * np.minimum(z - scores[0], 0) + slopes[-1] * np.maximum(
            z - scores[-1], 0
        )
        return np.rint(values / self.resolution) * self.resolution if self.resolution else values
