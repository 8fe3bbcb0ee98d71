"""The summary of any result: what one screen, and a report's first page, say."""

from pinlife.document.common import Document
from pinlife.report import outline_of
from pinlife.report.outline import Summary


def summary_of(document: Document) -> Summary:
    """The answer with its numbers."""
    found = outline_of(document)
    warnings = document["warnings"]
    return Summary(found.headline, found.verdict, (), found.sections[0].blocks, warnings, ())
