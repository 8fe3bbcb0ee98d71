"""The wording of a life's failure modes."""

from pinlife._wording import formatted, given, plugin_title, rounded, stress_text
from pinlife.document.life import LifeDocument
from pinlife.document.modes import ModeCurves, ModeEntry, ModeEstimates, ModeSeries
from pinlife.report.outline import Block, Section, Table, present
from pinlife.report.sections import answers
from pinlife.report.sections.life_answers import at_use, duration, life_label


def sections(document: LifeDocument) -> list[Section]:
    """Each mode's fit, which one limits the life when, and what removing it would gain."""
    modes, series = document.get("modes"), document.get("mode_series")
    if not modes:
        return []
    rows = [[name, f"{entry['failures']:,}", _fit(entry)] for name, entry in modes.items()]
    blocks: list[Block] = [Table(["mode", "failures", f"fit{at_use(document)}"], rows, "<><")]
    if any(len(entry["allowed"]) > 1 for entry in modes.values()):
        blocks.append("Each has the least favourable of the distributions that its failures allow.")
    if series and len(modes) > 1:
        blocks += [_limiting(document, series), *_gains(document, modes, series)]
        blocks += _incidence(document, series)
    return [Section("Failure modes", blocks)]


def _fit(entry: ModeEntry) -> str:
    if entry["distribution"] is None:
        return f"none: {entry['reason']}"
    params = {name: value for name, value in entry["params"].items() if name != "intercept"}
    return f"{plugin_title(entry['distribution'])}, {answers.parameters(params).replace('_', ' ')}"


def _limiting(document: LifeDocument, series: ModeSeries) -> str:
    first, *later = series["limiting"]
    if not later:
        return f"The mode with the highest failure rate is {first['mode']}, at all ages shown."
    then = [f"{one['mode']} from {duration(document, one['age'])}" for one in later]
    order = ", then ".join([f"{first['mode']} at first", *then])
    return f"The mode with the highest failure rate is {order}."


def _gains(document: LifeDocument, modes: dict[str, ModeEntry], series: ModeSeries) -> list[Block]:
    asked, reliability = document["requirement"], series["reliability"]
    life = series["quantile"]["estimate"]

    def row(title: str, found: ModeEstimates) -> list[str]:
        gain = formatted(found["life"] / life - 1, "+,.0f", "%") if found["life"] and life else ""
        failing = [_percent(found["failing"])] if reliability else []
        return [
            title,
            duration(document, found["life"]),
            gain if life and life > 0 else "",
            *failing,
        ]

    surviving = reliability["estimate"] if reliability else None
    rows = [
        row("all modes", {"life": life, "failing": None if surviving is None else 1 - surviving})
    ]
    rows[0][2] = ""
    rows += [
        row(f"without {name}", one["without"]) for name, one in modes.items() if one["without"]
    ]
    header = ["", life_label(document), "gain"]
    if reliability:
        header.append(f"failed by {given(present(asked['time']), document['unit'])}")
    table = Table(header, rows, "<" + ">" * (len(header) - 1))
    return ["What removing a mode would gain. These are estimates, not bounds:", table]


def _incidence(document: LifeDocument, series: ModeSeries) -> list[Block]:
    rows = [
        [
            ", ".join(filter(None, [name, stress_text(level["stress"])])),
            duration(document, level["fitted"]["time"][-1]),
            _last(level["observed"], name),
            _last(level["fitted"], name),
        ]
        for level in series["incidence"]
        for name in level["observed"]["shares"]
    ]
    table = Table(["mode", "by", "Aalen-Johansen", "fitted"], rows, "<>>>")
    return ["The share of units that each mode ended in the test:", table] if rows else []


def _last(curves: ModeCurves, name: str) -> str:
    return _percent(curves["shares"][name][-1])


def _percent(share: float | None) -> str:
    if share is None:
        return "none"
    return rounded(share, "<0.0001 %") if 0 < share < 1e-6 else formatted(share, ".3g", "%")
