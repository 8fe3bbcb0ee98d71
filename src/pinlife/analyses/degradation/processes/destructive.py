"""A destructive test of one contact group, with the variants that its claim must survive."""

from contextlib import suppress
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife._types import Flags
from pinlife.analyses.degradation.processes.group import (
    ProcessFit,
    ProcessGroup,
    Variant,
    contacts_in_series,
    worst_of_each,
)
from pinlife.inference.degradation.shape_profile import Shapes, plausible_shapes
from pinlife.inference.processes.clock import Clock
from pinlife.inference.processes.destructive import Destructive, SingleReadings
from pinlife.inference.processes.diagnostics import classes_differ
from pinlife.inference.processes.life import DegradationLife
from pinlife.plugin import Distribution, Path, _registry

_LAWS = ("lognormal", "normal")  # the customary one first


class _TimeScale(NamedTuple):
    title: str
    path: Path
    exponent: float | None = None


def fit_destructive(group: ProcessGroup, given: list[Distribution]) -> ProcessFit:
    spec, everything = group.spec, single_readings(group)
    used = np.ones(len(everything.time), bool)
    if not group.rule.pooled and group.tested > 1:
        used = _worst(group, everything)
    readings = everything.of(used)
    laws, scales = _laws(group, readings, given), _time_scales(group, readings)

    def variant(law: Distribution, scale: _TimeScale, of: SingleReadings = readings) -> Variant:
        clock = Clock.of(scale.path, group.stresses, float(of.time.max()), scale.exponent)
        _require_readings(of, clock)
        life = DegradationLife(Destructive(of, clock, law, group.limit, spec.fails))
        part = contacts_in_series(group, life, len(everything.time))
        return Variant((part,), f"{law.name}, {scale.title}", doubt=True)

    def at_each_shape(law: Distribution) -> list[Distribution]:
        def at(shapes: Shapes) -> Distribution:
            return law._frozen(tuple(shapes.values()))

        found = plausible_shapes(law, {}, lambda shapes: variant(at(shapes), scales[0]).life.loglik)
        return [at(shapes) for shapes in found]

    laws = [one for law in laws for one in at_each_shape(law)]
    tried = {(laws[0], scales[0]): variant(laws[0], scales[0])}
    for choice in list(product(laws, scales))[1:]:
        with suppress(FitError):
            tried[choice] = variant(*choice)
    found = ProcessFit(
        group,
        Variant(tried[laws[0], scales[0]].parts),
        {
            "units_differ": None,
            "meter_noise": None,
            "path_misfit": None,
            "levels_misfit": None,
            "between": 0,
        },
    )
    allowed = found.allowed([(one.life, scale.title) for (_, scale), one in tried.items()])
    choices = [choice for choice, fits in zip(tried, allowed, strict=True) if fits]
    for law, scale in choices:
        if (law, scale) != (laws[0], scales[0]):
            check = "paths" if law is laws[0] else "distributions"
            found.checks.setdefault(check, []).append(tried[law, scale])
    best = max(tried.values(), key=lambda one: one.life.loglik)
    if not allowed[0]:
        found.warn(
            "poor_fit",
            f"The standard analysis ({laws[0].name}, {scales[0].title}) fits much worse than "
            f"another ({best.basis}), so rely on the claim alone.",
        )
    model = best.life.model
    assert isinstance(model, Destructive)
    residuals, fitted = model.residuals(best.life.theta), 2 + model.clock.size
    cell = np.where(readings.time > 0, model.cell, -1)
    exact = model.exact
    if exact.all():  # censoring would bias the cells' means
        # A connector's contacts may resemble each other, so their mean counts as one reading.
        key = np.unique(group.connector[used] * (cell.max() + 2) + cell + 1, return_inverse=True)[1]
        count = np.bincount(key)
        cells = (np.bincount(key, cell) / count).astype(np.intp)
        found.judge_path(classes_differ(np.bincount(key, residuals) / count, cells, fitted))
    if group.rule.pooled and found.test_effects(residuals, used, fitted):
        worst = everything.of(_worst(group, everything))
        for choice in choices:
            found.attempt("connectors", partial(variant, *choice, worst))
    _account(found, readings, scales)
    return found


