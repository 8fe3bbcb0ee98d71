"""The tables that a page has room for and a terminal has not: the values behind the answer."""

from pinlife._wording import amount, given, stress_text
from pinlife.report.outline import Block, Document, Section, Table
from pinlife.report.outlines import rate

_MOST_ROWS = 100  # about two pages, which the groups share
_LEAST_ROWS = 10


def sections(document: Document) -> list[Section]:
    """None for an analysis whose outline is complete. Each table says what it leaves out."""
    if document["analysis"] == "assess":
        return [one for entry in document.get("data") or () for one in _readings(document, entry)]
    if document["analysis"] == "degradation":
        return [_pseudo_lives(document, step) for step in document["steps"]]
    if document["analysis"] == "rate" and len(document["parts"]) > len(document["contributors"]):
        return [Section(_title("all contributors", None), [rate.shares(document["parts"])])]
    return []


def _room(document: Document) -> int:
    return max(_MOST_ROWS // len(document["groups"] or [None]), _LEAST_ROWS)


def _title(subject: str, group: str | None) -> str:
    return f"Appendix: {subject}" + ("" if group is None else f" (group {group})")


def _with_unit(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name


def _readings(document: Document, entry: Document) -> list[Section]:
    found = [Section(_title("each connector", entry["group"]), _worst(document, entry["worst"]))]
    if entry["stages"]:
        found.append(Section(_title("each stage", entry["group"]), _stages(document, entry)))
    return found


def _worst(document: Document, worst: Document) -> list[Block]:
    high_fails = document["requirement"]["fails"] == "above"
    values = list(zip(worst["connector"], worst["lower"], worst["upper"], strict=True))
    rows = [
        [name, _span(*ends)]
        for name, *ends in values[:: -1 if high_fails else 1][: _room(document)]
    ]
    header = ["connector", _with_unit(f"worst {document['measure'] or 'value'}", document["unit"])]
    return [_part(len(rows), worst["n"], "worst", "connectors"), Table(header, rows, "<>")]


def _span(lower: float | None, upper: float | None) -> str:
    if lower is None:
        return "unknown" if upper is None else f"below {given(upper)}"
    if upper is None:
        return f"above {given(lower)}"
    return given(lower) if lower == upper else f"{given(lower)} to {given(upper)}"


def _stages(document: Document, entry: Document) -> list[Block]:
    stages = entry["stages"]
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


def _pseudo_lives(document: Document, step: Document) -> Section:
    name = step["name"]
    lives = [one for one in document["pseudo_lives"] if name in (None, one["group"])]
    stresses = list(document["use"] or ())
    levels: dict[tuple[float, ...], list[Document]] = {}
    for one in sorted(lives, key=lambda one: one["life"]):
        levels.setdefault(tuple(one[key] for key in stresses), []).append(one)
    room = _room(document)
    each = room if len(lives) <= room else max(room // len(levels), 1)
    rows = [
        [
            one["contact"],
            stress_text(dict(zip(stresses, level, strict=True))),
            _life(one),
            *("" if one[key] is None else amount(one[key]) for key in ("exponent", "rms")),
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


def _life(contact: Document) -> str:
    if contact["status"] == "between":
        return f"{amount(contact['life'])} to {amount(contact['failed_by'])}"
    return ("above " if contact["status"] == "censored" else "") + amount(contact["life"])


def _part(shown: int, total: int, extreme: str, nouns: str, where: str = "") -> str:
    if shown == total:
        return f"All {nouns}, the {extreme}{where} first."
    return f"The {shown} {extreme}{where}, of {total:,} {nouns}. The analysis uses them all."
