"""`life` by group: the units are the rows of lives."""

from dataclasses import replace

import numpy as np

from pinlife.analyses.by.grouping import CommonModel, Grouping, Keywords, Stored, Units, candidates
from pinlife.analyses.life.varying_stress import read_test_steps, stresses_in_file
from pinlife.analyses.options import checks
from pinlife.analyses.options.stress import acceleration_model, for_all_modes
from pinlife.plugin import Acceleration
from pinlife.tables.columns.groupings import group_labels
from pinlife.tables.columns.life_roles import life_roles
from pinlife.tables.readers.lives import Lives, open_lives


def _acceleration(keywords: Keywords) -> Acceleration | None:
    given = keywords.get("acceleration")
    known = for_all_modes(checks.constants_or_words(keywords.get("constants"), "--constant"))
    return None if given is None else acceleration_model(given, known)


def _stresses(keywords: Keywords) -> tuple[str, ...]:
    return stresses_in_file(_acceleration(keywords), keywords.get("steps"))


def _units(lives: Lives, _document: Stored, keywords: Keywords) -> Units:
    model, steps = _acceleration(keywords), None
    if model and keywords.get("steps") is not None:
        lives, steps = read_test_steps(lives, model, keywords["steps"])
    counts = lives.counts * ((lives.lower > 0) | np.isfinite(lives.upper))
    units = Units.of(lives.lower, lives.upper, counts, lives.stress, np.arange(len(counts)))
    entry = None if lives.entry is None else lives.entry[units.of_entry >= 0]
    return replace(units, entry=entry, steps=steps)


def _model(_units: Units, keywords: Keywords) -> CommonModel:
    fixed = for_all_modes(checks.constants_or_words(keywords.get("constants"), "--constant"))
    fixed |= for_all_modes(checks.constants_or_words(keywords.get("fixed"), "--fixed"))
    distributions = candidates(keywords.get("distribution"), "lives")
    weak_share = bool(keywords.get("weak_share"))
    return CommonModel(distributions, _acceleration(keywords), fixed, weak_share)


GROUPING: Grouping[Lives] = Grouping(
    "life",
    roles=lambda options, keywords: life_roles(options, _stresses(keywords)),
    open=lambda data, options, keywords, by: open_lives(data, options, _stresses(keywords), by),
    units=_units,
    model=_model,
    labels=lambda _, table, heading: group_labels(table, heading)[0],
)
