"""Several stresses, each with its own acceleration model, as one model."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import combinations
from typing import Any, Self

import numpy as np

from pinlife._errors import FitError, InputError, option
from pinlife._types import Floats
from pinlife._units import is_temperature
from pinlife.plugin._acceleration import Acceleration
from pinlife.plugin._base import Plugin

# Two features that correlate this closely make each coefficient over ten times less certain.
_INSEPARABLE = 0.995


class CombinedAcceleration(Acceleration):
    """The models' acceleration factors multiply: their terms add in log life, with one intercept.

    A constant keeps its name unless two models have it. Then it is ``STRESS.NAME``.
    """

    def __init__(self, models: Mapping[str, Acceleration]) -> None:
        if not models:
            raise InputError("`--acceleration` names no stress. Name one or more, or leave it out.")
        self._models: dict[str, Acceleration] = {}
        self._inputs: dict[str, dict[str, str]] = {}  # each model's name for each of its stresses
        for stress, model in models.items():
            self._add(stress, model)
        self.name = " + ".join(
            f"{model.name} ({', '.join(self._inputs[key])})" for key, model in self._models.items()
        )
        self.stresses = tuple(name for names in self._inputs.values() for name in names)
        self.needs_hours = any(model.needs_hours for model in self._models.values())
        if len(self._models) == 1:
            (only,) = self._models.values()
            self.intercept, self.customary = only.intercept, only.customary
        owners = [
            (key, name)
            for key, model in self._models.items()
            for name in (*model.coefficients, *model.options)
            if name != "stress"
        ]
        uses = Counter([self.intercept[0], *(name for _, name in owners)])
        self._owners = {
            name if uses[name] == 1 else f"{key}.{name}": (key, name) for key, name in owners
        }
        self.options = tuple(
            known
            for known, (key, name) in self._owners.items()
            if name in self._models[key].options
        )
        self.coefficients = tuple(known for known in self._owners if known not in self.options)
        for known in self.options:
            key, name = self._owners[known]
            setattr(self, known, getattr(self._models[key], name, None))

    def _add(self, stress: str, model: Acceleration) -> None:
        if not isinstance(stress, str) or not stress.strip():
            raise InputError(f"`--acceleration` needs the name of a stress, not {stress!r}.")
        if "stress" in model.options:
            model = model._with_options({"stress": stress})
        inputs = _inputs(stress, model)
        for key, taken in self._inputs.items():
            if len(inputs) > 1 and taken == inputs and self._models[key].name == model.name:
                return  # a model of two stresses, named for both
            if shared := [name for name in inputs if name in taken]:
                raise InputError(
                    f"Both {self._models[key].name} and {model.name} use the {shared[0]}. Give "
                    "`--acceleration` one model for each stress."
                )
        self._models[stress], self._inputs[stress] = model, inputs

    def features(self, stress: Mapping[str, Floats]) -> Sequence[Floats]:
        return self._terms(stress)[0]

    def offset(self, stress: Mapping[str, Floats]) -> Floats:
        return self._terms(stress)[1]

    def _terms(self, stress: Mapping[str, Floats]) -> tuple[list[Floats], Floats]:
        terms = [self._terms_of(key, stress) for key in self._models]
        features = [feature for own, _ in terms for feature in own]
        return features, np.sum([offset for _, offset in terms], axis=0)

    def _terms_of(self, key: str, stress: Mapping[str, Floats]) -> tuple[list[Floats], Floats]:
        own = {inner: stress[name] for name, inner in self._inputs[key].items()}
        return self._models[key]._terms(own)

    @property
    def _members(self) -> list[Plugin]:
        return [*self._models.values()]

    @property
    def _setting(self) -> dict[str, str]:
        return {stress: model.name for stress, model in self._models.items()}

    def _with_options(self, constants: Mapping[str, object]) -> Self:
        super()._with_options(constants)  # refuses any that it lacks
        models = dict(self._models)
        for known, value in constants.items():
            key, name = self._owners[known]
            models[key] = models[key]._with_options({name: value})
        return type(self)(models) if constants else self

    def _by_own_names(self, constants: Mapping[str, Any]) -> dict[str, Any]:
        spellings = {f"{key}.{name}": known for known, (key, name) in self._owners.items()}
        found: dict[str, Any] = {}
        for name, value in constants.items():
            if spellings.get(name, name) in found:
                raise InputError(f"The constant {spellings.get(name, name)} is given twice.")
            found[spellings.get(name, name)] = value
        return found

    def _require_stresses_apart(self, stress: Mapping[str, Floats], free: Collection[str]) -> None:
        """Stresses that rose together can be told apart only by the bend of the models' curves.

        The equations then have a solution, but it says nothing about either stress.
        """
        features = dict(zip(self.coefficients, self._terms(stress)[0], strict=True))
        fitted = [name for name in self.coefficients if name in free]
        for name in fitted:
            if not np.ptp(features[name]):
                raise FitError(
                    f"Failures were seen at only one level of {self._owners[name][0]}, which "
                    f"cannot determine {name}. Test another level, or give "
                    f"{option(f'--constant {name}=VALUE')}."
                )
        for one, other in combinations(fitted, 2):
            first, second = self._owners[one][0], self._owners[other][0]
            if first != second and _moved_together(features[one], features[other]):
                raise FitError(
                    f"The {first} and the {second} moved together in the levels with failures, so "
                    "the test cannot tell their effects apart. Add a level that changes only one "
                    f"of them, or give {option(f'--constant {one}=VALUE')} or "
                    f"{option(f'--constant {other}=VALUE')}."
                )


def _inputs(stress: str, model: Acceleration) -> dict[str, str]:
    """The stresses that a model takes when it is named for `stress`, with its own name for each."""
    own = tuple(model.stresses)
    if stress in own:
        return {name: name for name in own}
    if len(own) > 1:
        raise InputError(f"{model.name} is a model of {' and '.join(own)}, not of {stress}.")
    if is_temperature(own[0]) and not is_temperature(stress):
        raise InputError(
            f"{model.name} is a model of temperature, and {stress!r} does not name one. Call the "
            "stress 'temperature' or like 'housing_temperature', and give its column with "
            "`--column temperature=NAME`."
        )
    if is_temperature(stress) and own[0] == "temperature_range":
        raise InputError(f"{model.name} takes the temperature_range of a cycle, not the {stress}.")
    return {stress: own[0]}


def _moved_together(one: Floats, other: Floats) -> bool:
    """Whether the levels lie on one rising or falling curve, or nearly on a line."""
    levels = np.unique(np.c_[one, other], axis=0)
    steps = np.sign(np.diff(levels, axis=0)).prod(axis=1)
    return bool(abs(steps.sum()) == len(steps) or abs(np.corrcoef(levels.T)[0, 1]) > _INSEPARABLE)
