"""The tables that a page has room for and a terminal has not: the values behind the answer."""

from collections.abc import Callable
from typing import Any

from pinlife._wording import amount, given, stress_text
from pinlife.document.assess import AssessDocument, Stages, WorstValues
from pinlife.document.common import Document
from pinlife.document.degradation import DegradationDocument, GroupSteps, PseudoLife
from pinlife.document.processes import by_process
from pinlife.document.rate import RateDocument
from pinlife.report.outline import Block, Section, Table, present
from pinlife.report.outlines import rate

_MOST_ROWS = 100  # about two pages, which the groups share
_LEAST_ROWS = 10


def sections(document: Document) -> list[Section]:
    """Only some analyses have an appendix. Each table says what it leaves out."""
    by_analysis: dict[str, Callable[[Any], list[Section]]]
    by_analysis = {"assess": _of_assess, "degradation": _of_degradation, "rate": _of_rate}
    appendix = by_analysis.get(document["analysis"])
    return appendix(document) if appendix and "by" not in document else []


def _of_assess(document: AssessDocument) -> list[Section]:
    found = []
    for entry in document.get("data") or ():
        group = entry["group"]
        found.append(Section(_title("each connector", group), _worst(document, entry["worst"])))
        if entry["stages"]:
            found.append(Section(_title("each stage", group), _stages(document, entry["stages"])))
    return found


def _of_degradation(document: DegradationDocument) -> list[Section]:
    steps = [] if by_process(document) else document["steps"]
    return [_pseudo_lives(document, step) for step in steps]


def _of_rate(document: RateDocument) -> list[Section]:
    if len(document["parts"]) <= len(document["contributors"]):
        return []
    return [Section(_title("all contributors", None), [rate.shares(document["parts"])])]


def _room(document: AssessDocument | DegradationDocument) -> int:
    """The number of rows that each group's table may have."""
    return max(_MOST_ROWS // len(document["groups"] or [None]), _LEAST_ROWS)


def _title(subject: str, group: str | None) -> str:
    return subject.capitalize() + ("" if group is None else f" (group {group})")


def _with_unit(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name


def _worst(document: AssessDocument, worst: WorstValues) -> list[Block]:
    high_fails = document["requirement"]["fails"] == "above"
    values = list(zip(worst["connector"], worst["lower"], worst["upper"], strict=True))
    rows = [
        [name, _span(lower, upper)]
        for name, lower, upper in values[:: -1 if high_fails else 1][: _room(document)]
    ]
    header = ["connector", _with_unit(f"worst {document['measure'] or 'value'}", document["unit"])]
    return [_part(len(rows), worst["n"], "worst", "connectors"), Table(header, rows, "<>")]


def _span(lower: float | None, upper: float | None) -> str:
    if lower is None:
        return "unknown" if upper is None else f"below {given(upper)}"
    if upper is None:
        return f"above {given(lower)}"
    return given(lower) if lower == upper else f"{given(lower)} to {given(upper)}"


def _stages(document: AssessDocument, stages: Stages) -> list[Block]:
    rows = [
        [name, f"{n:,}", f"{opens:,}", *(map(amount, five[::2]) if five else [""] * 3)]
        for name, n, opens, five in zip(
            stages["names"], stages["n"], stages["open"], stages["quartiles"], strict=True
        )
    ]
    what = _with_unit(f"The {document['measure'] or 'value'}", document["unit"])
    lead = f"{what} of the contacts with an exact value, and the number of open circuits."
    if stages["truncated"]:
        lead += f" These {len(rows)} stages are spaced evenly among all."
    header = ["stage", "exact", "open", "lowest", "median", "highest"]
    return [lead, Table(header, rows, "<>>>>>")]


def _pseudo_lives(document: DegradationDocument, step: GroupSteps) -> Section:
    name = step["name"]
    lives = [one for one in document["pseudo_lives"] if name in (None, one["group"])]
    stresses = list(document["use"] or ())
    levels: dict[tuple[Any, ...], list[PseudoLife]] = {}
    for one in sorted(lives, key=lambda one: present(one["life"])):
        levels.setdefault(tuple(one.get(key) for key in stresses), []).append(one)
    room = _room(document)
    each = room if len(lives) <= room else max(room // len(levels), 1)
    rows = [
        [
            one["contact"],
            stress_text(dict(zip(stresses, level, strict=True))),
            _life(one),
            *("" if value is None else amount(value) for value in (one["exponent"], one["rms"])),
        ]
        for level in sorted(levels)[:room]
        for one in levels[level][:each]
    ]
    life, scatter = _with_unit("life", document["unit"]), document["path"]["unit"]
    header = ["contact", "tested at" * bool(stresses), life, "exponent", _with_unit("rms", scatter)]
    blocks: list[Block] = [
        _part(len(rows), len(lives), "shortest", "lives", " at their level" * (len(levels) > 1)),
        Table(header, rows, "<<>>>"),
    ]
    if shared := [amount(one) for one in step["paths"]["shared_exponents"] if one is not None][5:]:
        blocks.append(f"The further shared exponents, by level: {', '.join(shared)}.")
    return Section(_title("pseudo lives as tested", name), blocks)


def _life(contact: PseudoLife) -> str:
    life = amount(present(contact["life"]))
    if contact["status"] == "between":
        return f"{life} to {amount(present(contact['failed_by']))}"
    return f"above {life}" if contact["status"] == "censored" else life


def _part(shown: int, total: int, extreme: str, nouns: str, where: str = "") -> str:
    if shown == total:
        return f"All {nouns}, the {extreme}{where} first."
    return f"The {shown} {extreme}{where}, of {total:,} {nouns}. The analysis uses them all."
