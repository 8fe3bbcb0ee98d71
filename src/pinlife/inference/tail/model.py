"""The worst contact of a connector, from the upper tail of all contacts. See docs/methods.md."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pinlife._errors import InputError
from pinlife._floating import quietly
from pinlife._types import Flags, Floats, Values
from pinlife.inference.bounds.base import (
    Bounds,
    Request,
    log_normal_level,
    normal_level,
    normal_score,
)
from pinlife.inference.bounds.life_model import LifeModel
from pinlife.inference.numerics.array_checks import points, probabilities, unwrap
from pinlife.inference.numerics.roots import solve_increasing
from pinlife.inference.tail.posterior import integrate
from pinlife.inference.tail.readings import SplitReadings, split
from pinlife.inference.tail.transform import to_normal
from pinlife.inference.tail.worst import worst_score

_METHOD = "tail"
_TOLERANCE = 1e-9
_FAR = 1e100
_FEW_SCORES = 8
_Z_GRID = np.r_[-1e3, -30, -15, -8, -5:8:0.5, 8, 10, 14, 20, 30, 1e3]


@dataclass(frozen=True)
class TailSummary:
    """What was fitted, and what was found.

    `shape` is the σ of the lognormal that the far tail is like; 0 is a normal tail. The two shares
    are those of the variance on the normal scale. They are None where the data cannot show the
    effect, as with one connector, and the model then assumes that there is none.
    """

    readings: int
    fitted: int
    censored: int
    threshold: float
    resolution: float | None  # the meter's step, if readings were taken as intervals
    shape: float
    connector_share: float | None
    position_share: float | None


@dataclass(frozen=True, eq=False)
class TailPlot:
    """The fitted readings and the model, each as the share of all contacts above a value."""

    values: Floats
    shares: Floats
    censored: Flags
    curve_shares: Floats
    curve: Floats
    bound: Floats  # the upper bound on the value, at each of `curve_shares`


class TailModel(LifeModel):
    """The value of the worst of `contacts` contacts. High is bad, and z is a normal score.

    Every answer solves one equation, `_confidence`, so the bounds on quantiles and on
    probabilities are each other's inverses. An estimate is the bound at 50 % confidence.
    """

    _methods = (_METHOD,)

    def __init__(self, readings: SplitReadings, contacts: float) -> None:
        self.contacts, self._readings = contacts, readings
        self._posterior = integrate(readings)
        # A smaller connector may have the worst of the positions.
        highest = np.sort(self._posterior.positions)[-int(np.ceil(contacts)) :]
        self._worst = worst_score(highest, contacts, self._posterior.deviations)
        self._lower_part = readings.lower_part()

    def __repr__(self) -> str:
        return f"<tail of {self._readings.values.size} contacts, worst of {self.contacts:g}>"

    @property
    def summary(self) -> TailSummary:
        readings, posterior = self._readings, self._posterior
        between = float(posterior.weight @ posterior.deviations[posterior.column]) ** 2
        across = float(posterior.positions.var())
        whole = 1 + between + across
        return TailSummary(
            readings=readings.values.size,
            fitted=readings.values.size - readings.below,
            censored=int(readings.censored.sum()),
            threshold=readings.threshold,
            resolution=readings.resolution or None,
            shape=float(posterior.weight @ posterior.shape),
            connector_share=between / whole if posterior.shows_connectors else None,
            position_share=across / whole if posterior.shows_positions else None,
        )

    def plot(self, reliability: float, confidence: float, most_points: int = 400) -> TailPlot:
        """The pooled tail, out to the share of contacts at which connectors have `reliability`.

        The highest readings are all there, and the others are thinned to `most_points`.
        """
        readings = self._readings
        size, fitted = readings.values.size, readings.values.size - readings.below
        ranks = np.arange(1, fitted + 1)
        if fitted > most_points:
            ranks = np.unique(np.geomspace(1, fitted, most_points).round().astype(np.intp))
        last = min((1 - reliability) / self.contacts, 0.25 / size)
        scores = np.linspace(readings.threshold_score, -float(normal_score(last)), 25)
        pooled = worst_score(self._posterior.positions, 1.0, self._posterior.deviations)
        curve, bound = (
            self._values(pooled.at(scores), np.full(scores.size, score))
            for score in (0.0, float(normal_score(confidence)))
        )
        picked = size - ranks[::-1]
        return TailPlot(
            values=readings.values[picked],
            shares=(ranks[::-1] - 0.5) / size,
            censored=readings.censored[picked],
            curve_shares=normal_level(-scores),
            curve=curve,
            bound=bound,
        )

    def quantile(self, p: ArrayLike) -> Values:
        """The value that the worst contact stays below in the share `p` of connectors."""
        shares = probabilities(p, ends=False)
        return unwrap(self._quantiles(shares.ravel(), np.zeros(1)).reshape(shares.shape))

    @property
    def _name(self) -> str:
        return "tail"

    @property
    def _log_spread(self) -> None:
        return None

    def _require_method(self, asked: str) -> None:
        if asked != "auto":
            raise self._lacks(f"{asked} bounds", "Use auto.")

    def _log_tail(self, which: str, z: Floats) -> Floats:
        return log_normal_level(z if which == "logcdf" else -z)

    def _standardise(self, values: ArrayLike) -> Floats:
        at = points(values)
        return self._z(at.ravel(), np.zeros(1)).reshape(at.shape)

    def _z_limits(self, values: Floats, scores: Floats, request: Request) -> tuple[str, Floats]:
        return _METHOD, self._z(values, scores)

    def _quantile_bounds(self, p: Floats, request: Request) -> Bounds:
        found = self._quantiles(p.ravel(), np.r_[0.0, request.scores()])
        return request.answer(found[0].reshape(p.shape), found[1:], (-np.inf, np.inf), _METHOD)

    def _score(self, p: float, value: float, request: Request) -> float:
        needed = self._worst.at(normal_score([p]))
        return float(self._confidence(*self._reached(self._excess(np.array([value]))), needed)[0])

    def _excess(self, values: Floats) -> Floats:
        return (np.clip(values, -_FAR, _FAR) - self._readings.threshold) / self._readings.spread

    def _reached(self, excess: Floats) -> tuple[Floats, Floats]:
        """The score of each excess at each node, in residual deviations, and its standard error."""
        posterior, (knots, depths) = self._posterior, self._lower_part
        t = to_normal(np.maximum(excess, 0.0)[:, None], posterior.bend, posterior.skew)[0]
        # Below the threshold, the readings' own ranks stand in for the model.
        depth = np.interp(excess, knots, depths) + np.minimum(excess - knots[0], 0.0)
        score = posterior.rate * t + posterior.start + depth[:, None]
        of_rate, both, of_start = posterior.covariance.T
        variance = of_start + t * (2 * both + t * of_rate)
        own, stretch = posterior.transformation, posterior.stretch
        variance = variance[:, own] * stretch**2 + posterior.variance
        error = np.sqrt(np.maximum(variance, 1 / self._readings.values.size))
        return score[:, own] * stretch - posterior.shift, error

    def _confidence(self, reached: Floats, error: Floats, needed: Floats) -> Floats:
        """As a normal score: the posterior probability that a value reaches the score needed."""
        margin = (reached - needed[:, self._posterior.column]) / error
        level = normal_level(np.clip(margin, -30, 30)) @ self._posterior.weight
        return normal_score(np.clip(level, 1e-15, 1 - 1e-15))

    def _quantiles(self, p: Floats, scores: Floats) -> Floats:
        """Upper limits on quantiles: a row for each score."""
        needed = self._worst.at(np.tile(normal_score(p), scores.size))
        return self._values(needed, np.repeat(scores, p.size)).reshape(scores.size, p.size)

    def _values(self, needed: Floats, scores: Floats) -> Floats:
        def shortfall(stretched: Floats) -> Floats:
            excess = np.sinh(np.clip(stretched, -200, 200))
            return self._confidence(*self._reached(excess), needed) - scores

        found = solve_increasing(shortfall, np.full(scores.size, 2.5), 1.0, _TOLERANCE)
        return self._readings.threshold + self._readings.spread * np.sinh(found)

    def _z(self, values: Floats, scores: Floats) -> Floats:
        """Upper limits on z: a row for each score, a column for each value."""
        found = np.empty((scores.size, values.size))
        for index, value in enumerate(values):
            found[:, index] = value if np.isinf(value) else self._z_at(float(value), scores)
        return found

    def _z_at(self, value: float, scores: Floats) -> Floats:
        reached, error = self._reached(self._excess(np.array([value])))

        def level(z: Floats) -> Floats:
            return -self._confidence(reached, error, self._worst.at(z))

        if scores.size <= _FEW_SCORES:
            return solve_increasing(lambda z: level(z) - scores, 3 + scores, 1.0, 1e-13)
        # A system's draws: they share one curve, so each point found helps its neighbours.
        z, found = _Z_GRID, level(_Z_GRID)
        guess = np.interp(scores, np.maximum.accumulate(found), z)
        z, first = np.unique(np.r_[z, guess], return_index=True)
        found = np.maximum.accumulate(np.r_[found, level(guess)][first])
        return np.asarray(np.interp(scores, found, z))


@quietly
def fit_tail(
    values: ArrayLike, censored: ArrayLike | None = None, *, contacts: float | None = None
) -> TailModel:
    """The model of a connector's worst contact, from the readings of all contacts.

    `values` has a row for each connector and a column for each position. High is bad. NaN is a
    missing reading. `censored` marks readings that are known only to exceed their value. An open
    contact is +inf, and is taken to exceed every other reading: the model does not know that it
    has failed whatever the limit. `contacts` is the number in the connector that the answers are
    for, by default the number of columns.

    Raises `FitError`, with the reason, if the readings cannot show a tail.
    """
    table = np.asarray(values, dtype=np.float64)
    flags = np.zeros(table.shape, bool) if censored is None else np.asarray(censored, dtype=bool)
    if table.ndim != 2 or flags.shape != table.shape:
        raise InputError(
            "The tail needs a row for each connector and a column for each position, "
            "and censoring flags of the same shape."
        )
    count = table.shape[1] if contacts is None else contacts
    readings = split(table, flags)
    if not 1 <= count < np.inf:
        raise InputError(f"A connector has one contact or more, not {contacts!r}.")
    return TailModel(readings, float(count))
