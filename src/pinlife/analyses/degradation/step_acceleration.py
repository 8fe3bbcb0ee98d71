"""One contact group of a step-stress test: its acceleration, and the error that this leaves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pinlife._errors import FitError, InputError, option
from pinlife._types import Codes, Floats
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections.time_error import TimeError
from pinlife.document.acceleration import Interval
from pinlife.inference.acceleration.cumulative_exposure import Condition, CumulativeExposure
from pinlife.inference.acceleration.step_drift import StepFit, StepReadings, allowed_fits
from pinlife.inference.acceleration.step_history import Ageing, StepHistory
from pinlife.plugin import _registry

_OTHER_PATHS = ("linear", "exponential", "logarithmic")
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
            f"Give {_flags(ageing)}, or test at several constant levels."
        )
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
    error = max(
        fit.errors.log_life + (taken.log_life - fit.log_life) / factor for fit in fits if fit.errors
    )
    found = TimeError(float(error), freedom)
    return StepAcceleration(ageing.exposure(values), constants, index, doubtful, found)


def _flags(ageing: Ageing) -> str:
    return option(" ".join(f"--constant {name}=VALUE" for name in ageing.unknown))


def _not_shown(ageing: Ageing, fit: StepFit) -> FitError:
    names = " and ".join(ageing.unknown)
    what, remedy = f"do not show {names}", ""
    if fit.model.has_exponent:
        what = f"cannot tell {names} from the exponent of the {fit.model.path.name} path"
        remedy = " If the drift is known to be steady, `--path linear` has no exponent."
    return FitError(
        f"The readings {what}. That takes several readings within each step, and a clear drift in "
        f"at least two steps. Give {_flags(ageing)}, or test at several constant levels.{remedy}"
    )
