"""The errors of the readings: meter noise, and a part that wanders from one reading to the next.

They are estimated by restricted maximum likelihood, from the residuals about each contact's own
path. Wandering that was taken for noise would pass for scatter of the lives.
"""

from dataclasses import dataclass

import numpy as np

from pinlife import _core
from pinlife._types import Codes, Floats

_MEMORIES = np.array([0.3, 0.55, 0.75, 0.9, 1.0])
_LOG_ODDS = np.arange(-5.0, 6.0, 2.0)  # of the wandering part's share
_FIRST_LOOK = np.array([[0, 0], [0.02, 0.5], [0.005, 1]])
_GAIN = 2.0  # in log-likelihood, for wandering to count: a test at about 5 %
_ENOUGH = 4000  # readings, to find the share and the memory


@dataclass(frozen=True)
class Errors:
    """The wandering part is `memory` times its last value, plus a step. With 1, a random walk."""

    variance: float  # of the noise and a step together
    share: float  # of the step in that
    memory: float
    innovation: float  # the typical standard deviation of an error, given the earlier ones
    loglik: float  # restricted

    @property
    def noise(self) -> float:
        return float(np.sqrt(self.variance * (1 - self.share)))

    @property
    def step(self) -> float:
        return float(np.sqrt(self.variance * self.share))


@dataclass(frozen=True, eq=False)
class Regressions:
    """One for each contact. `table` has a row for each reading: the regressors, then the response.

    `least` is a floor for the variance. With `vague`, the last regressor may have no information.
    """

    table: Floats
    count: Codes
    least: float
    vague: bool

    @property
    def degrees_of_freedom(self) -> int:
        return int(np.maximum(self.count - self.table.shape[1] + 1, 0).sum())

    def solve(self, like: Errors | None = None) -> tuple[Floats, Errors]:
        """The sums after Gaussian elimination (the last axis goes by contact), and the errors.

        Those keep the share and the memory of `like`, if that is given.
        """
        model = (like.share, like.memory) if like else self._some()._best_model()
        columns = self.table.shape[1]
        swept = np.empty((len(self.count), columns, columns))
        variance, innovation, loglik = self._fit(np.array([model]), swept)[:, 0].tolist()
        return swept.transpose(1, 2, 0), Errors(variance, *model, innovation, loglik)

    def _some(self) -> "Regressions":
        stride = len(self.table) // _ENOUGH
        if stride < 2 or len(self.count) < 10 * stride:
            return self
        kept = np.arange(len(self.count)) % stride == 0
        table = self.table[np.repeat(kept, self.count)]
        return Regressions(table, self.count[kept], self.least, self.vague)

    def _fit(self, models: Floats, swept: Floats | None = None) -> Floats:
        """Rows: the variance, the innovation and the log-likelihood, for each (share, memory)."""
        count, ridge = self.count.astype(np.intc), self.least * self.vague
        squares, of_errors, of_sums = _core.contact_sums(self.table, count, ridge, models, swept).T
        variance = np.maximum(squares / max(self.degrees_of_freedom, 1), self.least)
        left = len(self.table) - (self.table.shape[1] - 1) * len(count)
        twice = left * np.log(2 * np.pi * variance) + squares / variance + of_errors + of_sums
        innovation = np.sqrt(variance * np.exp(of_errors / len(self.table)))
        return np.array([variance, innovation, np.nan_to_num(-twice / 2, nan=-np.inf)])

    def _best_model(self) -> tuple[float, float]:
        """The share and the memory: zero, unless the residuals show more."""
        variance, _, first = self._fit(_FIRST_LOOK)
        too_few = self.degrees_of_freedom < 3 * len(self.count)
        if too_few or variance[0] <= self.least or first[1:].max() <= first[0]:
            return 0.0, 0.0
        centre = np.zeros((len(_MEMORIES), 1))
        for offsets in (_LOG_ODDS, np.array([-0.67, 0, 0.67]), np.array([-0.22, 0, 0.22])):
            grid = centre + offsets
            share = 1 / (1 + np.exp(-grid))
            models = np.column_stack([share.ravel(), np.repeat(_MEMORIES, len(offsets))])
            loglik = self._fit(models)[2]
            best = loglik.reshape(grid.shape).argmax(axis=1)
            centre = np.take_along_axis(grid, best[:, None], axis=1)
        if loglik.max() < first[0] + _GAIN:
            return 0.0, 0.0
        return float(models[loglik.argmax(), 0]), float(models[loglik.argmax(), 1])
