"""Simulated drift studies for the joint model, and its claim on each."""

from dataclasses import dataclass

import numpy as np

from pinlife.examples.drift_study import KINDS, READ_EVERY, SimulatedTest
from pinlife.inference.degradation.screening import Drift
from pinlife.inference.joint.readings import GroupReadings
from pinlife.inference.joint.selection import Candidates, fit_groups, fit_paths, lowest_bound
from pinlife.inference.systems.structure import Part
from pinlife.inference.systems.system import System
from pinlife.plugin import _registry

PATHS = ("power", "linear", "exponential", "logarithmic")
DISTRIBUTIONS = ("weibull", "lognormal")


@dataclass(frozen=True)
class JointStudy:
    """The example's test, with what real contacts may add. None of it changes the true life.

    `slope` is that of the exponent against the deviation of log life. `wander` is the standard
    deviation in mΩ of the steps of a random walk that is added to the meter's noise. `offset` is
    that of a shift that all the readings at one level and time share.
    """

    test: SimulatedTest = SimulatedTest()  # noqa: RUF009
    slope: float = 0.0
    wander: float = 0.0
    offset: float = 0.0

    def simulate(self, seed: int) -> list[GroupReadings]:
        rng, test = np.random.default_rng(seed), self.test
        level = np.repeat(np.arange(len(READ_EVERY)), test.connectors)
        celsius, interval = np.array(list(READ_EVERY.items()))[level].T
        shared = test.connector_effect * rng.standard_normal((len(level), 1))
        time = interval[:, None, None] * np.arange(test.readings + 1)
        days = np.random.default_rng([seed, 1]).normal(0, 1, (len(READ_EVERY), 1, time.shape[-1]))
        groups = []
        for kind in KINDS.values():
            shape = (len(level), kind.contacts)
            deviation = shared + kind.draw(rng, shape)
            life = np.exp([[kind.location(at)] for at in celsius] + deviation)[..., None]
            exponent = kind.exponent + self.slope * deviation + rng.uniform(-0.05, 0.05, shape)
            initial = kind.initial * (1 + 0.03 * rng.standard_normal((*shape, 1)))
            value = initial + (kind.limit - initial) * (time / life) ** exponent[..., None]
            steps = self.wander * rng.standard_normal(value.shape) * (time > 0)
            value += steps.cumsum(axis=2) + test.noise * rng.standard_normal(value.shape)
            value += self.offset * days[level]
            read = value.round(3).ravel() if test.noise else value.ravel()
            connector, position = (codes.ravel() for codes in np.indices(shape))
            contact = np.repeat(np.arange(len(connector)), test.readings + 1)
            names = [f"contact {index}" for index in range(len(connector))]
            times = np.broadcast_to(time, value.shape).ravel()
            drift = Drift(contact, times, read, read, names, level[connector])
            stress = {"temperature": celsius[connector]}
            groups.append(
                GroupReadings(drift, kind.limit, False, "above", stress, connector, position)
            )
        return groups


def as_columns(groups: list[GroupReadings]) -> dict[str, np.ndarray]:
    """The same readings, as `pinlife.degradation` takes them."""
    tables = [
        {
            "group": np.full(len(one.drift.time), name),
            "connector": one.connector[one.drift.contact],
            "position": np.char.add(name, one.position[one.drift.contact].astype(str)),
            "temperature": one.stress["temperature"][one.drift.contact],
            "time": one.drift.time,
            "value": one.drift.lower,
        }
        for name, one in zip(KINDS, groups, strict=True)
    ]
    return {key: np.concatenate([table[key] for table in tables]) for key in tables[0]}


def candidates(groups: list[GroupReadings]) -> list[Candidates]:
    paths = [_registry.resolve("paths", name) for name in PATHS]
    laws = [_registry.resolve("distributions", name) for name in DISTRIBUTIONS]
    arrhenius = _registry.resolve("acceleration", "arrhenius")
    return fit_groups([fit_paths(group, paths, laws, arrhenius) for group in groups])


def claims(groups: list[GroupReadings], reliability: float, use: float) -> list[float]:
    """The life and its bound by the check `paths`, that of the first group, and 1 for a misfit."""
    found, contacts = candidates(groups), [kind.contacts for kind in KINDS.values()]
    chosen = lowest_bound(found, {"temperature": use}, contacts, 1 - reliability, 0.95)
    connector = System([Part(life, fails="below") for _, life in chosen])
    life = connector.quantile_bounds(1 - reliability, side="lower")
    slotted = chosen[0][1].quantile_bounds(1 - reliability, side="lower").lower
    misfit = not all(one.a_path_fits for one in found)
    return [float(life.estimate), float(life.lower), float(slotted), misfit]
