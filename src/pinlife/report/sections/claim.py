"""The claim and its checks, as `assess`, `life` and `degradation` all show them."""

from collections.abc import Callable, Sequence

from pinlife._wording import given_percent, modelled_percent
from pinlife.document.assess import AssessDocument
from pinlife.document.claim import CheckEntry, ClaimEntry, ClaimFigures, check_title, deciding_check
from pinlife.document.life_answers import LifetimeFields
from pinlife.report.outline import Block, Section, Table, warnings_of
from pinlife.report.sections import answers

Show = Callable[[float | None], str]

_LONG_BASIS = 24  # characters


def leading(
    document: AssessDocument | LifetimeFields, read: str, model: Sequence[Block], show: Show
) -> list[Section]:
    """What was read, the claim, the warnings, and the `model` blocks of the standard analysis."""
    claim = document.get("claim")
    if claim is None or [entry["check"] for entry in claim["checks"]] == ["model"]:
        return [Section(None, [read, *model]), *warnings_of(document)]
    return [
        Section(None, [read, *_checks(claim, document["requirement"], show)]),
        *warnings_of(document),
        Section("The standard analysis", model),
    ]


def figures_of(document: AssessDocument | LifetimeFields) -> ClaimFigures:
    """The claim. A result that was stored without one claimed its model's answer."""
    if claim := document.get("claim"):
        return claim
    quantile, reliability = document["quantile"], document["reliability"]
    return {
        "estimate": quantile["estimate"] if quantile else None,
        "bound": quantile["bound"] if quantile else None,
        "reliability": reliability["bound"] if reliability else None,
        "confidence_reached": document["confidence_reached"],
    }


def _checks(claim: ClaimEntry, asked: answers.Requirement, show: Show) -> list[Block]:
    """A row for each check, and which decides. `show` writes a value of the quantile."""
    quantiles = any(entry["bound"] is not None for entry in claim["checks"])
    shares = claim["reliability"] is not None

    def figures(entry: ClaimFigures) -> list[str]:
        share = entry["reliability"]
        cells = [show(entry["estimate"]), show(entry["bound"])] if quantiles else []
        if shares:
            cells.append(
                "" if share is None else modelled_percent(share, against=asked["reliability"])
            )
        return cells

    def title(entry: CheckEntry) -> str:
        """A long basis that the sentence above the table gives is not repeated."""
        basis = entry["basis"] or ""
        said = len(basis) > _LONG_BASIS and basis == deciding_check(claim)["basis"]
        return check_title({**entry, "basis": None} if said else entry)

    header = ["estimate", f"{given_percent(asked['confidence'])} bound"] if quantiles else []
    header += ["reliability shown"] if shares else []
    rows = [
        [title(entry), *figures(entry), answers.remark(entry["verdict"])]
        for entry in claim["checks"]
    ]
    return [
        f"The claim is the weakest of these checks, which is {check_title(deciding_check(claim))}.",
        Table(["check", *header, ""], rows, f"<{'>' * len(header)}<"),
    ]
