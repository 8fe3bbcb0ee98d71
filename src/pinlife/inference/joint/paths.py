"""The fit of one path to all contacts of a group.

It alternates between reducing the readings about each contact's likeliest life and exponent, and
fitting the population that makes them likely. That population is lognormal here, whatever the
distribution to be fitted. So all distributions are compared on the same reduced readings.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pinlife import _core
from pinlife._errors import FitError
from pinlife._types import Floats
from pinlife.inference.degradation.path_fits import FROM_ZERO, WITH_START, Line
from pinlife.inference.joint.population import (
    LOG_SCALE,
    MEAN,
    NORMAL,
    SLOPE,
    Maximum,
    Population,
    maximise,
)
from pinlife.inference.joint.readings import SortedContacts
from pinlife.inference.joint.reduction import Curve, Reduced, reduce
from pinlife.inference.joint.terms import Terms
from pinlife.inference.numerics.small_arrays import median

_ROUNDS = 60
_SETTLED = 0.05  # a move of the contacts, in their standard errors, that changes nothing
_TREND_GAIN, _LEAST_FOR_TREND = 3.3, 10  # in log-likelihood (a test at 1 %), and in contacts
_FOR_THE_START = 16  # contacts
_GRIDS = np.linspace(0, 1, 13), np.linspace(0, 1, 5)  # of the forms that are tried on them
_ROUGHLY = 0.02  # in log life, for those grids
_NO_WANDERING = (0.0, 0.0)


@dataclass(frozen=True, eq=False)
class PathFit:
    """`start` (signed), `log_life` and `form` are each smooth contact's likeliest."""

    contacts: SortedContacts
    curve: Curve
    terms: Terms
    start: Floats
    log_life: Floats
    form: Floats | None  # None for a path without an exponent, or with one that is held
    reduced: Reduced
    level: Floats | float = 0.0  # by smooth contact, what the form has a trend in: see `_trend`
    near: Floats | None = None  # parameters from which to search for `maximum`

    @property
    def forms(self) -> Floats:
        """`form`, or the value at which it is held."""
        return self.curve.filled(self.form, len(self.log_life))

    @cached_property
    def intervals(self) -> Floats:
        """The ends of the log lives of the flat and the abrupt contacts.

        A flat contact outlives one that rises just enough to be seen. That is cut to the longest
        life at its level: a later time would reflect only the meter, and distort the fit.
        """
        contacts, flat = self.contacts, self.contacts.flat
        if not (len(flat.members) or len(contacts.abrupt)):
            return np.zeros((2, 0))
        outlives = np.zeros(0)
        if len(flat.members):
            level, last = contacts.group.drift.level, flat.time[flat.last]
            start = contacts.own_start * flat.total(flat.value) / flat.count
            share = contacts.least_rise[flat.members] / contacts.distance(flat.members, start)
            form = np.full(len(last), median(self.forms))
            since = contacts.own_start * flat.time[flat.first]
            longest = np.full(int(level.max()) + 1, -np.inf)
            np.maximum.at(longest, level[contacts.smooth.members], self.log_life)
            cap = np.where(np.isinf(longest), np.inf, longest)[level[flat.members]]
            outlives = np.minimum(self.curve.log_life(np.array([since, last, share]), form), cap)
            outlives = np.maximum(outlives, np.log(last))
        with np.errstate(divide="ignore"):
            lower = np.append(outlives, np.log(contacts.last_good))
        return np.array([lower, np.append(outlives + np.inf, np.log(contacts.failed_by))])

    @property
    def has_trend(self) -> bool:
        return isinstance(self.level, np.ndarray)

    @property
    def location(self) -> Floats:
        """By smooth contact."""
        fitted = self.terms.x @ self.maximum.theta[:LOG_SCALE]
        return np.asarray(fitted + self.terms.known)[: len(self.log_life)]

    @property
    def spread(self) -> float:
        """The variance of the log lives about it."""
        return float(np.exp(2 * self.maximum.theta[LOG_SCALE]))

    @cached_property
    def population(self) -> Population:
        """With lognormal lives, and no effects of connectors or positions."""
        found, terms, smooth = self.reduced, self.terms, len(self.log_life)
        lives = np.array([found.log_life - terms.known[:smooth], found.s2])
        level = np.zeros(smooth) + self.level
        forms = None if self.form is None else np.array([found.form, found.v, found.k, level])
        intervals = self.intervals - terms.known[smooth:]
        return Population(NORMAL, terms.x, lives, forms, intervals, faint=self.contacts.faint)

    @cached_property
    def maximum(self) -> Maximum:
        """That of `population`, roughly."""
        start = self.population.start() if self.near is None else self.near
        return maximise(self.population, start, 1e-3)

    def with_offsets(self, offset: Floats | float) -> "PathFit":
        """The same linearisation and errors' model, with this added to each smooth reading."""
        series, errors = self.contacts.smooth, self.reduced.errors
        contacts = replace(self.contacts, smooth=replace(series, value=series.value + offset))
        about, wandering = (self.start, self.log_life, self.form), (errors.share, errors.memory)
        reduced = reduce(contacts, self.curve, *about, wandering, self.spread)
        return replace(self, reduced=reduced, near=self.maximum.theta)

    @property
    def fitted(self) -> Floats:
        """Each smooth contact's path at its readings, signed as they are."""
        series = self.contacts.smooth
        distance = self.contacts.distance(series.members, self.start)[series.contact]
        return self.start[series.contact] + distance * self.curve.share(
            series, self.log_life, self.forms
        )


