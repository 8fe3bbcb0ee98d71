"""The cross-check in a report. Its document carries its own table and notes."""

from pinlife.document.crosscheck import CrosscheckSection
from pinlife.report.outline import Block, Items, Section, Table


def sections(section: CrosscheckSection) -> list[Section]:
    """`section` is `pinlife.crosscheck.compare(fit).to_dict()`."""
    blocks: list[Block] = [section["summary"]]
    if section["table"]["rows"]:
        blocks.append(Table(**section["table"]))
    if section["notes"]:
        blocks.append(Items(section["notes"]))
    return [Section("Cross-check", blocks)]
