"""The `assess` function: its options, from their declaration to the record in the result."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Annotated, Any, Unpack

from pinlife._errors import InputError
from pinlife.analyses.assess import alternatives, document
from pinlife.analyses.assess.connector import AssessChoice
from pinlife.analyses.assess.grouping import GROUPING
from pinlife.analyses.assess.measure import choose_measure
from pinlife.analyses.assess.spec import AssessSpec, read_spec
from pinlife.analyses.by.dispatch import grouped
from pinlife.analyses.options import checks, shared
from pinlife.analyses.options.declaration import Option, declared
from pinlife.analyses.options.groups import GroupOptions
from pinlife.analyses.options.reading import Reading, read_options
from pinlife.analyses.sections.provenance import limit_setting, recorded_result
from pinlife.document.assess import DEFAULTS
from pinlife.plugin import _registry
from pinlife.results.result import Result
from pinlife.tables.readers.readings import in_limit_unit, read_readings

_MOST_GROUPS = 50


_READINGS = Option(
    "Each connector's worst value, or the columns connector, position and value, with stage and "
    "group if there are any.",
    "FILE",
    "input",
)


@declared
@grouped(GROUPING)
def assess(
    data: Annotated[object, _READINGS] = None,
    *,
    limit: shared.Limit = None,
    reliability: shared.ShareWithinLimit = DEFAULTS["reliability"],
    confidence: shared.Confidence = DEFAULTS["confidence"],
    fails: shared.Fails = DEFAULTS["fails"],
    measure: shared.Measure = None,
    baseline: shared.Baseline = None,
    stage: shared.Stage = None,
    distribution: shared.ReadingsDistribution = None,
    aggregation: shared.ReadingsAggregation = None,
    constants: shared.AggregationConstants = None,
    contacts: shared.Contacts = None,
    estimator: Annotated[str | None, shared.ESTIMATOR] = None,
    bounds: Annotated[str | None, shared.BOUNDS] = None,
    stopped: shared.Stopped = None,
    tested: Annotated[
        int | None, Option("Connectors in a pass/fail test, in place of readings.", "N")
    ] = None,
    failed: Annotated[int | None, Option("How many of those tested failed.", "N")] = None,
    by: shared.By = None,
    seed: shared.Seed = DEFAULTS["seed"],
    info: shared.Info = None,
    executor: shared.Workers = None,
    progress: shared.Progress = None,
    **read: Unpack[Reading],
) -> Result:
    """Say whether a connector test shows a reliability at a confidence (IEC TS 61586).

    `data` may also be a plain sequence of worst values. Without a `limit` there is a quantile but
    no verdict.

    Returns
    -------
    Result
        Its `quantile` is the value that the share `reliability` of connectors stays within, and
        its `reliability` the share within the limit, each with its confidence bound. Those are the
        standard's figures. Its `claim` also allows for every stage and for the tail of all
        contacts, and gives the `verdict`: "met", "not_shown" or "not_met".

    Raises
    ------
    InputError
        If the data or an option cannot be used.
    FitError
        If the data allow no estimate.
    PluginError
        If a plugin cannot be loaded, or fails.

    Examples
    --------
    The worst change in resistance of ten connectors, from Annex B of the standard:

    >>> import pinlife
    >>> result = pinlife.assess("annex_b.csv", limit="20mOhm")
    >>> result.verdict, round(result.quantile.bound, 2)
    ('not_shown', 30.82)

    A pass/fail test:

    >>> pinlife.assess(tested=30, failed=0, reliability="90%").verdict
    'met'
    """
    simulation = checks.Simulation(checks.whole_number(seed, "--seed", 0), executor, progress)
    spec = read_spec(reliability, confidence, fails, simulation)
    reading = read_options(read)
    stages = {"measure": measure, "baseline": baseline, "stage": stage}
    model: dict[str, Any] = {"distribution": distribution, "aggregation": aggregation}
    model |= {"constants": constants, "estimator": estimator, "bounds": bounds, "stopped": stopped}
    if data is None or tested is not None or failed is not None:
        others = {
            "limit": limit,
            "contacts": contacts,
            "by": by,
            **stages,
            **model,
            **asdict(reading),
        }
        return _from_count(data, tested, failed, spec, others)

    readings = read_readings(data, reading, low_fails=not spec.high_fails)
    groups = GroupOptions.of(readings.group, readings.source, _MOST_GROUPS)
    if limit is not None:
        limits = groups.limits(limit)
        readings = in_limit_unit(readings, limits[0])
        spec = replace(spec, limits=tuple(float(one.value) for one in limits))
    spec = replace(spec, stopped=stopped or None)
    numbers = checks.constants_of(constants)
    rule_name = alternatives.DEFAULT_RULE if aggregation is None else aggregation
    rule = _registry.resolve("aggregation", rule_name, numbers or None)
    laws = groups.distributions(distribution)
    chosen = AssessChoice(
        distributions=[given or alternatives.usual(rule, spec.fails)[0] for given in laws],
        named=[given is not None for given in laws],
        rule=rule,
        estimator=estimator or DEFAULTS["estimator"],
        method=bounds or DEFAULTS["bounds"],
    )
    stated = groups.contacts(contacts)
    judged = choose_measure(readings, measure, baseline, stage)
    fields, plugins = document.from_readings(readings, judged, stated, chosen, numbers, spec)
    settings = {
        "limit": groups.setting([limit_setting(x, readings.unit) for x in spec.limits], merge=True),
        **spec.required(),
        **{name: None if value is None else str(value) for name, value in stages.items()},
        # Only a distribution that was named: naming one takes the check of the tail away.
        "distribution": groups.setting([one and one.name for one in laws], merge=True),
        "aggregation": chosen.rule.name,
        "constants": numbers or None,
        "contacts": groups.setting(stated),
        "estimator": chosen.estimator,
        "bounds": chosen.method,
        "stopped": spec.stopped,
        **asdict(reading),
    }
    return recorded_result("assess", fields, settings, simulation.seed, plugins, readings.sha256)


def _from_count(
    data: object, tested: object, failed: object, spec: AssessSpec, others: Mapping[str, object]
) -> Result:
    if data is not None:
        raise InputError("Give either readings or `--tested` and `--failed`, not both.")
    if tested is None or failed is None:
        raise InputError(
            "Give a file of readings, or both counts of a pass/fail test: `--tested 30 --failed 0`."
        )
    for name, value in others.items():
        if value is not None:
            raise InputError(
                f"'{name}' applies to readings, not to pass/fail counts. Leave it out."
            )
    total = checks.whole_number(tested, "--tested", 1)
    failures = checks.whole_number(failed, "--failed", 0, total)
    settings = {"tested": total, "failed": failures, **spec.required()}
    fields = document.from_count(total, failures, spec)
    return recorded_result("assess", fields, settings, spec.simulation.seed)
