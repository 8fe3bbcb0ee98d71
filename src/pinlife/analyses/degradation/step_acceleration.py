"""One contact group of a step-stress test: its acceleration, and the error that this leaves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pinlife._errors import FitError, InputError, option
from pinlife._types import Codes, Floats
from pinlife._wording import p_value
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections.time_error import TimeError
from pinlife.document.acceleration import Interval
from pinlife.inference.acceleration.cumulative_exposure import Condition, CumulativeExposure
from pinlife.inference.acceleration.step_drift import StepFit, StepReadings, allowed_fits
from pinlife.inference.acceleration.step_history import Ageing, StepHistory
from pinlife.inference.models.design import Design
from pinlife.plugin import _registry

_OTHER_PATHS = ("linear", "exponential", "logarithmic")
_USELESS = 2.0  # a standard error of log life
_MATERIAL, _FALSE_ALARMS = 0.1, 0.01  # of the harshest step's excess in log pace, and of its test
_ENOUGH_CONNECTORS = 8  # to serve as the jackknife's units, in place of the contacts


@dataclass(frozen=True, eq=False)
class StepAcceleration:
    """`history` is the index of the one taken. It is `doubtful` if the readings allow another."""

    exposure: CumulativeExposure
    constants: dict[str, Interval]
    history: int = 0
    doubtful: bool = False
    error: TimeError | None = None


def accelerate(
    spec: DegradationSpec,
    rows: Codes,
    limit: float,
    ageing: Ageing,
    histories: Sequence[StepHistory],
    target: Callable[[CumulativeExposure], Condition],
) -> StepAcceleration:
    """From the readings `rows`. Of several `histories` that they allow, it takes the harshest."""
    from scipy.special import stdtrit

    constants = {
        name: Interval(estimate=value, lower=None, upper=None, method=None, given=True)
        for name, value in ageing.given.items()
    }
    if not ageing.unknown and len(histories) == 1:
        return StepAcceleration(ageing.exposure(), constants)
    readings = spec.readings
    if len(readings.contact) == len(readings.names):
        raise InputError(
            "A unit that is read once cannot show how a step changed its pace. "
            f"Give {_flags(ageing.unknown)}, or test at several constant levels."
        )
    _require_steps(ageing, histories[0].of(rows))
    rows = rows[(readings.lower[rows] == readings.upper[rows]) & np.isfinite(readings.lower[rows])]
    members, contact = np.unique(readings.contact[rows], return_inverse=True)
    unit = np.unique(readings.connector.codes[members], return_inverse=True)[1]
    if unit.max(initial=0) + 1 < _ENOUGH_CONNECTORS:
        unit = np.arange(len(members))
    sign, on_change = 1.0 if spec.fails == "above" else -1.0, spec.measure == "change"
    value = sign * readings.lower[rows]
    read = StepReadings(contact, value, unit, sign * limit, on_change, ageing, target)
    paths = [spec.path]
    paths += [] if spec.path_given else [_registry.resolve("paths", n) for n in _OTHER_PATHS]
    allowed = allowed_fits(read, [history.of(rows) for history in histories], paths)
    possible = [index for index, fits in enumerate(allowed) if fits]
    index = min(possible, key=lambda index: allowed[index][0].log_life)
    taken, doubtful = allowed[index][0], len(possible) > 1
    values: Floats = taken.model.constants(taken.theta)
    if not ageing.unknown:
        return StepAcceleration(ageing.exposure(), constants, index, doubtful)
    fits, confidence = [fit for row in allowed for fit in row], spec.question.confidence
    if taken.errors is None:
        raise _not_shown(ageing, taken)
    freedom = taken.errors.degrees_of_freedom
    widths = stdtrit(freedom, (1 + confidence) / 2) * taken.errors.constants
    if (stdtrit(freedom, 0.95) * taken.errors.constants >= np.abs(values)).any():
        raise _not_shown(ageing, taken)
    for name, estimate, width in zip(ageing.unknown, values.tolist(), widths.tolist(), strict=True):
        lower, upper = estimate - width, estimate + width
        constants[name] = Interval(
            estimate=estimate, lower=lower, upper=upper, method="jackknife", given=False
        )
    # The bound reaches as far down as that of any path that the readings allow.
    factor = stdtrit(freedom, max(confidence, 0.75))
    reaches = {
        fit: fit.errors.log_life + (taken.log_life - fit.log_life) / factor
        for fit in fits
        if fit.errors
    }
    widest, error = max(reaches.items(), key=lambda item: item[1])
    if error > _USELESS:
        raise _not_shown(ageing, widest)
    _require_one_model(ageing, fits)
    found = TimeError(float(error), freedom)
    return StepAcceleration(ageing.exposure(values), constants, index, doubtful, found)


def _flags(names: Sequence[str]) -> str:
    return option(" ".join(f"--constant {name}=VALUE" for name in names))


def _require_steps(ageing: Ageing, history: StepHistory) -> None:
    """Only a stress that changes for a contact shows its constant, since each has its own pace."""
    design = Design(ageing.model)
    rows = design.term_values({name: v.ravel() for name, v in history.stress.items()})[0]
    moves = np.ptp(rows.reshape(len(rows), *history.hours.shape), axis=1).any(axis=1)
    terms = design.named_terms()
    if steady := [name for name in ageing.unknown if not moves[ageing.free or terms[name][0]]]:
        raise InputError(
            f"No step changes the stress that would show {' and '.join(steady)}. "
            f"Give {_flags(steady)}."
        )


def _require_one_model(ageing: Ageing, fits: Sequence[StepFit]) -> None:
    """A mechanism that starts in the harshest step would pass for a stronger acceleration."""
    tests = [fit.harshest_step() for fit in fits]
    if all(test and test[0] > _MATERIAL and test[1] < _FALSE_ALARMS for test in tests):
        p = max(test[1] for test in tests if test)
        raise FitError(
            f"The harshest step ages the contacts faster than the other steps and the "
            f"{ageing.model.name} model allow ({p_value(p)}), so the life would come out too long. "
            "Another mechanism may start there. Check that step's stress, leave out its readings, "
            f"or give {_flags(ageing.unknown)}."
        )


def _not_shown(ageing: Ageing, fit: StepFit) -> FitError:
    names = " and ".join(ageing.unknown)
    what, remedy = f"do not show {names}", ""
    if fit.model.has_exponent:
        what = f"cannot tell {names} from the exponent of the {fit.model.path.name} path"
        remedy = " If the drift is known to be steady, `--path linear` has no exponent."
    return FitError(
        f"The readings {what}. That takes several readings within each step, and a clear drift in "
        f"at least two steps. Give {_flags(ageing.unknown)}, or test at several constant "
        f"levels.{remedy}"
    )
