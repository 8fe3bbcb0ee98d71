"""The same question by the standard's bound, under other distributions and the other rule."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pinlife._errors import FitError, InputError
from pinlife.analyses.assess import connector, diagnostics
from pinlife.analyses.assess.groups import Group
from pinlife.analyses.assess.spec import Question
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
class Choice:
    """A law for each group, a rule, an estimator and a bound method."""

    laws: Sequence[Distribution]
    rule: Aggregation
    estimator: str
    method: str


def default_law(rule: Aggregation, fails: str) -> str:
    """Extreme values for the worst contact (IEC TS 61586), the normal law for single contacts."""
    return _PLAUSIBLE[rule.pooled, fails][0]


def compare(
    chosen: Choice, groups: Sequence[Group], question: Question, *, has_effects: bool
) -> tuple[list[dict[str, Any]], list[tuple[str, Any]]]:
    """The result's `alternatives`, and the plugins that they used."""
    entries, plugins = [], []
    for differs, other in _others(chosen, groups, question):
        entry = _entry(differs, other, groups, question)
        if other.rule.pooled and has_effects and differs == "aggregation" and not entry["error"]:
            entry["doubt"] = "not_independent"
        entries.append(entry)
        plugins += [("aggregation", other.rule), *(("distributions", law) for law in other.laws)]
    return entries, plugins


def _others(
    chosen: Choice, groups: Sequence[Group], question: Question
) -> Iterator[tuple[str, Choice]]:
    def with_law(name: str, rule: Aggregation) -> Choice:
        return Choice([_registry.resolve("distributions", name)] * len(groups), rule, "mle", "auto")

    if (chosen.method, chosen.estimator) != ("wald", "mle"):
        yield "method", Choice(chosen.laws, chosen.rule, "mle", "wald")
    if (chosen.method, chosen.estimator) != ("auto", "mle"):
        yield "method", Choice(chosen.laws, chosen.rule, "mle", "auto")
    for name in _PLAUSIBLE[chosen.rule.pooled, question.fails]:
        if any(law.name != name for law in chosen.laws):
            yield "distribution", with_law(name, chosen.rule)
    if all(group.tested for group in groups) and any(group.tested != 1 for group in groups):
        pooled = not chosen.rule.pooled
        rule = _registry.resolve("aggregation", _POOLED_RULE if pooled else DEFAULT_RULE)
        for name in _PLAUSIBLE[pooled, question.fails][: 2 if pooled else 1]:
            yield "aggregation", with_law(name, rule)


def _entry(
    differs: str, other: Choice, groups: Sequence[Group], question: Question
) -> dict[str, Any]:
    names = {law.name for law in other.laws}
    entry: dict[str, Any] = {
        "distribution": names.pop() if len(names) == 1 else None,
        "aggregation": other.rule.name,
        "method": other.method,
        "differs": differs,
        "quantity": "quantile" if question.has_quantile else "reliability",
        **dict.fromkeys(("estimate", "bound", "verdict", "doubt", "error")),
    }
    ask: Callable[..., dict[str, Any]]
    ask = connector.quantile if question.has_quantile else connector.reliability
    try:
        fitted = connector.fit_model(groups, other.laws, other.rule, other.estimator, question)
        answer = ask(fitted, question, other.method)
        seed = question.simulation.seed
        if differs != "method" and any(diagnostics.fits_poorly(one, seed) for one in fitted.fits):
            entry["doubt"] = "poor_fit"
    except (FitError, InputError) as error:
        return entry | {"error": str(error)}
    figures = {key: answer[key] for key in ("method", "estimate", "bound")}
    return entry | figures | {"verdict": connector.verdict(answer, question)}
