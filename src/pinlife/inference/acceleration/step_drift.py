"""The acceleration that a step-stress test shows, from how each contact's drift changes pace.

Contact i reads `r0_i + alpha_i * shape(equivalent time, exponent)`. The acceleration model's
constants and the exponent are found by least squares, with r0 and alpha in closed form. Their
errors come from a jackknife over the units, so they hold where residuals wander or exponents vary.
"""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pinlife._errors import FitError
from pinlife._types import Codes, Flags, Floats
from pinlife.inference.acceleration.cumulative_exposure import Condition, CumulativeExposure
from pinlife.inference.acceleration.step_history import Ageing, StepHistory
from pinlife.inference.degradation.path_fits import ExponentSearch, Line, Traces, time_to
from pinlife.inference.models.design import Design
from pinlife.plugin import Path

_STARTS = (1.0, 2.5, 5.0, 0.0, -2.0)  # log acceleration factors across the steps
_DELTA = 1e-4
_EDGE = 1e-3
_SINGULAR = 1e-5
_ERRATIC = 25.0  # times the median sum of squares: a contact that jumped
_WORSE = 0.01  # the level of the test that one fit is worse than another
_FAR = 1e3  # in lengths of the test: a life that is as good as endless


@dataclass(frozen=True, eq=False)
class StepReadings:
    """Exact readings, signed to rise to the `limit`. `unit` gives each contact's independent unit.

    `target` names the constant stress that the life is wanted for, given the constants.
    """

    contact: Codes
    value: Floats
    unit: Codes
    limit: float
    on_change: bool
    ageing: Ageing
    target: Callable[[CumulativeExposure], Condition]


@dataclass(frozen=True, eq=False)
class StepModel:
    """The parameters are the unknown constants over `sizes`, then the exponent's place, 0 to 1."""

    readings: StepReadings
    history: StepHistory
    path: Path
    counts: Flags  # by contact: whether it enters the fit

    @cached_property
    def sizes(self) -> Floats:
        """For each constant, about the change that alters the factor across the steps by e."""
        ageing = self.readings.ageing
        if ageing.free:
            return np.array([ageing.model.customary[name] / 5 for name in ageing.unknown])
        design = Design(ageing.model)
        rows = design.term_values({k: v.ravel() for k, v in self.history.stress.items()})[0]
        spans = np.array([np.ptp(rows[design.named_terms()[n][0]]) for n in ageing.unknown])
        return 1 / np.where(spans > 0, spans, 1.0)

    @cached_property
    def _search(self) -> ExponentSearch:
        low, high = self.path._range(1.0)
        return ExponentSearch(np.array([low]), np.array([high]))

    @cached_property
    def _reference(self) -> Condition:
        return self.history.steps()[0][0]

    @property
    def has_exponent(self) -> bool:
        return bool(self._search.low[0] < self._search.high[0])

    def constants(self, theta: Floats) -> Floats:
        return theta[: len(self.sizes)] * self.sizes

    def _traces(self, theta: Floats, at: Condition | None = None) -> tuple[Traces, float]:
        """On a clock that shows one at the end of the test, and that end's equivalent time."""
        read = self.readings
        exposure = read.ageing.exposure(self.constants(theta))
        time = self.history.times_at(exposure, at or self._reference)
        origin, end = np.zeros(len(self.counts)), float(time.max())
        return Traces(self.path, read.contact, time / end, read.value, origin, True), end

    def _line(self, traces: Traces, theta: Floats) -> tuple[Line, Floats]:
        place = theta[-1:] if self.has_exponent else np.zeros(1)
        exponent = np.full(len(self.counts), self._search.exponent(place)[0])
        return traces.line(exponent), exponent

    def residuals(self, theta: Floats, traces: Traces | None = None) -> Floats:
        traces = traces or self._traces(theta)[0]
        (line, exponent), of = self._line(traces, theta), traces.contact
        rest = traces.value - line.r0[of] - line.alpha[of] * traces.shape(exponent)
        return np.where(self.counts[of], np.where(np.isfinite(rest), rest, traces.value), 0.0)

    def log_life(self, theta: Floats) -> float:
        """The lower quartile of the contacts' log lives in use. It stands for the claimed life."""
        read = self.readings
        traces, end = self._traces(theta, read.target(read.ageing.exposure(self.constants(theta))))
        if read.ageing.free:  # the path has its shape at the first step, and the life is carried
            traces, at_first = self._traces(theta)
        line, exponent = self._line(traces, theta)
        distance = read.limit - (0.0 if read.on_change else line.r0)
        shape = np.where(line.alpha > 0, distance / line.alpha, np.nan)
        lives = time_to(self.path, shape, exponent, np.ones(len(shape)))
        life = float(np.quantile(np.log(np.clip(lives[self.counts], 1 / _FAR, _FAR)), 0.25))
        if not read.ageing.free:
            return life + float(np.log(end))
        exposure = read.ageing.exposure(self.constants(theta))
        steps = [(self._reference, at_first * float(np.exp(life)))]
        return float(np.log(exposure.hours_at(read.target(exposure), steps)))

    def fit(self) -> "StepFit":
        from scipy.optimize import least_squares

        count, places = (
            len(self.sizes),
            [[0.25], [0.5], [0.65], [0.8]] if self.has_exponent else [[]],
        )
        starts = []
        for x in itertools.product(_STARTS if count < 3 else _STARTS[:1], repeat=count):
            traces = self._traces(np.array(x))[0]
            for theta in (np.array([*x, *place]) for place in places):
                starts.append((float(np.sum(self.residuals(theta, traces) ** 2)), theta))
        squares, theta = min(starts, key=lambda start: start[0])
        if len(theta) and squares > 0:
            ends = np.array([(-40.0, 40.0)] * count + [(0.0, 1.0)] * self.has_exponent).T
            size = np.sqrt(squares)  # so that the tolerances do not depend on the unit
            theta = least_squares(lambda at: self.residuals(at) / size, theta, bounds=ends).x
        return StepFit(self, theta)


