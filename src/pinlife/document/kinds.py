"""The kinds of result, and what a report must know of each beside its document."""

from collections.abc import Mapping
from typing import NamedTuple


class ResultKind(NamedTuple):
    """`function` is the one of `pinlife` that gives the result. It takes a seed if `seeded`."""

    function: str
    title: str
    seeded: bool = False


# By the document's `analysis`, and for a plan also by its `plan`.
KINDS = {
    "assess": ResultKind("assess", "Assessment of a connector test", seeded=True),
    "life": ResultKind("life", "Life from times to failure", seeded=True),
    "degradation": ResultKind("degradation", "Life from the drift of contacts", seeded=True),
    "rate": ResultKind("rate", "Failure rate of a parts list"),
    "plan.dry_heat": ResultKind("plan.dry_heat", "Test plan"),
    "plan.levels": ResultKind("plan.levels", "Test plan"),
    "plan.connectors": ResultKind("plan.connectors", "Test plan", seeded=True),
    "plan.protocol": ResultKind("plan.protocol", "Test plan"),
    "plan.demonstration": ResultKind("plan.demonstration", "Test plan"),
    "plan.accelerated": ResultKind("plan.accelerated", "Test plan"),
    "study": ResultKind("run", "Reliability study"),
}
ANALYSES = tuple(dict.fromkeys(name.partition(".")[0] for name in KINDS))


def kind_of(document: Mapping[str, object]) -> ResultKind:
    """The entry of `KINDS` for a valid document."""
    analysis = str(document["analysis"])
    return KINDS.get(analysis) or KINDS[f"{analysis}.{document[analysis]}"]
