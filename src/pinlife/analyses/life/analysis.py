"""The `life` function: its options, from their declaration to the record in the result."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Annotated, Any, Unpack

from pinlife._errors import FitError, InputError, message_of
from pinlife.analyses.by.dispatch import grouped
from pinlife.analyses.life import alternatives, document, varying_stress
from pinlife.analyses.life.age import with_age
from pinlife.analyses.life.grouping import GROUPING
from pinlife.analyses.life.modes.options import mode_options
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.options import checks, exposure, shared
from pinlife.analyses.options.declaration import Option, declared
from pinlife.analyses.options.reading import Reading, read_options
from pinlife.analyses.options.stress import (
    acceleration_model,
    check_time_unit,
    for_all_modes,
    use_stress,
)
from pinlife.analyses.sections.distribution_choice import distribution_setting, given_distributions
from pinlife.analyses.sections.life_answers import life_question
from pinlife.analyses.sections.pooled_stress import refuse_pooling
from pinlife.analyses.sections.provenance import recorded_result
from pinlife.inference.models.sample import Sample
from pinlife.inference.numerics.array_checks import RowError
from pinlife.inference.numerics.runner import DEFAULT_SEED
from pinlife.plugin import Acceleration
from pinlife.plugin._base import Plugin
from pinlife.results.result import Result
from pinlife.tables.readers.lives import read_lives

_LIVES = Option(
    "The columns time and status, or lower and upper; and count, mode and the stresses, if any.",
    "FILE",
    "input",
)
_DISTRIBUTION = Option(
    "The distribution of life, or several candidates; for all failure modes or for each. "
    "See 'pinlife plugins'.",
    "[MODE=]NAME",
    "per_group",
    plugins="distributions",
    unset="the candidates Weibull, lognormal and loglogistic",
)
_AGE = Option(
    "The units have survived this long. The answers are for the life that remains.", "TIME"
)
_FIXED = Option("Parameters that are known, as in `--fixed beta=2`.", "NAME=VALUE", "named")


@declared
@grouped(GROUPING)
def life(
    data: Annotated[object, _LIVES],
    *,
    reliability: shared.ShareSurviving = None,
    time: shared.Time = None,
    age: Annotated[shared.Amount | None, _AGE] = None,
    confidence: shared.Confidence = 0.95,
    distribution: Annotated[
        shared.Candidates | Mapping[str, shared.Candidates] | None, _DISTRIBUTION
    ] = None,
    fixed: Annotated[Mapping[str, float | str] | None, _FIXED] = None,
    acceleration: Annotated[shared.Accelerations | None, shared.ACCELERATION] = None,
    use: shared.Use = None,
    profile: exposure.Profile = None,
    steps: exposure.Steps = None,
    constant_stress: Annotated[
        bool,
        Option("Each unit stayed at its stress, though the file looks like steps.", form="flag"),
    ] = False,
    weak_share: Annotated[bool, Option("Only a share of the units can fail.", form="flag")] = False,
    constants: shared.AccelerationConstants = None,
    stopped: shared.Stopped = None,
    estimator: Annotated[str, shared.ESTIMATOR] = "mle",
    bounds: Annotated[str, shared.BOUNDS] = "auto",
    crosscheck: Annotated[
        bool, Option("Fit again with lifelines and statsmodels.", form="flag")
    ] = False,
    by: shared.By = None,
    seed: shared.Seed = DEFAULT_SEED,
    info: shared.Info = None,
    executor: shared.Workers = None,
    progress: shared.Progress = None,
    **read: Unpack[Reading],
) -> Result:
    """Estimate life from times to failure and suspensions, with or without stress.

    With `acceleration`, the answers are for the stress `use`. With `age`, they are for the life
    that remains to units which have survived that long.

    Returns
    -------
    Result
        Its `quantile` is the life that the share `reliability` survives (by default the B10 life),
        with its lower bound. With `time`, its `reliability` is the share that survives that long.
        With both `time` and `reliability` it has a `verdict`.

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
    >>> result = pinlife.life("simulated_lives.csv", time="1000h", reliability="90%")
    >>> result.verdict
    'met'
    >>> result.quantile.bound > 1000
    True
    """
    simulation = checks.Simulation(checks.whole_number(seed, "--seed", 0), executor, progress)
    reading = read_options(read)
    known = for_all_modes(checks.constants_or_words(constants, "--constant"))
    model = _acceleration(acceleration, use, known)
    if model is None and (steps is not None or profile is not None):
        raise InputError(
            f"{'`--profile`' if steps is None else '`--step`'} needs an acceleration model, such "
            "as `--acceleration arrhenius`."
        )
    if steps is not None and constant_stress:
        raise InputError("Give `--step` or `--constant-stress`, not both.")
    lives = read_lives(data, reading, varying_stress.stresses_in_file(model, steps))
    stepped = service = None
    if model and steps is not None:
        lives, stepped = varying_stress.read_test_steps(lives, model, steps)
    elif not constant_stress:
        varying_stress.ask_if_steps(lives)
    refuse_pooling(lives.table.source, lives.other_stress, model, lives.table)
    known = model._by_own_names(known) if model else known
    question, doubts = life_question(
        reliability, time, confidence, simulation, lives.unit, lives.written_unit
    )
    question, about_age = with_age(question, age, lives)
    doubts += about_age
    if model:
        doubts += check_time_unit(model, known, question.unit, lives.table.source)
    if model and profile is not None:
        hours = question.time if question.unit == "h" else None
        read_service = exposure.read_profile(
            profile, use, model, hours, bare_is_share=True, life_flag="--time"
        )
        service = [(dict(stress), share) for stress, share in read_service.shares]
    spec = LifeSpec(
        lives,
        Sample.intervals(lives.lower, lives.upper, lives.counts, lives.entry),
        model,
        None if model is None else service[0][0] if service else use_stress(use, model),
        _fixed(fixed, model),
        known,
        stopped or None,
        estimator,
        bounds,
        of_modes=mode_options(lives, distribution, fixed, constants),
        steps=stepped,
        profile=service,
        weak_share=weak_share,
    )
    given = given_distributions(None if isinstance(distribution, Mapping) else distribution)
    chosen = alternatives.named(given, spec)
    try:
        fields, distributions = document.build(spec, chosen, question, crosscheck=crosscheck)
    except RowError as error:
        raise InputError(f"{lives.table.at(error.index)}: {error.reason}") from error
    except (FitError, InputError) as error:
        counts = f"{spec.sample.failures:,} of {spec.sample.n:,} units read as failed"
        raise type(error)(f"{lives.table.source} ({counts}): {message_of(error)}") from error
    settings = {
        "reliability": None if reliability is None else question.reliability,
        "time": None if time is None else str(time),
        "age": None if age is None else str(age),
        "confidence": question.confidence,
        "distribution": distribution_setting(given),
        "fixed": spec.fixed or None,
        "acceleration": model._setting if model else None,
        "use": spec.use,
        "constants": known or None,
        "stopped": spec.stopped,
        "estimator": estimator,
        "bounds": bounds,
        "crosscheck": crosscheck or None,
        **asdict(reading),
    }
    if model and stepped:
        name, unit = exposure.varying_stress(model), lives.unit
        settings["steps"] = [(at[name], f"{t!r} {unit}" if unit else t) for at, t in stepped]
    if model and service:
        name = exposure.varying_stress(model)
        settings["use"] = {k: v for k, v in service[0][0].items() if k != name} or None
        settings["profile"] = [(stress[name], share) for stress, share in service]
    settings |= {"weak_share": weak_share or None, "constant_stress": constant_stress or None}
    plugins: list[Plugin] = [*distributions, *([model] if model else [])]
    fields["warnings"] = [*doubts, *fields["warnings"]]
    settings = spec.of_modes.added_to(settings)
    plugins += [law for laws in spec.of_modes.distributions.values() for law in laws]
    return recorded_result("life", fields, settings, simulation.seed, plugins, lives.table.sha256)


def _acceleration(given: object, use: object, constants: Mapping[str, Any]) -> Acceleration | None:
    if given is None:
        if use is not None or constants:
            raise InputError(
                f"{'`--constant`' if use is None else '`--use`'} needs an acceleration model, "
                "such as `--acceleration arrhenius`. A distribution's parameter goes in `--fixed`."
            )
        return None
    return acceleration_model(given, constants)


def _fixed(given: Mapping[str, object] | None, model: Acceleration | None) -> dict[str, Any]:
    fixed = for_all_modes(checks.constants_or_words(given, "--fixed"))
    for name in model._constant_names if model else ():
        if name in fixed:
            raise InputError(
                f"{name} belongs to the acceleration model. Give it with `--constant`."
            )
    return fixed
