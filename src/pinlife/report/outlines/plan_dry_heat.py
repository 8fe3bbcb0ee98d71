"""The wording of a plan for dry heat."""

from collections.abc import Sequence

from pinlife._wording import HOURS_A_YEAR, amount, formatted, given, rounded, stress_text
from pinlife.document.plan import DryHeatDocument, Exposure
from pinlife.document.plan_common import AssumedAcceleration
from pinlife.report.outline import ASSUMPTIONS, Block, Outline, Section, Table, listed, warnings_of

_ASSUMPTIONS = (
    "The connector ages in the test as it does in service, only faster. Keep the test below what "
    "the housing and the plating can bear.",
    "The temperatures are those of the contact, with its own heating.",
)


def outline(document: DryHeatDocument) -> Outline:
    """The two equal exposures, and how the answer moves with the test and with the constants."""
    service, model = document["service"], document["acceleration"]
    where = f"at {stress_text(service[0]['stress'])}" if len(service) == 1 else "of the profile"
    headline = (
        f"{amount(document['test_hours'], 'h')} at {stress_text(document['test'])} stands for "
        f"{service_time(document['service_hours'])} {where}"
    )
    only = ", for this duration only" if model["depends_on_duration"] else ""
    blocks: list[Block] = [
        f"Model: {model_text(model)}. The acceleration factor is "
        f"{amount(document['acceleration_factor'])}{only}."
    ]
    if len(service) > 1:
        rows = [
            [
                stress_text(step["stress"]),
                formatted(step["share"], ".4g", "%"),
                amount(step["hours"], "h"),
            ]
            for step in service
        ]
        blocks.append(Table(["service", "share", "time"], rows, "<>>"))
    tests = [(stress_text(row["test"]), row) for row in document["table"]]
    changes = [(f"{row['constant']} = {row['value']:.4g}", row) for row in document["sensitivity"]]
    sections = [
        Section(None, blocks),
        *warnings_of(document),
        Section(
            "How the answer moves with the constants",
            [_table(document, "with", changes) if changes else "No constant was given to vary."],
        ),
        Section("By test temperature", [_table(document, "test", tests)]),
        *listed(ASSUMPTIONS, _ASSUMPTIONS),
    ]
    return Outline(headline, None, sections)


def model_text(model: AssumedAcceleration) -> str:
    """``arrhenius, activation_energy = 0.7``."""
    return model["model"] + "".join(
        f", {name} = {value if isinstance(value, str) else given(value)}"
        for name, value in model["constants"].items()
    )


def service_time(hours: float) -> str:
    """``87600 h (10 years)``."""
    years = f"{hours / HOURS_A_YEAR:.4g}"
    in_years = f" ({years} year{'s' * (years != '1')})" if hours >= HOURS_A_YEAR else ""
    return amount(hours, "h") + in_years


def _table(document: DryHeatDocument, title: str, rows: Sequence[tuple[str, Exposure]]) -> Table:
    sought = document["sought"]
    cells = [
        [
            label,
            amount(row[sought], "h"),
            rounded(ratio := row[sought] / document[sought], f"× {ratio:#.3g}".rstrip(".")),
            amount(row["acceleration_factor"]),
        ]
        for label, row in rows
    ]
    answer = "test time" if sought == "test_hours" else "service life"
    return Table([title, answer, "change", "factor"], cells, "<>>>")
