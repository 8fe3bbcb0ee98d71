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
from pinlife.inference.degradation.path_fits import ExponentSearch, Traces, time_to
from pinlife.inference.joint.population import (
    LOG_SCALE,
    MEAN,
    NORMAL,
    SCATTER,
    SLOPE,
    Population,
    maximise,
)
from pinlife.inference.joint.readings import Series, SortedContacts
from pinlife.inference.joint.reduction import Curve, Reduced, reduce
from pinlife.inference.models.design import Design
from pinlife.plugin import Path

_ROUNDS = 60
_SETTLED = 0.05  # a move of the contacts, in their standard errors, that changes nothing
_FOR_THE_START = 30  # contacts


@dataclass(frozen=True, eq=False)
class Terms:
    """The location's fitted terms at each contact: `x @ theta`, for coefficients `basis @ theta`."""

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
    form: Floats | None  # None for a path without an exponent
    reduced: Reduced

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
            form = np.full(len(last), 0.0 if self.form is None else np.median(self.form))
            since = contacts.own_start * flat.time[flat.first]
            longest = np.full(int(level.max()) + 1, -np.inf)
            np.maximum.at(longest, level[contacts.smooth.members], self.log_life)
            cap = np.where(np.isinf(longest), np.inf, longest)[level[flat.members]]
            outlives = np.minimum(self.curve.log_life(since, last, share, form), cap)
            outlives = np.maximum(outlives, np.log(last))
        with np.errstate(divide="ignore"):
            lower = np.append(outlives, np.log(contacts.last_good))
        return np.array([lower, np.append(outlives + np.inf, np.log(contacts.failed_by))])

    def population(self, terms: Terms) -> Population:
        """With lognormal lives and no connector effect."""
        found, smooth = self.reduced, len(self.log_life)
        lives = np.array([found.log_life - terms.known[:smooth], found.s2])
        forms = None if self.form is None else np.array([found.form, found.v, found.k])
        return Population(NORMAL, terms.x, lives, forms, self.intervals - terms.known[smooth:])

    @property
    def fitted(self) -> Floats:
        """Each smooth contact's path at its readings, signed as they are."""
        series = self.contacts.smooth
        form = self.reduced.form if self.form is None else self.form
        distance = self.contacts.distance(series.members, self.start)[series.contact]
        return self.start[series.contact] + distance * self.curve.share(series, self.log_life, form)


def begin(contacts: SortedContacts, path: Path, design: Design) -> PathFit:
    """A first fit, with one form for all contacts. `converge` completes it."""
    series, curve = contacts.smooth, Curve(path)
    low, high = curve.ends(float(series.time.max()))
    with np.errstate(all="ignore"):
        start = contacts.own_start * series.value[series.first]
        distance = contacts.distance(series.members, start)
        share = (series.value - start[series.contact]) / distance[series.contact]
        form = np.full(len(start), low)
        if low < high:
            form[:] = np.clip(_common_form(contacts, curve, share[series.last]), low, high)
        # Beyond the limit, a path that levels off may not reach a reading at any life.
        until = np.minimum.reduceat(np.where(share > 1, series.rank, series.count[series.contact] - 1), series.first)
        until += series.first
        seen = np.maximum(share[until], contacts.least_rise[series.members] / distance)
        since = contacts.own_start * series.time[series.first]
        log_life = curve.log_life(since, series.time[until], seen, form)
        given = form if low < high else None
        reduced = reduce(contacts, curve, start, log_life, given)
    return PathFit(contacts, curve, design, reduced.start, log_life, given, reduced)


def _common_form(contacts: SortedContacts, curve: Curve, share: Floats) -> float:
    """From some contacts of the level that went farthest."""
    series, path = contacts.smooth, curve.path
    level = contacts.group.drift.level[series.members]
    chosen = level == np.argmax(np.bincount(level, share) / np.maximum(np.bincount(level), 1))
    some: Series = series.where((chosen & (np.cumsum(chosen) <= _FOR_THE_START))[series.contact])
    zero = np.zeros(len(some.members))
    traces = Traces(path, some.contact, some.time, some.value, zero, contacts.own_start)
    low, high = path._range(float(some.time.max()))
    exponent = ExponentSearch(zero + low, zero + high).best(traces.line, zero.astype(np.intp))
    if not path.exponent_is_rate:
        return float(exponent[0])
    line, last = traces.line(exponent), some.time[some.last]
    life = time_to(path, contacts.distance(some.members, line.r0) / line.alpha, exponent, last)
    return float(np.nan_to_num(np.median(curve.form(exponent, np.log(life)))))


def converge(fit: PathFit, hopeless: float = np.inf) -> PathFit:
    """Stops early where the innovations stay above `hopeless`."""
    terms, theta = Terms.of(*fit.columns), None
    ends = fit.curve.ends(float(fit.contacts.smooth.time.max()))
    damping, before = 1.0, np.inf
    for _ in range(_ROUNDS):
        with np.errstate(all="ignore"):
            population = fit.population(terms)
            theta = maximise(population, population.start() if theta is None else theta, 1e-3).theta
            log_life, form, moved = _moved(fit, terms, theta, ends, damping)
            reduced = reduce(fit.contacts, fit.curve, fit.start, log_life, form)
        gain = fit.reduced.innovation - reduced.innovation
        fit = replace(fit, start=reduced.start, log_life=log_life, form=form, reduced=reduced)
        if moved < _SETTLED or reduced.innovation - 10 * max(gain, 0.0) > hopeless:
            return fit
        damping, before = (damping / 2 if moved > 0.95 * before else min(1.0, 1.5 * damping)), moved
        damping = max(damping, 0.1)
    raise FitError(
        f"The fit of the {fit.curve.path.name} path does not settle. Try another `--path`, or "
        "`--method pseudo_life`."
    )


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
    off_form = own.form - theta[MEAN]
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
