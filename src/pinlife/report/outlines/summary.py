"""The summary of any result: what one screen, and a report's first page, say."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, cast

from pinlife._wording import VERDICTS, counted, plugin_title, some
from pinlife.document.by import GroupedDocument
from pinlife.document.claim import has_further_checks
from pinlife.document.common import Document
from pinlife.document.study import NamedResult, members_of
from pinlife.report import outline_of
from pinlife.report.outline import (
    NEXT_STEPS,
    READ,
    RESULT,
    Block,
    Facts,
    Outline,
    Statement,
    Summary,
)
from pinlife.report.sections.warning_lines import one_line_each

_WORST_FIRST = ("not_met", "not_shown", "met", None)
_IN_ORDER = 4  # analyses of a study; more may not all fit, so the worst then come first
_IMPROVE = "Improve the design, or claim only what the test shows."
_TO_SHOW_MORE = {
    "assess": f"A larger test of such connectors is not likely to help. {_IMPROVE}",
    "life": "Test more units, or for longer. See: pinlife plan demonstration --help",
    "degradation": "Test more connectors, or read them for longer.",
}
_FOR_A_VERDICT = {
    "assess": "For a verdict, give --limit.",
    "life": "For a verdict, give --time and --reliability.",
    "degradation": "For a verdict, give --time and --reliability.",
}

_Parts = tuple[Statement, Sequence[Block]]  # more of the statement, and the figures


def summary_of(document: Document) -> Summary:
    """The answer with its numbers, what was read, the warnings, and what to do next."""
    found = outline_of(document)
    by_kind: dict[str, Callable[[Any, Outline], _Parts]] = {
        "by": _of_groups,
        "study": _of_study,
        "plan": _of_plan,
        "rate": _of_rate,
    }
    parts = by_kind.get("by" if "by" in document else document["analysis"], _of_test)
    more, figures = parts(document, found)
    return Summary(
        headline=found.headline,
        verdict=found.verdict,
        statement=[*found.statement, *more],
        figures=figures,
        warnings=document["warnings"],
        advice=_advice(document, found),
        warning_lines=one_line_each(document["warnings"], _names(document)),
    )


def worst_first(members: Sequence[NamedResult]) -> list[tuple[int, NamedResult]]:
    """A study's analyses with their numbers."""
    numbered = enumerate(members, 1)
    return sorted(numbered, key=lambda pair: _WORST_FIRST.index(pair[1]["result"]["verdict"]))


def _read_first(found: Outline) -> tuple[Statement, list[Block]]:
    """The outline of every analysis of a file opens with what was read."""
    read, *figures = found.sections[0].blocks
    return [(READ, cast(str, read))], figures


def _of_test(document: Any, found: Outline) -> _Parts:
    read, figures = _read_first(found)
    checks = [entry["check"] for entry in document.get("claim", {}).get("checks", ())]
    models = [document["model"], *(document.get("groups") or {}).values()]
    laws = list(dict.fromkeys(plugin_title(one["distribution"]) for one in models if one))
    if laws and has_further_checks(document) and "model" in checks:
        text = f"The fitted model is {some(laws)}."
        if document["analysis"] == "assess":
            from pinlife.report.outlines.assess import measure

            text = f"The fitted model, {some(laws)}, is the standard analysis. {measure(document)}"
        figures.append(text)
    return read, figures


def _of_rate(document: Any, found: Outline) -> _Parts:
    from pinlife.report.outlines.rate import shares

    read, figures = _read_first(found)
    largest = document["contributors"]
    return read, [*figures, *([shares(largest)] if largest else [])]


def _of_plan(document: Any, found: Outline) -> _Parts:
    source = document.get("input") or {}
    read = []
    if "readings" in source:
        read = [(READ, f"{counted(source['readings'], 'reading')} of a pilot test.")]
    return read, found.sections[0].blocks


def _of_groups(document: GroupedDocument, found: Outline) -> _Parts:
    from pinlife.report.outlines import by

    return [(READ, by.read(document))], by.figures(document)


def _of_study(document: Document, found: Outline) -> _Parts:
    members = members_of(document)
    numbered = worst_first(members)
    counts = Counter(
        VERDICTS.get(e["result"]["verdict"] or "", "with no verdict") for _, e in numbered
    )
    result = f"{', '.join(f'{count} {name}' for name, count in counts.items())}."
    if document["verdict"] is not None:
        result += " The worst verdict is the study's."
    if document["verdict"] == "not_shown":
        result += " Not shown means that a requirement may hold, but its test does not prove it."
    if len(members) <= _IN_ORDER:
        numbered.sort(key=lambda pair: pair[0])
    answers = [(f"{n}. {entry['name']}", _answer(entry["result"])) for n, entry in numbered]
    total = f"{len(members)} {'analysis' if len(members) == 1 else 'analyses'}"
    return [(RESULT, f"Of {total}: {result}")], [Facts(answers)]


def _answer(document: Document) -> str:
    own = outline_of(document)
    if own.verdict is None or not own.statement:
        return f"{own.headline}."
    required, result = (text for _, text in own.statement[:2])
    return f"{VERDICTS[own.verdict].upper()}. Required: {required} {result}"


def _advice(document: Any, found: Outline) -> list[Block]:
    analysis, verdict = document["analysis"], document["verdict"]
    if analysis == "study":
        return ["Start with the analyses that are not met or not shown."] * (
            verdict in _WORST_FIRST[:2]
        )
    if steps := [
        block for one in found.sections if one.title in NEXT_STEPS for block in one.blocks
    ]:
        return steps
    if analysis not in _FOR_A_VERDICT or verdict == "met":
        return []
    if verdict is None:
        return [_FOR_A_VERDICT[analysis]]
    if verdict == "not_met":
        return [_IMPROVE]
    codes = {one["code"] for one in document["warnings"]}
    if codes & {"group_not_judged", "no_check", "check_failed", "candidate_failed"}:
        return ["A part of the claim could not be judged. Its warning says why: add --full."]
    if analysis == "degradation" and (claim := document.get("claim")):
        if claim["decided_by"] == "modes":
            return ["Find out why contacts went open or jumped. A warning names them: add --full."]
        if "path_misfit" in codes and claim["bound"] is None:
            return ["No usual path fits the readings. Its warning says what to try: add --full."]
    if "by" in document and analysis == "assess":
        return ["Assess the weakest group alone, to see whether a larger test can help."]
    return [_TO_SHOW_MORE[analysis]]


def _names(document: Any) -> set[str]:
    """What a warning's message may open with: an analysis, a group or a part."""
    return {
        *(entry["name"] for entry in members_of(document)),
        *(document.get("groups") or ()),
        *(name for key in ("results", "unjudged") for name in document.get("by", {}).get(key, ())),
        *(part["part"] for part in document.get("parts", ())),
    }
