"""Which method analyses the readings, and the options that each method refuses."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, cast

import numpy as np

from pinlife._errors import InputError, option
from pinlife.analyses.degradation import claim
from pinlife.analyses.degradation.spec import DegradationSpec
from pinlife.document.processes import PROCESS_METHODS, ProcessMethod
from pinlife.plugin._base import Plugin
from pinlife.tables.readers.drift import DriftReadings

METHODS = ("joint", "pseudo_life", *PROCESS_METHODS)


def choose(asked: str | None, readings: DriftReadings) -> str:
    """The method asked for, if the readings allow it. Units that are read once need destructive."""
    counts = np.bincount(readings.contact)
    once = bool(counts.max() == 1)
    if once and asked not in (None, "destructive"):
        raise InputError(
            f"{readings.source}: each unit is read once, so none has a path for "
            f"{option(f'--method {asked}')}. Use `--method destructive`. If the units were read "
            "again, give each the same name in all its rows."
        )
    if asked == "destructive" and not once:
        raise InputError(
            f"{readings.source}: {readings.names[int(counts.argmax())]} is read {counts.max()} "
            "times, but a destructive test reads each unit once. Leave out `--method`. If the "
            "names are only used again for other units, give each its own."
        )
    return "destructive" if once else asked or METHODS[0]


def prepared(method: str, readings: DriftReadings) -> DriftReadings:
    """A unit that is destroyed at time 0 has seen no stress, whatever its row says."""
    aged = readings.time > 0
    if method != "destructive" or not aged.any():
        return readings
    stress = {k: np.where(aged, v, v[aged.argmax()]) for k, v in readings.stress.items()}
    return replace(readings, stress=stress)


def refuse_unused(method: str, given: Mapping[str, bool]) -> None:
    """`given` says, by flag, whether the user set an option of the pseudo lives."""
    for flag, is_given in given.items() if method in PROCESS_METHODS else ():
        if is_given and (flag, method) != ("--distribution", "destructive"):
            raise InputError(
                f"{option(flag)} is for pseudo lives, and the method {method} has none. "
                "Leave it out."
            )


def build(method: str, spec: DegradationSpec) -> tuple[dict[str, Any], list[Plugin]]:
    """The document's fields, and the plugins that it used."""
    fields: Mapping[str, Any]
    if method in PROCESS_METHODS:
        from pinlife.analyses.degradation.processes import document as by_process

        fields, plugins = by_process.build(spec, cast(ProcessMethod, method))
    elif method == "joint":
        fields, plugins = claim.by_joint_model(spec)
    else:
        fields, plugins = claim.by_pseudo_lives(spec)
    return dict(fields), plugins
