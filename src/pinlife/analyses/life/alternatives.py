"""Which distribution answers, and what the others and Wald's bound would have said."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from pinlife._errors import FitError, InputError, prefixed
from pinlife._wording import VERDICTS, plugin_title
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.sections import distribution_choice
from pinlife.analyses.sections.alternatives import ModelChoice, other_bounds, refit_each
from pinlife.analyses.sections.distribution_check import DistributionCheck
from pinlife.analyses.sections.distribution_choice import PLAUSIBLE, support, usual_distributions
from pinlife.analyses.sections.life_answers import LifeQuestion, life_at_reliability
from pinlife.analyses.sections.warnings import SENSITIVE, far_apart
from pinlife.document.common import Differs, Verdict, WarningEntry, warning
from pinlife.document.life import ChosenBy, LifeAlternative
from pinlife.document.life_answers import LifeAnswers
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.design import make_design
from pinlife.inference.models.model import spellings
from pinlife.plugin import Distribution


@dataclass(frozen=True)
class Chosen:
    """The `candidates`: one if the user settled it, and else those that the data choose among.

    `by` is ``fixed`` for the distribution that has the parameter which the user gave.
    """

    candidates: list[Distribution]
    by: ChosenBy

    @property
    def open(self) -> bool:
        return len(self.candidates) > 1


@dataclass(frozen=True, kw_only=True)
class _Other(ModelChoice):
    held: bool = False  # whether the user's fixed parameters apply


def named(given: list[Distribution], spec: LifeSpec) -> Chosen:
    """Those that the user named, or the one implied by a shape, or else the usual ones."""
    if len(given) == 1:
        return Chosen(given, "user")
    for law in given if spec.fixed else ():
        with prefixed(f"`--fixed` must suit each candidate, and does not suit {law.name}. "):
            make_design(law, spec.acceleration, spec.constants | spec.fixed)
    if given or not spec.fixed:
        return Chosen(given or usual_distributions("lives"), "likelihood")
    for candidate in usual_distributions("lives"):
        if set(spec.fixed) <= set(spellings(candidate)) - {"location", "scale"}:
            return Chosen([candidate], "fixed")
    raise InputError(
        f"`--fixed` {', '.join(spec.fixed)} does not say which distribution is meant. Give beta "
        "(Weibull) or sigma (lognormal), or add `--distribution`. An acceleration model's "
        "constants go in `--constant`."
    )


def most_likely(chosen: Chosen, spec: LifeSpec) -> Distribution:
    fits = distribution_choice.fit_each(chosen.candidates, spec.fit)
    name = distribution_choice.most_likely(fits).distribution.name
    return next(law for law in chosen.candidates if law.name == name)


def alternatives(
    law: Distribution, chosen: Chosen, spec: LifeSpec, question: LifeQuestion
) -> list[LifeAlternative]:
    """The life at the reliability by other bounds, and by the other candidates.

    Where the user settled the distribution, the usual ones stand beside it, unfixed.
    """

    def fit(other: _Other) -> Fit:
        return spec.at_use(spec.fit(other.distributions[0], held=other.held))

    same = _Other(distributions=[law], estimator=spec.estimator, method=spec.method, held=True)
    others: list[tuple[Differs, _Other]] = [*other_bounds(same)]
    others += [
        ("distribution", _Other(distributions=[other], held=chosen.open))
        for other in (chosen.candidates if chosen.open else usual_distributions("lives"))
        if other.name != law.name or (spec.fixed and not chosen.open)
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
    """Beside the user's distribution: mark those that fit poorly, and warn of the rest."""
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
        yield _poor_fit(best, top - loglik)
    allowed = {title: entry for _, title, entry in rivals if not entry["doubt"]}
    found = {
        title: (one["verdict"], one["estimate"], one["bound"]) for title, one in allowed.items()
    }
    yield from _sensitive(found, answer, "The claim rests on the one that was given.")


def weigh_candidates(
    law: Distribution, spec: LifeSpec, check: DistributionCheck, answer: LifeAnswers
) -> Iterator[WarningEntry]:
    """Warn if a usual distribution beats every candidate, or the choice among these matters."""
    own = spec.fit(law)
    with suppress(FitError):
        usual = usual_distributions("lives")
        fits = distribution_choice.fit_each(usual, lambda other: spec.fit(other, held=False))
        best = distribution_choice.most_likely(fits)
        if support(best) > support(own) + PLAUSIBLE and best.loglik > own.loglik:
            yield _poor_fit(plugin_title(best.distribution.name), best.loglik - own.loglik)
    found = {
        title: (one["verdict"], one["quantile"]["estimate"], one["quantile"]["bound"])
        for title, one in check.others.items()
    }
    remedy = "The claim takes the lowest bound. If the failure mechanism settles it, name one with"
    yield from _sensitive(found, answer, f"{remedy} --distribution.")


def _poor_fit(best: str, gain: float) -> WarningEntry:
    return warning(
        "poor_fit",
        f"{best}, with all its parameters fitted, suits the data much better: its "
        f"log-likelihood is higher by {gain:.1f}. "
        "Check the distribution, and any parameter that was fixed.",
    )


def _sensitive(
    allowed: Mapping[str, tuple[Verdict | None, float | None, float | None]],
    answer: LifeAnswers,
    remedy: str,
) -> Iterator[WarningEntry]:
    """`allowed` has each other distribution's verdict, estimate and bound, by its title."""
    own = answer["quantile"]
    verdicts = [
        f"'{VERDICTS[verdict]}' with {title}"
        for title, (verdict, _, _) in allowed.items()
        if verdict and verdict != answer["verdict"]
    ]
    far = [
        title
        for title, (_, estimate, bound) in allowed.items()
        if far_apart(estimate, own["estimate"]) or far_apart(bound, own["bound"])
    ]
    if verdicts:
        yield warning(
            "model_sensitive",
            "The verdict depends on the distribution, which the data cannot settle: it is "
            f"{', '.join(verdicts)}. {remedy}",
        )
    elif far:
        yield warning(
            "model_sensitive",
            "The life depends on the distribution, which the data cannot settle: with "
            f"{' and '.join(far)} it differs by more than a factor of {SENSITIVE:g}. {remedy}",
        )
