"""The levels of an accelerated life test, and the units at each, that estimate a life best.

"Best" is the least large-sample variance of the logarithm of a quantile at the use stress. The
optimum has no more levels than the model has terms, and so cannot check the model. The compromise
keeps a fifth of the units at one more level, in the middle, as Meeker and Hahn's plans do.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pinlife._types import Floats
from pinlife.inference.models.design import Design, Stress
from pinlife.inference.models.model import Model, tail
from pinlife.inference.planning.information import UnitInformation

LEAST_UNITS = 5  # at a level, by IEC TS 61586
LEAST_FAILURES = 3  # expected at a level, so that it has none in at most 5 % of tests
_MIDDLE_SHARE = 0.2
_NEAREST = 0.9  # of the way from use to the highest stress; closer levels would show no slope
_POINTS = 257
_INFEASIBLE = 1e3  # above any logarithm of a variance


@dataclass(frozen=True, eq=False)
class Allocation:
    """For each level, from the mildest: its `stress`, its `units`, and the share `failing`."""

    stress: Stress
    units: Floats
    failing: Floats
    standard_error: float


@dataclass(frozen=True, eq=False)
class AcceleratedTest:
    """The truth, and the range of stress.

    `truth` is the life at `use`, and `coefficients` has one for each term of `design`. A level is
    given by its places: for each stress, the share of its effect on log life between `use` (0) and
    `highest` (1). For Arrhenius, even places are even in 1 / T.
    """

    design: Design
    coefficients: Floats
    truth: Model
    information: UnitInformation
    use: Mapping[str, float]
    highest: Mapping[str, float]

    def location(self, stress: Mapping[str, Floats | float]) -> Floats:
        """Of log life."""
        return self._terms(stress)[1]

    def failing(self, stress: Mapping[str, Floats | float], duration: float) -> Floats:
        z = (np.log(duration) - self.location(stress)) / self.truth.scale
        return tail(self.truth.distribution, "logcdf", z)

    @cached_property
    def effects(self) -> dict[str, Floats]:
        """For each stress, the fall in log life along `_levels`, with the others at `highest`."""
        logs = {
            name: self.location({**self.highest, name: self._levels(name)}) for name in self.use
        }
        return {name: values[0] - values for name, values in logs.items()}

    def least_units(self, duration: float) -> float:
        """The smallest test for which there is a compromise plan."""
        least = _least(self.failing(self._with_middle(self._nearest[:, None]), duration))[0]
        return float(max(least.sum(), np.ceil((least.sum() - least[-2]) / (1 - _MIDDLE_SHARE))))

    def compromise(self, units: int, duration: float) -> Allocation | None:
        """None if too few units would fail."""
        if units < self.least_units(duration):
            return None

        def plans(x: Floats) -> tuple[Stress, Floats]:
            stress = self._with_middle(x[: self._lows])
            least = _least(self.failing(stress, duration))
            least[:, -2] = np.maximum(least[:, -2], np.floor(_MIDDLE_SHARE * units))
            return stress, _shared_out(units, least, np.insert(x[self._lows :], -1, 0.0, axis=0).T)

        return self._best(plans, units, duration)

    def optimum(self, units: int, duration: float) -> Allocation:
        """Without a middle level, and however few units fail."""

        def plans(x: Floats) -> tuple[Stress, Floats]:
            lows, shares = self._low_places(x[: self._lows]), x[self._lows :].T
            places = np.concatenate([lows, np.ones_like(lows[:, :1])], axis=1)
            return self._stress(places), _shared_out(units, np.ones_like(shares), shares)

        return self._best(plans, units, duration)

    def even(self, units: int, duration: float) -> Allocation:
        """Levels at even steps from the use stress up, with equal numbers."""
        steps = 1 + self._turns
        return self.equal_numbers(
            self._with_middle((steps / (steps.max() + 2))[:, None]), units, duration
        )

    def equal_numbers(self, stress: Stress, units: int, duration: float) -> Allocation:
        stress = {name: values.reshape(1, -1) for name, values in stress.items()}
        ones = np.ones((1, self._lows + 2))
        return self._allocation(stress, _shared_out(units, 0 * ones, ones), duration)

    @property
    def _lows(self) -> int:
        """The number of low levels: one for each coefficient, and at least for each stress."""
        return max(self.design.terms - 1, len(self.use))

    @property
    def _turns(self) -> Floats:
        """For each low level, how many before it have lowered the same stress."""
        return np.asarray(np.arange(self._lows) // len(self.use), np.float64)

    @property
    def _nearest(self) -> Floats:
        return np.asarray(_NEAREST - 0.2 * (self._turns.max() - self._turns))

    def _levels(self, name: str) -> Floats:
        return np.linspace(self.use[name], self.highest[name], _POINTS)

    def _terms(self, stress: Mapping[str, Floats | float]) -> tuple[Floats, Floats]:
        """The terms' factors, along a last axis, and the location."""
        arrays = np.broadcast_arrays(*(np.asarray(v, np.float64) for v in stress.values()))
        flat = {name: values.flatten() for name, values in zip(stress, arrays, strict=True)}
        rows, offset = self.design.term_values(flat)
        shape = arrays[0].shape
        return rows.T.reshape(*shape, -1), (self.coefficients @ rows + offset).reshape(shape)

    def _low_places(self, depths: Floats) -> Floats:
        """By plan, level and stress. Each level lowers one stress, and from 0 to -1 the others.

        So it stays on the edge of the range, where the levels of Escobar and Meeker's plans for
        two stresses lie.
        """
        own = (np.arange(self._lows) % len(self.use))[:, None] == np.arange(len(self.use))
        depth = depths.T[:, :, None]
        return np.where(own, np.maximum(depth, 0), np.minimum(1 + depth, 1))

    def _with_middle(self, depths: Floats) -> Stress:
        lows = self._low_places(depths)
        middle = (lows.mean(axis=1, keepdims=True) + 1) / 2
        return self._stress(np.concatenate([lows, middle, np.ones_like(middle)], axis=1))

    def _stress(self, places: Floats) -> Stress:
        """In round numbers, such as a chamber is set to."""
        stress = {}
        for index, (name, effect) in enumerate(self.effects.items()):
            ends, place = (self.use[name], self.highest[name]), places[..., index]
            level = np.interp(place, effect / effect[-1], self._levels(name))
            digits = -int(np.floor(np.log10(abs(ends[1] - ends[0]) / 40)))
            level = np.clip(np.round(level, digits), min(ends), max(ends))
            stress[name] = np.where(place >= 1, ends[1], level)
        return stress

    def _variance(self, stress: Stress, units: Floats, duration: float) -> Floats:
        """Of the quantile's logarithm, for each plan. Infinite where there is no estimate."""
        rows, location = self._terms(stress)
        each = self.information.at((np.log(duration) - location) / self.truth.scale)
        # Centred on the use stress, the intercept is the location there.
        at_use = self._terms(self.use)[0]
        reach = np.abs(rows[..., 1:] - at_use[1:]).max(axis=(0, 1), initial=1e-300)
        rows = np.concatenate([rows[..., :1], (rows[..., 1:] - at_use[1:]) / reach], axis=-1)
        terms, others = rows.shape[-1], each.shape[-1] - 1
        source = np.r_[np.zeros(terms, np.intp), 1 : others + 1]
        factor = np.concatenate([rows, np.ones((*location.shape, others))], axis=-1)
        matrix = np.einsum(
            "pl,pli,plj,plij->pij", units, factor, factor, each[..., source[:, None], source]
        )
        values, vectors = np.linalg.eigh(matrix)
        gradient = np.r_[1.0, np.zeros(terms - 1), self.information.gradient[1:]]
        sound = values[:, 0] > 1e-13 * values[:, -1]
        variance = ((gradient @ vectors) ** 2 / np.where(sound[:, None], values, 1)).sum(axis=1)
        return np.where(sound, variance * self.truth.scale**2, np.inf)

    def _best(
        self, plans: Callable[[Floats], tuple[Stress, Floats]], units: int, duration: float
    ) -> Allocation:
        """`plans` takes a column for each plan: the depths, and the weights of spare units."""
        from scipy.optimize import differential_evolution

        def cost(x: Floats) -> Floats:
            stress, counts = plans(x.reshape(len(x), -1))
            lacking = counts.sum(axis=1) - units
            variance = self._variance(stress, np.minimum(counts, units), duration)
            loss = np.minimum(np.log(variance), _INFEASIBLE)
            return np.where(lacking > 0, 2 * _INFEASIBLE + np.log1p(np.abs(lacking)), loss)

        deepest, weights = (0.0 if len(self.use) == 1 else -1.0), self._lows + 1
        bounds = [*((deepest, end) for end in self._nearest), *[(1e-6, 1.0)] * weights]
        start = np.r_[self._nearest - 1e-9, np.full(weights, 0.5)]  # feasible, if any plan is
        found = differential_evolution(
            cost,
            bounds,
            x0=start,
            popsize=25,
            maxiter=200,
            tol=0,
            atol=1e-5,
            seed=0,
            polish=False,
            vectorized=True,
            updating="deferred",
        )
        return self._allocation(*plans(found.x[:, None]), duration)

    def _allocation(self, stress: Stress, units: Floats, duration: float) -> Allocation:
        error = float(np.sqrt(self._variance(stress, units, duration)[0]))
        failing = self.failing(stress, duration)[0]
        order = np.argsort(-self.location(stress)[0], kind="stable")
        levels = {name: values[0, order] for name, values in stress.items()}
        return Allocation(levels, units[0, order], failing[order], error)


def _least(failing: Floats) -> Floats:
    return np.asarray(np.maximum(np.ceil(LEAST_FAILURES / np.maximum(failing, 1e-15)), LEAST_UNITS))


def _shared_out(units: int, least: Floats, weights: Floats) -> Floats:
    """Whole numbers for each plan: the `least`, and what is left of `units` by the `weights`."""
    spare = np.maximum(units - least.sum(axis=1, keepdims=True), 0)
    running = np.cumsum(weights, axis=1)
    return np.asarray(least + np.diff(np.rint(spare * running / running[:, -1:]), prepend=0))