@dataclass(frozen=True)
class StepErrors:
    """Standard errors, of the constants and of the log life through them."""

    constants: Floats
    log_life: float
    degrees_of_freedom: float


@dataclass(frozen=True, eq=False)
class _Jackknife:
    """One `step` of Gauss-Newton, and how far it moves as each unit is `left_out`."""

    step: Floats
    inverse: Floats
    left_out: Floats
    degrees_of_freedom: float  # for the first parameter


def _jackknife(readings: StepReadings, slopes: Floats, residuals: Floats) -> _Jackknife | None:
    """`slopes` has a row for each parameter. None if they cannot be told apart."""
    whole = slopes @ slopes.T
    sizes = np.linalg.eigvalsh(whole)
    if not sizes[0] > _SINGULAR**2 * max(sizes[-1], np.var(readings.value)):
        return None
    inverse: Floats = np.asarray(np.linalg.inv(whole), np.float64)
    unit = readings.unit[readings.contact]
    step = -inverse @ slopes @ residuals
    scores = np.array([np.bincount(unit, row) for row in slopes * (residuals + step @ slopes)]).T
    parts = np.array([[np.bincount(unit, a * b) for a in slopes] for b in slopes]).T
    leverage = (inverse @ parts @ inverse)[:, 0, 0]
    effective = float(leverage.sum() ** 2 / (leverage**2).sum())  # Satterthwaite's number of units
    if effective < 1.5:
        return None
    left_out = (np.linalg.pinv(whole - parts) @ scores[:, :, None])[:, :, 0]
    return _Jackknife(step, inverse, left_out * np.sqrt(1 - 1 / effective), max(effective - 1, 1))


