"""The wording of a study."""

from pinlife._wording import VERDICTS
from pinlife.document.study import StudyDocument
from pinlife.report import outline_of
from pinlife.report.outline import Block, Outline, Section, Table


def outline(document: StudyDocument) -> Outline:
    """The verdicts side by side, and then each analysis as it reads alone."""
    entries, verdict = document["analyses"], document["verdict"]
    rows, sections = [], []
    for number, entry in enumerate(entries, 1):
        name, result = entry["name"], entry["result"]
        kind = f"{result['analysis']} {result.get('plan', '')}".strip().replace("_", "-")
        judged = VERDICTS.get(result["verdict"] or "", "none")
        rows.append([str(number), name, kind, judged, str(len(result["warnings"]))])
        own = outline_of(result)
        sections.append(Section(f"{number}. {name}", own.opening))
        sections += [
            Section(one.title and f"{number}. {name}: {one.title}", one.blocks)
            for one in own.sections
        ]
    blocks: list[Block] = [
        Table(["", "analysis", "kind", "verdict", "warnings"], rows, "><<<>"),
        _rule([entry["result"]["verdict"] for entry in entries]),
    ]
    title = document["title"] or document["input"]["source"]
    headline = f"{VERDICTS.get(verdict or '', 'no verdict').upper()}: {title}"
    return Outline(headline, verdict, [Section(None, blocks), *sections])


def _rule(verdicts: list[str | None]) -> str:
    judged = len(verdicts) - verdicts.count(None)
    if judged == 0:
        return "No analysis sets a requirement, so there is no verdict."
    if judged == 1:
        return "One analysis sets a requirement, and its verdict is the study's."
    return (
        f"The study's verdict is the worst of these {judged}. Each holds at its own confidence: "
        "that all bounds hold together is less certain."
    )
