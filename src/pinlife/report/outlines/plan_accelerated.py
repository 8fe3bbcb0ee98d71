"""The wording of a plan for an accelerated life test."""

from pinlife._wording import (
    amount,
    counted,
    formatted,
    given,
    given_percent,
    modelled_percent,
    plugin_title,
    stress_text,
)
from pinlife.document.accelerated import AcceleratedDocument, PlannedLevel, Precision
from pinlife.report.outline import ASSUMPTIONS, Block, Outline, Section, Table, listed, warnings_of
from pinlife.report.sections import answers, judgement

TITLES = {
    "even_steps": "even steps, equal numbers",
    "equal_numbers": "these levels, equal numbers",
    "no_check": "no level for a check",
    "twice_the_units": "twice the units",
    "twice_the_time": "twice the time",
}
_ASSUMPTIONS = (
    "Units fail in the same way at every level as in service, with the same scatter.",
    "All levels run for the whole time, and each failure's time is recorded.",
    "The test estimates every parameter and constant. The planning values only place the levels.",
    "The precision is that of the named distribution. Without --distribution, 'pinlife life' "
    "claims the lowest bound among those that the data allow.",
)


def outline(document: AcceleratedDocument) -> Outline:
    """The levels, the precision, and how other plans compare."""
    unit, levels, precision = document["unit"], document["levels"], document["precision"]
    size = f"{counted(document['units'], 'unit')} for {given(document['duration'], unit)}"
    wanted = (
        f"the life that {given_percent(document['requirement']['reliability'])} survive at "
        f"{stress_text(document['use'])}"
    )
    blocks: list[Block] = [document["obstacle"]] if document["obstacle"] else []
    headline = f"Test {size} at {len(levels)} levels, to estimate {wanted}"
    if precision is None:
        headline = f"A test of {size} cannot estimate {wanted}"
    else:
        if blocks:
            headline = f"A test of {size} is unlikely to show the required life"
        rows = [
            [
                stress_text(level["stress"]),
                f"{level['units']:,}",
                modelled_percent(level["share_failing"], decimals=1),
                formatted(level["failures"], ".1f"),
            ]
            for level in levels
        ]
        blocks.append(Table(["level", "units", "share failing", "failures expected"], rows, "<>>>"))
        blocks.append(_precision(document, precision))
    sections = [Section(None, [*blocks, _assumed(document)]), *warnings_of(document)]
    sections += judgement.sections(document["judge"], unit, list(document["use"]))
    if precision:
        sections.append(Section("Other plans", _others(document, precision)))
    return Outline(headline, None, [*sections, *listed(ASSUMPTIONS, _ASSUMPTIONS)])


def factor_text(precision: Precision) -> str:
    factor = precision["factor"]
    return "no estimate" if factor is None else formatted(factor, "#.3g")


def _precision(document: AcceleratedDocument, precision: Precision) -> str:
    asked = document["requirement"]
    text = (
        f"Expect the {given_percent(asked['confidence'])} lower bound to lie a factor of "
        f"{factor_text(precision)} below the estimate."
    )
    if precision["chance"] is not None and asked["time"]:
        chance = modelled_percent(precision["chance"], decimals=0)
        text += f" The chance to show {given(asked['time'], document['unit'])} is about {chance}."
    return text


def _assumed(document: AcceleratedDocument) -> str:
    assumed = document["assumed"]
    constants = ", ".join(
        f"{name} {value if isinstance(value, str) else amount(value)}"
        for name, value in assumed["constants"].items()
    )
    return (
        f"Planning values: {plugin_title(assumed['distribution'])}, "
        f"{answers.parameters(assumed['params'])} in service; {assumed['acceleration']}, "
        f"{constants}. The wanted life is then {amount(assumed['life'], document['unit'])}."
    )


def _others(document: AcceleratedDocument, precision: Precision) -> list[Block]:
    several = len(document["use"]) > 1

    def row(title: str, levels: list[PlannedLevel], found: Precision) -> list[str]:
        stresses = ("/".join(f"{v:g}" for v in one["stress"].values()) for one in levels)
        return [
            title,
            *([] if several else [", ".join(stresses)]),
            ", ".join(str(one["units"]) for one in levels),
            formatted(min(one["failures"] for one in levels), ".1f"),
            factor_text(found),
        ]

    rows = [row("this plan", document["levels"], precision)]
    rows += [
        row(TITLES.get(one["name"], one["name"]), one["levels"], one["precision"])
        for one in document["other_plans"]
    ]
    header = ["plan", *([] if several else ["levels"]), "units", "fewest fail", "factor"]
    return [
        Table(header, rows, "<" * (len(header) - 2) + ">>"),
        "A smaller factor is more precise. It cannot be relied on where fewer than three units "
        "are expected to fail at a level.",
    ]