@dataclass(frozen=True, eq=False)
class StepFit:
    """The least-squares estimate `theta`."""

    model: StepModel
    theta: Floats

    @cached_property
    def squares(self) -> Floats:
        """Each contact's sum of squared residuals."""
        model = self.model
        return np.asarray(
            np.bincount(
                model.readings.contact, model.residuals(self.theta) ** 2, len(model.counts)
            ),
            np.float64,
        )

    @cached_property
    def log_life(self) -> float:
        return self.model.log_life(self.theta)

    @cached_property
    def _moves(self) -> Floats:
        """A row for each parameter that is free. An exponent at the end of its range is not."""
        held = self.model.has_exponent and not _EDGE < self.theta[-1] < 1 - _EDGE
        return np.eye(len(self.theta))[: len(self.theta) - held]

    @cached_property
    def _slopes(self) -> Floats:
        at, residuals = self.theta, self.model.residuals
        rises = [residuals(at + move) - residuals(at - move) for move in _DELTA * self._moves]
        return np.array(rises) / (2 * _DELTA)

    @cached_property
    def errors(self) -> StepErrors | None:
        """None if the readings cannot tell the parameters apart."""
        model, theta, count = self.model, self.theta, len(self.model.sizes)
        found = _jackknife(model.readings, self._slopes, model.residuals(theta))
        if found is None:
            return None
        # The exponent follows the constants. Its error at fixed constants is the method's to count.
        along = found.inverse[:, :count] @ np.linalg.inv(found.inverse[:count, :count])
        gradient = []
        for way in along.T @ self._moves:
            step = _EDGE / np.abs(way).max()
            rise = model.log_life(theta + step * way) - model.log_life(theta - step * way)
            gradient.append(rise / (2 * step))
        left_out = found.left_out[:, :count]
        return StepErrors(
            np.linalg.norm(left_out, axis=0) * model.sizes,
            float(np.linalg.norm(left_out @ gradient)),
            found.degrees_of_freedom,
        )

    def harshest_step(self) -> tuple[float, float] | None:
        """The log of how much faster the harshest step ages than the model says, and its p-value.

        None where the steps are too few to show it.
        """
        from scipy.special import stdtr

        model, history = self.model, self.model.history
        exposure = model.readings.ageing.exposure(model.constants(self.theta))
        known, slope = exposure.lines({k: v.ravel() for k, v in history.stress.items()})
        pace = (slope if exposure.order_matters else known).reshape(history.hours.shape)
        harshest = pace == pace[history.hours > 0].min()
        faster, slower = (
            replace(model, history=replace(history, hours=history.hours * (1 + by * harshest)))
            for by in (_DELTA, -_DELTA)
        )
        extra = (faster.residuals(self.theta) - slower.residuals(self.theta)) / (2 * _DELTA)
        slopes = np.vstack([extra, self._slopes])
        found = _jackknife(model.readings, slopes, model.residuals(self.theta))
        if found is None:
            return None
        score = abs(found.step[0]) / max(float(np.linalg.norm(found.left_out[:, 0])), 1e-12)
        return float(found.step[0]), float(2 * stdtr(found.degrees_of_freedom, -score))

    def worse_than(self, best: "StepFit") -> bool:
        """By a paired t test on the logarithms of the contacts' sums of squares."""
        from scipy.special import stdtrit

        floor = 1e-12 * np.var(self.model.readings.value) + 0.1 * np.median(best.squares)
        ratios = np.log((self.squares + floor) / (best.squares + floor))[self.model.counts]
        error = ratios.std(ddof=1) / np.sqrt(len(ratios))
        return bool(ratios.mean() > stdtrit(len(ratios) - 1, 1 - _WORSE) * error + 1e-6)


def allowed_fits(
    readings: StepReadings, histories: Sequence[StepHistory], paths: Sequence[Path]
) -> list[list[StepFit]]:
    """For each history, the fits of those paths that the readings allow, in their order."""
    counts = np.bincount(readings.contact, minlength=len(readings.unit)) > 2
    if counts.sum() < 3:
        raise FitError(
            "Fewer than three contacts have three exact readings, too few to show how the steps "
            "changed their pace. Give the steps with `--step`, and each `--constant` of the model."
        )

    def fit_all(counts: Flags) -> list[list[StepFit]]:
        return [
            [StepModel(readings, one, path, counts).fit() for path in paths] for one in histories
        ]

    def best_of(fits: list[list[StepFit]]) -> StepFit:
        return min(itertools.chain(*fits), key=lambda fit: float(fit.squares.sum()))

    with np.errstate(all="ignore"):
        best = best_of(fits := fit_all(counts))
        usual = np.quantile(best.squares[counts], 0.75) + 1e-9 * np.var(readings.value)
        if (erratic := best.squares > _ERRATIC * usual).any():
            best = best_of(fits := fit_all(counts & ~erratic))
        return [[fit for fit in row if fit is best or not fit.worse_than(best)] for row in fits]
