"""The wording of a step-stress test, and of a limit that is a share of the first reading."""

from pinlife._wording import amount, given, given_percent, stress_text
from pinlife.document.degradation import PathEntry
from pinlife.document.life_answers import LifetimeFields
from pinlife.report.outline import Block, Section, Table
from pinlife.report.sections.acceleration import constant_table


def limit_text(limit: float, path: PathEntry) -> str:
    """``20 mΩ``, or ``70 % of its first reading``."""
    return given(limit, path["unit"]) + " of its first reading" * path.get("share_of_first", False)


def reading_unit(path: PathEntry) -> str | None:
    """For an axis."""
    return "% of first" if path.get("share_of_first") else path["unit"]


def time_title(document: LifetimeFields) -> str:
    """For the axis along which the readings lie."""
    return "Equivalent time in use" if "step_stress" in document else "Time"


def sections(document: LifetimeFields) -> list[Section]:
    """Each contact group's steps and acceleration. None for a test at constant stress."""
    if not (test := document.get("step_stress")):
        return []
    found, unit, use = [], document["unit"], stress_text(document["use"])
    for group in test["groups"]:
        rows = [
            [
                stress_text(s["stress"]),
                amount(s["duration"], unit),
                amount(s["equivalent_time"], unit),
            ]
            for s in group["steps"]
        ]
        blocks: list[Block] = [
            f"Each reading's time is converted to the time at {use} that ages a contact as much. "
            "Paths and lives are in that time."
            if "allows_for" not in document
            else "The ageing adds up by cumulative exposure. The plots show the times in service.",
            Table(["step", "duration", f"by its end, as at {use}"], rows, "<>>"),
        ]
        if side := group["stress_of"]:
            blocks.append(f"A row's stress is taken as that of the interval {side} its reading.")
        if group["constants"]:
            blocks.append(constant_table({}, group["constants"], test["confidence"]))
        if error := test["log_life_error"]:
            blocks.append(
                f"The fitted constants add a standard error of {error:.2g} to log life. The "
                f"{given_percent(test['confidence'])} bounds of the answers allow for it, and the "
                "bands in the plots do not."
            )
        suffix = "" if group["name"] is None else f" (group {group['name']})"
        found.append(Section(f"Steps, by the model {test['model']}{suffix}", blocks))
    return found
