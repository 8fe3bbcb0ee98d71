"""Limits on the hazard that a fit adds after an age, where only location and scale are uncertain.

The likelihood limit is the extreme of that hazard on a contour of the likelihood. There the contour
touches a line of models that share one quantile. The fit's own bound on that quantile, exact or
calibrated, then says how far out the contour must lie. So a small sample's correction carries over.

A model is a point (level, slope), with z = level + slope * (y - centre). In these coordinates the
likelihood is concave, and a contour is the polygon cut out by the limits on z at many y.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from pinlife._types import Floats
from pinlife.inference.bounds.base import Method, Request
from pinlife.inference.bounds.interface import make_request
from pinlife.inference.models.model import log_hazard, log_tail, to_y
from pinlife.plugin import Distribution

_SIDES = np.tan((np.arange(48) + 0.5) / 48 * np.pi - np.pi / 2)  # half of the polygon's
_TURN = np.arange(384) / 384 * 2 * np.pi
_RING = 0.125  # between the likelihood roots whose contours are computed, then interpolated
_FARTHEST_ROOT = 12.0
_FARTHEST = 1e3  # standard errors, for a contour that is open
_FARTHEST_Z = 40.0
_LIKELIHOOD = make_request(method="likelihood")


@dataclass(frozen=True)
class ContourLimits:
    """An `AddedHazard`. `rays` lead from the `peak` to the contours, in standard errors."""

    law: Distribution
    method: Callable[[Request], Method]
    x: Floats
    known: float
    age: float
    centre: float
    peak: Floats
    sides: Floats  # y - centre, at which z is limited
    rays: Floats
    _rings: dict[int, Floats] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        law: Distribution,
        method: Callable[[Request], Method],
        x: Floats,
        known: float,
        age: float,
        *,
        scale_fixed: bool,
    ) -> Self | None:
        """`x . coefficients + known` is the location. None if the peak has no clear curvature."""
        profile, runner = method(_LIKELIHOOD), _LIKELIHOOD.runner
        z = law._at("ppf", np.array([0.1, 0.7]))
        low, high = profile.y_limit(x, z, np.zeros(2), runner)
        slope, y = (z[1] - z[0]) / (high - low), np.linspace(low, high, 3)
        up, down = (profile.z_limit(x, y, np.full(3, s), runner) for s in (0.05, -0.05))
        variance = ((up - down) / 0.1) ** 2
        if not np.isfinite(variance).all():
            return None
        if scale_fixed:
            centre, sides = y[1], np.zeros(1)
            rays = np.outer([1.0, 0.0], np.linspace(-1, 1, 2)) * np.sqrt(variance[1])
        else:  # the variance of z is a parabola in y
            a, b, c = np.polyfit(y - y[1], variance, 2)
            if not (a > 0 and 4 * a * c > b * b):
                return None
            centre, errors = y[1] - b / (2 * a), np.sqrt([c - b * b / (4 * a), a])
            sides = _SIDES * errors[0] / errors[1]
            rays = errors[:, None] * [np.cos(_TURN), np.sin(_TURN)]
        peak = np.array([z[0] + slope * (centre - low), slope])
        return cls(law, method, x, known, age, centre, peak, sides, rays)

    def __call__(self, time: float, scores: Floats, request: Request) -> Floats:
        ends = to_y(self.law, np.array([self.age, self.age + time])) - self.known - self.centre
        hazard, z = self._extremes(ends, scores)
        if request.method == "likelihood":
            return hazard
        for _ in range(2):  # the point of contact moves a little with the contour
            hazard, z = self._extremes(ends, self._roots(z, scores, request))
        return hazard

    def _roots(self, z: Floats, scores: Floats, request: Request) -> Floats:
        """The likelihood roots of the fit's own bounds, on the quantiles that touch at `z`."""
        with np.errstate(all="ignore"):
            growth = np.expm1(np.diff(log_hazard(self.law, z), axis=0)[0])
            touching = z[1] + (z[1] - z[0]) / growth
        touching = np.clip(np.where(np.isnan(touching), z[1], touching), -_FARTHEST_Z, _FARTHEST_Z)
        signs = np.where(growth < 0, 1.0, -1.0)  # as a rule, more hazard is a lower quantile
        limits = self.method(request).y_limit(self.x, touching, signs * scores, request.runner)
        profile = self.method(replace(request, method="likelihood"))
        roots = [
            profile.score(self.x, y, at, request.runner) if np.isfinite(y) else sign * score
            for y, at, sign, score in zip(limits, touching, signs, scores, strict=True)
        ]
        return np.asarray(signs * roots)

    def _extremes(self, ends: Floats, roots: Floats) -> tuple[Floats, Floats]:
        """The most hazard on each root's contour (the least if it is negative), and both z."""
        rings = np.minimum(np.abs(roots), _FARTHEST_ROOT) / _RING
        reach = np.array(
            [(1 - r % 1) * self._ring(int(r)) + r % 1 * self._ring(int(r) + 1) for r in rings]
        )
        level, slope = self.peak[:, None, None] + self.rays[:, None, :] * reach
        z = level + slope * ends[:, None, None]
        with np.errstate(invalid="ignore"):
            added = -np.diff(log_tail(self.law, "logsf", z), axis=0)[0]
        added[np.isnan(added)] = np.inf
        rows, at = np.arange(len(roots)), np.where(roots > 0, added.argmax(1), added.argmin(1))
        return added[rows, at], z[:, rows, at]

    def _ring(self, number: int) -> Floats:
        """How far each ray runs to the contour at the root `number * _RING`."""
        if number == 0:
            return np.zeros(self.rays.shape[1])
        if number not in self._rings:
            sides, signs = np.tile(self.sides, 2), np.repeat([1.0, -1.0], len(self.sides))
            limits = self.method(_LIKELIHOOD).z_limit(
                self.x, self.centre + sides, signs * number * _RING, _LIKELIHOOD.runner
            )
            room = np.abs(limits - self.peak[0] - self.peak[1] * sides)
            nearing = signs[:, None] * (self.rays[0] + sides[:, None] * self.rays[1])
            closing = np.maximum(
                (nearing / room[:, None]).max(axis=0), -1.000001 * self.rays[1] / self.peak[1]
            )
            self._rings[number] = 1 / np.maximum(closing, 1 / _FARTHEST)
        return self._rings[number]
