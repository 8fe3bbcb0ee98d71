"""The fit of one path to all contacts of a group.

It alternates between reducing the readings about each contact's likeliest life and exponent, and
fitting the population that makes them likely. That population is lognormal here, whatever the
distribution to be fitted. So all distributions are compared on the same reduced readings.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pinlife._errors import FitError
from pinlife._types import Codes, Floats
from pinlife.inference.joint.population import (
    LOG_SCALE,
    MEAN,
    NORMAL,
    SCATTER,
    SLOPE,
    TREND,
    Population,
    maximise,
)
from pinlife.inference.joint.readings import ContactSeries, SortedContacts
from pinlife.inference.joint.reduction import Curve, Reduced, reduce
from pinlife.inference.models.design import Design

_ROUNDS = 60
_SETTLED = 0.05  # a move of the contacts, in their standard errors, that changes nothing
_TREND_GAIN, _LEAST_FOR_TREND = 3.3, 10  # in log-likelihood (a test at 1 %), and in contacts
_FOR_THE_START, _GRID = 20, 13  # contacts, and the forms that are tried on them at a time


@dataclass(frozen=True, eq=False)
class Terms:
    """Each contact's location is `x @ theta + known`. The coefficients are `basis @ theta`."""

    x: Floats
    basis: Floats
    known: Floats

    @classmethod
    def of(cls, columns: Floats, known: Floats) -> "Terms":
        q, r = np.linalg.qr(columns)
        if (np.abs(np.diag(r)) <= 1e-9 * np.linalg.norm(columns, axis=0)).any():
            raise FitError(
                "The stresses do not vary enough to fit the acceleration model. Test at more "
                "levels, or give its constants with `--constant`."
            )
        root = np.sqrt(len(q))
        return cls(np.ascontiguousarray(q * root), np.linalg.inv(r) * root, known)


@dataclass(frozen=True, eq=False)
class PathFit:
    """`start` (signed), `log_life` and `form` are each smooth contact's likeliest."""

    contacts: SortedContacts
    curve: Curve
    design: Design
    start: Floats
    log_life: Floats
    form: Floats | None  # None for a path without an exponent, or with one that is held
    reduced: Reduced
    level: Floats | float = 0.0  # by smooth contact, what the form has a trend in: see `_trend`

    @property
    def forms(self) -> Floats:
        """`form`, or the value at which it is held."""
        return self.curve.filled(self.form, len(self.log_life))

    @cached_property
    def order(self) -> Codes:
        """The group's contacts as the likelihood takes them: smooth, flat, then abrupt."""
        contacts = self.contacts
        return np.concatenate([contacts.smooth.members, contacts.flat.members, contacts.abrupt])

    @cached_property
    def columns(self) -> tuple[Floats, Floats]:
        """The fitted terms (a column each) and the sum of the given ones, in that order."""
        stress = {name: at[self.order] for name, at in self.contacts.group.stress.items()}
        rows, known = self.design.columns(stress)
        rows = np.broadcast_to(rows, (len(rows), len(self.order)))
        return rows[int(0 in self.design.given) :].T, np.broadcast_to(known, len(self.order))

    @cached_property
    def intervals(self) -> Floats:
        """The ends of the log lives of the flat and the abrupt contacts.

        A flat contact outlives one that rises just enough to be seen. That is cut to the longest
        life at its level: a later time would reflect only the meter, and distort the fit.
        """
        contacts, flat = self.contacts, self.contacts.flat
        outlives = np.zeros(0)
        if len(flat.members):
            level, last = contacts.group.drift.level, flat.time[flat.last]
            start = contacts.own_start * flat.total(flat.value) / flat.count
            share = contacts.least_rise[flat.members] / contacts.distance(flat.members, start)
            form = np.full(len(last), np.median(self.forms))
            since = contacts.own_start * flat.time[flat.first]
            longest = np.full(int(level.max()) + 1, -np.inf)
            np.maximum.at(longest, level[contacts.smooth.members], self.log_life)
            cap = np.where(np.isinf(longest), np.inf, longest)[level[flat.members]]
            outlives = np.minimum(self.curve.log_life(np.array([since, last, share]), form), cap)
            outlives = np.maximum(outlives, np.log(last))
        with np.errstate(divide="ignore"):
            lower = np.append(outlives, np.log(contacts.last_good))
        return np.array([lower, np.append(outlives + np.inf, np.log(contacts.failed_by))])

    def population(self, terms: Terms) -> Population:
        """With lognormal lives and no connector effect."""
        found, smooth = self.reduced, len(self.log_life)
        lives = np.array([found.log_life - terms.known[:smooth], found.s2])
        level = np.broadcast_to(self.level, smooth)
        forms = None if self.form is None else np.array([found.form, found.v, found.k, level])
        intervals = self.intervals - terms.known[smooth:]
        return Population(NORMAL, terms.x, lives, forms, intervals, faint=self.contacts.faint)

    @property
    def fitted(self) -> Floats:
        """Each smooth contact's path at its readings, signed as they are."""
        series = self.contacts.smooth
        distance = self.contacts.distance(series.members, self.start)[series.contact]
        return self.start[series.contact] + distance * self.curve.share(
            series, self.log_life, self.forms
        )


