"""A simulated study of resistance drift, with a known truth.

The connector, limits, temperatures, reading intervals and life distributions are those of Wang et
al. Their readings are not published, so the paths, the noise and the test's length are made up.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from pinlife._types import Floats

READ_EVERY = {120.0: 72.0, 140.0: 36.0, 158.0: 12.0}  # hours, by temperature in °C
_KELVIN = 273.15
_DIGITS = 3  # the meter shows whole microhms


@dataclass(frozen=True)
class SimulatedContacts:
    """A kind of contact. Its log life has the location `intercept + slope / T`, and `scale`."""

    contacts: int
    limit: float  # mΩ, as is `initial`
    initial: float
    exponent: float
    distribution: str
    intercept: float
    slope: float
    scale: float

    def location(self, celsius: float) -> float:
        return self.intercept + self.slope / (celsius + _KELVIN)

    def draw(self, rng: np.random.Generator, shape: tuple[int, int]) -> Floats:
        """Log lives, less their location."""
        if self.distribution == "weibull":
            return -self.scale * rng.gumbel(size=shape)
        return self.scale * rng.standard_normal(shape)

    def log_survival(self, log_time: Floats, celsius: float) -> Floats:
        from scipy.special import log_ndtr

        z = (log_time - self.location(celsius)) / self.scale
        return np.asarray(-np.exp(z) if self.distribution == "weibull" else log_ndtr(-z))


KINDS = {
    "slotted": SimulatedContacts(
        4, 4.5, 1.6, 0.75, "weibull", float(np.log(1.2362e-4)), 7006.19, 1 / 2.75
    ),
    "spring": SimulatedContacts(40, 15.0, 10.4, 0.82, "lognormal", -15.5089, 8771.60, 0.31),
}


@dataclass(frozen=True)
class SimulatedTest:
    """`connectors` at each temperature, each read at the start and `readings` times after it.

    `noise` is the meter's standard deviation in mΩ. `connector_effect` is the standard deviation of
    a normal term that all contacts of a connector share in their log lives.
    """

    connectors: int = 7
    readings: int = 20
    noise: float = 0.03
    connector_effect: float = 0.0

    def simulate(self, seed: int) -> dict[str, np.ndarray]:
        """Columns with a row per reading. Without noise, the readings are not rounded either."""
        rng = np.random.default_rng(seed)
        blocks = []
        for level, (celsius, interval) in enumerate(READ_EVERY.items()):
            number = level * self.connectors + np.arange(1, self.connectors + 1)
            shared = self.connector_effect * rng.standard_normal((self.connectors, 1))
            time = interval * np.arange(self.readings + 1, dtype=np.float64)
            for group, kind in KINDS.items():
                shape = (self.connectors, kind.contacts)
                life = np.exp(kind.location(celsius) + shared + kind.draw(rng, shape))
                columns = {
                    "connector": np.char.add("C", number.astype(str))[:, None, None],
                    "group": np.array(group),
                    "position": np.arange(1, kind.contacts + 1)[:, None],
                    "temperature": np.array(celsius),
                    "time": time,
                    "value": _paths(kind, life[..., None], time, rng),
                }
                blocks.append(map(np.ravel, np.broadcast_arrays(*columns.values())))
        study = dict(zip(columns, map(np.concatenate, zip(*blocks, strict=True)), strict=True))
        if self.noise:  # drawn last, so that a seed gives the same contacts whatever the test
            error = rng.normal(0, self.noise, len(study["value"]))
            study["value"] = (study["value"] + error).round(_DIGITS)
        return study

    def reliability(self, hours: float, celsius: float, groups: Collection[str] = KINDS) -> float:
        """The true share of connectors that survive, by Gauss-Hermite over the shared term."""
        nodes, weights = np.polynomial.hermite_e.hermegauss(100)
        log_time = np.log(hours) - self.connector_effect * nodes
        kinds = [KINDS[group] for group in groups]
        given = sum(kind.contacts * kind.log_survival(log_time, celsius) for kind in kinds)
        return float(weights @ np.exp(given) / weights.sum())

    def life(self, reliability: float, celsius: float, groups: Collection[str] = KINDS) -> float:
        """The true life that this share of connectors survives, in hours, by these groups."""
        from scipy.optimize import brentq

        log_life = brentq(
            lambda x: self.reliability(np.exp(x), celsius, groups) - reliability, -10, 40
        )
        return float(np.exp(log_life))


def _paths(kind: SimulatedContacts, life: Floats, time: Floats, rng: np.random.Generator) -> Floats:
    """Power-law paths that reach the limit at `life`. Start and exponent vary by contact."""
    initial = kind.initial * (1 + 0.03 * rng.standard_normal(life.shape))
    exponent = kind.exponent + rng.uniform(-0.05, 0.05, life.shape)
    return np.asarray(initial + (kind.limit - initial) * (time / life) ** exponent)


def example_file() -> bytes:
    """The study that ``pinlife example degradation`` writes."""
    rows = zip(
        *(column.tolist() for column in SimulatedTest().simulate(seed=0).values()), strict=True
    )
    lines = [
        "Simulated data: these readings were not measured",
        "connector,group,position,temperature (C),time (h),value (mOhm)",
        *("{},{},{},{:g},{:g},{:.3f}".format(*row) for row in rows),
    ]
    return ("\n".join(lines) + "\n").encode()
