"""The joint model with one path and one distribution: its parameters, paths and life."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pinlife._errors import FitError
from pinlife._types import Codes, Floats
from pinlife.inference.joint.day_offsets import (
    DayOffsets,
    MeanResiduals,
    day_offsets,
    offset_patterns,
    residuals_over_time,
)
from pinlife.inference.joint.life import AtUse, JointLife
from pinlife.inference.joint.paths import PathFit
from pinlife.inference.joint.population import (
    CONNECTOR_SD,
    LOG_SCALE,
    MEAN,
    SCATTER,
    SLOPE,
    TREND,
    Maximum,
    Population,
    maximise,
)
from pinlife.inference.joint.posterior import draw
from pinlife.inference.joint.terms import Terms
from pinlife.inference.models.design import Design, read_stress
from pinlife.inference.numerics.importance import Draws
from pinlife.inference.numerics.runner import DEFAULT_SEED
from pinlife.inference.numerics.small_arrays import dense
from pinlife.plugin import Distribution, Path

_NUDGE = 0.2  # of the day offsets, for the parameters' derivatives in them


class ParameterEstimate(NamedTuple):
    value: float
    standard_error: float | None  # None for what is given, or held while the rest is fitted


@dataclass(frozen=True, eq=False)
class ContactPaths:
    """The smooth contacts' paths `r0 + alpha * shape(t, exponent)`, in the readings' own sign.

    Each is the likeliest given all contacts, so it is drawn a little towards the others.
    """

    members: Codes  # among the group's contacts; the next four go by member
    r0: Floats
    alpha: Floats
    exponent: Floats  # NaN for a path without one
    life: Floats
    contact: Codes  # among the group's contacts; this and the rest go by fitted reading
    time: Floats
    fitted: Floats
    residual: Floats


@dataclass(frozen=True, eq=False)
class JointFit:
    """`loglik` is that of all fitted readings, with each start integrated out under a flat prior.

    It compares between paths and distributions that were fitted to the same `SortedContacts`.
    """

    paths: PathFit
    distribution: Distribution
    design: Design
    positions: Floats | None  # as in `EffectTests`
    terms: Terms
    population: Population
    best: Maximum
    loglik: float
    seed: int

    @property
    def path(self) -> Path:
        return self.paths.curve.path

    @property
    def has_connector_effect(self) -> bool:
        return self.population.connector is not None

    @cached_property
    def draws(self) -> Draws:
        """The costly part of a fit. It is made when a bound is first asked for."""
        rng = np.random.default_rng([self.seed, len(self.population.free)])
        found, offsets = draw(self.population, self.best, rng), self.day_offsets
        if not offsets.clear:
            return found
        moves, count = self._moves_by_offsets(np.sqrt(offsets.variance)), len(found.weight)
        size = np.sqrt(offsets.freedom / rng.chisquare(offsets.freedom, (count, 1)))
        shift = size * rng.standard_normal((count, len(moves))) @ moves
        return Draws(found.theta + shift, found.weight)

    @cached_property
    def residuals(self) -> MeanResiduals:
        return residuals_over_time(self.paths)

    @cached_property
    def day_offsets(self) -> DayOffsets:
        return day_offsets(self.residuals)

    def _moves_by_offsets(self, size: float) -> Floats:
        """How far each pattern of offsets with this deviation moves the parameters."""

        def theta(offset: Floats | float) -> Floats:
            data = _data_of(self.paths.with_offsets(offset), self.distribution)
            moved = replace(self.population, lives=data.lives, forms=data.forms)
            return maximise(moved, self.best.theta).theta

        patterns = offset_patterns(self.residuals)
        with np.errstate(all="ignore"):
            moved = np.array([theta(_NUDGE * size * one) for one in patterns])
            return (moved - theta(0.0)) / _NUDGE

    def life(
        self, use: Mapping[str, float] | None, contacts: float | None, source: object = None
    ) -> JointLife:
        """At the use stress, for `contacts` in series, or with None for one. See `JointLife`."""
        x, known = self._terms_at(use)
        if self.positions is not None:
            tested = self.positions[~np.isnan(self.positions[:, 0])]
            x = np.column_stack([np.repeat(x, len(tested), axis=0), tested])

        def at_use(draws: Draws) -> AtUse:
            theta = draws.theta
            location = theta[:, :LOG_SCALE] @ (x @ self.terms.basis).T + known[0]
            scale = np.exp(theta[:, LOG_SCALE])
            return AtUse(location, scale, theta[:, CONNECTOR_SD], draws.weight)

        estimate = at_use(Draws(self.best.theta[None], np.ones(1)))
        shared = self if source is None else source
        return JointLife(self.distribution, estimate, lambda: at_use(self.draws), contacts, shared)

    def _terms_at(self, use: Mapping[str, float] | None) -> tuple[Floats, Floats]:
        acceleration = self.design.acceleration
        rows, known = self.design.columns(read_stress(acceleration, use, 1) if acceleration else {})
        return rows[int(0 in self.design.given) :].T, known

    def _log_factors(self, use: Mapping[str, float] | None, theta: Floats) -> Floats:
        """Of life in use over life as tested: a row for each of theta, and a column by level."""
        terms, (x, known) = self.paths.terms, self._terms_at(use)
        level = self.paths.contacts.group.drift.level[self.paths.contacts.order]
        one = np.zeros(level.max() + 1, np.intp)
        one[level] = np.arange(len(level))
        coefficients = theta[:, :LOG_SCALE] @ self.terms.basis[: x.shape[1]].T
        return np.asarray(coefficients @ (x - terms.columns[one]).T + known[0] - terms.known[one])

    def failed_by(self, use: Mapping[str, float] | None) -> Floats:
        """By contact of the group: the latest that it fails at the use stress. Infinite if flat."""
        paths, contacts = self.paths, self.paths.contacts
        found = self._log_factors(use, self.best.theta[None])[0, contacts.group.drift.level]
        found[contacts.order] += np.append(paths.log_life, paths.intervals[1])
        with np.errstate(over="ignore"):
            return np.asarray(np.exp(found))

    def least_factors(self, use: Mapping[str, float] | None, confidence: float) -> Floats:
        """By contact of the group: the lower bound on its acceleration factor."""
        draws, level = self.draws, np.array([1 - confidence])
        least = [draws.limits(each, level)[0] for each in self._log_factors(use, draws.theta).T]
        return np.asarray(np.exp(least)[self.paths.contacts.group.drift.level])

    def of_drift_alone(self) -> "JointFit":
        """The same model, where a sudden open or jump only ends the watch on a contact."""
        intervals, contacts = self.population.intervals.copy(), self.paths.contacts
        if not contacts.sudden.any():
            return self
        intervals[1, len(contacts.flat.members) :][contacts.sudden] = np.inf
        population = replace(self.population, intervals=intervals)
        with np.errstate(all="ignore"):
            return replace(self, population=population, best=maximise(population, self.best.theta))

    @cached_property
    def parameters(self) -> dict[str, ParameterEstimate]:
        """The acceleration model's constants (or `location`), `scale`, and those that apply of:

        - `connector_sd` and `position_N` (by code), in log life;
        - `exponent` at the location, `exponent_slope` against log life's deviation, and
          `exponent_sd` about that line. For a rate, they are of the form: see `Curve`;
        - `exponent_trend`, its change for a standard deviation of the tested locations;
        - `noise`, `wander` (the deviation of a step) and `wander_memory`: see `Errors`;
        - `day_offset`, the deviation of the offsets that a day's readings share.
        """
        theta, free = self.best.theta, self.population.free
        covariance = np.linalg.inv(self.best.information)

        def linear(factors: Floats) -> ParameterEstimate:
            error = float(np.sqrt(factors[free] @ covariance @ factors[free]))
            value = float(factors @ theta)  # a deviation that ends at zero only comes near it
            return ParameterEstimate(value if abs(value) > 1e-3 * error else 0.0, error or None)

        each, basis = np.eye(len(theta)), np.pad(self.terms.basis, ((0, 0), (0, -LOG_SCALE)))
        found, fitted = {}, iter(basis)
        for name, (term, factor) in (self.design.named_terms() or {"location": (0, 1.0)}).items():
            given = self.design.given.get(term)
            found[name] = (
                linear(next(fitted) / factor)
                if given is None
                else ParameterEstimate(given / factor, None)
            )
        log_scale, error = linear(each[LOG_SCALE])
        scale = float(np.exp(log_scale))
        found["scale"] = ParameterEstimate(scale, error and error * scale)
        if self.has_connector_effect:
            found["connector_sd"] = linear(each[CONNECTOR_SD])
        if self.positions is not None:
            for code, row in enumerate(self.positions @ np.array(list(fitted))):
                if not np.isnan(row[0]):
                    found[f"position_{code}"] = linear(row)
        if self.paths.form is not None:
            names = {"exponent": MEAN, "exponent_slope": SLOPE, "exponent_sd": SCATTER}
            names |= {"exponent_trend": TREND} if self.paths.has_trend else {}
            found |= {name: linear(each[index]) for name, index in names.items()}
        errors = self.paths.reduced.errors
        held = {"noise": errors.noise, "wander": errors.step, "wander_memory": errors.memory}
        if self.day_offsets.clear:  # the fit has them in the noise
            shared = self.day_offsets.variance
            held |= {"noise": max(errors.noise**2 - shared, 0) ** 0.5, "day_offset": shared**0.5}
        held |= self.design.shapes
        return found | {name: ParameterEstimate(value, None) for name, value in held.items()}

    @cached_property
    def contact_paths(self) -> ContactPaths:
        fit, series, sign = self.paths, self.paths.contacts.smooth, self.paths.contacts.group.sign
        life, fitted = np.exp(fit.log_life), fit.fitted
        exponent = fit.curve.exponent(fit.forms, fit.log_life)
        alpha = fit.contacts.distance(series.members, fit.start) / self.path._shape(life, exponent)
        return ContactPaths(
            series.members,
            sign * fit.start,
            sign * alpha,
            exponent if self.path._range(1.0) != (0, 0) else np.full(len(life), np.nan),
            life,
            series.members[series.contact],
            series.time,
            sign * fitted,
            sign * (series.value - fitted),
        )


def fit_distribution(
    paths: PathFit,
    distribution: Distribution,
    design: Design,
    *,
    connector_effect: bool = False,
    positions: Floats | None = None,
    seed: int = DEFAULT_SEED,
) -> JointFit:
    """`design` is that of `paths`, with this distribution's given scale and shapes."""
    law = distribution._frozen(tuple(design.shapes[shape.name] for shape in distribution.shapes))
    group, order, terms = paths.contacts.group, paths.contacts.order, paths.terms
    if positions is not None and group.position is not None:
        terms = terms.with_columns(positions[group.position[order]])
    if len(paths.log_life) < terms.x.shape[1] + 2:
        raise FitError(
            f"{len(paths.log_life)} drifting contacts are too few for this model, which needs "
            f"{terms.x.shape[1] + 2}. Test more, or give the acceleration model's constants."
        )
    columns, connector = paths.terms.columns, None
    failing = np.isfinite(np.append(paths.log_life, paths.intervals[1]))
    if not failing.all() and np.linalg.matrix_rank(columns[failing]) < columns.shape[1]:
        raise FitError(
            "The contacts drift at too few stress levels to show the acceleration. Test for "
            "longer at the milder levels, or give the model's constants with `--constant`."
        )
    if connector_effect and group.connector is not None:
        connector = dense(group.connector[order])
    with np.errstate(all="ignore"):
        normal = _data_of(paths, law)
        normal = normal if terms is paths.terms else replace(normal, x=terms.x)
        population = replace(normal, law=law._law(), connector=connector, fixed_scale=design.scale)
        near = (
            paths.maximum if normal is paths.population else maximise(normal, normal.start(), 1e-2)
        )
        best = maximise(population, population.from_normal(near.theta))
    jacobian = 0.0 if law.log_scale else float(paths.log_life.sum())
    loglik = best.loglik + paths.reduced.errors.loglik + jacobian
    return JointFit(paths, law, design, positions, terms, population, best, loglik, seed)


def _data_of(paths: PathFit, law: Distribution) -> Population:
    """A distribution of the life itself has the same linearisation, in life for log life."""
    logs = paths.population
    if law.log_scale:
        return logs
    life, smooth, known = np.exp(paths.log_life), len(paths.log_life), paths.terms.known
    estimate = life * (1 + paths.reduced.log_life - paths.log_life) - known[:smooth]
    forms = None if logs.forms is None else logs.forms * np.array([life**0, life**0, life, life**0])
    lives = np.array([estimate, logs.lives[1] * life**2])
    return replace(
        logs, lives=lives, forms=forms, intervals=np.exp(paths.intervals) - known[smooth:]
    )
