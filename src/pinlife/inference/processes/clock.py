"""The time scale of degradation: a path's shape, at a time that stress speeds up."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes, Flags, Floats
from pinlife.inference.degradation.path_fits import FARTHEST, ExponentSearch, time_to
from pinlife.inference.models.design import Design
from pinlife.plugin import Acceleration, Path


@dataclass(frozen=True, eq=False)
class Stresses:
    """Log life at each level, against the tested levels' mean: `features @ x + known`.

    The last row is for the use stress. Features are divided by `spread`, so that x is near one.
    """

    features: Floats
    known: Floats
    spread: Floats
    names: tuple[str, ...]  # of the fitted coefficients

    @classmethod
    def none(cls, levels: int = 1) -> Self:
        return cls(np.zeros((levels + 1, 0)), np.zeros(levels + 1), np.zeros(0), ())

    @classmethod
    def of(
        cls,
        model: Acceleration,
        constants: Mapping[str, Any],
        stress: Mapping[str, Floats],
        aged: Flags,
    ) -> Self:
        """`stress` has each level's and then that in use. `aged` levels were read after time 0."""
        if model.intercept[0] in constants:
            raise InputError(
                f"This method fits the drift itself, so {model.intercept[0]!r} cannot be given. "
                "Leave that `--constant` out, or use `--method pseudo_life`."
            )
        terms = Design(model).named_terms()
        given = {term: float(constants[n]) for n, (term, _) in terms.items() if n in constants}
        design = Design(model, given)
        rows, known = design.columns(dict(stress))
        features, names = rows[1:].T, tuple(design.fitted_constants()[1:])
        tested = features[:-1][aged]
        spread = np.where(np.ptp(tested, axis=0) > 0, tested.std(axis=0), np.inf)
        features = (features - tested.mean(axis=0)) / spread
        if names and np.linalg.matrix_rank(features[:-1][aged], 1e-8) < len(names):
            raise InputError(
                f"The levels at which units were aged cannot show {' and '.join(names)}. Add "
                "readings at another level, or give a value with `--constant`."
            )
        return cls(features, known - known[:-1][aged].mean(), spread, names)


@dataclass(frozen=True, eq=False)
class Clock:
    """`shape(t * acceleration factor)`, scaled to one at `duration` and the tested levels' mean.

    Its parameters are the fitted coefficients of `stresses`, and then the exponent's place between
    `low` and `high` as log odds, unless those are equal. Each row of `x` is one set of them.
    """

    path: Path
    stresses: Stresses
    duration: float
    low: float
    high: float

    @classmethod
    def of(
        cls, path: Path, stresses: Stresses, duration: float, exponent: float | None = None
    ) -> Self:
        ends = path._range(duration) if exponent is None else (exponent, exponent)
        return cls(path, stresses, duration, *ends)

    @property
    def fits_exponent(self) -> bool:
        return self.low < self.high

    @property
    def size(self) -> int:
        return len(self.stresses.names) + self.fits_exponent

    def starts(self) -> Floats:
        """A coarse grid over the parameters."""
        count = len(self.stresses.names)
        axes = [np.array([0.0, 1.0, -1.0, 2.5] if count < 3 else [0.0])] * count
        axes += [np.linspace(-2, 2, 9)] * self.fits_exponent
        if not axes:
            return np.zeros((1, 0))
        return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, self.size)

    def exponent(self, x: Floats) -> Floats:
        if not self.fits_exponent:
            return np.full(len(x), self.low)
        search = ExponentSearch(np.array([self.low]), np.array([self.high]))
        return search.exponent(1 / (1 + np.exp(-x[:, -1])))

    def log_prior(self, x: Floats) -> Floats:
        """Even over the exponent's range."""
        if not self.fits_exponent:
            return np.zeros(len(x))
        return np.asarray(-np.logaddexp(0, x[:, -1]) - np.logaddexp(0, -x[:, -1]))

    def speed(self, x: Floats) -> Floats:
        """How fast time runs at each level (a column each), and last in use."""
        stresses = self.stresses
        log_life = x[:, : len(stresses.names)] @ stresses.features.T + stresses.known
        return np.asarray(np.exp(-np.clip(log_life, -100, 100)))

    def read(self, x: Floats, level: Any, time: Floats) -> Floats:
        """The clock at each level and time: a row for each row of `x`."""
        return self._scaled(self.speed(x)[:, level] * time, self.exponent(x))

    def in_use(self, x: Floats, time: Floats | float) -> Floats:
        """The clock at the use stress, at one time or at one for each row of `x`."""
        at = np.clip(self.speed(x)[:, -1] * time, 0, FARTHEST * self.duration)
        return np.minimum(self._scaled(at[:, None], self.exponent(x))[:, 0], 1e100)

    def time_at(self, x: Floats, level: Codes, shown: Floats) -> Floats:
        """When the clock shows this at each level, for one set of parameters. Infinite if never."""
        exponent = np.full(len(shown), self.exponent(x[None])[0])
        duration = np.full(len(shown), self.duration)
        shape = shown * self.path._shape(duration, exponent)
        return np.asarray(
            time_to(self.path, shape, exponent, duration) / self.speed(x[None])[0, level]
        )

    def as_in_use(self, x: Floats) -> tuple[float, float]:
        """The factor and the exponent with which the clock is `factor * shape(t)` in use."""
        speed, exponent = self.speed(x[None])[0, -1], self.exponent(x[None])
        if self.path.exponent_is_rate:
            exponent = exponent * speed
        shape = self.path._shape(np.array([self.duration / speed]), exponent)
        return float(1 / shape[0]), float(exponent[0])

    def _scaled(self, time: Floats, exponent: Floats) -> Floats:
        each = np.repeat(exponent, time.shape[1])
        shape = self.path._shape(time.ravel(), each).reshape(time.shape)
        whole = self.path._shape(np.full(len(exponent), self.duration), exponent)
        return np.asarray(shape / whole[:, None])
