"""A Wiener or gamma process for a contact group, with the variants that its claim must survive."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife._types import Flags
from pinlife._wording import counted, p_value, some
from pinlife.analyses.degradation.abrupt import about_abrupt, abrupt_mode
from pinlife.analyses.degradation.groups import SIGNIFICANCE
from pinlife.analyses.degradation.processes.group import (
    ProcessFit,
    ProcessGroup,
    Variant,
    contacts_in_series,
    worst_of_each,
)
from pinlife.analyses.degradation.processes.screening import Stepped, stepped
from pinlife.analyses.sections.distribution_choice import PLAUSIBLE
from pinlife.inference.bounds.interface import make_request
from pinlife.inference.processes import diagnostics
from pinlife.inference.processes.clock import Clock
from pinlife.inference.processes.gamma import Gamma, RandomGamma
from pinlife.inference.processes.increments import Increments, Process
from pinlife.inference.processes.life import DegradationLife
from pinlife.inference.processes.wiener import RandomWiener, SkewedWiener, Wiener
from pinlife.inference.systems.structure import Part, unit_probability
from pinlife.plugin import Path, _registry

# A few units seldom show at 5 % a difference that is large enough to spoil the bound.
_POSSIBLE = 0.75
_POSSIBLE_NOISE = 0.2
_TAIL = 0.05  # of the contacts; above it, the distribution of their rates hardly matters
_PROCESSES: dict[str, tuple[type[Process], type[Process]]] = {
    "wiener": (Wiener, RandomWiener),
    "gamma": (Gamma, RandomGamma),
}


def fit_process(group: ProcessGroup, method: str) -> ProcessFit:
    spec, read = group.spec, stepped(group)
    steps, used = read.steps, read.used
    _require_scatter(group, read, method)
    if not group.rule.pooled and group.tested > 1:
        worst = _worst(group, read)
        steps, used = steps.of(worst), _among(used, worst)
    plain, random = _PROCESSES[method]

    def variant(
        kind: type[Process], path: Path, basis: str | None = None, of: Increments = steps
    ) -> Variant:
        of = of.without_ties() if issubclass(kind, Gamma) else of
        varies = issubclass(kind, RandomWiener | RandomGamma)
        clock = Clock.of(path, group.stresses, float(steps.end.max()))
        life = DegradationLife(kind(of.on_one_margin() if varies else of, clock), at_mode=varies)
        return Variant((contacts_in_series(group, life, len(read.steps.level)),), basis)

    model, varied = variant(plain, spec.path), variant(random, spec.path)
    process, theta = varied.life.model, varied.life.theta
    assert isinstance(process, Process)
    rate, variance = process.rates(theta)
    residuals = (rate - 1) / np.sqrt(variance + np.exp(2 * theta[2]))
    fitted = 1 + len(group.stresses.names)
    differ, noise = (
        diagnostics.units_differ(process, theta),
        diagnostics.meter_noise(process, theta),
    )
    found = ProcessFit(
        group,
        model,
        {
            "units_differ": differ,
            "meter_noise": noise,
            "path_misfit": None,
            "levels_misfit": diagnostics.classes_differ(residuals, steps.level, fitted),
            "between": int(np.isfinite(read.failed_by).sum()),
        },
        read,
        random_drift={**varied.life.params},
    )
    careful, clear = plain, differ is not None and differ <= SIGNIFICANCE
    noisy = noise is None or noise < _POSSIBLE_NOISE or bool((steps.rise == 0).any())
    if differ is None or differ < _POSSIBLE or (noisy and method == "wiener"):
        careful = random
        found.checks["units"] = [replace(varied, doubt=not clear)]
    if clear:
        found.warn(
            "units_differ",
            f"The units differ more than a {method.replace('w', 'W')} process allows "
            f"({p_value(differ or 0)}), so the standard analysis promises too much. The claim "
            "gives each unit its own rate of drift.",
        )
    if noisy and method == "gamma":
        found.attempt("noise", lambda: replace(variant(RandomWiener, spec.path), doubt=True))
    if group.rule.pooled and found.test_effects(residuals, used, fitted):
        found.attempt(
            "connectors", lambda: variant(random, spec.path, None, _worst_steps(group, read))
        )

    if careful is random and unit_probability(model.parts[0], spec.question.share_failing) < _TAIL:
        _try_weibull_lives(found, variant, spec.path)

    _try_paths(found, variant, varied, careful)
    _account(found, read, method)
    if read.sudden.any():
        found.attempt("modes", lambda: Variant((_abrupt(group, read, varied.life),)))
    return found


def _try_paths(
    found: ProcessFit, variant: Callable[..., Variant], varied: Variant, careful: type[Process]
) -> None:
    """The paths are compared with a rate for each unit, and the best is tested for misfit."""
    spec, random = found.group.spec, type(varied.life.model)
    best = varied
    if not spec.path_given:
        tried = [(varied, spec.path)]
        for name in ("linear", "exponential", "logarithmic"):
            with suppress(FitError):
                path = _registry.resolve("paths", name)
                tried.append((variant(random, path, name), path))
        allowed = found.allowed([(one.life, path.name) for one, path in tried])
        best = max((one for one, _ in tried), key=lambda one: one.life.loglik)
        beaten = best.life.loglik > varied.life.loglik + PLAUSIBLE
        for (_, path), fits in zip(tried[1:], allowed[1:], strict=True):
            if fits:
                kind = random if beaten else careful
                found.attempt("paths", partial(variant, kind, path, path.name))
    assert isinstance(best.life.model, Process)
    found.judge_path(diagnostics.path_misfit(best.life.model, best.life.theta))


def _try_weibull_lives(
    found: ProcessFit, variant: Callable[[type[Process], Path], Variant], path: Path
) -> None:
    """Far into the tail, the claim answers for the distribution that pinlife gave the rates."""
    with suppress(FitError):
        usual, skewed = variant(RandomWiener, path), variant(SkewedWiener, path)
        if skewed.life.loglik >= usual.life.loglik - PLAUSIBLE:
            found.checks["distributions"] = [replace(skewed, basis="Weibull lives")]


def _among(used: Flags, chosen: Flags) -> Flags:
    found = used.copy()
    found[used] = chosen
    return found


def _worst(group: ProcessGroup, read: Stepped) -> Flags:
    """The contact of each connector that uses its margin up fastest."""
    steps = read.steps
    pace = steps.total / steps.margin / np.bincount(steps.unit, steps.end - steps.begin)
    worst = worst_of_each(group.connector[read.used], pace)
    if worst.sum() < 3 + len(group.stresses.names):
        raise FitError(
            f"The worst contacts of {counted(int(worst.sum()), 'connector')} are too few to fit. "
            "Test more, or take the contacts as alike with `--aggregation independent`."
        )
    return worst


def _worst_steps(group: ProcessGroup, read: Stepped) -> Increments:
    return read.steps.of(_worst(group, read))


def _require_scatter(group: ProcessGroup, read: Stepped, method: str) -> None:
    steps = read.steps
    if method == "gamma" and (fell := steps.rise < 0).any():
        step = int(fell.argmax())
        name = group.drift.names[np.flatnonzero(read.used)[steps.unit[step]]]
        raise InputError(
            f"A gamma process never moves away from the limit, but "
            f"{counted(int(fell.sum()), 'reading')} did, the first of {name} at time "
            f"{steps.end[step]:g}. That is meter noise or "
            "recovery: use `--method wiener`, which allows for both."
        )
    pace = steps.rise / (steps.end - steps.begin)
    if np.allclose(pace, pace[steps.first][steps.unit], rtol=1e-9, atol=0):
        raise FitError(
            "Each contact's readings lie exactly on a line, so there is no random process to fit. "
            "Use `--method pseudo_life`."
        )


def _abrupt(group: ProcessGroup, read: Stepped, drift: DegradationLife) -> Part:
    """Opens and jumps as a mode of their own, with the drift's acceleration at its lower bound."""
    question, model = group.spec.question, drift.model
    draws = drift.draws(make_request(question.confidence, **question.simulation.keywords()))
    speed = model.clock.speed(draws.theta[:, model.own :])
    least = np.array([1 - question.confidence])
    factors = np.array([draws.limits(each / speed[:, -1], least)[0] for each in speed.T[:-1]])
    factor = factors[group.drift.level]
    times = np.array([read.last, np.where(read.sudden, read.failed_by, np.inf)])
    return abrupt_mode(group.spec, group, times * factor)


