"""Destructive degradation: each unit is read once, as `start + slope * clock + scale * Z`."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from pinlife._errors import FitError
from pinlife._types import Codes, Flags, Floats
from pinlife.inference.processes.clock import Clock
from pinlife.inference.processes.likelihood import Likelihood, half_log_determinant
from pinlife.inference.systems.structure import log_complement
from pinlife.plugin import Distribution

_STEP = 1e-3  # for the mean's derivatives in the prior


@dataclass(frozen=True, eq=False)
class SingleReadings:
    """One reading for each unit. `lower` and `upper` differ for a censored one."""

    time: Floats
    level: Codes
    lower: Floats
    upper: Floats

    def of(self, units: Flags | Codes) -> Self:
        return type(self)(self.time[units], self.level[units], self.lower[units], self.upper[units])

    @property
    def value(self) -> Floats:
        """The number that was written, whether exact or censored."""
        return np.where(np.isfinite(self.lower), self.lower, self.upper)


class Destructive(Likelihood):
    """The parameters are the start, the slope and the log scale, in units of the readings' spread.

    They are those of the logarithm under a distribution of logarithms. A distribution with a fixed
    scale has only the first two. The start is the readings' centre: a location far from that, as a
    threshold is, would curve with the log scale.
    """

    def __init__(
        self, readings: SingleReadings, clock: Clock, law: Distribution, limit: float, fails: str
    ) -> None:
        self.readings, self.clock, self.law, self.name = readings, clock, law, law.name
        self.own = 3 if law.fixed_scale is None else 2
        self._z = law._law()
        self.units = self.cells = len(readings.time)
        self.exact = readings.lower == readings.upper
        ends = np.array([readings.lower, readings.upper])
        if law.log_scale:
            if limit <= 0 or (readings.upper <= 0).any():
                raise FitError(
                    f"{law.name} needs readings and a limit above 0. Use `--distribution normal`."
                )
            with np.errstate(divide="ignore"):
                ends, limit = np.log(np.maximum(ends, 0)), math.log(limit)
        seen = ends[0, self.exact]
        self._centre, self._spread = float(seen.mean()), float(seen.std())
        self._constant = -len(seen) * math.log(self._spread) - law.log_scale * float(seen.sum())
        self._lower, self._upper = (ends - self._centre) / self._spread
        self._limit = (limit - self._centre) / self._spread
        self._tail = "logsf" if fails == "above" else "logcdf"
        cells, index = np.unique([readings.level, readings.time], axis=1, return_inverse=True)
        self._level, self._time, self.cell = cells[0].astype(np.intp), cells[1], index.ravel()
        self._count = np.bincount(self.cell).astype(np.float64)

    def _clock(self, x: Floats) -> Floats:
        return self.clock.read(x, self._level, self._time)

    def start(self) -> Floats:
        x = self.clock.starts()
        y, clock = self._lower[self.exact], self._clock(x)[:, self.cell[self.exact]]
        apart = clock - clock.mean(axis=1, keepdims=True)
        slope = apart @ y / (apart * apart).sum(axis=1)
        scale = (y - slope[:, None] * apart).std(axis=1)
        start = -slope * clock.mean(axis=1)
        if self.law.fixed_scale is not None:
            return np.column_stack([start, slope, x])
        scales = (np.log(wider * scale / self._z.spread) for wider in (1, 2, 4, 8, 16))
        return np.vstack([np.column_stack([start, slope, each, x]) for each in scales])

    def _start(self, theta: Floats) -> Floats:
        """The location at time 0."""
        return np.asarray(theta[..., 0] - self._z.centre * np.exp(self._log_scale(theta)))

    def _log_scale(self, theta: Floats) -> Floats:
        if self.law.fixed_scale is None:
            return theta[..., 2]
        return np.full(theta.shape[:-1], math.log(self.law.fixed_scale / self._spread))

    def _location(self, theta: Floats, clock: Floats) -> Floats:
        return np.asarray((self._start(theta)[:, None] + theta[:, 1:2] * clock)[:, self.cell])

    def evaluate(self, theta: Floats, *, prior: bool) -> Floats:
        x, exact, law = theta[:, self.own :], self.exact, self.law
        clock, log_scale = self._clock(x), self._log_scale(theta)
        location, scale = self._location(theta, clock), np.exp(log_scale)[:, None]
        low = (self._lower - location) / scale
        usable = np.isfinite(location).all(axis=1) & (np.abs(log_scale) < 30)
        low[~usable] = 0.0
        found = law._at("logpdf", low[:, exact]).sum(axis=1) - exact.sum() * log_scale
        above, below = np.isposinf(self._upper), np.isneginf(self._lower)
        if above.any():
            found += law._at("logsf", low[:, above]).sum(axis=1)
        if (capped := ~exact & ~above).any():
            high = np.where(usable[:, None], (self._upper - location) / scale, 1.0)
            under = law._at("logcdf", high[:, capped])
            found += under.sum(axis=1)
            if (between := capped & ~below).any():
                share = law._at("logcdf", low[:, between]) - under[:, between[capped]]
                found += log_complement(share).sum(axis=1)
        if prior and self.clock.size:
            moved = [self._clock(x + _STEP * unit) - clock for unit in np.eye(self.clock.size)]
            slopes = [
                np.hypot(theta[:, 1:2], self._z.spread * scale / math.sqrt(self.units)) * d
                for d in moved
            ]
            columns = np.stack([np.ones(clock.shape), clock, *slopes], axis=-1)
            found += half_log_determinant(columns, self._count)
        return np.where(usable, found + self._constant, -np.inf)

    def failing(self, theta: Floats, clock: Floats) -> Floats:
        """A unit that starts past the limit has failed, even if the readings then recover."""
        change = theta[:, 1] * clock
        change = np.maximum(change, 0) if self._tail == "logsf" else np.minimum(change, 0)
        z = np.nan_to_num(
            (self._limit - self._start(theta) - change) / np.exp(self._log_scale(theta))
        )
        return np.exp(self.law._at(self._tail, np.clip(z, -1e6, 1e6)))

    def residuals(self, theta: Floats) -> Floats:
        """Standardised, with a censored reading at the number that was written."""
        y = np.where(np.isfinite(self._lower), self._lower, self._upper)
        location = self._location(theta[None], self._clock(theta[None, self.own :]))[0]
        return np.asarray((y - location) / math.exp(self._log_scale(theta)))

    def clock_at_limit(self, theta: Floats, readings: SingleReadings) -> Floats:
        """Where each unit reaches the limit, in parallel with the rest. A row for each end."""
        ends = np.array([readings.lower, readings.upper])
        ends = np.log(np.maximum(ends, 0)) if self.law.log_scale else ends
        if (theta[1] > 0) != (self._tail == "logsf"):
            return np.full(ends.shape, np.inf)
        clock = self.clock.read(theta[None, self.own :], readings.level, readings.time)
        return np.asarray(clock + (self._limit - (ends - self._centre) / self._spread) / theta[1])

    def quantile_at(self, theta: Floats, share: float, clock: Floats) -> Floats:
        """The reading below which this share of the units lies."""
        z = self.law._at("ppf", [share])[0]
        y = self._centre + self._spread * (
            self._start(theta) + theta[1] * clock + math.exp(self._log_scale(theta)) * z
        )
        return np.asarray(np.exp(y) if self.law.log_scale else y)

    def params(self, theta: Floats, factor: float) -> dict[str, float]:
        return {
            "start": float(self._centre + self._spread * self._start(theta)),
            "slope": float(self._spread * theta[1] * factor),
            "sigma": self._spread * math.exp(self._log_scale(theta)),
            **self.law._shape_values,
        }
