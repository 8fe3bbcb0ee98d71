"""The one loop that asks the same question again, with one choice changed."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from pinlife._errors import FitError, InputError, with_flags
from pinlife.document.common import Differs, Estimate, Refit
from pinlife.plugin import Distribution


@dataclass(frozen=True, kw_only=True)
class ModelChoice:
    """A distribution for each group, an estimator and a bound method. Analyses add their own."""

    distributions: Sequence[Distribution]
    estimator: str = "mle"
    method: str = "auto"


C = TypeVar("C", bound=ModelChoice)
M = TypeVar("M")


@dataclass(frozen=True)
class Refitted(Generic[C, M]):
    """One other choice, and its answer. `model` is None where `answer` holds an error."""

    differs: Differs
    choice: C
    model: M | None
    answer: Refit


def spares_simulation(method: str, distributions: Sequence[Distribution]) -> bool:
    """Whether a quick bound was asked for, where the default one would take most of the time."""
    slow = any(law.shapes and not law._runs_compiled() for law in distributions)
    return slow and method in ("wald", "likelihood")


def other_bounds(chosen: C) -> Iterator[tuple[Differs, C]]:
    """Wald's bound, which is the standard's, and the default one, unless that was the choice."""
    spared = spares_simulation(chosen.method, chosen.distributions)
    for method in ("wald",) if spared else ("wald", "auto"):
        if (chosen.method, chosen.estimator) != (method, "mle"):
            yield "method", replace(chosen, method=method, estimator="mle")


def refit_each(
    others: Iterable[tuple[Differs, C]],
    fit: Callable[[C], M],
    ask: Callable[[M, str], Estimate],
) -> Iterator[Refitted[C, M]]:
    """Fit each choice, and `ask` the model with the choice's bound method."""
    for differs, choice in others:
        try:
            found = ask(model := fit(choice), choice.method)
        except (FitError, InputError) as error:
            none = Refit(method=choice.method, estimate=None, bound=None, error=with_flags(error))
            yield Refitted(differs, choice, None, none)
        else:
            method, estimate, bound = found["method"], found["estimate"], found["bound"]
            answer = Refit(method=method, estimate=estimate, bound=bound, error=None)
            yield Refitted(differs, choice, model, answer)
