"""What the plan of an accelerated test takes to be true: planning values, or a stored result."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from pinlife._errors import InputError
from pinlife.analyses.options import checks
from pinlife.analyses.plan import life_options
from pinlife.analyses.plan.acceleration import ModelConstants, model_constants
from pinlife.inference.models.design import Design, read_stress
from pinlife.inference.models.model import Model, model, spellings
from pinlife.inference.numerics.array_checks import number
from pinlife.inference.planning.accelerated_test import AcceleratedTest
from pinlife.inference.planning.information import unit_information
from pinlife.plugin import Distribution
from pinlife.results.loading import load_result

_DEFAULT_MODEL = "arrhenius"


@dataclass(frozen=True)
class LifeValues:
    """The options that state the truth. The last three are those of a stored result."""

    distribution: object
    parameters: Mapping[str, Any]
    acceleration: object
    constants: Mapping[str, Any]
    at: object
    use: object
    unit: str | None = None
    source: str | None = None
    sha256: str | None = None

    @property
    def law(self) -> Distribution:
        if self.distribution is None and not self.parameters:
            raise InputError(
                "Give a stored result of life, or planning values such as `--parameter beta=2 "
                "--parameter eta=500` with `--at 150` and `--constant activation_energy=0.7`."
            )
        return life_options.life_distribution(self.distribution, self.parameters, "--parameter")

    @property
    def known(self) -> ModelConstants:
        return model_constants(self.acceleration or _DEFAULT_MODEL, self.constants)


def with_stored(data: object, given: LifeValues) -> LifeValues:
    """The fit of a stored result, and its acceleration model unless another is `given`."""
    if given.parameters or given.distribution is not None:
        raise InputError(
            "A stored result has its distribution. Leave out `--parameter` and `--distribution`."
        )
    result = load_result(data.to_dict() if hasattr(data, "to_dict") else cast(Any, data))
    name = os.fspath(data) if isinstance(data, str | os.PathLike) else "the data"
    document = result.to_dict()
    fitted, section = document.get("model"), document.get("acceleration")
    mixed = document.get("modes") or (fitted and "weak_share" in fitted.get("params", ()))
    if (
        document["analysis"] not in ("life", "degradation")
        or mixed
        or "scale" not in (fitted or ())
    ):
        raise InputError(
            f"{name} holds no single fitted distribution of life. Give a result of life that has "
            "one, or planning values with `--parameter`."
        )
    assert fitted
    law = life_options.life_distribution(fitted["distribution"], {}, "--parameter")
    parameters = {"location": fitted["location"], "scale": fitted["scale"]}
    parameters |= {shape.name: fitted["params"][shape.name] for shape in law.shapes}
    sha256 = hashlib.sha256(result.to_json().encode()).hexdigest()
    found = replace(given, distribution=law, parameters=parameters, unit=document["unit"])
    found = replace(found, source=name, sha256=sha256)
    if not section:
        if given.at is None:
            raise InputError(f"{name} is of one stress, and does not say which. Give `--at`.")
        return found
    if given.at is not None or given.acceleration is not None or given.constants:
        raise InputError(
            f"{name} has its acceleration model. Leave out `--acceleration`, `--constant` and "
            "`--at`, or give all planning values in place of the file."
        )
    constants = {key: entry["estimate"] for key, entry in section["constants"].items()}
    return replace(
        found,
        parameters={name: value for name, value in parameters.items() if name != "location"},
        acceleration=document["provenance"]["settings"].get("acceleration", section["model"]),
        constants=section["options"] | constants,
        use=section["use"] if given.use is None else given.use,
    )


def assumed_test(
    values: LifeValues,
    use: dict[str, float],
    highest: dict[str, float],
    unit: str,
    probability: float,
) -> tuple[AcceleratedTest, dict[str, float]]:
    """The test under these values, and every constant of its acceleration model."""
    law, known = values.law, values.known
    design, names = Design(known.model), spellings(law)
    parameters = {n: _parameter(n, value, law, unit) for n, value in values.parameters.items()}
    located = any(names.get(name, ("",))[0] == "location" for name in parameters)
    if known.missing or located != bool(known.open_terms):
        raise _not_determined(known, law, located=located)
    if values.at is not None and not located:
        raise InputError("The constants give the life at every stress. Leave out `--at`.")
    given = model(law, **parameters, **({} if located else {"location": 0.0}))
    terms, coefficients = design.named_terms(), np.zeros(design.terms)
    for name, (term, factor) in terms.items():
        if name in known.values:
            coefficients[term] = factor * number(known.values[name], f"`--constant` {name}")
    if located:
        at = use if values.at is None else life_options.read_level(values.at, known.model, "--at")
        exposure = known.cumulative_exposure()
        rest, slope = exposure.line(at)
        coefficients[exposure.free] = (given.location - rest) / slope
    rows, offset = design.term_values(read_stress(known.model, use, 1))
    truth = Model(given.distribution, float((coefficients @ rows + offset)[0]), given.scale)
    information = unit_information(law, truth, probability)
    test = AcceleratedTest(design, coefficients, truth, information, use, highest)
    for name, effect in test.effects.items():
        if not (np.diff(effect) > 0).all():
            raise InputError(
                f"By these planning values, life does not fall steadily as the {name} goes from "
                f"{use[name]:g} in service to {highest[name]:g}. Check `--highest`, `--use` and "
                "the constants' signs."
            )
    return test, {name: coefficients[term] / factor for name, (term, factor) in terms.items()}


def _parameter(name: str, given: object, law: Distribution, unit: str) -> float:
    """One that is a time, as Weibull's eta is, may have a unit."""
    first = law.parameters[0]
    if name == first.name and first.transform == "exp":
        return life_options.read_times({f"--parameter {name}": given}, unit)[0][0] or 0.0
    return number(checks.constants_or_words({name: given}, "--parameter")[name], name)


def _not_determined(known: ModelConstants, law: Distribution, *, located: bool) -> InputError:
    location = law.parameters[0].name
    if known.missing:
        flags = " ".join(f"--constant {name}=VALUE" for name in known.missing)
        return InputError(
            f"The plan needs a guess at the {known.model.name} model. Give `{flags}`."
        )
    if located:
        return InputError(f"The constants already give the life. Leave out {location}, or one.")
    return InputError(
        f"The plan needs a guess at the life. Give `--parameter {location}=VALUE`, and with `--at` "
        "the stress at which it holds."
    )
