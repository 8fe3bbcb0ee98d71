"""The temperatures of an accelerated test."""

import numpy as np

from pinlife._errors import InputError
from pinlife._units import ABSOLUTE_ZERO, parse_celsius
from pinlife.analyses.options.checks import whole_number
from pinlife.analyses.plan.document import plan_result
from pinlife.analyses.sections.provenance import provenance
from pinlife.document.common import warning
from pinlife.inference.numerics.runner import DEFAULT_SEED
from pinlife.results.result import Result

_MOST_LEVELS = 100
_LEAST_UNITS = 5


def levels(low: float | str, high: float | str, count: int | str = 3) -> Result:
    """`count` temperatures from `low` to `high`, spaced evenly in 1 / T. The result is in °C."""
    coolest, hottest = parse_celsius(low, "--low"), parse_celsius(high, "--high")
    number = whole_number(count, "--count", 2, _MOST_LEVELS)
    if coolest >= hottest:
        raise InputError(
            f"--low is {coolest:g} °C and --high is {hottest:g} °C. Give a --high above --low."
        )
    inverse = np.linspace(1 / (coolest - ABSOLUTE_ZERO), 1 / (hottest - ABSOLUTE_ZERO), number)
    message = "Two levels cannot show whether the acceleration model holds. Use three or more."
    fields = {
        "levels": [coolest, *(1 / inverse[1:-1] + ABSOLUTE_ZERO), hottest],
        "least_units": _LEAST_UNITS,
        "warnings": [warning("two_levels", message)] if number == 2 else [],
    }
    settings = {"low": coolest, "high": hottest, "count": number}
    return plan_result("levels", fields, provenance(settings=settings, seed=DEFAULT_SEED))
