"""`degradation` by group: the units are the connectors, each with its shortest pseudo life."""

from dataclasses import replace
from typing import Any

import numpy as np

from pinlife.analyses.by.grouping import CommonModel, Grouping, Keywords, Stored, Units, candidates
from pinlife.analyses.degradation.methods import prepared
from pinlife.analyses.degradation.spec import levels_of
from pinlife.analyses.options import checks
from pinlife.analyses.options.stress import acceleration_model
from pinlife.plugin import Acceleration, _registry
from pinlife.tables.columns.leftovers import name_of
from pinlife.tables.readers.drift import DriftReadings, drift_roles, open_drift


def _acceleration(keywords: Keywords) -> tuple[Acceleration, dict[str, Any]]:
    """The model, and those constants that are not the aggregation rule's."""
    known = checks.constants_or_words(keywords.get("constants"), "--constant")
    if (rule := keywords.get("aggregation")) is not None:
        taken = _registry.resolve("aggregation", rule).options
        known = {name: value for name, value in known.items() if name not in taken}
    return acceleration_model(keywords.get("acceleration") or "arrhenius", known), known


def _units(readings: DriftReadings, document: Stored, _keywords: Keywords) -> Units:
    readings = prepared(document.get("method", ""), readings)
    if "step_stress" in document:  # its lives are those at the use stress
        readings = replace(readings, stress={})
    level = levels_of(readings)
    key = readings.connector.codes * (level.max() + 1) + level
    _, first, connector = np.unique(key, return_index=True, return_inverse=True)
    of_contact = dict(zip(readings.names, connector.tolist(), strict=True))
    lower, upper = np.full((2, len(first)), np.inf)
    for one in document["pseudo_lives"]:
        if life := one["life"] or one["failed_by"]:
            row = of_contact[one["contact"]]
            lower[row] = min(lower[row], one["life"] or 0.0)
            upper[row] = min(
                upper[row], life if one["status"] == "fitted" else one["failed_by"] or np.inf
            )
    stress = {name: values[first] for name, values in readings.stress.items()}
    return Units.of(lower, upper, np.ones(len(first)), stress, connector)


def _model(units: Units, keywords: Keywords) -> CommonModel:
    distributions = candidates(keywords.get("distribution"), "pseudo lives")
    model, known = _acceleration(keywords)
    needed = units.stress and (known or any(np.ptp(each) for each in units.stress.values()))
    if needed and not any(one.log_scale for one in distributions):  # those of single readings
        distributions = candidates(None, "pseudo lives")
    return CommonModel(distributions, model, known) if needed else CommonModel(distributions)


GROUPING: Grouping[DriftReadings] = Grouping(
    "degradation",
    roles=lambda _, keywords: drift_roles(_acceleration(keywords)[0].stresses),
    open=lambda data, options, keywords, by: open_drift(
        data,
        options,
        _acceleration(keywords)[0].stresses,
        by,
        destructive=keywords.get("method") == "destructive",
    ),
    units=_units,
    model=_model,
    labels=lambda readings, table, heading: readings.groupings.get(name_of(table, heading)),
)
