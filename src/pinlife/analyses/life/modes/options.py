"""What the user says about single failure modes: ``crimp=weibull``, ``crimp:beta=2``."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pinlife._errors import InputError, marked
from pinlife.analyses.options import checks
from pinlife.analyses.options.stress import for_all_modes
from pinlife.analyses.sections.distribution_choice import distribution_setting, given_distributions
from pinlife.plugin import Distribution
from pinlife.tables.readers.lives import Lives


@dataclass(frozen=True)
class ModeOptions:
    """Each by the mode's name, as the file spells it."""

    distributions: dict[str, list[Distribution]] = field(default_factory=dict)
    fixed: dict[str, dict[str, Any]] = field(default_factory=dict)
    constants: dict[str, dict[str, Any]] = field(default_factory=dict)

    def added_to(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """The settings of the analysis, with these among them."""
        found = dict(settings)
        if self.distributions:
            named = self.distributions.items()
            found["distribution"] = {mode: distribution_setting(laws) for mode, laws in named}
        for key, given in (("fixed", self.fixed), ("constants", self.constants)):
            own = {f"{mode}:{name}": x for mode, one in given.items() for name, x in one.items()}
            found[key] = {**(found[key] or {}), **own} or None
        return found


def mode_options(
    lives: Lives,
    distribution: object,
    fixed: Mapping[str, object] | None,
    constants: Mapping[str, object] | None,
) -> ModeOptions:
    """The parts of these options that name a mode."""

    def mode(name: object, flag: str) -> str:
        source = lives.table.source
        if lives.modes is None:
            raise InputError(
                f"{marked(flag)} names the failure mode {name!r}, but no modes were read from "
                f"{source}. Head their column 'mode', or name it with `--column mode=NAME`."
            )
        names = lives.modes.names
        return names[checks.index_of(name, names, flag, "failure mode", source)]

    def by_mode(given: Mapping[str, object] | None, flag: str) -> dict[str, dict[str, Any]]:
        values, found = checks.constants_or_words(given, flag), dict[str, dict[str, Any]]()
        for key in (key for key in values if key not in for_all_modes(values)):
            owner, _, name = key.rpartition(":")
            found.setdefault(mode(owner, flag), {})[name.strip()] = values[key]
        return found

    named = distribution.items() if isinstance(distribution, Mapping) else ()
    return ModeOptions(
        {mode(name, "--distribution"): given_distributions(laws) for name, laws in named},
        by_mode(fixed, "--fixed"),
        by_mode(constants, "--constant"),
    )
