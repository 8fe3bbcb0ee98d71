"""The part of a result that plots are drawn from, of bounded size however large the input."""

from collections.abc import Sequence

import numpy as np

from pinlife._types import Codes
from pinlife.analyses.assess.connector import ConnectorModel, fitted_probability
from pinlife.analyses.assess.groups import ContactGroup, Values
from pinlife.analyses.assess.measure import Ends, Measure
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.analyses.sections.probability_plot import paper_of, quick
from pinlife.document.assess import AssessPlots, Matrix, Stages, WorstValues
from pinlife.document.plot_data import Paper
from pinlife.tables.readers.readings import Readings

_MOST_POINTS = 1000
_MOST_CONNECTORS = 100
_MOST_POSITIONS = 200
_MOST_STAGES = 200


def describe(
    readings: Readings,
    groups: Sequence[ContactGroup],
    measure: Measure,
    measured: Ends,
    papers: Sequence[Paper],
    *,
    high_fails: bool,
) -> list[AssessPlots]:
    """An entry for each group. An open end of an interval becomes null."""
    return [
        {
            "group": group.name,
            "worst": _points(group.worst, readings),
            "paper": papers[index] if papers else None,
            "matrix": _matrix(group, readings, high_fails),
            "stages": _stages(readings, measure, measured, index if len(groups) > 1 else None),
        }
        for index, group in enumerate(groups)
    ]


def papers(model: ConnectorModel, spec: AssessSpec, method: str) -> list[Paper]:
    """Each group's probability plot, with the requirement at its fitted unit's probability."""
    return [
        paper_of(fit, fitted_probability(part, spec), quick(fit, spec.keywords(method)))
        for fit, part in zip(model.fits, model.parts, strict=True)
    ]


def _points(values: Values, readings: Readings) -> WorstValues:
    """In rising order. Of too many, both tails stay whole and the middle is thinned."""
    order = np.argsort(np.where(np.isfinite(values.lower), values.lower, values.upper))
    n, tail = order.size, _MOST_POINTS // 4
    places = np.arange(n)
    if n > _MOST_POINTS:
        middle = np.linspace(tail, n - tail - 1, _MOST_POINTS - 2 * tail).round().astype(np.intp)
        places = np.r_[places[:tail], middle, places[-tail:]]
    kept = order[places]
    return {
        "connector": [readings.connector.names[code] for code in values.connector[kept]],
        "lower": values.lower[kept].tolist(),
        "upper": values.upper[kept].tolist(),
        "rank": (places + 1).tolist(),
        "n": n,
        "truncated": n > _MOST_POINTS,
    }


def _matrix(group: ContactGroup, readings: Readings, high_fails: bool) -> Matrix | None:
    """Connectors down, positions across; of too many, the worst. No value is null at both ends."""
    if readings.position is None or group.position is None:
        return None
    contacts = group.contacts
    badness = contacts.lower if high_fails else -contacts.upper

    def worst_few(codes: Codes, most: int) -> tuple[Codes, Codes, int]:
        present = np.flatnonzero(np.bincount(codes))
        worst = np.full(present[-1] + 1, -np.inf)
        np.maximum.at(worst, codes, badness)
        kept = np.sort(present[np.argsort(-worst[present], kind="stable")[:most]])
        place = np.full(worst.size, -1)
        place[kept] = np.arange(kept.size)
        return kept, place[codes], present.size - kept.size

    connectors, down, more_down = worst_few(contacts.connector, _MOST_CONNECTORS)
    positions, across, more_across = worst_few(group.position, _MOST_POSITIONS)
    shown = (down >= 0) & (across >= 0)
    ends = np.full((2, connectors.size, positions.size), np.inf)
    ends[:, down[shown], across[shown]] = contacts.lower[shown], contacts.upper[shown]
    return {
        "connectors": [readings.connector.names[code] for code in connectors],
        "positions": [readings.position.names[code] for code in positions],
        "lower": ends[0].tolist(),
        "upper": ends[1].tolist(),
        "truncated": more_down + more_across > 0,
    }


def _stages(
    readings: Readings, measure: Measure, measured: Ends, group: int | None
) -> Stages | None:
    """The five-number summary of the exact values at each stage, from the baseline on."""
    if readings.stage is None:
        return None
    names, stage = readings.stage.names, readings.stage.codes
    member = np.ones(stage.size, bool)
    if readings.group is not None and group is not None:
        member = readings.group.codes == group
    exact = member & (measured[0] == measured[1])
    sizes = np.bincount(stage[exact], minlength=len(names))
    opens = np.bincount(stage[member & readings.open], minlength=len(names))
    values = measured[0][exact][np.argsort(stage[exact], kind="stable")]
    ends, first = np.cumsum(sizes), measure.baseline or 0
    spaced = np.linspace(first, len(names) - 1, min(len(names) - first, _MOST_STAGES))
    kept = spaced.round().astype(np.intp)
    return {
        "names": [names[index] for index in kept],
        "n": sizes[kept].tolist(),
        "open": opens[kept].tolist(),
        "quartiles": [
            np.percentile(values[end - size : end], [0, 25, 50, 75, 100]).tolist() if size else None
            for size, end in zip(sizes[kept], ends[kept], strict=True)
        ],
        "truncated": len(names) - first > _MOST_STAGES,
    }
