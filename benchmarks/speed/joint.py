"""The joint model's fit against R's nlme, on Meeker and Escobar's Device-B.

Where PINLIFE_REFERENCE_DATA names no folder with device_b.csv, a test like it is simulated.
"""

import os
import shutil
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.page import table
from benchmarks.speed.timing import figure, seconds, written
from pinlife.inference.degradation.screening import Drift
from pinlife.inference.joint.fitting import JointFit
from pinlife.inference.joint.readings import GroupReadings
from pinlife.inference.joint.selection import fit_groups, fit_paths
from pinlife.plugin import _registry

LIMIT = -0.5  # dB
LEVELS = ((150, 7, 4000), (195, 12, 2000), (237, 15, 1000))  # °C, units and hours


def simulated() -> np.ndarray:
    """With the parameters that nlme finds for Device-B."""
    rng, rows = np.random.default_rng(0), []
    for unit, (celsius, _, hours) in enumerate(one for one in LEVELS for _ in range(one[1])):
        rate, depth = rng.multivariate_normal([-7.572, 0.351], [[0.15, -0.029], [-0.029, 0.018]])
        rate += 0.667 * 11604.518 * (1 / 468.15 - 1 / (celsius + 273.15))
        time = np.arange(0, hours + 1, 125.0)
        value = np.exp(depth) * np.expm1(-np.exp(rate) * time) + rng.normal(0, 0.023, len(time))
        rows += [(unit, celsius, *reading) for reading in zip(time, value, strict=True)]
    return np.array(rows)


def fit(rows: np.ndarray) -> JointFit:
    """From the same four columns as nlme, but with no starting values."""
    _, first, unit = np.unique(rows[:, 0], return_index=True, return_inverse=True)
    celsius, time, value = rows[first, 1], rows[:, 2].copy(), rows[:, 3].copy()
    level = np.unique(celsius, return_inverse=True)[1]
    drift = Drift(unit, time, value, value, [str(one) for one in range(len(first))], level)
    paths = fit_paths(
        GroupReadings(drift, LIMIT, fails="below", stress={"temperature": celsius}),
        [_registry.resolve("paths", "exponential")],
        [_registry.resolve("distributions", "lognormal")],
        _registry.resolve("acceleration", "arrhenius"),
    )
    return fit_groups([paths])[0].fits[0]


def by_nlme(rows: np.ndarray) -> list[float]:
    """The time, taken inside R, and the activation energy."""
    with tempfile.NamedTemporaryFile("w") as file:
        np.savetxt(
            file.name, rows, delimiter=",", header="unit,temperature,time,value", comments=""
        )
        command = ["Rscript", Path(__file__).with_name("nlme.R"), file.name]
        return list(map(float, subprocess.check_output(command, text=True).split()))


def compare(name: str, rows: np.ndarray) -> list[str]:
    """They take turns, so that a machine's slow spells reach both."""
    turns = [(seconds(partial(fit, rows), 0.7), *by_nlme(rows)) for _ in range(6)]
    ours, theirs, energy = np.min(turns, axis=0)
    np.testing.assert_allclose(fit(rows).parameters["activation_energy"].value, energy, atol=0.02)
    return [name, written(ours), written(theirs), figure(theirs / ours)]


def tables() -> dict[str, str]:
    if not shutil.which("Rscript"):
        print("The joint model is timed against R's nlme, and there is no Rscript.")
        return {}
    data = {"simulated like Device-B": simulated()}
    if folder := os.environ.get("PINLIFE_REFERENCE_DATA"):
        data["Device-B"] = np.loadtxt(Path(folder) / "device_b.csv", delimiter=",", skiprows=1)
    header = ["34 units, 570 readings", "pinlife", "nlme", "times as fast"]
    return {"joint fit": table(header, [compare(*one) for one in data.items()])}
