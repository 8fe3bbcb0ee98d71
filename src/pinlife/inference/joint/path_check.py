"""The check of a path: its shape, the contacts that stray from it, and its predictions."""

from dataclasses import dataclass, replace

import numpy as np

from pinlife._errors import FitError
from pinlife._types import Codes, Floats
from pinlife.inference.joint.day_offsets import day_offsets, residuals_over_time
from pinlife.inference.joint.effects import f_test
from pinlife.inference.joint.paths import PathFit, begin, converge
from pinlife.inference.joint.readings import MATERIAL
from pinlife.inference.numerics.small_arrays import dense

_NEGLIGIBLE = 1e-3  # a misfit below this share of the rise is the linearisation's own
_ERRATIC = 5.0  # times the typical contact's residuals
_MOST_OFFSET = 0.02  # of the rise: larger jolts of all contacts are not put down to the meter
_LEAST_CONNECTORS = 8  # for them to be the test's units, in place of the contacts
_ALIKE = 0.25  # the level at which fewer connectors count as differing


@dataclass(frozen=True)
class ShapeTest:
    p_value: float
    misfit: float  # the largest pattern in the mean residual, as a share of the mean rise
    units: int  # the contacts or connectors that it rests on


def shape_test(fit: PathFit) -> ShapeTest | None:
    """Whether the contacts leave their own best paths in the same way. None if too few can show it.

    Each contact's residuals are scored on four patterns: the Legendre polynomials of degree 2 to 4
    in the order of its readings, and its first reading alone. Student's t asks of each whether its
    mean is zero, and Bonferroni's inequality joins the four. The variance is that between contacts,
    so errors may wander or grow in any way. It may be that between connectors, since a
    connector's contacts are read together. To it is added that of the offsets which all contacts
    share at one reading time: see `day_offsets`.
    """
    from scipy.special import stdtr

    series, connector = fit.contacts.smooth, fit.contacts.group.connector
    telling = series.count > 1 + fit.contacts.own_start + (fit.form is not None)
    if telling.sum() < 3:
        return None
    order = 2 * series.rank / (series.count - 1)[series.contact] - 1
    patterns = np.vstack([np.polynomial.legendre.legvander(order, 4).T[2:], series.rank == 0])
    products = series.total(patterns * fit.reduced.residual)[:, telling]
    rise = np.mean(np.abs(series.value[series.last] - fit.start))
    misfit = np.abs(products.sum(axis=1)) / series.total(patterns**2)[:, telling].sum(axis=1) / rise
    unit = _units(products, None if connector is None else connector[series.members[telling]])
    scores, units = np.array([np.bincount(unit, row) for row in products]), int(unit.max()) + 1
    own = np.maximum(scores.var(axis=1, ddof=1) / units, 1e-200)
    shared, shared_freedom = _shared_offsets(fit, patterns, _MOST_OFFSET * rise)
    shared = shared / units**2
    t = np.abs(scores.mean(axis=1)) / np.sqrt(own + shared)
    part = own / (own + shared)
    freedom = 1 / (part**2 / (units - 1) + (1 - part) ** 2 / shared_freedom)  # Satterthwaite's
    each = np.where(misfit > _NEGLIGIBLE, 2 * stdtr(freedom, -t), 1.0)
    return ShapeTest(min(1.0, len(each) * float(each.min())), float(misfit.max()), units)


def _units(scores: Floats, connector: Codes | None) -> Codes:
    """Each contact's connector, if those are many or are seen to differ; else its own number."""
    own = np.arange(scores.shape[1])
    if connector is None or (connector := dense(connector)).max() < 2:
        return own
    if connector.max() + 1 >= _LEAST_CONNECTORS:
        return connector
    tests = (f_test(row - row.mean(), connector, 1, 0) for row in scores)
    return connector if any(p is not None and p < _ALIKE / len(scores) for p in tests) else own


def _shared_offsets(fit: PathFit, patterns: Floats, most: float) -> tuple[Floats, int]:
    """The variance that they add to each pattern's total score, and its degrees of freedom.

    Their standard deviation counts up to `most`.
    """
    means = residuals_over_time(fit)
    variance, freedom, _ = day_offsets(means)
    weights = np.array([np.sum(np.bincount(means.point, pattern) ** 2) for pattern in patterns])
    return min(variance, most**2) * weights, max(freedom, 1)


def erratic_contacts(fit: PathFit) -> Codes:
    """The group's contacts that leave their own path by far more than the others at their level.

    A spike does that, or a step that stays short of the limit. The fit would take it for noise in
    all contacts, and so understate the scatter of their lives.
    """
    series, residual = fit.contacts.smooth, fit.reduced.residual
    free = np.maximum(series.count - 1 - fit.contacts.own_start - (fit.form is not None), 1)
    variance = series.total(residual**2) / free
    unbiased = variance / (1 - 2 / (9 * free)) ** 3  # in the median, by Wilson and Hilferty
    level = fit.contacts.group.drift.level[series.members]
    typical = np.zeros(len(level))
    for code in np.unique(level):
        typical[level == code] = np.median(unbiased[level == code])
    largest = np.maximum.reduceat(np.abs(residual), series.first)
    matters = largest > MATERIAL * fit.contacts.distance(series.members, fit.start)
    return series.members[matters & (variance > _ERRATIC**2 * typical)]


@dataclass(frozen=True, eq=False)
class Prediction:
    """Each smooth contact's change up to its last reading, in the readings' own sign and unit."""

    members: Codes
    fitted_until: Floats
    time: Floats
    predicted: Floats
    observed: Floats

    @property
    def ratio(self) -> float:
        """The observed change over the predicted. Above 1, the drift outruns the path."""
        return float(self.observed.sum() / self.predicted.sum())


def predict_late_readings(fit: PathFit) -> Prediction | None:
    """Refits the path to the first half of each contact's readings, and predicts its last one.

    The half is extended to the readings that the path needs. None if that leaves nothing to
    predict, or if the early readings cannot be fitted.
    """
    series = fit.contacts.smooth
    needed = 2 + fit.contacts.own_start + (fit.form is not None)
    kept = np.minimum(np.maximum((series.count + 1) // 2, needed), series.count)
    held_out = kept < series.count
    if not held_out.any():
        return None
    contacts = replace(fit.contacts, smooth=series.where(series.rank < kept[series.contact]))
    try:
        early = converge(begin(contacts, fit.curve, fit.terms))
    except FitError:
        return None
    sign, last = contacts.group.sign, series.last[held_out]
    base, whole = (
        early.fitted[contacts.smooth.first[held_out]],
        replace(early, contacts=fit.contacts),
    )
    return Prediction(
        series.members[held_out],
        contacts.smooth.time[contacts.smooth.last[held_out]],
        series.time[last],
        sign * (whole.fitted[last] - base),
        sign * (series.value[last] - base),
    )
