"""Reduces each smooth contact's readings to an estimate of its life and exponent, with their errors.

The path is linearised about the contact's likeliest life and exponent, as Lindstrom and Bates do.
The readings then enter through a few sums, from which the start is integrated out.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pinlife._errors import FitError
from pinlife._types import Floats
from pinlife.inference.joint.readings import Series, SortedContacts
from pinlife.plugin import Path

_STEP = 1e-6
_LEAST_NOISE = 1e-5  # of the typical rise; it stands in where the readings have none
_WANDER = np.array([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.88, 0.94, 0.98, 0.995])
_WANDER_GAIN = 1.35  # in log-likelihood: a one-sided test at 5 %
_VAGUE = 1e-10  # the information on an exponent about which the readings say nothing


@dataclass(frozen=True, eq=False)
class Curve:
    """A path as the share of the way to the limit, by log life and `form`.

    The form is what is normal among contacts. It is the exponent, unless that is a rate. A rate
    is taken times the life, so that stress only stretches time; one that must be positive is
    taken as log(1 + rate * life).
    """

    path: Path
    held: float | None = None  # the form, if it is not fitted

    @cached_property
    def _logged(self) -> bool:
        return self.path.exponent_is_rate and self.path._range(1.0)[0] > 0

    def ends(self, duration: float) -> tuple[float, float]:
        """The range of the form."""
        if self.held is not None:
            return self.held, self.held
        if not self.path.exponent_is_rate:
            return self.path._range(duration)
        low, high = self.form(np.array(self.path._range(1.0)), np.zeros(2))
        return float(low), float(high)

    def filled(self, form: Floats | None, contacts: int) -> Floats:
        return np.full(contacts, self.held or 0.0) if form is None else form

    def form(self, exponent: Floats, log_life: Floats) -> Floats:
        if not self.path.exponent_is_rate:
            return exponent
        product = exponent * np.exp(log_life)
        return np.log1p(product) if self._logged else product

    def exponent(self, form: Floats, log_life: Floats) -> Floats:
        if not self.path.exponent_is_rate:
            return form
        return np.asarray((np.expm1(form) if self._logged else form) * np.exp(-log_life))

    def share(self, series: Series, log_life: Floats, form: Floats) -> Floats:
        """By reading."""
        exponent = self.exponent(form, log_life)
        whole = self.path._shape(np.exp(log_life), exponent)
        return self.path._shape(series.time, exponent[series.contact]) / whole[series.contact]

    def log_life(self, rise: Floats, form: Floats) -> Floats:
        """By bisection. The rows of `rise` are two times, and the share of the way between them."""
        since, until, share = rise
        high, width = np.log(until) + 24.0, 28.0
        for _ in range(16):
            width /= 2
            exponent = self.exponent(form, high - width)
            times = np.concatenate([since, until, np.exp(high - width)])
            start, end, whole = self.path._shape(times, np.tile(exponent, 3)).reshape(3, -1)
            high = high - width * (end - start < share * whole)
        return np.asarray(high)


@dataclass(frozen=True, eq=False)
class Reduced:
    """By smooth contact. The error of `log_life` is `k` times that of `form`, plus N(0, `s2`)."""

    log_life: Floats
    s2: Floats
    form: Floats
    v: Floats  # the variance of `form`; zero for a path without an exponent
    k: Floats
    start: Floats  # given the life and the form about which the path was linearised
    residual: Floats  # by reading, about the contact's own best path
    noise: float  # the standard deviation of a reading's error
    wander: float  # the correlation of one error with the next
    loglik: float  # of the readings, given these estimates

    @property
    def innovation(self) -> float:
        """The standard deviation of what an error adds to the one before it."""
        return float(self.noise * np.sqrt(1 - self.wander**2))


def reduce(
    contacts: SortedContacts, curve: Curve, start: Floats, log_life: Floats, form: Floats | None
) -> Reduced:
    """About these values, by smooth contact. `form` is None for a path without an exponent."""
    series = contacts.smooth
    at = curve.filled(form, len(start))
    share = curve.share(series, log_life, at)
    distance = contacts.distance(series.members, start)[series.contact]
    columns = [np.ones(len(share)) if contacts.on_change else 1 - share] * contacts.own_start
    columns.append((curve.share(series, log_life + _STEP, at) - share) * distance / _STEP)
    if form is not None:
        columns.append((curve.share(series, log_life, at + _STEP) - share) * distance / _STEP)
    table = np.array([*columns, series.value - start[series.contact] - distance * share])
    if not np.isfinite(table).all():
        raise FitError(f"The {curve.path.name} path has no value at some of these readings.")

    size, life = len(columns), int(contacts.own_start)
    free = int(np.maximum(series.count - size, 0).sum())
    if free < 2:
        raise FitError(
            f"The {curve.path.name} path leaves no readings over to show the noise: it needs "
            f"{size + 1} for a contact. Add readings, or use a `--path` with no exponent."
        )
    rise = np.median(np.abs(distance * share)[series.last])
    sums = _Sums(series, table, free, (_LEAST_NOISE * rise) ** 2, form is not None)
    wander = sums.best_wander() if free >= 3 * len(start) else 0.0
    swept, variance, loglik = (found[..., 0] for found in sums.solve(np.array([wander])))
    step = np.zeros((size, len(start)))
    for j in reversed(range(size)):
        step[j] = (swept[j, size] - (swept[j, j + 1 : size] * step[j + 1 :]).sum(0)) / swept[j, j]
    none = np.zeros(len(start))
    return Reduced(
        log_life + step[life],
        variance / swept[life, life],
        none if form is None else at + step[-1],
        none if form is None else variance / swept[size - 1, size - 1],
        none if form is None else -swept[life, life + 1] / swept[life, life],
        start + swept[0, size] / swept[0, 0] if contacts.own_start else start,
        table[-1] - (table[:-1] * step[:, series.contact]).sum(axis=0),
        float(np.sqrt(variance / (1 - wander**2))),
        wander,
        float(loglik),
    )


class _Sums:
    """Each contact's cross products of the table's rows, for any correlation of the errors."""

    def __init__(
        self, series: Series, table: Floats, free: int, least: float, has_form: bool
    ) -> None:
        self.series, self.free, self.least, self.has_form = series, free, least, has_form
        rows = len(table)
        before = np.roll(table, 1, axis=1)
        before[:, series.first] = 0.0
        self.plain, self.lagged, self.inner = np.zeros((3, rows, rows, len(series.members), 1))
        first, last = table[:, series.first], table[:, series.last]
        for i, j in zip(*np.triu_indices(rows), strict=True):
            self.plain[i, j, :, 0] = plain = series.total(table[i] * table[j])
            self.lagged[i, j, :, 0] = series.total(table[i] * before[j] + table[j] * before[i])
            self.inner[i, j, :, 0] = plain - first[i] * first[j] - last[i] * last[j]

    def solve(self, wander: Floats) -> tuple[Floats, Floats, Floats]:
        """For each correlation (the last axis): the sums after Gaussian elimination, the variance
        of the innovations, and the restricted log-likelihood.
        """
        swept = self.plain + wander * (wander * self.inner - self.lagged)
        size, contacts = len(swept) - 1, len(self.series.members)
        if self.has_form:
            swept[size - 1, size - 1] *= 1 + _VAGUE
            swept[size - 1, size - 1] += _VAGUE * self.least
        log_pivots = np.zeros(len(wander))
        for j in range(size):
            log_pivots += np.log(swept[j, j]).sum(axis=0)
            for i in range(j + 1, size + 1):
                swept[i, i:] -= swept[j, i] / swept[j, j] * swept[j, i:]
        squares = np.maximum(swept[size, size], 0).sum(axis=0)
        variance = np.maximum(squares / self.free, self.least)
        twice = (
            (len(self.series.time) - size * contacts) * np.log(2 * np.pi * variance)
            + squares / variance
            + log_pivots
            - contacts * np.log1p(-(wander**2))
        )
        return swept, variance, -twice / 2

    def best_wander(self) -> float:
        """Zero, unless the residuals show more."""
        _, variance, near = self.solve(np.array([0.0, 0.01]))
        if not (near[1] > near[0] and variance[0] > self.least):
            return 0.0
        loglik = np.array([self.solve(part)[2] for part in _WANDER[:, None]])[:, 0]
        best = int(np.nan_to_num(loglik, nan=-np.inf).argmax())
        around = slice(max(best, 1) - 1, max(best, 1) + 2)
        if best == len(_WANDER) - 1:
            wander, top = _WANDER[-1], loglik[-1]
        else:
            parabola = np.polyfit(_WANDER[around], loglik[around] - loglik[best], 2)
            wander = np.clip(-parabola[1] / (2 * parabola[0]), *_WANDER[around][[0, -1]])
            top = loglik[best] + np.polyval(parabola, wander)
        return float(wander) if top > loglik[0] + _WANDER_GAIN else 0.0
