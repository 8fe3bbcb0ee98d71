"""The life at the use stress that a joint fit gives, with its bounds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pinlife._types import Floats, Values
from pinlife.inference.bounds.base import Bounds, Request, normal_score
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.models.model import from_y, log_tail, to_y
from pinlife.inference.numerics.array_checks import points, probabilities, unwrap
from pinlife.inference.numerics.roots import solve_increasing
from pinlife.plugin import Distribution

_REACH = 7.5  # of the integral over the connector effect, in its standard deviations
_EDGE = 3.0  # the score beyond which draws are too few, and limits go on in a straight line
_FAR = 1e4  # log odds that stand for certainty
_BLOCK = 40_000  # draws times nodes that are worked on at once, to stay in the CPU's cache


@dataclass(frozen=True, eq=False)
class AtUse:
    """Parameters at the use stress, a row for each draw. `location` has a column by position."""

    location: Floats
    scale: Floats
    connector_sd: Floats
    weight: Floats


class JointLife(LifeModel):
    """The life of `contacts` contacts of one connector in series, or with None of any one contact.

    Contacts in series share the connector's effect, and are spread evenly over the positions. The
    connector effect is integrated out, so this model stands in a `System` once, with a count of 1.

    Groups in series are then taken as independent. Where they share a connector effect, that
    overstates the failures a little. It also ties their estimates' errors together: give such
    groups the same `source`, and a system draws them as one.
    """

    _methods = ("likelihood",)

    def __init__(
        self,
        distribution: Distribution,
        estimate: AtUse,
        draws: Callable[[], AtUse],
        contacts: float | None,
        source: object,
    ) -> None:
        self.distribution, self.contacts = distribution, contacts
        self._estimate, self._make_draws, self._shared = estimate, draws, source
        # The trapezoidal rule, with steps finer than the scatter within a connector.
        ratio = float(estimate.connector_sd[0] / estimate.scale[0])
        steps = np.ceil(_REACH / np.clip(0.4 / max(ratio, 1e-9), 0.04, 0.75))
        self._nodes = np.arange(-steps, steps + 1) * _REACH / steps

    @property
    def _name(self) -> str:
        return "joint"

    @property
    def _source(self) -> object:
        return self._shared

    @property
    def _log_spread(self) -> float | None:
        return float(self._estimate.scale[0]) if self.distribution.log_scale else None

    @property
    def location(self) -> float:
        """That of a contact's life, in the mean over the positions."""
        return float(self._estimate.location.mean())

    @cached_property
    def _draws(self) -> AtUse:
        return self._make_draws()

    def quantile(self, p: ArrayLike) -> Values:
        """The time by which the share `p` has failed."""
        shares = probabilities(p, ends=False)
        return unwrap(from_y(self.distribution, self._y(shares.ravel())).reshape(shares.shape))

    def _log_odds(self, y: Floats, at: AtUse) -> Floats:
        """Of failure by y. Either y or `at` has one row."""
        nodes = self._nodes if at.connector_sd.any() else np.zeros(1)
        weights = np.exp(-(nodes**2) / 2)
        centres, sd, scale = np.broadcast_arrays(
            y[:, None] - at.location, at.connector_sd[:, None], at.scale[:, None]
        )
        centres, ratio = centres / scale, sd[:, :1] / scale[:, :1]
        odds, size = np.empty(len(centres)), max(1, _BLOCK // len(nodes))
        with np.errstate(all="ignore"):
            for first in range(0, len(odds), size):
                rows = slice(first, first + size)
                odds[rows] = self._integrated(centres[rows], ratio[rows] * nodes, weights)
        return odds

    def _integrated(self, centres: Floats, effects: Floats, weights: Floats) -> Floats:
        """The log odds, from z by position and the connector's effect on z by node."""
        each = [log_tail(self.distribution, "logsf", z[:, None] - effects) for z in centres.T]
        if self.contacts is not None:
            each = [np.add.reduce(each) * (self.contacts / len(each))]
        failed = -np.add.reduce([np.expm1(s) @ weights for s in each])
        surviving = len(each) * weights.sum() - failed
        if (cancels := surviving < 0.01 * failed).any():
            surviving[cancels] = np.add.reduce([np.exp(s[cancels]) @ weights for s in each])
        return np.asarray(np.log(failed) - np.log(surviving))

    def _standardise(self, values: ArrayLike) -> Floats:
        at = points(values)
        return self._log_odds(to_y(self.distribution, at.ravel()), self._estimate).reshape(at.shape)

    def _y(self, p: Floats) -> Floats:
        wanted, at = np.log(p) - np.log1p(-p), self._estimate
        start, scale = np.full(len(p), at.location.min()), float(at.scale[0])
        return solve_increasing(
            lambda y: self._log_odds(y, at) - wanted, start, scale, 1e-12 * scale
        )

    def _confidence_curve(self, y: float) -> tuple[Floats, Floats]:
        """Rising scores, and the upper limit on the log odds at each."""
        odds = np.clip(self._log_odds(np.array([y]), self._draws), -_FAR, _FAR)
        order = np.argsort(odds)
        weight = self._draws.weight[order]
        below = np.cumsum(weight) - weight / 2
        scores = np.linspace(-_EDGE, _EDGE, 121)
        limits = np.interp(scores, normal_score(np.clip(below, 1e-12, 1 - 1e-12)), odds[order])
        low, high = np.diff(np.interp([-_EDGE, 1 - _EDGE, _EDGE - 1, _EDGE], scores, limits))[::2]
        return (
            np.concatenate([[-_EDGE - 10], scores, [_EDGE + 10]]),
            np.concatenate([[limits[0] - 10 * low], limits, [limits[-1] + 10 * high]]),
        )

    def _z_limits(self, values: Floats, scores: Floats, request: Request) -> tuple[str, Floats]:
        ys = to_y(self.distribution, values)
        limits = np.array([np.interp(scores, *self._confidence_curve(y)) for y in ys])
        return self._method_name(request.method), limits.reshape(-1, len(scores)).T

    def _quantile_bounds(self, p: Floats, request: Request) -> Bounds:
        estimate, scale = self._y(p.ravel()), float(self._estimate.scale[0])
        step = scale + float(self._estimate.connector_sd[0])

        def limit(share: float, start: float, score: float) -> float:
            """A quantile's lower limit is where the cdf's upper limit reaches the share."""

            def excess(y: Floats) -> Floats:
                odds = np.interp([-score], *self._confidence_curve(y[0]))
                gap = odds - np.log(share) + np.log1p(-share)
                return np.where(np.abs(gap) < 1e-6, 0.0, gap)  # near enough ends the search

            return float(solve_increasing(excess, np.array([start]), step, 1e-7 * scale)[0])

        pairs = list(zip(p.ravel(), estimate, strict=True))
        limits = np.array([[limit(*pair, score) for pair in pairs] for score in request.scores()])
        return request.answer(
            from_y(self.distribution, estimate).reshape(p.shape),
            from_y(self.distribution, limits),
            (0.0 if self.distribution.log_scale else -np.inf, np.inf),
            self._method_name(request.method),
        )

    def _score(self, p: float, value: float, request: Request) -> float:
        scores, limits = self._confidence_curve(to_y(self.distribution, np.array([value]))[0])
        return -float(np.interp(np.log(p) - np.log1p(-p), limits, scores))
