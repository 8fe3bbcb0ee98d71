"""The claim's check `distributions`: the lowest bound among those that the data allow."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pinlife._errors import FitError, InputError, with_flags
from pinlife._wording import plugin_title
from pinlife.analyses.sections.claim import check_entry, combined, nothing_shown
from pinlife.analyses.sections.life_answers import LifeQuestion
from pinlife.document.claim import CheckEntry
from pinlife.document.common import WarningEntry, warning
from pinlife.document.life_answers import LifeAnswers
from pinlife.plugin import Distribution

_NAME = "distributions"
_Picks = tuple[int, ...]  # for each group, the place of a distribution among its options


@dataclass(frozen=True)
class DistributionCheck:
    """The check's `entry`, and what the `others` than the model's own said, by their titles."""

    entry: CheckEntry
    others: dict[str, LifeAnswers]
    warnings: list[WarningEntry]


def check_distributions(
    options: Sequence[Sequence[Distribution]],
    own: LifeAnswers,
    answer: Callable[[list[Distribution]], LifeAnswers],
    question: LifeQuestion,
    groups: Sequence[str | None] = (None,),
) -> DistributionCheck:
    """Ask the question with the distributions that the data allow, for `groups` in series.

    Each group's `options` start with the model's, whose answers are `own`. In a series, a choice
    is the least favourable of all once no change in a single group makes it worse. So the search
    changes one group at a time, and need not try every combination.
    """

    def laws(picks: _Picks) -> list[Distribution]:
        return [choices[pick] for choices, pick in zip(options, picks, strict=True)]

    def title(picks: _Picks) -> str:
        return ", ".join(
            plugin_title(law.name) + ("" if group is None else f" for {group}")
            for group, law in zip(groups, laws(picks), strict=True)
        )

    start = (0,) * len(options)
    entries = {start: check_entry(_NAME, own, title(start))}
    others, warnings = {}, []

    def entry(picks: _Picks) -> CheckEntry:
        if picks not in entries:
            name = title(picks)
            try:
                others[name] = answer(laws(picks))
                entries[picks] = check_entry(_NAME, others[name], name)
            except (FitError, InputError) as error:
                entries[picks] = nothing_shown(_NAME, name, question)
                warnings.append(_no_bound(name, error))
        return entries[picks]

    def descend(figure: Callable[[CheckEntry], float | None]) -> None:
        best, before = start, None
        while best != before:
            before = best
            for group, choices in enumerate(options):
                near = [(*best[:group], pick, *best[group + 1 :]) for pick in range(len(choices))]
                values = {picks: figure(entry(picks)) for picks in (best, *near)}
                if warnings:  # nothing is weaker than no bound
                    return
                best = min(values, key=lambda picks: values[picks] or 0.0)

    descend(lambda one: one["bound"])
    descend(lambda one: one["reliability"])
    descend(lambda one: one["confidence_reached"])
    return DistributionCheck(combined(_NAME, list(entries.values()), "lower"), others, warnings)


def assumed(law: Distribution) -> str:
    """The assumption of a user who names one distribution."""
    return f"The life is {plugin_title(law.name)}, as given. The claim allows for no other."


def _no_bound(basis: str, error: FitError | InputError) -> WarningEntry:
    return warning(
        "candidate_failed",
        f"The data do not rule out {basis}, but it gives no bound, so nothing can be claimed. "
        f"{with_flags(error)} If it cannot apply, name those that can with --distribution.",
    )
