"""How many connectors to test."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Unpack

from pinlife._errors import InputError
from pinlife._wording import counted, given_percent, modelled_percent
from pinlife.analyses.assess.spec import read_spec
from pinlife.analyses.options import checks, shared
from pinlife.analyses.options.declaration import Option, declared
from pinlife.analyses.options.reading import Reading
from pinlife.analyses.plan.document import plan_result
from pinlife.analyses.plan.planning_values import (
    PlannedGroup,
    PlanningValues,
    from_parameters,
    from_pilot,
)
from pinlife.analyses.plan.sample_size import size_fields
from pinlife.analyses.plan.tail_chance import TailChance
from pinlife.analyses.sections.groups import one_or_by_name
from pinlife.analyses.sections.provenance import limit_setting
from pinlife.analyses.sections.warnings import Warnings
from pinlife.document.common import WarningEntry, warning
from pinlife.document.plan import AssumedModel, ConnectorsFields
from pinlife.inference.numerics.runner import DEFAULT_SEED
from pinlife.plugin._base import Plugin
from pinlife.results.result import Result

_FEW = 5


_PARAMETERS = Option(
    "In place of pilot readings, the assumed parameters of the distribution, as in "
    "`--parameter location=5 --parameter scale=1`.",
    "NAME=VALUE",
    "named",
    singular="parameter",
)


@declared
def connectors(
    data: Annotated[
        object, Option("Pilot readings, as assess takes them.", "FILE", "input")
    ] = None,
    *,
    limit: shared.Limit = None,
    reliability: shared.ShareWithinLimit = 0.999,
    confidence: shared.Confidence = 0.95,
    probability: Annotated[float | str, Option("The chance that the test succeeds.", "P")] = 0.9,
    parameters: Annotated[Mapping[str, float | str] | None, _PARAMETERS] = None,
    fails: shared.Fails = "above",
    measure: shared.Measure = None,
    baseline: shared.Baseline = None,
    stage: shared.Stage = None,
    distribution: shared.ReadingsDistribution = None,
    aggregation: shared.ReadingsAggregation = None,
    constants: shared.AggregationConstants = None,
    contacts: shared.Contacts = None,
    estimator: Annotated[str | None, shared.ESTIMATOR] = None,
    bounds: Annotated[str | None, shared.BOUNDS] = None,
    seed: shared.Seed = DEFAULT_SEED,
    info: shared.Info = None,
    executor: shared.Workers = None,
    progress: shared.Progress = None,
    **read: Unpack[Reading],
) -> Result:
    """Find how many connectors a test needs for `assess` to say "met".

    The connectors are taken to be as the pilot `data` suggest, or as the `parameters` say.

    Returns
    -------
    Result
        Its document has the number of `connectors`, which is None where no number was found.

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
    >>> import pinlife
    >>> plan = pinlife.plan.connectors(parameters={"location": 5, "scale": 1}, limit=20)
    >>> plan.to_dict()["connectors"]
    12
    """
    simulation = checks.Simulation(checks.whole_number(seed, "--seed", 0), executor, progress)
    question = read_spec(reliability, confidence, fails, simulation)
    wanted = checks.probability(probability, "--probability")
    estimator, bounds = estimator or "mle", bounds or "auto"
    model = {"limit": limit, "distribution": distribution, "aggregation": aggregation}
    model |= {"constants": constants, "contacts": contacts, "estimator": estimator}
    reading = {"measure": measure, "baseline": baseline, "stage": stage, **read}
    keywords: dict[str, Any] = {**question.required(), **model, "bounds": bounds}
    keywords |= {"seed": simulation.seed, "executor": executor}
    assumed = _planning_values(data, parameters, keywords, reading)
    groups, pilot = assumed.groups, assumed.pilot
    one, by_name = one_or_by_name(groups, [_describe(group) for group in groups])
    _, limits = one_or_by_name(groups, [group.limit for group in groups])
    reliabilities, tail = [math.exp(sum(group.log_reliability for group in groups))], None
    if pilot and pilot["tails"]:
        tail = TailChance(assumed, question, (estimator, bounds) == ("mle", "auto"))
        reliabilities.append(tail.reliability)
    fields: ConnectorsFields = {
        "plan": "connectors",
        "requirement": {"limit": limits or groups[0].limit, **question.required()},
        "unit": assumed.unit,
        "probability": wanted,
        "estimator": estimator,
        "method": bounds,
        "model": one,
        "groups": by_name,
        "assumed_reliability": min(reliabilities),
        "over_stages": assumed.over_stages,
        "tail_reliability": tail.reliability if tail else None,
        **size_fields(groups, question, wanted, estimator, bounds, tail),
        "input": pilot["input"] if pilot else None,
        "measure": pilot["measure"] if pilot else None,
        "warnings": _warnings_on_values(assumed),
    }
    fields["warnings"] += _warnings_on_size(fields)
    settings = _settings(assumed, parameters or {}, keywords) | {"probability": wanted}
    plugins: list[Plugin] = [groups[0].rule, *(group.model.distribution for group in groups)]
    sha256 = pilot["provenance"]["input_sha256"] if pilot else None
    return plan_result(fields, settings, plugins, simulation.seed, sha256)


def _planning_values(
    data: object, parameters: object, keywords: Mapping[str, Any], reading: Mapping[str, Any]
) -> PlanningValues:
    if (data is None) == (parameters is None):
        raise InputError(
            "Give either a file of pilot readings, or assumed parameters such as "
            "`--parameter location=5 --parameter scale=1`."
        )
    if keywords["limit"] is None:
        raise InputError("A plan needs the limit at which a contact fails. Add `--limit`.")
    if data is not None:
        return from_pilot(data, {**keywords, **reading})
    for name, value in reading.items():
        if value is not None:
            raise InputError(f"'{name}' applies to a file, not to parameters. Leave it out.")
    return from_parameters(parameters, keywords, keywords["fails"])


def _describe(group: PlannedGroup) -> AssumedModel:
    return {
        "distribution": group.model.distribution.name,
        "aggregation": group.rule.name,
        "location": group.model.location,
        "scale": group.model.scale,
        "params": dict(group.model.params),
        "pooled": group.rule.pooled,
        "tested_contacts": group.tested,
        "contacts": group.stated,
        "limit": group.limit,
    }


def _settings(
    assumed: PlanningValues, parameters: Mapping[str, object], keywords: Mapping[str, Any]
) -> dict[str, Any]:
    if assumed.pilot:
        return dict(assumed.pilot["provenance"]["settings"])
    group = assumed.groups[0]
    plain = ("reliability", "confidence", "fails", "estimator", "bounds")
    return {
        "limit": limit_setting(group.limit, assumed.unit),
        "parameters": {
            n: v if isinstance(v, int | float) else str(v) for n, v in parameters.items()
        },
        "distribution": group.model.distribution.name,
        "aggregation": group.rule.name,
        "constants": checks.constants_of(keywords["constants"]) or None,
        "contacts": group.stated,
        **{name: keywords[name] for name in plain},
    }


def _warnings_on_values(assumed: PlanningValues) -> list[WarningEntry]:
    if assumed.pilot is None:
        message = "The plan is only as good as the assumed parameters. Try less favourable ones."
        if assumed.groups[0].rule.pooled:
            law = assumed.groups[0].model.distribution.name
            message += f" Judge the test with --distribution {law}, or its tail is checked too."
        else:
            message += " It is for worst values: all contacts' readings may show a heavier tail."
        return [warning("assumed_parameters", message)]
    asked, tested = assumed.pilot["requirement"], assumed.pilot["distribution_free"]["tested"]
    shown = assumed.pilot["claim"]["reliability"]
    assert shown is not None  # since the pilot has a limit and a model
    bound = modelled_percent(shown, against=asked["reliability"])
    message = (
        f"The plan takes the estimates from {counted(tested, 'connector')} as the truth, and they "
        f"are uncertain: at {given_percent(asked['confidence'])} confidence they show a "
        f"reliability of {bound}. The real need may be far from this one. Try other values with "
        "--parameter."
    )
    inherited = [
        warning(one["code"], f"In the pilot: {one['message']}")
        for one in assumed.pilot["warnings"]
        if one["code"] not in ("extrapolation", "claim_differs")  # which are about the pilot's size
    ]
    return [warning("pilot_uncertain", message), *inherited]


def _warnings_on_size(fields: ConnectorsFields) -> Warnings:
    n = fields["connectors"]
    if fields["groups"] and fields["data"]:
        message = (
            "With several contact groups, each is planned to show a share of the requirement by "
            "itself. That is stricter than the connector's bound, so fewer connectors may do."
        )
        yield warning("groups_planned_apart", message)
    if fields["method"] in ("wald", "likelihood"):
        message = (
            f"On small samples a {fields['method']} bound holds less often than it says, so this "
            "test would show less than it claims. Leave out --bounds."
        )
        yield warning("approximate_bound", message)
    if n is None:
        return
    if n < _FEW:
        message = f"So few connectors cannot check the distribution. Test at least {_FEW}."
        yield warning("few_connectors", message)
    if any(
        one["connectors"] > n and one["probability"] < fields["probability"]
        for one in fields["data"]
    ):
        message = (
            "Some larger tests have a smaller chance, since a connector past the limit becomes "
            "likelier, and overrules the model. See the table before you add connectors."
        )
        yield warning("chance_falls", message)