def single_readings(group: ProcessGroup) -> SingleReadings:
    spec, drift = group.spec, group.drift
    if spec.measure == "change":
        raise InputError(
            "A unit that is read once has no change of its own. Give the limit on the reading, "
            "and leave out `--measure change`."
        )
    lower, upper = drift.lower.copy(), drift.upper.copy()
    opened = np.isposinf(lower)  # all that is known of these is that they are past the limit
    lower[opened], upper[opened] = (
        (group.limit, np.inf) if spec.fails == "above" else (-np.inf, group.limit)
    )
    first = drift.time == drift.time.min()
    past = lower > group.limit if spec.fails == "above" else upper < group.limit
    if past[first].mean() > 0.5:
        raise InputError(
            f"Most of the first readings are already {spec.fails} the limit of {group.limit:g}. "
            "Check the limit and its unit. For a force or a strength, give `--fails below`."
        )
    return SingleReadings(drift.time, drift.level[drift.contact], lower, upper)


def _laws(
    group: ProcessGroup, readings: SingleReadings, given: list[Distribution]
) -> list[Distribution]:
    if given:
        return given
    positive = group.limit > 0 and bool((readings.upper > 0).all())
    laws = [_registry.resolve("distributions", name) for name in _LAWS]
    return [law for law in laws if positive or not law.log_scale]


def _time_scales(group: ProcessGroup, readings: SingleReadings) -> list[_TimeScale]:
    """The root of time is customary: it is how diffusion goes."""
    path = group.spec.path
    if group.spec.path_given:
        return [_TimeScale(path.name, path)]
    linear = _registry.resolve("paths", "linear")
    scales = [_TimeScale("root of time", path, 0.5), _TimeScale("linear", linear)]
    return [*scales, _TimeScale("power", path)] if len(np.unique(readings.time)) > 2 else scales


def _require_readings(readings: SingleReadings, clock: Clock) -> None:
    exact = readings.of(readings.lower == readings.upper)
    cells = np.unique([np.where(exact.time > 0, exact.level, 0), exact.time], axis=1).shape[1]
    if cells < 2 + clock.size or len(exact.time) < 5 + clock.size or not np.ptp(exact.lower):
        raise FitError(
            f"This model needs {5 + clock.size} or more exact readings that differ, at "
            f"{2 + clock.size} or more combinations of time and stress; there are "
            f"{len(exact.time)} at {cells}. Test more units, and some at time 0. Readings of one "
            "age are judged by 'pinlife assess'."
        )


def _worst(group: ProcessGroup, readings: SingleReadings) -> Flags:
    """The worst of each connector's contacts that were read together."""
    times, moment = np.unique(readings.time, return_inverse=True)
    sign = 1.0 if group.spec.fails == "above" else -1.0
    return worst_of_each(group.connector * len(times) + moment, sign * readings.value)


def _account(found: ProcessFit, readings: SingleReadings, scales: list[_TimeScale]) -> None:
    life, fails = found.model.life, found.group.spec.fails
    if (life.params["slope"] > 0) != (fails == "above"):
        found.warn(
            "no_drift",
            f"The readings do not head for the limit. If a unit fails on the other side of it, "
            f"--fails {fails} is wrong.",
        )
    if len(np.unique(readings.time)) < 3:
        found.warn(
            "path_untested",
            "Readings at two times cannot show how the change goes on. A faster path than "
            f"{scales[-1].title} would shorten the life. Test at a third time.",
        )
    found.assumptions.append(
        "Each reading is of another unit. The units scatter alike at all times and stresses, and "
        "one that is weak at the start stays so."
    )
