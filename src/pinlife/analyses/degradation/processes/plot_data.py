"""What the plots of a process or a destructive test need, thinned to a fixed size."""

from collections.abc import Mapping, Sequence

import numpy as np

from pinlife._types import Codes, Floats
from pinlife.analyses.degradation.processes.group import ProcessFit
from pinlife.analyses.sections.probability_plot import evenly, rounded
from pinlife.document.degradation import Trace
from pinlife.document.processes import LevelPlot, ProcessData, ProcessPlots
from pinlife.inference.processes.destructive import Destructive
from pinlife.inference.systems.system import System

_MOST_LEVELS, _MOST_PATHS, _MOST_READINGS, _MOST_POINTS = 6, 20, 40, 300
_LINE_POINTS, _CURVE_POINTS = 30, 60


def plot_data(
    fits: Sequence[ProcessFit], model: System, checks: Mapping[str, System], share_failing: float
) -> ProcessData:
    """The curves are estimates at the use stress."""
    shares = [min(share_failing / 10, 1e-3), share_failing, 0.5, 0.99]
    ends = np.ravel([life.quantile(shares) for life in (model, *checks.values())])
    ends = ends[np.isfinite(ends) & (ends > 0)]
    if len(np.unique(ends)) < 2:
        ends = fits[0].model.life.model.clock.duration * np.array([0.1, 100])
    time = np.geomspace(ends.min(), ends.max(), _CURVE_POINTS)
    return {
        "curve": {
            "time": time.tolist(),
            "reliability": np.asarray(model.sf(time)).tolist(),
            "checks": {name: np.asarray(life.sf(time)).tolist() for name, life in checks.items()},
        },
        "groups": [_group(fit) for fit in fits],
    }


def _group(fit: ProcessFit) -> ProcessPlots:
    group = fit.group
    aged = np.flatnonzero(group.aged)
    levels = [_level(fit, level) for level in aged[evenly(len(aged), _MOST_LEVELS)].tolist()]
    return {
        "name": group.name,
        "limit": group.limit,
        "contacts": len(group.members),
        "shown": len(set().union(*(shown.tolist() for _, shown in levels))),
        "levels": [plot for plot, _ in levels],
    }


def _level(fit: ProcessFit, level: int) -> tuple[LevelPlot, Codes]:
    """With the contacts that it shows."""
    drift, spec, life = fit.group.drift, fit.group.spec, fit.model.life
    value = np.where(np.isfinite(drift.lower), drift.lower, drift.upper)
    here, model = drift.level[drift.contact] == level, life.model
    time = drift.time[here].max() * np.linspace(0, 1, _LINE_POINTS) ** 2
    with np.errstate(all="ignore"):
        clock = model.clock.read(life.theta[None, model.own :], [level], time)[0]
    line: Floats
    if isinstance(model, Destructive):
        shown = np.flatnonzero(here | (drift.time == 0))  # unaged units belong to every level
        shown = shown[evenly(len(shown), _MOST_POINTS)]
        exact = drift.lower[shown] == drift.upper[shown]
        traces, censored = [shown[exact]], shown[~exact]
        line = model.quantile_at(life.theta, 0.5, clock)
    else:
        assert fit.read is not None
        shown = np.flatnonzero(drift.level == level)
        start = 0.0 if spec.measure == "change" else fit.read.origin[shown].mean()
        value = value - (spec.measure == "change") * fit.read.origin[drift.contact]
        sign = 1 if spec.fails == "above" else -1
        last = np.flatnonzero(np.diff(drift.contact, append=-1))
        shown = shown[np.argsort(value[last[shown]])][evenly(len(shown), _MOST_PATHS)]
        traces = [np.flatnonzero(drift.contact == contact) for contact in shown]
        traces, censored = [rows[evenly(len(rows), _MOST_READINGS)] for rows in traces], shown[:0]
        line = start + sign * np.exp(life.theta[0]) * clock

    def trace(rows: Codes) -> Trace:
        return {"time": drift.time[rows].tolist(), "value": value[rows].tolist()}

    plot: LevelPlot = {
        "stress": {name: float(values[level]) for name, values in fit.group.stress.items()},
        "readings": [trace(rows) for rows in traces],
        "censored": trace(censored),
        "fit": {"time": rounded(time).tolist(), "value": rounded(line).tolist()},
    }
    return plot, shown
