"""`assess` by group: the units are the connectors, each with its worst value."""

import numpy as np

from pinlife._units import Quantity
from pinlife.analyses.assess.measure import History, choose_measure
from pinlife.analyses.assess.spec import read_spec
from pinlife.analyses.by.grouping import CommonModel, Grouping, Keywords, Stored, Units, candidates
from pinlife.analyses.options.checks import Simulation
from pinlife.tables.cells.labels import Labels
from pinlife.tables.columns.groupings import group_labels
from pinlife.tables.readers.readings import READING_ROLES, Readings, in_limit_unit, open_readings
from pinlife.tables.structure.headers import Heading
from pinlife.tables.structure.table import InputTable


def _units(readings: Readings, document: Stored, keywords: Keywords) -> Units:
    """Over all contacts, and over all stages unless one was chosen."""
    asked, stage = document["requirement"], keywords.get("stage")
    if document["unit"] != readings.unit:
        readings = in_limit_unit(readings, Quantity(0.0, document["unit"]))
    spec = read_spec(
        asked["reliability"], asked["confidence"], asked["fails"], Simulation(0, None, None)
    )
    measure = choose_measure(readings, keywords.get("measure"), keywords.get("baseline"), stage)
    lower, upper = History(readings, measure, spec).ends
    if isinstance(asked["limit"], dict) and readings.group:
        # Each kind of contact counts by how near it is to its own limit.
        limits = np.array([asked["limit"][name] for name in readings.group.names])
        factor = limits[0] / limits if (limits > 0).all() else np.ones(len(limits))
        lower, upper = (ends * factor[readings.group.codes] for ends in (lower, upper))
    judged = np.ones(len(lower), bool)
    if readings.stage:
        stages = [measure.stage] if measure.named and not measure.over_all else measure.stages
        judged = np.isin(readings.stage.codes, stages)
    near, far = (lower, upper) if spec.high_fails else (-upper, -lower)
    highest = near[np.isfinite(near)].max(initial=0.0)
    near, far = np.where(readings.open, highest, near), np.where(readings.open, np.inf, far)
    connector = readings.connector.codes
    worst = np.full((2, len(readings.connector.names)), np.nan)
    for row, ends in zip(worst, (near, far), strict=True):
        np.fmax.at(row, connector[judged], ends[judged])
    low, high = worst if spec.high_fails else -worst[::-1]
    return Units.of(low, high, np.ones(len(low)), {}, connector)


def _model(_units: Units, keywords: Keywords) -> CommonModel:
    """The standard's law of extreme values, unless the user named one for the worst values."""
    fitted_to = f"worst values, failing {keywords.get('fails', 'above')}"
    given = None if keywords.get("aggregation") else keywords.get("distribution")
    return CommonModel(candidates(given, fitted_to)[:1])


def _labels(readings: Readings, table: InputTable, heading: Heading) -> Labels:
    labels = group_labels(table, heading)[0]
    return Labels(np.repeat(labels.codes, len(readings.lower) // len(table.body)), labels.names)


GROUPING: Grouping[Readings] = Grouping(
    "assess",
    roles=lambda _options, _keywords: READING_ROLES,
    open=lambda data, options, keywords, by: open_readings(
        data, options, keywords.get("fails") == "below", by
    ),
    units=_units,
    model=_model,
    labels=_labels,
    own_stages=lambda readings: readings.stage is not None and len(readings.stage.names) > 1,
)
