"""`--step` and `--profile`: a stress that changes with time, in the test or in service."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes, Floats
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.options.exposure import read_steps, varying_stress
from pinlife.analyses.sections.acceleration import fitted_constants
from pinlife.analyses.sections.life_answers import LifeQuestion
from pinlife.document.exposure import StepStress, StressStep
from pinlife.inference.acceleration.cumulative_exposure import Condition, Step, constant_stress
from pinlife.inference.acceleration.equivalent_times import step_ends_in_use
from pinlife.inference.bounds.interface import make_request
from pinlife.inference.fits.fitted import Fit
from pinlife.plugin import Acceleration
from pinlife.tables.columns.leftovers import as_ignored, question
from pinlife.tables.columns.stress_steps import wobble
from pinlife.tables.columns.time_and_stress import read_stresses, refuse_rows
from pinlife.tables.readers.lives import Lives

_FEWEST_IN_ORDER = 6  # failures
_ASK = "give each step's stress and duration, as in `--step 105=1000h --step 125=500h`"


def stresses_in_file(model: Acceleration | None, steps: object) -> tuple[str, ...]:
    """The stresses that need a column: all but the one that `--step` gives."""
    if model is None:
        return ()
    return tuple(s for s in model.stresses if steps is None or s != varying_stress(model))


def read_test_steps(lives: Lives, model: Acceleration, given: object) -> tuple[Lives, list[Step]]:
    """The steps with all the model's stresses, and the lives, which then have none of their own."""
    steps = read_steps(given, model, lives.unit, lives.written_unit)
    lives = _check_steps(lives, model, steps)
    ends = np.cumsum([duration for _, duration in steps])
    step = np.searchsorted(ends[:-1] * (1 + 1e-9), _last(lives))
    others = {name: _by_step(lives, name, step, len(steps)) for name in lives.stress}
    return replace(lives, stress={}), [
        ({varying_stress(model): level} | {k: v[at] for k, v in others.items()}, duration)
        for at, (level, duration) in enumerate(steps)
    ]


def _by_step(lives: Lives, name: str, step: Codes, steps: int) -> list[float]:
    """A further stress in each step, from the rows that end in it."""
    values = lives.stress[name]
    found = [np.unique(values[step == at] if np.ptp(values) else values) for at in range(steps)]
    for number, levels in enumerate(found, 1):
        if len(levels) != 1:
            fault = "differs between the units that end" if len(levels) else "is given by no row"
            raise InputError(
                f"{lives.table.source}: the {name} {fault} in step {number}. With `--step`, all "
                "units go through the same stresses. If some had their own, judge them with `--by`."
            )
    return [float(levels[0]) for levels in found]


def _check_steps(lives: Lives, model: Acceleration, steps: list[tuple[float, float]]) -> Lives:
    """The lives, once any column of the stress agrees with the steps."""
    name, table = varying_stress(model), lives.table
    if name not in table.roles:
        if name in lives.other_stress:
            raise InputError(f"{table.source} has a column for each level, so no `--step` applies.")
        return lives
    heading = table.required(name)
    stated = read_stresses(replace(table, roles=dict(table.roles)), [name])[0][name]
    levels, ends = np.array(steps)[:, 0], np.cumsum(np.array(steps)[:, 1])
    agrees = np.zeros(len(stated), bool)
    for nudge in (1 - 1e-9, 1 + 1e-9):  # the end of a step may be put down to either side
        due = levels[np.searchsorted(ends[:-1], _last(lives) * nudge)]
        agrees |= np.abs(stated - due) <= wobble(name, due)
    why = "{} is not the stress that `--step` gives for this row's time. Correct one of the two."
    refuse_rows(table, ~agrees, heading, why)
    others = {key: value for key, value in lives.other_stress.items() if key != heading.text}
    return replace(lives, other_stress=others)


def ask_if_steps(lives: Lives) -> None:
    """At constant levels the harshest fails first. In steps it fails last."""
    table = lives.table
    failed = np.isfinite(lives.upper) & (lives.counts > 0)
    for name, stress in lives.stress.items():
        rising = (
            np.diff(stress[failed][np.lexsort((stress[failed], lives.upper[failed]))])
        ).ravel()
        enough = lives.counts[failed].sum() >= _FEWEST_IN_ORDER
        if enough and np.ptp(lives.upper[failed]) and rising.any() and (rising >= 0).all():
            raise InputError(
                f"{table.source}: the {name} only rises with the failure time, as in a step-stress "
                f"test. If it was one, {_ASK}. If each unit stayed at its level, add "
                "`--constant-stress`."
            )
    for heading in table.roles.get("step", []):
        if len(np.unique(table.cells(heading))) > 1:
            doubt = f"may number the steps of a step-stress test. If so, {_ASK}."
            raise question(table, heading, doubt, as_ignored(table, "it does not matter", heading))


def _last(lives: Lives) -> Floats:
    return np.where(np.isfinite(lives.upper), lives.upper, lives.lower)


def equivalent_stress(
    spec: LifeSpec, log_life: Callable[[Condition], float], wanted: float
) -> dict[str, float]:
    """The constant stress that gives the profile's log life, `wanted`."""
    assert spec.profile is not None
    assert spec.acceleration is not None
    name, stresses = varying_stress(spec.acceleration), [s for s, _ in spec.profile]
    return constant_stress(name, stresses, log_life, wanted)


def step_section(spec: LifeSpec, whole: Fit, asked: LifeQuestion) -> StepStress:
    """The document's `step_stress`. The fit's own bounds allow for the error of the constants."""
    assert spec.steps is not None
    assert spec.acceleration is not None
    times = step_ends_in_use(whole, spec.at_use(whole).location)
    listed: list[StressStep] = [
        {"stress": dict(stress), "duration": duration, "equivalent_time": float(time)}
        for (stress, duration), time in zip(spec.steps, times, strict=True)
    ]
    request = make_request(**asked.keywords(spec.method))
    constants = fitted_constants(whole, request)
    return {
        "model": spec.acceleration.name,
        "confidence": asked.confidence,
        "log_life_error": 0.0,
        "groups": [{"name": None, "constants": constants, "steps": listed, "stress_of": None}],
    }