def begin(contacts: SortedContacts, curve: Curve, terms: Terms) -> PathFit:
    """A first fit, with one form for all contacts. `converge` completes it."""
    series = contacts.smooth
    low, high = curve.ends(float(series.time.max()))
    with np.errstate(all="ignore"):
        start = contacts.own_start * series.value[series.first]
        distance = contacts.distance(series.members, start)
        share = (series.value - start[series.contact]) / distance[series.contact]
        # Far beyond the limit, a path that levels off may not reach a reading at any life.
        rank = np.where(share > 1, series.rank, series.count[series.contact] - 1)
        until = series.first + np.minimum.reduceat(rank, series.first)
        seen = np.maximum(share[until], contacts.least_rise[series.members] / distance)
        rise = np.array([contacts.own_start * series.time[series.first], series.time[until], seen])
        common = _common_form(contacts, curve, rise, low, high) if low < high else low
        form = np.full(len(start), common)
        log_life = curve.log_life(rise, form)
        curve, given = (curve, form) if low < high else (replace(curve, held=low), None)
        reduced = reduce(contacts, curve, start, log_life, given, _NO_WANDERING)
    return PathFit(contacts, curve, terms, reduced.start, log_life, given, reduced)


def _common_form(
    contacts: SortedContacts, curve: Curve, rise: Floats, low: float, high: float
) -> float:
    """By least squares on the contacts that went farthest: two grids, and then a parabola."""
    chosen = np.sort(np.argsort(-rise[2], kind="stable")[:_FOR_THE_START]).astype(np.intc)
    kind = WITH_START if contacts.own_start else FROM_ZERO
    geometric = low > 0 and not curve.path.exponent_is_rate
    low, high = np.log([low, high]) if geometric else (low, high)
    for places in _GRIDS:
        grid, each = low + (high - low) * places, np.concatenate([chosen] * len(places))
        exponent = form = (np.exp(grid) if geometric else grid).repeat(len(chosen))
        if curve.path.exponent_is_rate:
            exponent = curve.exponent(form, curve.log_life(rise.take(each, axis=1), form, _ROUGHLY))
        lines = _core.path_lines(curve.path._shape, contacts.smooth.arrays, kind, each, exponent)
        squares = np.fmin(Line(*lines).squares.reshape(len(grid), -1).sum(axis=1), np.inf)
        best = int(squares.argmin())
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    found = grid[best]
    if 0 < best < len(grid) - 1:
        below, here, above = squares[best - 1 : best + 2]
        if 0 < (bend := below - 2 * here + above) < np.inf:
            found += (high - low) * (below - above) / (4 * bend)
    return float(np.exp(found) if geometric else found)


