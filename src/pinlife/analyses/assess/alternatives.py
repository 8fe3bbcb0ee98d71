"""The same question by the standard's bound, under other distributions and the other rule."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pinlife._errors import FitError, InputError
from pinlife.analyses.assess import connector, diagnostics
from pinlife.analyses.assess.groups import ContactGroup
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.plugin import Aggregation, Distribution, _registry

DEFAULT_RULE = "worst_contact"
_POOLED_RULE = "independent"

# The plausible laws, the default first, by whether contacts are pooled and which side fails.
_PLAUSIBLE = {
    (False, "above"): ("gumbel_max", "lognormal", "normal"),
    (False, "below"): ("gumbel_min", "weibull", "lognormal", "normal"),
    (True, "above"): ("normal", "lognormal", "gumbel_max"),
    (True, "below"): ("normal", "lognormal", "weibull"),
}


@dataclass(frozen=True)
class ModelChoice:
    """A law for each group, a rule, an estimator and a bound method."""

    laws: Sequence[Distribution]
    rule: Aggregation
    estimator: str
    method: str


def default_law(rule: Aggregation, fails: str) -> str:
    """Extreme values for the worst contact (IEC TS 61586), the normal law for single contacts."""
    return _PLAUSIBLE[rule.pooled, fails][0]


def compare(
    chosen: ModelChoice, groups: Sequence[ContactGroup], spec: AssessSpec, *, has_effects: bool
) -> tuple[list[dict[str, Any]], list[tuple[str, Any]]]:
    """The result's `alternatives`, and the plugins that they used."""
    entries, plugins = [], []
    for differs, other in _others(chosen, groups, spec):
        entry = _entry(differs, other, groups, spec)
        if other.rule.pooled and has_effects and differs == "aggregation" and not entry["error"]:
            entry["doubt"] = "not_independent"
        entries.append(entry)
        plugins += [("aggregation", other.rule), *(("distributions", law) for law in other.laws)]
    return entries, plugins


def _others(
    chosen: ModelChoice, groups: Sequence[ContactGroup], spec: AssessSpec
) -> Iterator[tuple[str, ModelChoice]]:
    def with_law(name: str, rule: Aggregation) -> ModelChoice:
        return ModelChoice(
            [_registry.resolve("distributions", name)] * len(groups), rule, "mle", "auto"
        )

    if (chosen.method, chosen.estimator) != ("wald", "mle"):
        yield "method", ModelChoice(chosen.laws, chosen.rule, "mle", "wald")
    if (chosen.method, chosen.estimator) != ("auto", "mle"):
        yield "method", ModelChoice(chosen.laws, chosen.rule, "mle", "auto")
    for name in _PLAUSIBLE[chosen.rule.pooled, spec.fails]:
        if any(law.name != name for law in chosen.laws):
            yield "distribution", with_law(name, chosen.rule)
    if all(group.tested for group in groups) and any(group.tested != 1 for group in groups):
        pooled = not chosen.rule.pooled
        rule = _registry.resolve("aggregation", _POOLED_RULE if pooled else DEFAULT_RULE)
        for name in _PLAUSIBLE[pooled, spec.fails][: 2 if pooled else 1]:
            yield "aggregation", with_law(name, rule)


def _entry(
    differs: str, other: ModelChoice, groups: Sequence[ContactGroup], spec: AssessSpec
) -> dict[str, Any]:
    names = {law.name for law in other.laws}
    entry: dict[str, Any] = {
        "distribution": names.pop() if len(names) == 1 else None,
        "aggregation": other.rule.name,
        "method": other.method,
        "differs": differs,
        "quantity": "quantile" if spec.has_quantile else "reliability",
        **dict.fromkeys(("estimate", "bound", "verdict", "doubt", "error")),
    }
    ask: Callable[..., dict[str, Any]]
    ask = connector.quantile if spec.has_quantile else connector.reliability
    try:
        fitted = connector.fit_model(groups, other.laws, other.rule, other.estimator, spec)
        answer = ask(fitted, spec, other.method)
        seed = spec.simulation.seed
        if differs != "method" and any(diagnostics.fits_poorly(one, seed) for one in fitted.fits):
            entry["doubt"] = "poor_fit"
    except (FitError, InputError) as error:
        return entry | {"error": str(error)}
    figures = {key: answer[key] for key in ("method", "estimate", "bound")}
    return entry | figures | {"verdict": connector.verdict(answer, spec)}
