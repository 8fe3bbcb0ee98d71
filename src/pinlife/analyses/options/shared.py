"""The declarations of the options that several analyses take with one meaning."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from datetime import date
from typing import Annotated

from pinlife.analyses.options.checks import ESTIMATORS
from pinlife.analyses.options.declaration import INFO, Option
from pinlife.inference.bounds.base import METHODS
from pinlife.plugin import Acceleration, Aggregation, Distribution

Amount = float | str  # a number, or a text that may have a unit
Distributions = str | Distribution | Mapping[str, str | Distribution]
Accelerations = str | Acceleration | Mapping[str, str | Acceleration]
Candidates = str | Distribution | Sequence[str | Distribution]

# The bound. `assess` and `plan.connectors` have None as the default estimator and method.
Confidence = Annotated[Amount, Option("The confidence of the one-sided bound: 0.95 or 95%.", "P")]
ESTIMATOR = Option("How the model is fitted.", "NAME", "choice", ESTIMATORS, unset="mle")
BOUNDS = Option("The method of the confidence bounds.", "METHOD", "choice", METHODS, unset="auto")
Stopped = Annotated[
    str | None,
    Option(
        "Whether censored values end at a set time or value, or at a failure.",
        "AT",
        "choice",
        ("time", "failure"),
        unset="read from the data",
    ),
]
By = Annotated[
    str | None,
    Option(
        "Answer for each group in this column, such as a supplier, and compare the groups. "
        "'sheet' takes a workbook's sheets.",
        "COLUMN",
    ),
]
Seed = Annotated[int, Option("The seed of simulated bounds and tests.", "N")]
Workers = Annotated[
    Executor | None, Option("Runs long work in parallel. The numbers stay the same.", form="python")
]
Progress = Annotated[
    Callable[..., object] | None,
    Option("Called as ``progress(done, total)`` during long work.", form="python"),
]

# Contacts and their limit
Limit = Annotated[
    Amount | Mapping[str, Amount] | None,
    Option("The value at which a contact fails, such as 20mOhm.", "VALUE", "per_group"),
]
Fails = Annotated[
    str, Option("The side of the limit that fails.", "SIDE", "choice", ("above", "below"))
]
Contacts = Annotated[
    int | Mapping[str, int] | None,
    Option(
        "State the result for a connector with this many contacts.",
        "N",
        "per_group",
        unset="as tested",
    ),
]

# Readings at the end of a test
ShareWithinLimit = Annotated[
    Amount, Option("The share of connectors that must stay within the limit, as in 99.9%.", "P")
]
Measure = Annotated[
    str | None,
    Option(
        "What the limit applies to.",
        "WHAT",
        choices=("change", "reading"),
        unset="change, if there are stages",
    ),
]
Baseline = Annotated[
    str | None, Option("The stage from which changes count.", "STAGE", unset="initial")
]
Stage = Annotated[
    str | None,
    Option(
        "The one stage to judge, or 'all' for each contact's worst.",
        "STAGE",
        unset="the last, and the worst of all",
    ),
]
ReadingsDistribution = Annotated[
    Distributions | None,
    Option(
        "The distribution of the values. See 'pinlife plugins'.",
        "NAME",
        "per_group",
        plugins="distributions",
        unset="Gumbel, or normal for single contacts",
    ),
]
ReadingsAggregation = Annotated[
    str | Aggregation | None,
    Option(
        "How contacts make a connector: worst_contact, independent, k_out_of_n, ...",
        "NAME",
        plugins="aggregation",
        unset="worst_contact",
    ),
]
AggregationConstants = Annotated[
    Mapping[str, Amount] | None,
    Option(
        "Constants of the aggregation, as in `--constant k=7`.",
        "NAME=VALUE",
        "named",
        singular="constant",
    ),
]

# A life in service
ShareSurviving = Annotated[
    Amount | None,
    Option("The share that must survive. With `--time` there is a verdict.", "P", unset="90%"),
]
Time = Annotated[Amount | None, Option("The service life, such as 10y or 5000h.", "TIME")]
Use = Annotated[
    Amount | Mapping[str, Amount] | None,
    Option(
        "The stress in service, such as 40 (°C), or `--use temperature=40 --use humidity=60`.",
        "[STRESS=]VALUE",
        "one_or_named",
    ),
]
ACCELERATION = Option(
    "How life depends on stress: arrhenius, peck, inverse_power, ... See 'pinlife plugins'. "
    "For several stresses, name each: `--acceleration current=inverse_power`.",
    "[STRESS=]NAME",
    "one_or_named",
    plugins="acceleration",
)
AccelerationConstants = Annotated[
    Mapping[str, Amount] | None,
    Option(
        "Known constants of the acceleration model, as in `--constant activation_energy=0.7`.",
        "NAME=VALUE",
        "named",
        singular="constant",
    ),
]
Info = Annotated[Mapping[str, str | float | date] | None, INFO]