def converge(fit: PathFit, hopeless: float = np.inf) -> PathFit:
    """Stops early where the innovations stay above `hopeless`.

    An exponent that the readings would put outside its range is held at the end of it.
    """
    ends = fit.curve.ends(float(fit.contacts.smooth.time.max()))
    with np.errstate(all="ignore"):
        fit, settled = _alternate(fit, ends, hopeless)
        if not settled or fit.form is None:
            return fit
        mean = float(fit.maximum.theta[MEAN])
        if ends[0] <= mean <= ends[1]:
            freed = _trend(fit)
            return converge(freed, hopeless) if freed else fit
    # Beyond its range, the linearised path is a curve that the path itself cannot be.
    at_end = replace(fit.curve, held=float(np.clip(mean, *ends)))
    return converge(begin(fit.contacts, at_end, fit.terms), hopeless)


def _alternate(fit: PathFit, ends: tuple[float, float], hopeless: float) -> tuple[PathFit, bool]:
    """Until the contacts settle, or the fit is hopeless. The flag says which."""
    contacts, curve, damping, before = fit.contacts, fit.curve, 1.0, np.inf
    for turn in range(_ROUNDS):
        theta, errors = fit.maximum.theta, fit.reduced.errors
        log_life, form, moved = _moved(fit, theta, ends, damping)
        if turn and moved < _SETTLED:
            return fit, True
        # The errors' model is found on a grid, and must not flip between two of its points.
        held = (errors.share, errors.memory) if turn > 8 or (turn and moved < 1) else None
        reduced = reduce(contacts, curve, fit.start, log_life, form, held, fit.spread)
        fit = PathFit(
            contacts, curve, fit.terms, reduced.start, log_life, form, reduced, fit.level, theta
        )
        gain = max(errors.innovation - reduced.errors.innovation, 0.0)
        if reduced.errors.innovation - 10 * gain > hopeless:
            return fit, False
        damping = max(damping / 2, 0.1) if moved > 0.95 * before else min(1.0, 1.5 * damping)
        before = moved
    raise FitError(
        f"The fit of the {curve.path.name} path does not settle. Try another `--path`, or "
        "`--method pseudo_life`."
    )


def _trend(fit: PathFit) -> PathFit | None:
    """Lets the form change with stress, in step with the location, where that is called for.

    It is where the readings show such a trend. It is also where the form goes with life: the forms
    would else help to estimate the acceleration, and a slight trend in them would spoil it.
    """
    location = fit.location
    location -= location.sum() / len(location)
    spread = np.sqrt(location @ location / len(location))
    if fit.has_trend or spread < 1e-6 or len(location) < _LEAST_FOR_TREND:
        return None
    freed = replace(fit, level=location / spread, near=fit.maximum.theta)
    tied, free = fit.maximum, freed.maximum
    slope_gain = free.theta[SLOPE] ** 2 / np.linalg.inv(free.information)[SLOPE, SLOPE] / 2
    return freed if max(free.loglik - tied.loglik, slope_gain) > _TREND_GAIN else None


def _moved(
    fit: PathFit, theta: Floats, ends: tuple[float, float], damping: float
) -> tuple[Floats, Floats | None, float]:
    """A step to each contact's expected log life and form, and its size in standard errors."""
    known = fit.terms.known[: len(fit.log_life)]
    life, form = fit.log_life - known, None if fit.form is None else fit.form.copy()
    size = _core.approach_expected(fit.population.arrays, theta, life, form, ends, damping)
    return life + known, form, size
