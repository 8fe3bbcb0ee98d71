"""Simulated drift studies for the joint model, and its claim on each."""

from dataclasses import dataclass

import numpy as np

from pinlife.examples.drift_study import KINDS, READ_EVERY, SimulatedTest
from pinlife.inference.degradation.screening import Drift
from pinlife.inference.joint.readings import GroupReadings


@dataclass(frozen=True)
class JointStudy:
    """The example's test, with what real contacts may add. None of it changes the true life.

    `slope` is that of the exponent against the deviation of log life. `wander` is the standard
    deviation in mΩ of the steps of a random walk that is added to the meter's noise.
    """

    test: SimulatedTest = SimulatedTest()  # noqa: RUF009
    slope: float = 0.0
    wander: float = 0.0

    def simulate(self, seed: int) -> list[GroupReadings]:
        rng, test = np.random.default_rng(seed), self.test
        level = np.repeat(np.arange(len(READ_EVERY)), test.connectors)
        celsius, interval = np.array(list(READ_EVERY.items()))[level].T
        shared = test.connector_effect * rng.standard_normal((len(level), 1))
        time = interval[:, None, None] * np.arange(test.readings + 1)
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
            read = value.round(3).ravel() if test.noise else value.ravel()
            connector, position = (codes.ravel() for codes in np.indices(shape))
            contact = np.repeat(np.arange(len(connector)), test.readings + 1)
            names = [f"contact {index}" for index in range(len(connector))]
            times = np.broadcast_to(time, value.shape).ravel()
            drift = Drift(contact, times, read, read, names, level[connector])
            stress = {"temperature": celsius[connector]}
            groups.append(GroupReadings(drift, kind.limit, False, "above", stress, connector, position))
        return groups
