"""A step-stress test, as one at the use stress: each reading gets its equivalent time there."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pinlife._errors import InputError
from pinlife._wording import amount, stress_text
from pinlife.analyses.degradation import service_profile
from pinlife.analyses.degradation.groups import naming
from pinlife.analyses.degradation.service_profile import Built
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.degradation.step_acceleration import StepAcceleration, accelerate
from pinlife.analyses.options.exposure import Service, varying_stress
from pinlife.analyses.sections.time_error import TimeError
from pinlife.document.common import warning
from pinlife.document.exposure import SteppedGroup, StepStress
from pinlife.inference.acceleration.cumulative_exposure import CumulativeExposure
from pinlife.inference.acceleration.step_history import Ageing, StepHistory, require_usable
from pinlife.plugin import Acceleration
from pinlife.tables.columns.stress_steps import wobble
from pinlife.tables.readers.drift import DriftReadings

_MOST_LISTED = 20
_OVERRUN = 1.001  # of the steps' duration, for rounding


def histories_of(
    readings: DriftReadings, model: Acceleration, steps: Sequence[tuple[float, float]] | None
) -> list[StepHistory]:
    """The given steps; or a row's stress as that of the interval before it, and after it."""
    name, logged = varying_stress(model), readings.stress_rows
    known = {*readings.stress, *([name] if steps else [])}
    if lacking := [one for one in model.stresses if one not in known]:
        raise InputError(f"{readings.source} has no {' or '.join(lacking)} column. Add it.")
    if not readings.time.any():
        raise InputError(f"{readings.source} has no reading after time 0. Add the later ones.")
    if not steps:
        assert logged is not None
        rows, read = (logged.contact, logged.time, logged.stress), (readings.contact, readings.time)
        return [StepHistory.logged(rows, read, before=before) for before in (True, False)]
    _check_steps(readings, name, steps)
    others = {k: v[readings.contact] for k, v in readings.stress.items() if k != name}
    return [StepHistory.planned(name, steps, others, readings.time)]


def _check_steps(readings: DriftReadings, name: str, steps: Sequence[tuple[float, float]]) -> None:
    """The steps must last to the last reading, and agree with any column of that stress."""
    levels, durations = np.array(steps).T
    ends, last, logged = np.cumsum(durations), float(readings.time.max()), readings.stress_rows
    if last > _OVERRUN * ends[-1]:
        raise InputError(
            f"{readings.source} has readings up to {amount(last, readings.time_unit)}, but the "
            f"steps end at {amount(ends[-1], readings.time_unit)}. Give each `--step` with its "
            "own duration, and leave none out."
        )
    for key, values in logged.stress.items() if logged else ():
        if logged and key != name and (values != readings.stress[key][logged.contact]).any():
            raise InputError(
                f"{readings.source}: the {key} changes too, and `--step` gives only the {name}. "
                "Leave it out, and give every stress in a column."
            )
    if name not in readings.stress:
        return
    contact, time = (logged.contact, logged.time) if logged else (readings.contact, readings.time)
    stated = logged.stress[name] if logged else readings.stress[name][contact]
    near = (np.searchsorted(ends[:-1], time * factor) for factor in (1 / _OVERRUN, _OVERRUN))
    agrees = np.any([abs(levels[step] - stated) <= wobble(name, stated) for step in near], axis=0)
    if (wrong := ~agrees & (time > 0)).any():
        row = int(wrong.argmax())
        raise InputError(
            f"{readings.source}: {readings.names[contact[row]]} is at "
            f"{stress_text({name: stated[row]})} at time {time[row]:g}, which is not what `--step` "
            "says. Correct one of them, or leave out `--step` to take the steps from the file."
        )


