"""The command that judges a planned test."""

from pinlife.document.plan_common import Judgement
from pinlife.report.outline import TO_JUDGE, Code, Section
from pinlife.report.sections.reproduction import command_line


def sections(judge: Judgement | None, unit: str | None, stresses: list[str]) -> list[Section]:
    """What to record, and what to run."""
    if judge is None:
        return []
    file, lead = None, "Give the number of units that failed:"
    if judge["analysis"] == "life":
        columns = ", ".join([f"time ({unit})", *stresses])
        file = "results.csv"
        lead = (
            f"Save a row for each unit, with the columns {columns} and status (failed or running):"
        )
    line = command_line(judge["analysis"], file, list(judge["options"].items()))
    return [Section(TO_JUDGE, [lead, Code([line])])] if line else []
