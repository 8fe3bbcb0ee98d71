"""The acceleration model of a plan, from the options that name it and its constants."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from pinlife._errors import InputError
from pinlife.analyses.options.checks import constants_or_words
from pinlife.analyses.options.stress import acceleration_model
from pinlife.inference.acceleration.cumulative_exposure import CumulativeExposure
from pinlife.inference.models.design import Design
from pinlife.inference.numerics.array_checks import number
from pinlife.plugin import Acceleration

DEFAULT_MODEL = "larson_miller"


@dataclass(frozen=True)
class ModelConstants:
    """A model's constants and options. `customary` names the `values` that are defaults."""

    plugin: Acceleration
    values: Mapping[str, float | str]
    customary: tuple[str, ...] = ()

    @property
    def model(self) -> Acceleration:
        return self.plugin._with_options_among(self.values)

    @property
    def open_terms(self) -> list[str]:
        """The terms without a value, the intercept first.

        One must stay open: it is solved for, from the exposure that is to be converted.
        """
        return [name for name in Design(self.model).named_terms() if name not in self.values]

    @property
    def missing(self) -> list[str]:
        return self.open_terms[1:]

    @property
    def given(self) -> dict[str, float | str]:
        return {name: v for name, v in self.values.items() if name not in self.customary}

    def changed(self, name: str, value: float) -> "ModelConstants":
        return replace(self, values={**self.values, name: value})

    def cumulative_exposure(self) -> CumulativeExposure:
        model = self.model
        terms = Design(model).named_terms()
        if self.missing:
            flags = " ".join(f"--constant {name}=VALUE" for name in self.missing)
            raise InputError(
                f"The {model.name} model has no customary {' or '.join(self.missing)}, so there "
                f"is no acceleration factor. Give `{flags}`."
            )
        if not self.open_terms:
            raise InputError(
                f"With all of {', '.join(terms)} given, the {model.name} model fixes the life "
                "itself and converts no time. Leave one out."
            )
        given = {
            term: factor * number(self.values[name], f"`--constant` {name}")
            for name, (term, factor) in terms.items()
            if name in self.values
        }
        return CumulativeExposure(Design(model, given), terms[self.open_terms[0]][0])


def read_constants(acceleration: object, constant: object) -> ModelConstants:
    """As `model_constants`, for dry heat."""
    found = model_constants(acceleration, constant)
    if "temperature" not in found.model.stresses:
        raise InputError(
            f"Dry heat needs a model of temperature, and {found.plugin.name} takes only "
            f"{' and '.join(found.model.stresses)}. See 'pinlife plugins' for others."
        )
    return found


def model_constants(acceleration: object, constant: object) -> ModelConstants:
    """`constant` maps names to values, or is the value of the model's one constant."""
    plugin = acceleration_model(acceleration, {})
    if constant is not None and not isinstance(constant, Mapping):
        constant = {_only_constant(plugin): constant}
    found = ModelConstants(plugin, plugin._by_own_names(constants_or_words(constant, "--constant")))
    known = [*Design(plugin).named_terms(), *plugin.options]
    for name in found.values:
        if name not in known:
            raise InputError(f"{plugin.name} has no constant {name!r}. It has: {', '.join(known)}.")
    for name in sorted(plugin.customary, key=lambda name: name == plugin.intercept[0]):
        if name not in found.values and (name in plugin.options or found.missing):
            values = {**found.values, name: plugin.customary[name]}
            found = ModelConstants(plugin, values, (*found.customary, name))
    return found


def _only_constant(plugin: Acceleration) -> str:
    names = [*plugin.customary] or [*plugin.coefficients, *plugin.options]
    if len(names) != 1:
        raise InputError(
            f"Say which constant of {plugin.name} is meant, as `--constant NAME=VALUE`. "
            f"It has: {', '.join(names) or 'none'}."
        )
    return names[0]
