"""Reduces each smooth contact's readings to estimates of its life and exponent, with their errors.

The path is linearised about the contact's likeliest life and exponent, as Lindstrom and Bates do.
The readings then enter through a few sums, from which the start is integrated out.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pinlife._errors import FitError
from pinlife._types import Floats
from pinlife.inference.joint.errors import Errors, Regressions
from pinlife.inference.joint.readings import ContactSeries, SortedContacts
from pinlife.plugin import Path

_STEP, _ALONG = 1e-6, 1e-3  # for first derivatives, and for their change with the form
_LEAST_NOISE = 1e-5  # of the typical rise; it stands in where the readings have none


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
        low, high = self.path._range(1.0)
        return (float(np.log1p(low)), float(np.log1p(high))) if self._logged else (low, high)

    def filled(self, form: Floats | None, contacts: int) -> Floats:
        return np.full(contacts, self.held or 0.0) if form is None else form

    def exponent(self, form: Floats, log_life: Floats) -> Floats:
        if not self.path.exponent_is_rate:
            return form
        return np.asarray((np.expm1(form) if self._logged else form) * np.exp(-log_life))

    def share(self, series: ContactSeries, log_life: Floats, form: Floats) -> Floats:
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
    errors: Errors


def reduce(
    contacts: SortedContacts,
    curve: Curve,
    start: Floats,
    log_life: Floats,
    form: Floats | None,
    like: Errors | None = None,
    spread: float = 0.0,
) -> Reduced:
    """About these values, by smooth contact. `form` is None for a path without an exponent.

    `spread` is the variance of the log lives, once it is known.
    """
    series = contacts.smooth
    at = curve.filled(form, len(start))
    distance = contacts.distance(series.members, start)[series.contact]

    def at_fixed_form(log_life: Floats, form: Floats) -> tuple[Floats, list[Floats]]:
        """The share of the way, and the readings' derivatives in the start and the log life."""
        share = curve.share(series, log_life, form)
        by_start = [np.ones(len(share)) if contacts.on_change else 1 - share] * contacts.own_start
        by_life = (curve.share(series, log_life + _STEP, form) - share) * distance / _STEP
        return share, [*by_start, by_life]

    share, columns = at_fixed_form(log_life, at)
    if form is not None:
        columns.append((curve.share(series, log_life, at + _STEP) - share) * distance / _STEP)
    table = np.array([*columns, series.value - start[series.contact] - distance * share])
    if not np.isfinite(table).all():
        raise FitError(f"The {curve.path.name} path has no value at some of these readings.")

    size, life = len(columns), int(contacts.own_start)
    least = float(_LEAST_NOISE * np.median(np.abs(distance * share)[series.last])) ** 2
    regressions = Regressions(np.ascontiguousarray(table.T), series.count, least, form is not None)
    if regressions.degrees_of_freedom < 2:
        raise FitError(
            f"The {curve.path.name} path leaves no readings over to show the noise: it needs "
            f"{size + 1} for a contact. Add readings, or use a `--path` with no exponent."
        )
    swept, errors = regressions.solve(like)
    step = np.zeros((size, len(start)))
    for j in reversed(range(size)):
        step[j] = (swept[j, size] - (swept[j, j + 1 : size] * step[j + 1 :]).sum(0)) / swept[j, j]
    none = np.zeros(len(start))
    found = Reduced(
        log_life + step[life],
        errors.variance / swept[life, life],
        none if form is None else at + step[-1],
        none if form is None else errors.variance / swept[size - 1, size - 1],
        none if form is None else -swept[life, life + 1] / swept[life, life],
        start + swept[0, size] / swept[0, 0] if contacts.own_start else start,
        table[-1] - (table[:-1] * step[:, series.contact]).sum(axis=0),
        errors,
    )
    if form is None or not spread:
        return found

    def log_width(sums: Floats) -> Floats:
        """Of the peak in the start and the log life."""
        precision = sums[life, life] / errors.variance + 1 / spread
        return np.asarray(-np.log(precision * (sums[0, 0] if life else 1.0)) / 2)

    further = at_fixed_form(log_life + _ALONG * found.k, form + _ALONG)[1]
    beside = replace(regressions, table=np.column_stack([*further, table[-1]]), vague=False)
    return _tilted(found, form, (log_width(beside.solve(errors)[0]) - log_width(swept)) / _ALONG)


def _tilted(found: Reduced, form: Floats, slope: Floats) -> Reduced:
    """Laplace's term: the integral over a contact's life has a width that changes with its form.

    The linearisation takes that width as fixed. In a short test it would overstate the exponents,
    and understate the scatter of the lives. The factor exp(`slope` * form) on a normal likelihood
    only moves its centre. It is damped where a contact says too little for a slope to describe it.
    """
    slope = np.nan_to_num(slope / (1 + slope**2 * found.v), posinf=0, neginf=0)
    move = slope * found.v
    loglik = found.errors.loglik + float(slope @ (found.form - form + move / 2))
    return replace(
        found,
        log_life=found.log_life + found.k * move,
        form=found.form + move,
        errors=replace(found.errors, loglik=loglik),
    )
