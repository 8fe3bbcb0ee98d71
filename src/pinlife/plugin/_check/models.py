"""Acceleration models, aggregation rules and paths."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.plugin._acceleration import Acceleration
from pinlife.plugin._aggregation import Aggregation
from pinlife.plugin._check import arrays
from pinlife.plugin._path import Path

_USUAL = {"temperature": (-40.0, 200.0), "humidity": (10.0, 98.0)}
_TRIALS = 200
_P = np.concatenate([[0], np.geomspace(1e-15, 0.01, 53), np.linspace(0.02, 1, 99)])


def _refused(error: InputError | None) -> str:
    return (
        f"It refuses what it was tried with, so it cannot be checked: {error} "
        "If it needs an option, give it a value in example_options."
    )


def acceleration_faults(plugin: Acceleration) -> Iterator[str]:
    def terms(columns: Floats) -> Floats:
        features, offset = plugin._terms(dict(zip(plugin.stresses, columns, strict=True)))
        return np.array([*features, offset])

    random = np.random.default_rng(0)
    trials = np.array(
        [
            random.uniform(*_USUAL[name], _TRIALS)
            if name in _USUAL
            else 10 ** random.uniform(-2, 3, _TRIALS)
            for name in plugin.stresses
        ]
    )
    taken, refusal = [], None
    for i in range(_TRIALS):
        try:
            terms(trials[:, [i]])
            taken.append(i)
        except InputError as error:
            refusal = error
    if len(taken) < len(plugin.coefficients) + 4:
        yield _refused(refusal)
        return
    stress = np.ascontiguousarray(trials[:, taken])
    yield from arrays.faults("features or offset", terms, stress)
    rows = terms(stress.copy())
    finite = np.isfinite(rows).all(axis=0)
    if not finite.all():
        values = stress[:, np.argmin(finite)]
        at = ", ".join(f"{n} {v:.4g}" for n, v in zip(plugin.stresses, values, strict=True))
        yield f"It has no finite value at {at}. Raise InputError for a stress that it cannot take."
        return
    if not plugin.coefficients and not np.ptp(rows[-1]):
        yield "Life does not depend on stress: it has no features, and its offset is constant."
    design = np.array([np.ones(len(taken)), *rows[:-1]])
    size = np.abs(design).max(axis=1, keepdims=True)
    if np.linalg.matrix_rank(design / np.where(size > 0, size, 1), 1e-9) < len(design):
        yield (
            "Its coefficients cannot be recovered from any data: a feature is constant, or "
            "follows from the others."
        )


def aggregation_faults(plugin: Aggregation) -> Iterator[str]:
    # Where whole connectors are fitted, the count is a ratio of sizes, and need not be whole.
    counts = (2.0, 10.0, 40.0, 500.0, 1.0) if plugin.pooled else (2.0, 10.0, 1.0, 0.5, 2.5)
    refusals = []
    for count in counts:
        try:
            found = list(_of_rule(plugin, count))
        except InputError as error:
            refusals.append(error)
            continue
        if found:
            yield from (f"With count = {count:g}: {fault}" for fault in found)
            return
    if len(refusals) == len(counts):
        yield _refused(refusals[0])


def _of_rule(plugin: Aggregation, count: float) -> Iterator[str]:
    yield from arrays.faults("failure_probability", partial(plugin._failing, count=count), _P)
    failing = plugin._failing(_P.copy(), count)
    falls = failing[1:] < failing[:-1] * (1 - 1e-9)
    if falls.any():
        i = np.argmax(falls)
        yield (
            f"failure_probability falls, from {failing[i]:.9g} at p = {_P[i]:.3g} to "
            f"{failing[i + 1]:.9g} at p = {_P[i + 1]:.3g}. It must rise with p."
        )
    if failing[0] > 1e-12 or failing[-1] < 1 - 1e-9:
        yield (
            f"failure_probability runs from {failing[0]:.6g} to {failing[-1]:.6g}. It must be 0 "
            "at p = 0, and 1 at p = 1."
        )


def path_faults(plugin: Path) -> Iterator[str]:
    for duration in (1000.0, 10.0, 1e5):
        low, high = plugin._range(duration)
        t = duration * np.concatenate([[0], np.geomspace(1e-3, 0.04, 9), np.linspace(0.05, 1, 39)])
        exponents = np.linspace(low, high, 9)
        grid = np.array([axis.ravel() for axis in np.meshgrid(t, exponents)])
        found = list(arrays.faults("shape", lambda at: plugin._shape(at[0], at[1]), grid))
        curves = plugin._shape(*grid.copy()).reshape(len(exponents), -1)
        for exponent, curve in zip(exponents, curves, strict=True):
            where = f"With the exponent {exponent:.4g}: " if low < high else ""
            found = found or [where + fault for fault in _of_curve(t, curve)]
        if not found and low < high and np.ptp(curves / curves[:, -1:], axis=0).max() < 1e-9:
            found = [
                "The exponent cannot be recovered from any data: it has no effect, or only that "
                "of alpha. Return None from exponent_range."
            ]
        if found:
            yield from found
            return


def _of_curve(t: Floats, curve: Floats) -> Iterator[str]:
    if not np.isfinite(curve).all():
        i = np.argmin(np.isfinite(curve))
        yield f"shape is {curve[i]} at t = {t[i]:.4g}."
        return
    rounding = 1e-12 * np.abs(curve).max()
    if abs(curve[0]) > rounding:
        yield f"shape is {curve[0]:.4g} at t = 0. It must be 0 there."
    falls = np.diff(curve) < -rounding
    if falls.any() or not curve[-1] > curve[0]:
        yield (
            f"shape does not rise after t = {t[np.argmax(falls)]:.4g}. It must, also for a falling "
            "quantity, whose alpha is negative."
        )