def begin(contacts: SortedContacts, curve: Curve, design: Design) -> PathFit:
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
        reduced = reduce(contacts, curve, start, log_life, given)
    return PathFit(contacts, curve, design, reduced.start, log_life, given, reduced)


def _common_form(
    contacts: SortedContacts, curve: Curve, rise: Floats, low: float, high: float
) -> float:
    """By least squares on the contacts that went farthest, over ever finer grids."""
    chosen = np.zeros(rise.shape[1], bool)
    chosen[np.argsort(-rise[2], kind="stable")[:_FOR_THE_START]] = True
    some = contacts.smooth.where(chosen[contacts.smooth.contact])
    size = len(some.members)
    contact = (some.contact + size * np.arange(_GRID)[:, None]).ravel()
    copies = ContactSeries.of(contact, np.tile(some.time, _GRID), np.tile(some.value, _GRID))

    def centred(values: Floats) -> Floats:
        means = copies.total(values) / copies.count
        return np.asarray(values - contacts.own_start * means[contact])

    value, rises = centred(copies.value), np.tile(rise[:, chosen], _GRID)
    spaced = np.geomspace if low > 0 and not curve.path.exponent_is_rate else np.linspace
    for _ in range(3):
        grid = spaced(low, high, _GRID)
        form = np.repeat(grid, size)
        share = centred(curve.share(copies, curve.log_life(rises, form), form))
        explained = copies.total(share * value) ** 2 / copies.total(share * share)
        best = int(np.nan_to_num(explained, posinf=0).reshape(_GRID, size).sum(axis=1).argmax())
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, _GRID - 1)]
    return float(grid[best])


def converge(fit: PathFit, hopeless: float = np.inf) -> PathFit:
    """Stops early where the innovations stay above `hopeless`.

    An exponent that the readings would put outside its range is held at the end of it.
    """
    terms, theta = Terms.of(*fit.columns), None
    ends = fit.curve.ends(float(fit.contacts.smooth.time.max()))
    damping, before = 1.0, np.inf
    for turn in range(_ROUNDS):
        with np.errstate(all="ignore"):
            population = fit.population(terms)
            theta = maximise(population, population.start() if theta is None else theta, 1e-3).theta
            log_life, form, moved = _moved(fit, terms, theta, ends, damping)
            # The errors' model is found on a grid, and must not flip between two of its points.
            like = fit.reduced.errors if turn > 8 or (turn > 0 and moved < 1) else None
            spread = float(np.exp(2 * theta[LOG_SCALE]))
            reduced = reduce(fit.contacts, fit.curve, fit.start, log_life, form, like, spread)
        gain = fit.reduced.errors.innovation - reduced.errors.innovation
        fit = replace(fit, start=reduced.start, log_life=log_life, form=form, reduced=reduced)
        if reduced.errors.innovation - 10 * max(gain, 0.0) > hopeless:
            return fit
        if moved < _SETTLED:
            if form is None:
                return fit
            if ends[0] <= theta[MEAN] <= ends[1]:
                with np.errstate(all="ignore"):
                    freed = _trend(fit, terms, theta)
                return converge(freed, hopeless) if freed else fit
            # Beyond its range, the linearised path is a curve that the path itself cannot be.
            held = replace(fit.curve, held=float(np.clip(theta[MEAN], *ends)))
            return converge(begin(fit.contacts, held, fit.design), hopeless)
        damping, before = (damping / 2 if moved > 0.95 * before else min(1.0, 1.5 * damping)), moved
        damping = max(damping, 0.1)
    raise FitError(
        f"The fit of the {fit.curve.path.name} path does not settle. Try another `--path`, or "
        "`--method pseudo_life`."
    )