def _account(found: ProcessFit, read: Stepped, method: str) -> None:
    """Says what was done with the readings that the process does not take as they stand."""
    group = found.group

    def named(which: Flags) -> str:
        names = [group.drift.names[index] for index in np.flatnonzero(which)[:5]]
        return f"{counted(int(which.sum()), 'contact')} ({some(names, int(which.sum()))})"

    if found.tests["between"]:
        lost = named(np.isfinite(read.failed_by))
        found.warn("abrupt_failures", about_abrupt(lost, sudden=bool(read.sudden.any())))
    if read.inexact.any():
        found.warn(
            "inexact_readings",
            f"{named(read.inexact)} had readings such as <0.1, which are fitted at the number "
            "given. Check that these are early and small.",
        )
    if method == "gamma" and (ties := int((read.steps.rise == 0).sum())):
        found.warn(
            "tied_readings",
            f"{counted(ties, 'reading')} did not change, which a gamma process never does. Each is "
            "joined with its neighbouring step, and the claim allows for the meter's rounding.",
        )
    if read.origin_from == "zero":
        found.assumptions.append(
            "There is no reading at time 0, so the values are taken to be changes from zero. If "
            "they are not, add each contact's reading at time 0."
        )
    elif (read.steps.begin[read.steps.first] > 0).any():
        found.assumptions.append(
            "A contact without a reading at time 0 is taken to start from its first reading, "
            "which shortens its life."
        )
