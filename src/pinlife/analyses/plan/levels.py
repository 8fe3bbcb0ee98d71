"""The temperatures of an accelerated test."""

from typing import Annotated

import numpy as np

from pinlife._errors import InputError
from pinlife._units import ABSOLUTE_ZERO, parse_celsius
from pinlife.analyses.options import shared
from pinlife.analyses.options.checks import whole_number
from pinlife.analyses.options.declaration import Option, declared
from pinlife.analyses.plan.document import plan_result
from pinlife.document.common import warning
from pinlife.document.plan import LevelsFields
from pinlife.results.result import Result

_MOST_LEVELS = 100
_LEAST_UNITS = 5


@declared
def levels(
    low: Annotated[float | str, Option("The coolest level, such as 120 (°C).", "TEMPERATURE")],
    high: Annotated[float | str, Option("The hottest level.", "TEMPERATURE")],
    count: Annotated[int | str, Option("The number of levels.", "N")] = 3,
    *,
    info: shared.Info = None,
) -> Result:
    """Space the temperatures of an accelerated test evenly in 1 / T.

    Returns
    -------
    Result
        Its document has the `levels` in °C, from the coolest to the hottest.

    Raises
    ------
    InputError
        If `high` is not above `low`, or an option cannot be used.

    Examples
    --------
    >>> import pinlife
    >>> [round(level, 1) for level in pinlife.plan.levels(120, 158).to_dict()["levels"]]
    [120.0, 138.1, 158.0]
    """
    coolest, hottest = parse_celsius(low, "--low"), parse_celsius(high, "--high")
    number = whole_number(count, "--count", 2, _MOST_LEVELS)
    if coolest >= hottest:
        raise InputError(
            f"`--low` is {coolest:g} °C and `--high` is {hottest:g} °C. "
            "Give a `--high` above `--low`."
        )
    inverse = np.linspace(1 / (coolest - ABSOLUTE_ZERO), 1 / (hottest - ABSOLUTE_ZERO), number)
    message = "Two levels cannot show whether the acceleration model holds. Use three or more."
    fields: LevelsFields = {
        "plan": "levels",
        "levels": [coolest, *(1 / inverse[1:-1] + ABSOLUTE_ZERO), hottest],
        "least_units": _LEAST_UNITS,
        "warnings": [warning("two_levels", message)] if number == 2 else [],
    }
    return plan_result(fields, {"low": coolest, "high": hottest, "count": number})
