"""Runs an analysis on each group, and finds the weakest."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from pinlife._errors import FitError, InputError, with_flags
from pinlife.analyses.by.grouping import Keywords, Stored
from pinlife.analyses.options.checks import whole_number
from pinlife.analyses.options.declaration import options_of
from pinlife.analyses.sections.brevity import one_of
from pinlife.analyses.sections.claim import Side, weakest, worst_verdict
from pinlife.document.claim import CheckEntry
from pinlife.inference.numerics.runner import DEFAULT_SEED, Runner
from pinlife.results.result import Result

Analysis = Callable[..., Result]
Outcome = Stored | FitError | InputError

_TASKS = 200  # at most; each takes the table to its worker


@dataclass(frozen=True)
class AlreadyRead:
    """Data that an analysis takes as they are, without looking for groups in them."""

    data: object


def seed_of(keywords: Keywords) -> int:
    return whole_number(keywords.get("seed", DEFAULT_SEED), "--seed", 0)


def analyse_each(
    analysis: Analysis, parts: Mapping[str, object], keywords: Keywords
) -> dict[str, Outcome]:
    """Each group's document, or the error that says why it has none.

    The groups are the executor's tasks. They do not get it themselves, which could deadlock.
    """
    runner = Runner(seed_of(keywords), keywords.get("executor"), keywords.get("progress"))
    alone = {key: value for key, value in keywords.items() if key not in ("executor", "progress")}
    work = [
        (AlreadyRead(data), own_keywords(analysis, alone, name, list(parts), data))
        for name, data in parts.items()
    ]
    size = -(-len(work) // _TASKS) or 1
    tasks = [work[start : start + size] for start in range(0, len(work), size)]
    done = runner.map(partial(_analyse, analysis, len(work)), tasks)
    return dict(zip(parts, [outcome for chunk in done for outcome in chunk], strict=True))


def own_keywords(
    analysis: Analysis, keywords: Keywords, name: str, names: Sequence[str], data: object
) -> dict[str, Any]:
    """An option that is given for each contact group may name these groups, if there are none."""
    found = dict(keywords)
    for key, value in keywords.items() if getattr(data, "group", None) is None else ():
        per_group = isinstance(value, Mapping) and options_of(analysis)[key].form == "per_group"
        if per_group and set(value) == set(names):
            found[key] = value[name]
    return found


def _analyse(
    analysis: Analysis, groups: int, task: Sequence[tuple[AlreadyRead, Keywords]]
) -> list[Outcome]:
    outcomes: list[Outcome] = []
    for data, keywords in task:
        try:
            with one_of(groups):
                outcomes.append(analysis(data, **keywords)._document)
        except (FitError, InputError) as error:
            outcomes.append(error)
    return outcomes


def reason_of(error: FitError | InputError) -> str:
    return f"It cannot be analysed. {with_flags(error)}"


def as_check(name: str, document: Stored | None, judged: bool) -> CheckEntry:
    """A group's whole claim as one check. Without a document, it shows nothing."""
    claim = document["claim"] if document else {}
    entry: CheckEntry = {
        "check": "groups",
        "estimate": claim.get("estimate"),
        "bound": claim.get("bound"),
        "reliability": claim.get("reliability"),
        "confidence_reached": claim.get("confidence_reached"),
        "verdict": document["verdict"] if document else "not_shown" if judged else None,
        "basis": name,
    }
    if document and all(one.get("unlimited") for one in document["claim"]["checks"]):
        entry["unlimited"] = True
    return entry


def weakest_group(checks: Sequence[CheckEntry], side: Side) -> CheckEntry:
    """The group with the least favourable bound, among those with the worst verdict."""
    verdict = worst_verdict([entry["verdict"] for entry in checks])
    return weakest([entry for entry in checks if entry["verdict"] == verdict], side)
