"""What plots of a degradation result need, thinned to a size that does not grow with the input."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from pinlife._types import Codes, Floats
from pinlife.analyses.degradation.connector import GroupLife, life_of
from pinlife.analyses.degradation.groups import DriftGroup
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.analyses.sections.life_plot_data import life_plots
from pinlife.analyses.sections.nonparametric import nonparametric_section
from pinlife.analyses.sections.probability_plot import evenly, rounded
from pinlife.document.degradation import ContactPath, DegradationData
from pinlife.document.nonparametric import NonparametricSection
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.systems.structure import unit_probability

_MOST_PATHS, _MOST_READINGS = 30, 40  # in each group
_PATH_POINTS, _CURVE_POINTS = 13, 60


def plot_data(
    spec: DegradationSpec, groups: Sequence[DriftGroup], parts: Sequence[GroupLife]
) -> DegradationData:
    """The curves are estimates at the use stress. An open end or an open circuit is null."""
    life = life_of(parts)
    shares = curve_shares(spec)
    time = np.asarray(life.quantile(shares))
    return {
        "curve": {"time": time.tolist(), "reliability": (1 - shares).tolist()},
        "groups": [
            {
                "name": group.name,
                "limit": group.limit,
                "contacts": len(group.members),
                "paths": _paths(spec, group),
                **life_plots(
                    share.at_use,
                    spec.use,
                    float(unit_probability(share.part, spec.question.share_failing)),
                    spec.question.keywords(spec.method),
                ),
                "nonparametric": _thinned_curves(share.at_use, spec.question.confidence),
                "reliability": np.asarray(life_of([share]).sf(time)).tolist(),
            }
            for group, share in zip(groups, parts, strict=True)
        ],
    }


def curve_shares(spec: DegradationSpec) -> Floats:
    """The shares failing at which a reliability curve is drawn."""
    first = min(spec.question.share_failing / 10, 1e-3)
    return np.asarray(1 / (1 + np.exp(-np.linspace(np.log(first), 5, _CURVE_POINTS))))


def _thinned(rows: Codes, most: int) -> Codes:
    return rows[evenly(len(rows), most)]


def _paths(spec: DegradationSpec, group: DriftGroup) -> list[ContactPath]:
    """From the shortest life to the longest at each level, each drawn on towards its limit."""
    paths, drift = group.paths(spec.exponent), group.drift
    found: list[ContactPath] = []
    for index in _thinned(np.lexsort((paths.lower, drift.level)), _MOST_PATHS):
        rows = np.flatnonzero(drift.contact == index)
        rows = _thinned(rows[np.argsort(drift.time[rows])], _MOST_READINGS)
        life = paths.lower[index] if paths.lower[index] == paths.upper[index] else 0.0
        last = drift.time[rows[-1]]
        time = last * np.linspace(0, 1, _PATH_POINTS) ** 2
        if 0 < last < life < np.inf:
            time = np.r_[time, last * (life / last) ** np.linspace(0, 1, _PATH_POINTS)[1:] ** 2]
        exponent = np.full(len(time), np.nan_to_num(paths.exponent[index]))
        with np.errstate(all="ignore"):
            curve = paths.r0[index] + paths.alpha[index] * spec.path._shape(time, exponent)
        drawn = bool(np.isfinite(curve).all())
        found.append(
            {
                "contact": drift.names[index],
                "stress": {k: v[group.members[index]] for k, v in spec.readings.stress.items()},
                "time": drift.time[rows].tolist(),
                "value": np.where(
                    np.isfinite(drift.lower[rows]), drift.lower[rows], drift.upper[rows]
                ).tolist(),
                "fit": {"time": rounded(time).tolist(), "value": rounded(curve).tolist()}
                if drawn
                else None,
            }
        )
    return found


def _thinned_curves(fit: Fit, confidence: float) -> NonparametricSection:
    """The Kaplan-Meier curves of the pseudo lives that the group's model was fitted to."""
    compared, _ = nonparametric_section(fit, confidence, answers=[])
    for curve in compared["curves"]:
        for part in (curve["steps"], curve["band"]):
            columns = cast("dict[str, list[float]]", part)
            for key, values in columns.items():
                columns[key] = rounded(np.take(values, evenly(len(values), _CURVE_POINTS))).tolist()
    return compared
