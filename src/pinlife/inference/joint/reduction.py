"""Reduces each smooth contact's readings to estimates of its life and exponent, with their errors.

ext/reduction.h has the method.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pinlife import _core
from pinlife._errors import FitError
from pinlife._types import Floats
from pinlife.inference.joint.readings import ContactSeries, SortedContacts
from pinlife.plugin import Path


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
    def _rates(self) -> tuple[float, float]:
        """The range of a rate times the life."""
        return self.path._range(1.0)

    @property
    def _logged(self) -> bool:
        return self.path.exponent_is_rate and self._rates[0] > 0

    def ends(self, duration: float) -> tuple[float, float]:
        """The range of the form."""
        if self.held is not None:
            return self.held, self.held
        if not self.path.exponent_is_rate:
            return self.path._range(duration)
        low, high = self._rates
        return (float(np.log1p(low)), float(np.log1p(high))) if self._logged else (low, high)

    def filled(self, form: Floats | None, contacts: int) -> Floats:
        return np.full(contacts, self.held or 0.0) if form is None else form

    def exponent(self, form: Floats, log_life: Floats) -> Floats:
        if not self.path.exponent_is_rate:
            return form
        return np.asarray((np.expm1(form) if self._logged else form) * np.exp(-log_life))

    @cached_property
    def kind(self) -> int:
        """The form's, as a pl_form."""
        return int(self.path.exponent_is_rate) + self._logged

    def share(self, series: ContactSeries, log_life: Floats, form: Floats) -> Floats:
        """By reading."""
        return _core.path_shares(self.path._shape, self.kind, series.arrays, log_life, form)

    def log_life(self, rise: Floats, form: Floats, tolerance: float = 1e-4) -> Floats:
        """The rows of `rise` are two times, and the share of the way between them."""
        return _core.log_lives(self.path._shape, self.kind, rise, form, tolerance)


class Errors(NamedTuple):
    """Meter noise, and a part that wanders: `memory` times its last value, plus a step."""

    variance: float  # of the noise and a step together
    share: float  # of the step in that
    memory: float
    innovation: float  # the typical standard deviation of an error, given the earlier ones
    loglik: float  # restricted

    @property
    def noise(self) -> float:
        return math.sqrt(self.variance * (1 - self.share))

    @property
    def step(self) -> float:
        return math.sqrt(self.variance * self.share)


class Reduced(NamedTuple):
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
    wandering: tuple[float, float] | None,
    spread: float = 0.0,
) -> Reduced:
    """About these values, by smooth contact. `form` is None for a path without an exponent.

    `wandering` is the errors' share and memory, or None to estimate them. `spread` is the variance
    of the log lives, once it is known.
    """
    series, fitted = contacts.smooth, 1 + contacts.own_start + (form is not None)
    if np.maximum(series.count - fitted, 0).sum() < 2:
        raise FitError(
            f"The {curve.path.name} path leaves no readings over to show the noise: it needs "
            f"{fitted + 1} for a contact. Add readings, or use a `--path` with no exponent."
        )
    about = [contacts.limit[series.members], start, log_life, curve.filled(form, len(start))]
    found = _core.reduce_readings(
        curve.path._shape,
        curve.kind,
        series.arrays,
        np.array(about),
        contacts.on_change,
        contacts.own_start,
        form is not None,
        spread,
        wandering,
    )
    if found is None:
        raise FitError(f"The {curve.path.name} path has no value at some of these readings.")
    (own_life, s2, own_form, v, k, own_start), residual, errors = found
    return Reduced(own_life, s2, own_form, v, k, own_start, residual, Errors(*errors))
