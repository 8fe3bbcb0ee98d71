"""Which distribution answers, and what the others and Wald's bound would have said."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pinlife._errors import InputError
from pinlife._wording import VERDICTS, plugin_title
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.sections import distribution_choice
from pinlife.analyses.sections.alternatives import ModelChoice, other_bounds, refit_each
from pinlife.analyses.sections.distribution_choice import PLAUSIBLE, usual_distributions
from pinlife.analyses.sections.life_answers import LifeQuestion, life_at_reliability
from pinlife.analyses.sections.warnings import SENSITIVE, far_apart
from pinlife.document.common import Differs, WarningEntry, warning
from pinlife.document.life import ChosenBy, LifeAlternative
from pinlife.document.life_answers import LifeAnswers
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.model import spellings
from pinlife.plugin import Distribution, _registry


@dataclass(frozen=True)
class Chosen:
    """`by` is ``fixed`` for the distribution that has the parameter which the user gave."""

    distribution: Distribution
    by: ChosenBy


@dataclass(frozen=True, kw_only=True)
class _Other(ModelChoice):
    held: bool = False  # whether the user's fixed parameters apply


def named(distribution: object, spec: LifeSpec) -> Chosen | None:
    """The distribution that the user named, or implied by a shape that only one of them has."""
    if distribution is not None:
        return Chosen(_registry.resolve("distributions", distribution), "user")
    if not spec.fixed:
        return None
    for candidate in usual_distributions("lives"):
        if set(spec.fixed) <= set(spellings(candidate)) - {"location", "scale"}:
            return Chosen(candidate, "fixed")
    raise InputError(
        f"`--fixed` {', '.join(spec.fixed)} does not say which distribution is meant. Give beta "
        "(Weibull) or sigma (lognormal), or add `--distribution`. An acceleration model's "
        "constants go in `--constant`."
    )


def most_likely(spec: LifeSpec) -> Chosen:
    fits = distribution_choice.fit_each(usual_distributions("lives"), spec.fit)
    return Chosen(distribution_choice.most_likely(fits).distribution, "likelihood")


def alternatives(
    chosen: Distribution, spec: LifeSpec, question: LifeQuestion
) -> list[LifeAlternative]:
    """The life at the reliability by other bounds, and by the usual distributions, unfixed."""

    def fit(other: _Other) -> Fit:
        return spec.at_use(spec.fit(other.distributions[0], held=other.held))

    same = _Other(distributions=[chosen], estimator=spec.estimator, method=spec.method, held=True)
    others: list[tuple[Differs, _Other]] = [*other_bounds(same)]
    others += [
        ("distribution", _Other(distributions=[other]))
        for other in usual_distributions("lives")
        if spec.fixed or other.name != chosen.name
    ]
    return [
        {
            "distribution": one.choice.distributions[0].name,
            "differs": one.differs,
            **one.answer,
            "loglik": one.model.loglik if one.model else None,
            "verdict": question.verdict(one.answer["estimate"], one.answer["bound"]),
            "doubt": None,
        }
        for one in refit_each(others, fit, lambda f, how: life_at_reliability(f, question, how))
    ]


def weigh(
    entries: Sequence[LifeAlternative], loglik: float, answer: LifeAnswers
) -> Iterator[WarningEntry]:
    """Mark the distributions that fit poorly, and warn where the choice among the rest matters."""
    rivals = [
        (entry["loglik"], plugin_title(entry["distribution"] or ""), entry)
        for entry in entries
        if entry["differs"] == "distribution" and entry["loglik"] is not None
    ]
    if not rivals:
        return
    top, best, _ = max(rivals, key=lambda rival: rival[0])
    for own, _, entry in rivals:
        if own < max(loglik, top) - PLAUSIBLE:
            entry["doubt"] = "poor_fit"
    if top > loglik + PLAUSIBLE:
        yield warning(
            "poor_fit",
            f"{best}, with all its parameters fitted, suits the data much better: its "
            f"log-likelihood is higher by {top - loglik:.1f}. "
            "Check the distribution, and any parameter that was fixed.",
        )
    allowed = {title: entry for _, title, entry in rivals if not entry["doubt"]}
    verdicts = [
        f"'{VERDICTS[entry['verdict']]}' with {title}"
        for title, entry in allowed.items()
        if entry["verdict"] and entry["verdict"] != answer["verdict"]
    ]
    far = [
        title
        for title, entry in allowed.items()
        if any(far_apart(entry[key], answer["quantile"][key]) for key in ("estimate", "bound"))
    ]
    if verdicts:
        yield warning(
            "model_sensitive",
            "The verdict depends on the distribution, which the data cannot settle: it is "
            f"{', '.join(verdicts)}. Choose by what is known of the failure mechanism, or test "
            "for longer.",
        )
    elif far:
        yield warning(
            "model_sensitive",
            "The life depends on the distribution, which the data cannot settle: with "
            f"{' and '.join(far)} it differs by more than a factor of {SENSITIVE:g}. Choose by "
            "what is known of the failure mechanism, or take the lowest bound.",
        )
