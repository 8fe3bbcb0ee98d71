"""Tests of what a model assumes: its distribution, and no effect of position or connector."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife.analyses.assess.groups import ContactGroup
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.inference.diagnostics import goodness_of_fit as goodness
from pinlife.inference.diagnostics.friedman import friedman, levels
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.fits.fitting import fit
from pinlife.tables.readers.readings import Readings

LEVEL = 0.05

_NAMED = 3


def goodness_of_fit(fitted: Fit, seed: int) -> dict[str, Any]:
    """Both tests; where one cannot be made it is null, and `reason` says why."""
    tests: dict[str, Any] = {"anderson_darling": None, "mann": None, "reason": None}
    try:
        best = fitted if fitted.estimator == "mle" else fit(fitted.sample, fitted.distribution)
        tests["anderson_darling"] = asdict(goodness.anderson_darling(best, seed=seed))
        tests["mann"] = asdict(goodness.mann(best, seed=seed))
    except (FitError, InputError) as error:
        tests["reason"] = str(error)
    return tests


def fits_poorly(fitted: Fit, seed: int) -> bool:
    """Whether Anderson-Darling can be applied, and rejects the distribution."""
    try:
        return goodness.anderson_darling(fitted, seed=seed).p_value < LEVEL
    except InputError:
        return False


def effects(
    groups: Sequence[ContactGroup], readings: Readings, spec: AssessSpec
) -> list[dict[str, Any]]:
    """The tests for a position and a connector effect, within each group."""
    found = []
    for group in groups:
        if readings.position is None or group.position is None or group.tested == 1:
            continue
        contacts = group.contacts
        # A censored value ranks just beyond its known end; the worse a value, the higher its rank.
        known = np.where(np.isfinite(contacts.lower), contacts.lower, contacts.upper)
        toward = np.where(np.isfinite(contacts.lower), contacts.upper, contacts.lower)
        values = levels(np.nextafter(known, toward) * (1 if spec.high_fails else -1))
        for factor, names, treatment, block in (
            ("position", readings.position.names, group.position, contacts.connector),
            ("connector", readings.connector.names, contacts.connector, group.position),
        ):
            test = friedman(values, treatment, block, seed=spec.simulation.seed)
            scores = test.scores if test else np.zeros(0)
            worst = np.argsort(-scores, kind="stable")[:_NAMED]
            found.append(
                {
                    "factor": factor,
                    "group": group.name,
                    "statistic": test and test.statistic,
                    "p_value": test and test.p_value,
                    "significant": test is not None and test.p_value < LEVEL,
                    "worst": [names[index] for index in worst if scores[index] > 0],
                }
            )
    return found
