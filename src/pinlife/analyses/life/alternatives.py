"""Which distribution answers, and what the others and Wald's bound would have said."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pinlife._errors import FitError, InputError
from pinlife._wording import VERDICTS, plugin_title
from pinlife.analyses.life.spec import LifeSpec
from pinlife.analyses.sections.life_answers import Fields, LifeQuestion, life_at_reliability
from pinlife.document.common import warning
from pinlife.inference.models.model import spellings
from pinlife.plugin import Distribution, _registry

_NAMES = ("weibull", "lognormal", "loglogistic")
_PLAUSIBLE = 3.0  # in log-likelihood: a law that is 20 times less likely raises no doubt
_SENSITIVE = 2.0  # the factor between two lives that calls for a warning


@dataclass(frozen=True)
class Chosen:
    """`by` is ``user``, ``fixed`` (the law that has the parameter given) or ``likelihood``."""

    law: Distribution
    by: str


def usual_laws() -> list[Distribution]:
    return [_registry.resolve("distributions", name) for name in _NAMES]


def named_law(distribution: object, spec: LifeSpec) -> Chosen | None:
    """The law that the user named, or implied: a known shape means something in one law only."""
    if distribution is not None:
        return Chosen(_registry.resolve("distributions", distribution), "user")
    if not spec.fixed:
        return None
    for law in usual_laws():
        if set(spec.fixed) <= set(spellings(law)) - {"location", "scale"}:
            return Chosen(law, "fixed")
    raise InputError(
        f"--fixed {', '.join(spec.fixed)} does not say which distribution is meant. Give beta "
        "(Weibull) or sigma (lognormal), or add --distribution. An acceleration model's constants "
        "go in --constant."
    )


def most_likely(spec: LifeSpec) -> Chosen:
    """The candidates have equally many parameters, so this is also the choice of AIC and BIC."""
    fits, errors = [], []
    for law in usual_laws():
        try:
            fits.append(spec.fit(law))
        except FitError as error:
            errors.append(error)
    if not fits:
        raise errors[0]
    top = max(fit.loglik for fit in fits)
    # Two inspections fit every law equally well: rounding must not make that choice.
    best = next(fit for fit in fits if fit.loglik > top - 1e-7)
    return Chosen(best.distribution, "likelihood")


def alternatives(law: Distribution, spec: LifeSpec, question: LifeQuestion) -> list[Fields]:
    """The life at the reliability by other bounds, and by the usual laws with nothing fixed."""
    entries = [
        _entry("method", law, method, spec, question)
        for method in ("wald", "auto")
        if (spec.method, spec.estimator) != (method, "mle")
    ]
    others = [other for other in usual_laws() if spec.fixed or other.name != law.name]
    return entries + [_entry("distribution", other, "auto", spec, question) for other in others]


def _entry(
    differs: str, law: Distribution, method: str, spec: LifeSpec, question: LifeQuestion
) -> Fields:
    entry: Fields = {"distribution": law.name, "method": method, "differs": differs}
    entry |= dict.fromkeys(("estimate", "bound", "loglik", "verdict", "doubt", "error"))
    try:
        fitted = spec.fit(law, held=differs == "method")
        answer = life_at_reliability(spec.at_use(fitted), question, method)
    except (FitError, InputError) as error:
        return entry | {"error": str(error)}
    verdict = question.verdict(answer["estimate"], answer["bound"])
    figures = {key: answer[key] for key in ("method", "estimate", "bound")}
    return entry | figures | {"loglik": fitted.loglik, "verdict": verdict}


def weigh(entries: Sequence[Fields], loglik: float, answer: Fields) -> Iterator[dict[str, str]]:
    """Mark the laws that fit poorly, and warn where the choice among the others matters."""
    rivals = [e for e in entries if e["differs"] == "distribution" and not e["error"]]
    if not rivals:
        return
    best = max(rivals, key=lambda entry: entry["loglik"])
    for entry in rivals:
        if entry["loglik"] < max(loglik, best["loglik"]) - _PLAUSIBLE:
            entry["doubt"] = "poor_fit"
    if best["loglik"] > loglik + _PLAUSIBLE:
        yield warning(
            "poor_fit",
            f"{plugin_title(best['distribution'])}, with all its parameters fitted, suits the data "
            f"much better: its log-likelihood is higher by {best['loglik'] - loglik:.1f}. "
            "Check the distribution, and any parameter that was fixed.",
        )
    plausible = [entry for entry in rivals if not entry["doubt"]]
    if others := [entry for entry in plausible if entry["verdict"] != answer["verdict"]]:
        found = ", ".join(
            f"'{VERDICTS[e['verdict']]}' with {plugin_title(e['distribution'])}" for e in others
        )
        yield warning(
            "model_sensitive",
            f"The verdict depends on the distribution, which the data cannot settle: it is {found}"
            ". Choose by what is known of the failure mechanism, or test for longer.",
        )
    elif others := [entry for entry in plausible if _far(entry, answer["quantile"])]:
        names = " and ".join(plugin_title(entry["distribution"]) for entry in others)
        yield warning(
            "model_sensitive",
            f"The life depends on the distribution, which the data cannot settle: with {names} it "
            f"differs by more than a factor of {_SENSITIVE:g}. Choose by what is known of the "
            "failure mechanism, or take the lowest bound.",
        )


def _far(one: Fields, other: Fields) -> bool:
    pairs = (sorted((one[key], other[key])) for key in ("estimate", "bound"))
    return any(high > _SENSITIVE * low for low, high in pairs)