def _trend(fit: PathFit, terms: Terms, theta: Floats) -> PathFit | None:
    """Lets the form change with stress, in step with the location, where that is called for.

    It is where the readings show such a trend. It is also where the form goes with life: the forms
    would else help to estimate the acceleration, and a slight trend in them would spoil it.
    """
    location = (terms.x @ theta[:LOG_SCALE] + terms.known)[: len(fit.log_life)]
    if np.any(fit.level) or np.ptp(location) < 1e-6 or len(location) < _LEAST_FOR_TREND:
        return None
    freed = replace(fit, level=(location - location.mean()) / location.std())
    tied, free = (maximise(one.population(terms), theta, 1e-3) for one in (fit, freed))
    slope_gain = free.theta[SLOPE] ** 2 / np.linalg.inv(free.information)[SLOPE, SLOPE] / 2
    return freed if max(free.loglik - tied.loglik, slope_gain) > _TREND_GAIN else None


def _moved(
    fit: PathFit, terms: Terms, theta: Floats, ends: tuple[float, float], damping: float
) -> tuple[Floats, Floats | None, float]:
    """A step to each contact's expected log life and form, and its size in standard errors."""
    own, smooth = fit.reduced, len(fit.log_life)
    location = (terms.x @ theta[:LOG_SCALE] + terms.known)[:smooth]
    scale2, slope, scatter2 = np.exp(2 * theta[LOG_SCALE]), theta[SLOPE], theta[SCATTER] ** 2
    if fit.form is None:
        step = own.log_life + (location - own.log_life) * own.s2 / (own.s2 + scale2) - fit.log_life
        size = np.sqrt(np.mean(step**2 / (own.s2 + 1e-8)))
        return fit.log_life + damping * np.clip(step, -1, 1), None, float(size)
    # In w = log life - k * form, and the form, a contact's two errors are independent.
    a = 1 - own.k * slope
    ww, ff = scale2 * a * a + own.k**2 * scatter2 + own.s2, slope**2 * scale2 + scatter2 + own.v
    wf = slope * scale2 * a - own.k * scatter2
    off_form = own.form - theta[MEAN] - theta[TREND] * fit.level
    off_w, determinant = own.log_life - location - own.k * off_form, ww * ff - wf * wf
    form = np.clip(own.form - own.v * (ww * off_form - wf * off_w) / determinant, *ends)
    by_form = form - fit.form
    by_w = own.log_life - fit.log_life - own.k * (own.form - fit.form)
    by_w -= own.s2 * (ff * off_w - wf * off_form) / determinant
    size = np.sqrt(np.mean(by_w**2 / (own.s2 + 1e-8) + by_form**2 / (own.v + 1e-8)))
    reach = np.maximum(np.abs(own.k * by_form), np.abs(by_form) / (0.5 + np.abs(fit.form) / 2))
    by_form *= damping / np.maximum(reach, 1)
    log_life = fit.log_life + damping * np.clip(by_w, -1, 1) + own.k * by_form
    return log_life, fit.form + by_form, float(size)
