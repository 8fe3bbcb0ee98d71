"""Tests of what a model assumes: its distribution, and no effect of position or connector."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from pinlife._errors import FitError, InputError, with_flags
from pinlife.analyses.assess.groups import ContactGroup
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.document.assess import EffectEntry, FitTestEntry, GoodnessOfFit
from pinlife.inference.diagnostics.friedman import friedman, levels
from pinlife.inference.diagnostics.goodness_of_fit import FitTest, anderson_darling, mann, rejects
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.fits.fitting import fit
from pinlife.tables.readers.readings import Readings

LEVEL = 0.05

_NAMED = 3  # of the worst positions or connectors
_Factor = Literal["position", "connector"]
_FACTORS: dict[_Factor, _Factor] = {"position": "connector", "connector": "position"}  # and blocks


def goodness_of_fit(fitted: Fit, seed: int) -> GoodnessOfFit:
    """Both tests; where one cannot be made it is null, and `reason` says why."""
    tests: GoodnessOfFit = {"anderson_darling": None, "mann": None, "reason": None}
    try:
        best = fitted if fitted.estimator == "mle" else fit(fitted.sample, fitted.distribution)
        tests["anderson_darling"] = _entry(anderson_darling(best, seed=seed))
        tests["mann"] = _entry(mann(best, seed=seed))
    except (FitError, InputError) as error:
        tests["reason"] = with_flags(error)
    return tests


def _entry(test: FitTest) -> FitTestEntry:
    return {"statistic": test.statistic, "p_value": test.p_value}


def fits_poorly(fitted: Fit, seed: int) -> bool:
    """Whether Anderson-Darling can be applied, and rejects the distribution."""
    try:
        return rejects(fitted, LEVEL, seed=seed)
    except InputError:
        return False


def effects(
    groups: Sequence[ContactGroup], readings: Readings, spec: AssessSpec
) -> list[EffectEntry]:
    """The tests for a position and a connector effect, within each group."""
    found: list[EffectEntry] = []
    for group in groups:
        if readings.position is None or group.position is None or group.tested == 1:
            continue
        contacts = group.contacts
        # A censored value ranks just beyond its known end; the worse a value, the higher its rank.
        known = np.where(np.isfinite(contacts.lower), contacts.lower, contacts.upper)
        toward = np.where(np.isfinite(contacts.lower), contacts.upper, contacts.lower)
        values = levels(np.nextafter(known, toward) * (1 if spec.high_fails else -1))
        layout = {"position": group.position, "connector": contacts.connector}
        for factor, other in _FACTORS.items():
            names, treatment, block = getattr(readings, factor).names, layout[factor], layout[other]
            test = friedman(values, treatment, block, seed=spec.simulation.seed)
            scores = test.scores if test else np.zeros(0)
            worst = np.argsort(-scores, kind="stable")[:_NAMED]
            found.append(
                {
                    "factor": factor,
                    "group": group.name,
                    "statistic": test.statistic if test else None,
                    "p_value": test.p_value if test else None,
                    "significant": test is not None and test.p_value < LEVEL,
                    "worst": [names[index] for index in worst if scores[index] > 0],
                }
            )
    return found
