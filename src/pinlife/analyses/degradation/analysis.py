"""The `degradation` function: its options, from their declaration to the record in the result."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import partial
from typing import Annotated, Any, Unpack, cast

from pinlife._errors import InputError, option
from pinlife._wording import stress_text
from pinlife.analyses.by.dispatch import grouped
from pinlife.analyses.degradation import methods, share_limit
from pinlife.analyses.degradation.grouping import GROUPING
from pinlife.analyses.degradation.lives_file import with_lives_file
from pinlife.analyses.degradation.spec import DegradationSpec, levels_of
from pinlife.analyses.degradation.varying_stress import VaryingStress
from pinlife.analyses.options import checks, exposure, shared
from pinlife.analyses.options.declaration import Option, declared
from pinlife.analyses.options.groups import GroupOptions
from pinlife.analyses.options.reading import Reading, read_options
from pinlife.analyses.options.stress import acceleration_model, check_time_unit, use_stress
from pinlife.analyses.sections.distribution_choice import distribution_setting, given_distributions
from pinlife.analyses.sections.life_answers import life_question
from pinlife.analyses.sections.pooled_stress import refuse_pooling
from pinlife.analyses.sections.provenance import limit_setting, recorded_result
from pinlife.inference.numerics.runner import DEFAULT_SEED
from pinlife.plugin import Acceleration, Aggregation, Path, _registry
from pinlife.results.result import Result
from pinlife.tables.readers.drift import DriftReadings, read_drift

_MOST_GROUPS = 20  # beyond, the tests for effects could no longer reach their share of 5 %


_READINGS = Option(
    "The columns time, value and temperature, and unit, or connector and position; and group, if "
    "there are several kinds of contact.",
    "FILE",
    "input",
)
_PATH = Option(
    "How a reading drifts with time: power, linear, exponential, logarithmic, ...",
    "NAME",
    plugins="paths",
    unset="the lowest bound among those that the data allow",
)
_METHOD = Option(
    "How the readings give a life.",
    "NAME",
    "choice",
    methods.METHODS,
    unset="joint, or destructive if each unit is read once",
)
_EXPONENT = Option(
    "Claim by pseudo lives, with an exponent for each contact or one for all.",
    "WHOSE",
    "choice",
    ("own", "shared"),
    unset="own, and the claim is the joint model's",
)
_MEASURE = Option("What the limit applies to.", "WHAT", "choice", ("reading", "change"))
_DISTRIBUTION = Option(
    "The distribution of a contact's life, or several candidates.",
    "NAME",
    "per_group",
    plugins="distributions",
    unset="the candidates Weibull and lognormal",
)
_AGGREGATION = Option(
    "How contacts make a connector.",
    "NAME",
    plugins="aggregation",
    unset="independent, or worst_contact if connectors or positions differ",
)
_LIVES = Option("Write each contact's path and pseudo life to this CSV file.", "OUT.csv", "output")


@declared
@with_lives_file
@grouped(GROUPING)
def degradation(
    data: Annotated[object, _READINGS],
    *,
    limit: shared.Limit = None,
    use: shared.Use = None,
    profile: exposure.Profile = None,
    steps: exposure.Steps = None,
    reliability: shared.ShareSurviving = None,
    time: shared.Time = None,
    confidence: shared.Confidence = 0.95,
    method: Annotated[str | None, _METHOD] = None,
    path: Annotated[str | Path | None, _PATH] = None,
    exponent: Annotated[str | None, _EXPONENT] = None,
    measure: Annotated[str, _MEASURE] = "reading",
    fails: shared.Fails = "above",
    distribution: Annotated[
        shared.Candidates | Mapping[str, shared.Candidates] | None, _DISTRIBUTION
    ] = None,
    acceleration: Annotated[shared.Accelerations, shared.ACCELERATION] = "arrhenius",
    constants: shared.AccelerationConstants = None,
    aggregation: Annotated[str | Aggregation | None, _AGGREGATION] = None,
    contacts: shared.Contacts = None,
    stopped: shared.Stopped = None,
    estimator: Annotated[str, shared.ESTIMATOR] = "mle",
    bounds: Annotated[str, shared.BOUNDS] = "auto",
    lives: Annotated[str | os.PathLike[str] | None, _LIVES] = None,
    by: shared.By = None,
    seed: shared.Seed = DEFAULT_SEED,
    info: shared.Info = None,
    executor: shared.Workers = None,
    progress: shared.Progress = None,
    **read: Unpack[Reading],
) -> Result:
    """Estimate a connector's life from readings that drift towards a limit.

    A `limit` is required. The answer is for the stress `use`, which a test at one temperature can
    do without, or for a `profile`. `constants` also takes those of the `aggregation`. For readings
    with a unit of their own, a `limit` in % is a share of each contact's first reading.

    Returns
    -------
    Result
        Its `claim` has the life that the share `reliability` of connectors survives, with its lower
        bound, and with `time` the share that survives that long. With both `time` and
        `reliability` it has a `verdict`. Its `quantile` is that life by the pseudo lives.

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
    Made-up readings of six contacts, which reach 20 mOhm after 1,700 to 3,300 hours:

    >>> import pinlife
    >>> slopes = [0.0030, 0.0036, 0.0041, 0.0045, 0.0052, 0.0060]
    >>> rows = [(n, t, 10 + s * t) for n, s in enumerate(slopes) for t in (0, 250, 500, 1000)]
    >>> data = dict(zip(["unit", "time (h)", "value (mOhm)"], zip(*rows)))
    >>> result = pinlife.degradation(
    ...     data, limit="20mOhm", path="linear", time="500h", reliability="90%"
    ... )
    >>> result.verdict
    'met'
    """
    if limit is None:
        raise InputError("A life needs the limit at which a contact has failed. Add `--limit`.")
    simulation = checks.Simulation(checks.whole_number(seed, "--seed", 0), executor, progress)
    reading = read_options(read)
    known = checks.constants_or_words(constants, "--constant")
    rule, of_model = _rule(aggregation, known)
    model = acceleration_model(acceleration or "arrhenius", of_model)
    of_model = model._by_own_names(of_model)
    readings = read_drift(data, reading, model.stresses, destructive=method == "destructive")
    chosen = methods.choose(method, readings)
    readings = methods.prepared(chosen, readings)
    of_pseudo_lives = {
        "--distribution": distribution is not None,
        "--exponent": exponent not in (None, "own"),
        "--stopped": bool(stopped),
        "--estimator": estimator != "mle",
        "--bounds": bounds != "auto",
    }
    methods.refuse_unused(chosen, of_pseudo_lives)
    if chosen == "joint" and (exponent is not None or estimator == "rank"):
        chosen = "pseudo_life"
    groups = GroupOptions.of(readings.group, readings.source, _MOST_GROUPS)
    limits = groups.limits(limit)
    readings, of_limit = share_limit.in_terms_of(readings, limits, measure, fails)
    question, doubts = life_question(
        reliability, time, confidence, simulation, readings.time_unit, readings.written_time_unit
    )
    level = levels_of(readings)
    varying = VaryingStress.of(model, readings, question, (use, steps, profile))
    accelerated, at = True, None
    if not varying.stepped:
        accelerated, at = _service(readings, bool(level.any()), model, varying.first_use, of_model)
    if accelerated:
        doubts += check_time_unit(model, of_model, question.unit, readings.source)
    spec = DegradationSpec(
        readings=readings,
        level=level,
        question=question,
        limits=[float(each.value) for each in limits],
        distributions=[given_distributions(one) for one in groups.candidates(distribution)],
        contacts=groups.contacts(contacts),
        path=_registry.resolve("paths", "power" if path is None else path),
        path_given=path is not None,
        exponent=cast(Any, exponent or "own"),  # `declared` has checked these three
        measure=cast(Any, measure),
        fails=cast(Any, fails),
        acceleration=model if accelerated else None,
        use=at,
        constants=of_model,
        rule=rule,
        stopped=stopped or None,
        estimator=estimator,
        method=bounds,
    )
    fields, plugins = varying.build(partial(methods.build, chosen), spec)
    if readings.share_of_first:
        fields["path"]["share_of_first"] = True
    settings = {
        **_settings(spec, groups),
        "use": None if use is None else fields["use"],
        **varying.settings(),
        "reliability": None if reliability is None else question.reliability,
        "time": None if time is None else str(time),
        "acceleration": model._setting,
        "constants": known or None,
        **asdict(reading),
    }
    # A path or an exponent that was not given must not be recorded: each takes a check away.
    settings |= {"method": method, "exponent": exponent}
    fields["warnings"] = [*doubts, *of_limit, *fields["warnings"]]
    return recorded_result(
        "degradation", fields, settings, simulation.seed, plugins, readings.sha256
    )


def _rule(name: object, constants: Mapping[str, Any]) -> tuple[Aggregation | None, dict[str, Any]]:
    """The rule with its own constants, and those left for the acceleration model."""
    if name is None:
        return None, dict(constants)
    takes = _registry.resolve("aggregation", name).options
    own = checks.constants_of({k: v for k, v in constants.items() if k in takes})
    rest = {k: v for k, v in constants.items() if k not in takes}
    return _registry.resolve("aggregation", name, own or None), rest


def _service(
    readings: DriftReadings,
    several: bool,
    model: Acceleration,
    use: object,
    constants: Mapping[str, Any],
) -> tuple[bool, dict[str, float] | None]:
    """Whether the acceleration model is needed, and the stress that the answer is for."""
    tested = {name: float(values[0]) for name, values in readings.stress.items()}
    refuse_pooling(readings.source, readings.other_stress, model)
    if use is None and not several and not constants:
        return False, tested or None
    if lacking := [name for name in model.stresses if name not in tested]:
        raise InputError(
            f"{readings.source} has no {' or '.join(lacking)} column, so its lives cannot "
            "be carried to another stress. Add the column, or leave out `--use` and `--constant`."
        )
    at = use_stress(use, model)
    if several or constants:
        if len(tested) > 1 and model.intercept[0] not in constants:
            model._require_stresses_apart(readings.stress, {*model.coefficients} - {*constants})
        return True, at
    if all(math.isclose(at[name], value, abs_tol=1e-9) for name, value in tested.items()):
        return False, at
    if model.coefficients:
        flags = " ".join(f"--constant {name}=VALUE" for name in model.coefficients)
        raise InputError(
            f"{readings.source} was tested at {stress_text(tested)} only, which cannot show the "
            f"life at {stress_text(at)}. Give {option(flags)}, add readings "
            "at another level, or leave out `--use` for the life as tested."
        )
    return True, at


def _settings(spec: DegradationSpec, groups: GroupOptions) -> dict[str, Any]:
    def by_group(values: Sequence[object]) -> object:
        given = groups.setting(values)
        if isinstance(given, dict):
            return {name: value for name, value in given.items() if value is not None} or None
        return given

    unit = spec.readings.unit
    return {
        "limit": by_group([limit_setting(limit, unit) for limit in spec.limits]),
        "confidence": spec.question.confidence,
        "path": spec.path.name if spec.path_given else None,
        "measure": spec.measure,
        "fails": spec.fails,
        "distribution": by_group([distribution_setting(given) for given in spec.distributions]),
        "aggregation": spec.rule and spec.rule.name,
        "contacts": by_group(spec.contacts),
        "stopped": spec.stopped,
        "estimator": spec.estimator,
        "bounds": spec.method,
    }
