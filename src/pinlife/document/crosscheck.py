"""The section that compares a fit with those of other statistics packages, its peers."""

from typing import TypedDict


class ComparedValue(TypedDict):
    """One quantity, as pinlife and as the peer found it."""

    name: str
    pinlife: float | None
    peer: float | None


class PeerCheck(TypedDict):
    """One check. Where two fits differ, `higher_likelihood` is pinlife, peer or neither."""

    peer: str
    check: str
    method: str
    values: list[ComparedValue]
    agrees: bool
    higher_likelihood: str | None


class OmittedCheck(TypedDict):
    """A check that a peer could not make."""

    peer: str
    check: str
    reason: str


class CheckTable(TypedDict):
    """The checks as text. `align` has < or > for each column."""

    header: list[str]
    rows: list[list[str]]
    align: str


class CrosscheckSection(TypedDict):
    """The checks and their wording. `agrees` is null if no peer could refit the model."""

    agrees: bool | None
    versions: dict[str, str]
    checks: list[PeerCheck]
    not_compared: list[OmittedCheck]
    summary: str
    table: CheckTable
    notes: list[str]
