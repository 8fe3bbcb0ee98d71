"""The same question by the standard's bound, under other distributions and the other rule."""

from collections.abc import Iterator, Sequence
from functools import partial

from pinlife.analyses.assess import connector, diagnostics
from pinlife.analyses.assess.connector import AssessChoice, ConnectorModel
from pinlife.analyses.assess.groups import ContactGroup
from pinlife.analyses.assess.spec import AssessSpec
from pinlife.analyses.sections.alternatives import Refitted, other_bounds, refit_each
from pinlife.analyses.sections.distribution_choice import usual_distributions
from pinlife.document.assess import DEFAULTS, AssessAlternative
from pinlife.document.common import Differs, Estimate
from pinlife.plugin import Aggregation, Distribution, _registry

DEFAULT_RULE = DEFAULTS["aggregation"]
_POOLED_RULE = "independent"

Other = Refitted[AssessChoice, ConnectorModel]


def usual(rule: Aggregation, fails: str) -> list[Distribution]:
    """The plausible distributions for what the rule fits. The first is the default."""
    return usual_distributions(f"{'contacts' if rule.pooled else 'worst values'}, failing {fails}")


def refit(chosen: AssessChoice, groups: Sequence[ContactGroup], spec: AssessSpec) -> list[Other]:
    def ask(model: ConnectorModel, method: str) -> Estimate:
        question = connector.quantile if spec.has_quantile else connector.reliability
        found = question(model.parts, spec, method)
        return {"estimate": found["estimate"], "bound": found["bound"], "method": found["method"]}

    fit = partial(connector.fit_model, groups, spec=spec)
    return list(refit_each(_others(chosen, groups, spec), fit, ask))


def _others(
    chosen: AssessChoice, groups: Sequence[ContactGroup], spec: AssessSpec
) -> Iterator[tuple[Differs, AssessChoice]]:
    yield from other_bounds(chosen)
    for other in usual(chosen.rule, spec.fails):
        if any(one.name != other.name for one in chosen.distributions):
            yield (
                "distribution",
                AssessChoice(distributions=[other] * len(groups), rule=chosen.rule),
            )
    if all(group.tested for group in groups) and any(group.tested != 1 for group in groups):
        pooled = not chosen.rule.pooled
        rule = _registry.resolve("aggregation", _POOLED_RULE if pooled else DEFAULT_RULE)
        for other in usual(rule, spec.fails)[: 2 if pooled else 1]:
            yield "aggregation", AssessChoice(distributions=[other] * len(groups), rule=rule)


def describe(other: Other, spec: AssessSpec, *, has_effects: bool) -> AssessAlternative:
    """An entry of the document's `alternatives`."""
    names = {distribution.name for distribution in other.choice.distributions}
    entry: AssessAlternative = {
        "distribution": names.pop() if len(names) == 1 else None,
        "aggregation": other.choice.rule.name,
        "differs": other.differs,
        "quantity": "quantile" if spec.has_quantile else "reliability",
        **other.answer,
        "verdict": None,
        "doubt": None,
    }
    if other.model is None:
        return entry
    entry["verdict"] = spec.verdict(entry["estimate"], entry["bound"])
    if other.differs == "aggregation" and other.choice.rule.pooled and has_effects:
        entry["doubt"] = "not_independent"
    elif other.differs != "method" and any(
        diagnostics.fits_poorly(fit, spec.simulation.seed) for fit in other.model.fits
    ):
        entry["doubt"] = "poor_fit"
    return entry