def over_steps(
    build: Callable[[DegradationSpec], Built],
    spec: DegradationSpec,
    ageing: Ageing,
    histories: Sequence[StepHistory],
    service: Service,
) -> Built:
    """Each contact group has its own constants. The largest of their errors widens the bounds."""
    readings, labels = spec.readings, spec.readings.group
    names = labels.names if labels and len(labels.names) > 1 else (None,)
    group = labels.codes[readings.contact] if labels else np.zeros(len(readings.time), np.intp)
    rows = [np.flatnonzero(group == index) for index in range(len(names))]
    hours = spec.question.time or service.hours or 87600.0  # matters little, and to few models

    def target(exposure: CumulativeExposure) -> dict[str, float]:
        return service_profile.equivalent_stress(exposure, service, hours)

    found = []
    for name, own, limit in zip(names, rows, spec.limits, strict=True):
        with naming(spec, name):
            found.append(accelerate(spec, own, limit, ageing, histories, target))
    use = service_profile.harshest(found[0].exposure, [target(a.exposure) for a in found], hours)
    time, entries = np.zeros(len(readings.time)), []
    for name, own, one in zip(names, rows, found, strict=True):
        history = histories[one.history].of(own)
        time[own] = history.times_at(one.exposure, use)
        entries.append(_entry(name, one, history, use, logged=len(histories) > 1))
    require_usable(time, readings.time)
    errors = [one.error for one in found if one.error]
    error = TimeError.largest(errors) if errors else None
    at_use = {name: np.full(len(readings.names), value) for name, value in use.items()}
    fields, plugins = build(
        replace(
            spec,
            readings=replace(readings, time=time, stress=at_use),
            level=np.zeros(len(readings.names), np.intp),
            question=replace(spec.question, time_error=error),
            acceleration=None,
            use=use,
            constants={},
        )
    )
    fields["step_stress"] = StepStress(
        model=ageing.model.name,
        confidence=spec.question.confidence,
        log_life_error=error.standard_error if error else 0.0,
        groups=entries,
    )
    fields["input"]["time_span"] = {"first": readings.time.min(), "last": readings.time.max()}
    fields["input"]["levels"] = len(np.unique(np.column_stack(_tested(histories[0])), axis=0))
    _remarks(fields, spec, ageing, histories[0], any(one.doubtful for one in found))
    return fields, [*plugins, ageing.model]


def _tested(history: StepHistory) -> list[Any]:
    return [values[history.hours > 0] for values in history.stress.values()]


def _entry(
    name: str | None,
    found: StepAcceleration,
    history: StepHistory,
    use: dict[str, float],
    *,
    logged: bool,
) -> SteppedGroup:
    steps = history.steps()
    return {
        "name": name,
        "constants": found.constants,
        "steps": [
            {
                "stress": stress,
                "duration": duration,
                "equivalent_time": found.exposure.hours_at(use, steps[: index + 1]),
            }
            for index, (stress, duration) in enumerate(steps[:_MOST_LISTED])
        ],
        "stress_of": None if not logged else "after" if found.history else "before",
    }


def _remarks(
    fields: dict[str, Any],
    spec: DegradationSpec,
    ageing: Ageing,
    history: StepHistory,
    doubtful: bool,
) -> None:
    fields["assumptions"].append(
        "Cumulative exposure: after a step, a contact drifts on from where it is, at the new pace. "
        "A step itself does no harm, and all steps drive the same mechanism."
    )
    if spec.constants:
        values = ", ".join(f"{name} = {value}" for name, value in spec.constants.items())
        fields["assumptions"].append(f"Given, and so without uncertainty in the bounds: {values}.")
    if doubtful:
        message = (
            "The readings do not show whether a row's stress held before its time or after it. "
            "The choice with the shorter life is taken. Give the steps with --step to settle it."
        )
        fields["warnings"].append(warning("step_times", message))
    for name, levels in zip(history.stress, _tested(history), strict=True):
        value, at = fields["use"][name], stress_text({name: fields["use"][name]})
        if value > levels.max() + 1e-9:
            message = (
                f"The use stress, {at}, lies above every step. Check its value and unit: the test "
                "cannot show a mechanism that starts at a higher stress."
            )
            fields["warnings"].append(warning("use_above_test", message))
        elif 0 < np.ptp(levels) < levels.min() - value:
            message = (
                f"The use stress, {at}, lies further from the steps than they lie from each other. "
                f"The answer rests on the {ageing.model.name} model holding that far, which the "
                "bounds do not allow for."
            )
            fields["warnings"].append(warning("stress_extrapolation", message))
