"""The stresses that led up to each reading of a step-stress test, and the age that they give."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes, Floats
from pinlife.inference.acceleration.cumulative_exposure import (
    Condition,
    CumulativeExposure,
    exposure_after,
)
from pinlife.inference.models.design import Design, Stress, read_stress
from pinlife.inference.models.stress_steps import ageing_term
from pinlife.plugin import Acceleration


@dataclass(frozen=True)
class Ageing:
    """An acceleration model as cumulative exposure. The constants `unknown` have no value yet."""

    model: Acceleration
    given: Mapping[str, float]
    free: int
    unknown: tuple[str, ...]

    @classmethod
    def of(cls, model: Acceleration, constants: Mapping[str, Any]) -> Self:
        """The `free` term measures the exposure: see `ageing_term`."""
        terms, intercept = Design(model).named_terms(), model.intercept[0]
        given = {name: float(constants[name]) for name in terms if name in constants}
        open_ = tuple(name for name in model.coefficients if name not in given)
        if (free := ageing_term(model)) and open_:
            return cls(model, given, free, () if intercept in given else (intercept,))
        return cls(model, {k: v for k, v in given.items() if k != intercept}, 0, open_)

    def exposure(self, values: Sequence[float] | Floats = ()) -> CumulativeExposure:
        """With these values for the unknown constants."""
        terms = Design(self.model).named_terms()
        known = {**self.given, **dict(zip(self.unknown, values, strict=True))}
        given = {terms[name][0]: terms[name][1] * float(value) for name, value in known.items()}
        return CumulativeExposure(Design(self.model, given), self.free)


@dataclass(frozen=True, eq=False)
class StepHistory:
    """`stress` and `hours` have a row for each interval and a column for each schedule.

    `schedule` and `passed` go by reading. The latter counts the intervals up to it.
    """

    stress: Stress
    hours: Floats
    schedule: Codes
    passed: Codes

    @classmethod
    def planned(
        cls, name: str, steps: Sequence[tuple[float, float]], others: Stress, time: Floats
    ) -> Self:
        """All go through these levels and durations. `others` has further stresses, by reading."""
        levels, durations = np.array(steps).T
        ends = np.cumsum(durations)
        grid = np.unique(np.r_[0.0, time, ends[ends < time.max()]])
        step = np.minimum(np.searchsorted(ends, (grid[:-1] + grid[1:]) / 2), len(ends) - 1)
        table = np.column_stack([np.zeros(len(time)), *others.values()])
        kinds, schedule = np.unique(table, axis=0, return_inverse=True)
        ones = np.ones((len(step), len(kinds)))
        stress = {key: ones * kinds[:, 1 + index] for index, key in enumerate(others)}
        stress[name] = ones * levels[step, None]
        hours = ones * np.diff(grid)[:, None]
        return cls(stress, hours, schedule.ravel(), np.searchsorted(grid, time))

    @classmethod
    def logged(
        cls,
        rows: tuple[Codes, Floats, Stress],
        readings: tuple[Codes, Floats],
        *,
        before: bool,
    ) -> Self:
        """From each row's contact, time and stress, in that order, with the readings among them.

        A row's stress held in the interval `before` its time, or else in the one after it.
        """
        contact, time, stated = rows
        count = np.bincount(contact)
        first, rank = np.cumsum(count) - count, np.arange(count.max())[:, None]
        row = first + np.minimum(rank, count - 1)
        hours = np.diff(time[row], axis=0, prepend=0.0)
        source = row if before else np.maximum(row - 1, first)
        times = np.unique(time)

        def key(of: Codes, at: Floats) -> Codes:
            return of * len(times) + np.searchsorted(times, at)

        passed = np.searchsorted(key(contact, time), key(*readings)) - first[readings[0]] + 1
        stress = {name: values[source] for name, values in stated.items()}
        return cls(stress, hours, readings[0], passed)

    def of(self, readings: Codes) -> Self:
        kept, schedule = np.unique(self.schedule[readings], return_inverse=True)
        stress = {name: values[:, kept] for name, values in self.stress.items()}
        return type(self)(stress, self.hours[:, kept], schedule, self.passed[readings])

    def times_at(self, exposure: CumulativeExposure, target: Condition) -> Floats:
        """For each reading, the time at `target` that ages as much as the test had by then."""
        model = exposure.design.acceleration
        assert model is not None
        flat = {name: values.ravel() for name, values in self.stress.items()}
        known, slope = (each.reshape(self.hours.shape) for each in exposure.lines(flat))
        there = exposure.lines(read_stress(model, target, 1))
        with np.errstate(all="ignore"):
            reached = exposure_after(known, slope, self.hours)[self.passed - 1, self.schedule]
            return np.where(self.passed > 0, np.exp(there[0] + there[1] * reached), 0.0)

    def steps(self) -> list[tuple[dict[str, float], float]]:
        """The longest schedule, with each stress and how long it was held."""
        found: list[tuple[dict[str, float], float]] = []
        column = int(self.hours.sum(axis=0).argmax())
        for row in np.flatnonzero(self.hours[:, column]):
            stress = {name: float(values[row, column]) for name, values in self.stress.items()}
            so_far = found.pop()[1] if found and found[-1][0] == stress else 0.0
            found.append((stress, so_far + float(self.hours[row, column])))
        return found


def require_usable(times: Floats, elapsed: Floats) -> None:
    if not (np.isfinite(times) & ((times > 0) == (elapsed > 0))).all():
        raise InputError(
            "The equivalent time is too large or too small to compute. Check the constants, the "
            "stresses and their units."
        )
