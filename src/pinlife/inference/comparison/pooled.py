"""Units of several groups as residuals of one fit to all, from which every comparison starts."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pinlife import _core
from pinlife._types import Codes, Floats
from pinlife.inference.diagnostics.residuals import Residuals, standardised
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.sample import RIGHT

_OWN_SPREAD_FROM = 3  # failures; two that happen to lie close would outweigh all other groups
_UNITS_AT_A_LEVEL = 3  # on average; with fewer, the stress is as good as continuous
_FAR = 600.0  # a residual whose exponential a float still holds


@dataclass(frozen=True, eq=False)
class Pooled:
    """`features` has a row for each fitted stress term, and a column for each row of `seen`.

    Units are exchangeable within a `stratum` if the groups are alike. `held` is 1 if the scale is
    known, and else 0, as the engine takes it. `weak_share` is None unless one is fitted.
    `stepped` is the fit of a step-stress test, if it has fitted constants. Those are no features.
    """

    law: _core.Law
    seen: Residuals
    features: Floats
    stratum: Codes
    scale: float
    held: float
    weak_share: float | None = None
    stepped: Solution | None = None

    @classmethod
    def of(cls, fit: Fit) -> Self:
        solution = fit._solution
        seen = standardised(solution)
        design, x = solution.design, solution.x
        features = np.empty((0, len(seen.z))) if x is None or design.steps else x[1:]
        by_level = len(features) and seen.counts.sum() >= _UNITS_AT_A_LEVEL * (seen.level.max() + 1)
        stratum = seen.level if by_level else np.zeros(len(seen.z), np.intp)
        held = float(solution.design.scale is not None)
        share = solution.weak_share if design.weak_share else None
        stepped = solution if design.steps and design.fitted_features else None
        law = solution.distribution._law()
        return cls(law, seen, features, stratum, solution.scale, held, share, stepped)

    @property
    def parameters(self) -> float:
        """How many each group has of its own."""
        return 2 - self.held + (self.weak_share is not None)

    @property
    def failed(self) -> Floats:
        """The number of failures in each row."""
        return np.asarray(self.seen.counts * (self.seen.kind != RIGHT))

    def confounded(self, group: Codes) -> bool:
        """Whether no two groups share a stress, so that either could explain a difference."""
        pairs = np.unique(self.stratum * (group.max() + 1) + group)
        return len(pairs) == len(np.unique(self.stratum))

    def problem(
        self,
        rows: Residuals,
        scale: float,
        offset: Floats | None = None,
        features: Floats | None = None,
        *,
        intercept: bool = True,
    ) -> _core.Problem:
        """A fit to these rows. A `scale` of 0 is fitted."""
        z, upper, entry = rows.z, rows.upper, rows.entry
        if entry is not None:  # the engine takes an entry as an age, so above zero
            z, upper, ages = np.exp(np.clip([z, upper, entry], -_FAR, _FAR))
            entry = np.where(np.isfinite(entry), ages, 0.0)
        data = z, rows.kind, upper, rows.counts, offset, features
        weak = self.weak_share is not None
        return _core.Problem(
            self.law, *data, entry is not None, intercept, scale, None, entry, weak
        )

    def maximum(self, rows: Residuals, own: bool) -> _core.Problem | None:
        """One group's fit, with a scale of its `own` if that can be had. None without failures."""
        for scale in (0.0, 1.0) if own and not self.held else (1.0,):
            if not (problem := self.problem(rows, scale)).status:
                return problem
        if rows.entry is not None and (rows.kind != RIGHT).any():
            # With entry, the likelihood may rise for ever as the location falls.
            problem = self.problem(rows, 0.0, intercept=False)
            return None if problem.status else problem
        return None

    def separately(self, rows: Residuals, group: Codes) -> list[_core.Problem | None]:
        """Each group's fit to these residuals. Every code up to the largest must be in use."""
        order, ends = np.argsort(group, kind="stable"), np.cumsum(np.bincount(group)).tolist()
        own = np.bincount(group, rows.counts * (rows.kind != RIGHT)) >= _OWN_SPREAD_FROM
        return [
            self.maximum(rows.rows(order[a:b]), free)
            for a, b, free in zip([0, *ends], ends, own.tolist(), strict=False)
        ]

    def separate_loglik(self, rows: Residuals, group: Codes) -> float:
        """A group in which none failed can be fitted perfectly: its log-likelihood is zero."""
        return sum(fit.loglik for fit in self.separately(rows, group) if fit)

    def ratio(self, rows: Residuals, group: Codes) -> float:
        """Twice the log of the likelihood ratio: a distribution for each group, against one."""
        one = self.maximum(rows, True)
        return 2 * (self.separate_loglik(rows, group) - (one.loglik if one else 0.0))
