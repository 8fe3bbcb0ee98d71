"""The table of an assessment's stages."""

from collections.abc import Callable

from pinlife._wording import given_percent, rounded, some
from pinlife.document.assess import AssessDocument, StageRow
from pinlife.report.outline import Block, Section, Table


def sections(document: AssessDocument, show: Callable[[float], str]) -> list[Section]:
    """A table for each contact group. `show` writes a bound without its unit."""
    table = document.get("by_stage")
    if not table:
        return []
    rows, limited = table["rows"], document["requirement"]["limit"] is not None
    bound = f"{given_percent(document['requirement']['confidence'])} bound"
    header = ["stage", "least", "mean", "largest", *["past"] * limited, "open", bound]

    def cells(row: StageRow) -> list[str]:
        values = [row["least"], row["mean"], row["largest"]]
        return [
            row["stage"] + " *" * bool(row["censored"]),
            *("" if value is None else _figure(value, i == 1) for i, value in enumerate(values)),
            *[f"{row['past'] or 0:,}"] * limited,
            f"{row['open']:,}",
            "none" if row["bound"] is None else show(row["bound"]),
        ]

    blocks: list[Block] = []
    for group in dict.fromkeys(row["group"] for row in rows):
        blocks += [] if group is None else [f"Group {group}, were it alone:"]
        own = [cells(row) for row in rows if row["group"] == group]
        blocks.append(Table(header, own, "<" + ">" * (len(header) - 1)))
    if any(row["censored"] for row in rows):
        blocks.append("* Values such as >100 or <0.1 stand here at that number.")
    for error in dict.fromkeys(row["error"] for row in rows if row["error"]):
        names = dict.fromkeys(f"'{row['stage']}'" for row in rows if row["error"] == error)
        blocks.append(f"No bound at {some(list(names))}. {error}")
    if table["truncated"]:
        blocks.append("Of the many stages, these have the worst values. The claim is for all.")
    unit = f" ({document['unit']})" if document["unit"] else ""
    return [Section(f"The {document['measure'] or 'value'} at each stage{unit}", blocks)]


def _figure(value: float, computed: bool) -> str:
    """A reading keeps its digits, so that one just past the limit does not look equal to it."""
    return rounded(value, f"{float(f'{value:.{4 if computed else 6}g}'):g}")
