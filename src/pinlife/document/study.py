"""The document of `run`: the results of a study's analyses."""

from typing import Annotated, TypedDict, cast

from pinlife.document.common import NOT_EMPTY, Document, Header, Input, Verdict, Warned


class NamedResult(TypedDict):
    """One analysis of the study. Its `result` is a whole document."""

    name: str
    result: Document


class StudyFields(Warned):
    """The results in the order of the study file. The verdict is the worst of theirs."""

    title: str | None
    verdict: Verdict | None
    analyses: Annotated[list[NamedResult], NOT_EMPTY]
    input: Input


class StudyDocument(Header, StudyFields):
    """The result of `run`."""


def members_of(document: Document) -> list[NamedResult]:
    """The analyses of a study. Any other result has none."""
    return cast(StudyDocument, document)["analyses"] if document["analysis"] == "study" else []
