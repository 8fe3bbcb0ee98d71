"""Units of several groups as residuals of one fit to all, from which every comparison starts."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pinlife import _core
from pinlife._types import Codes, Floats
from pinlife.inference.diagnostics.residuals import Residuals, observed
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.sample import RIGHT

_OWN_SPREAD_FROM = 3  # failures; two that happen to lie close would outweigh all other groups
_UNITS_AT_A_LEVEL = 3  # on average; with fewer, the stress is as good as continuous


@dataclass(frozen=True, eq=False)
class Pooled:
    """`features` has a row for each fitted stress term, and a column for each row of `seen`.

    Units are exchangeable within a `stratum` if the groups are alike. `held` is 1 if the scale is
    known, and else 0, as the engine takes it.
    """

    law: _core.Law
    seen: Residuals
    features: Floats
    stratum: Codes
    scale: float
    held: float

    @classmethod
    def of(cls, fit: Fit) -> Self:
        solution = fit._solution
        seen = observed(solution)
        features = np.empty((0, len(seen.z))) if solution.x is None else solution.x[1:]
        by_level = len(features) and seen.counts.sum() >= _UNITS_AT_A_LEVEL * (seen.level.max() + 1)
        stratum = seen.level if by_level else np.zeros(len(seen.z), np.intp)
        held = float(solution.design.scale is not None)
        return cls(solution.distribution._law(), seen, features, stratum, solution.scale, held)

    @property
    def failed(self) -> Floats:
        """The number of failures in each row."""
        return np.asarray(self.seen.counts * (self.seen.kind != RIGHT))

    def confounded(self, group: Codes) -> bool:
        """Whether no two groups share a stress, so that either could explain a difference."""
        pairs = np.unique(self.stratum * (group.max() + 1) + group)
        return len(pairs) == len(np.unique(self.stratum))

    def maximum(
        self, z: Floats, kind: NDArray[np.uint8], upper: Floats, counts: Floats | None, own: bool
    ) -> _core.Problem | None:
        """One group's fit, with a scale of its `own` if that can be had. None without failures."""
        for scale in (0.0, 1.0) if own and not self.held else (1.0,):
            problem = _core.Problem(
                self.law, z, kind, upper, counts, None, None, False, True, scale
            )
            if not problem.status:
                return problem
        return None

    def separately(self, rows: Residuals, group: Codes) -> list[_core.Problem | None]:
        """Each group's fit to these residuals. Every code up to the largest must be in use."""
        order = np.argsort(group, kind="stable")
        z, upper, counts = (values[order] for values in (rows.z, rows.upper, rows.counts))
        kind = rows.kind[order]
        ends = np.cumsum(np.bincount(group)).tolist()
        own = np.bincount(group, rows.counts * (rows.kind != RIGHT)) >= _OWN_SPREAD_FROM
        return [
            self.maximum(z[a:b], kind[a:b], upper[a:b], counts[a:b], free)
            for a, b, free in zip([0, *ends], ends, own.tolist(), strict=False)
        ]

    def separate_loglik(self, rows: Residuals, group: Codes) -> float:
        """A group in which none failed can be fitted perfectly: its log-likelihood is zero."""
        return sum(fit.loglik for fit in self.separately(rows, group) if fit)

    def ratio(self, rows: Residuals, group: Codes) -> float:
        """Twice the log of the likelihood ratio: a distribution for each group, against one."""
        one = self.maximum(rows.z, rows.kind, rows.upper, rows.counts, True)
        return 2 * (self.separate_loglik(rows, group) - (one.loglik if one else 0.0))
