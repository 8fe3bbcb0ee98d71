"""The wording of a result's acceleration model."""

from collections.abc import Mapping

from pinlife._wording import counted, given, given_percent, p_value, stress_text
from pinlife.document.acceleration import AccelerationSection, Interval, LevelTestEntry
from pinlife.report.outline import Block, Items, Section, Table, present
from pinlife.report.sections.answers import figure, parameters

_CONSTANT_UNITS = {"activation_energy": "eV"}
_TESTS = {
    "bartlett": "Bartlett's test",
    "f": "F test",
    "simulated": "likelihood ratio, simulated",
    "chi_square": "likelihood ratio",
}


def sections(
    section: AccelerationSection, time_unit: str | None, ends: str = "failures"
) -> list[Section]:
    """The model with its constants, the levels, and the checks. `ends` names uncensored lives."""
    return [
        Section(f"Acceleration model: {section['model']}", _model(section)),
        Section("Stress levels", _levels(section, time_unit, ends)),
        Section(
            "Checks of the acceleration model",
            [Items([_named(one, ends) for one in _checks(section)])],
        ),
    ]


def _named(text: str, ends: str) -> str:
    """The reasons in a document speak of failures. Lives that are extrapolated are none."""
    return text if ends == "failures" else text.replace("failures", ends).replace("failure", "life")


def _span(entry: Interval) -> str:
    return f"{figure(entry['lower'])} to {figure(entry['upper'])}"


def _bounds_title(section: AccelerationSection) -> str:
    return f"two-sided {given_percent(section['confidence'])}"


def constant_table(
    options: Mapping[str, object], constants: Mapping[str, Interval], confidence: float
) -> Table:
    rows = [[name, str(value), "given"] for name, value in options.items()]
    for name, entry in reversed(list(constants.items())):
        unit = _CONSTANT_UNITS.get(name.rpartition(".")[2])
        label = f"{name} ({unit})" if unit else name
        if entry["given"]:
            rows.append([label, given(present(entry["estimate"])), "given"])
        else:
            rows.append([label, figure(entry["estimate"]), f"{_span(entry)} ({entry['method']})"])
    return Table(["constant", "value", f"two-sided {given_percent(confidence)}"], rows, "<><")


def _model(section: AccelerationSection) -> list[Block]:
    table = constant_table(section["options"], section["constants"], section["confidence"])
    blocks: list[Block] = [table]
    if any(row[2] == "given" for row in table.rows):
        blocks.append("What is given is taken as exact: no bound allows for an error in it.")
    return blocks


def _levels(section: AccelerationSection, time_unit: str | None, ends: str) -> list[Block]:
    factors, fits = [], []
    for level in section["levels"]:
        stress = stress_text(level["stress"])
        factor, own = level["acceleration_factor"], level["fit"]
        counts = [f"{level['units']:,}", f"{level['failures']:,}"]
        bounds = "" if factor["given"] else _span(factor)
        factors.append([stress, *counts, figure(factor["estimate"]), bounds])
        alone = ["", _named(f"none: {level['reason']}", ends)]
        if own:
            alone = [figure(own["median"]), parameters(own["parameters"])]
        fits.append([stress, figure(level["median"]), *alone])
    unit = f" ({time_unit})" if time_unit else ""
    blocks: list[Block] = [
        f"The factor is the life at {stress_text(section['use'])} over the life at the level.",
        Table(["level", "units", ends, "factor", _bounds_title(section)], factors, "<>>><"),
        f"The median life{unit} by the model, and by each level's data alone:",
        Table(["level", "model", "alone", "its own fit"], fits, "<>><"),
    ]
    if section["level_count"] > len(factors):
        blocks.append(
            f"These are {len(factors)} of {counted(section['level_count'], 'level')}. "
            "The fit and the checks use them all."
        )
    return blocks


def _checks(section: AccelerationSection) -> list[str]:
    items = [
        _check("One spread at all levels", section["common_scale"], "in bands of levels"),
        _check("Levels on the model's line", section["straightness"], "against a parabola"),
    ]
    for name, tested in section["extrapolation"].items():
        at, lowest, highest = (
            stress_text({name: value})
            for value in (section["use"][name], tested["lowest"], tested["highest"])
        )
        seen = f"only at {lowest}" if lowest == highest else f"from {lowest} to {highest}"
        where = f"{tested['beyond']:.4g}{' K' * (name == 'temperature')} outside"
        if tested["spans"]:
            where += f", {tested['spans']:.2g} times that range"
        items.append(
            f"The fit rests on lives {seen}. The use stress, {at}, lies "
            f"{where if tested['beyond'] else 'within that'}."
        )
    return items


def _check(claim: str, test: LevelTestEntry, pooled: str) -> str:
    if test["reason"]:
        return f"{claim}: not tested, as {test['reason']}."
    method = _TESTS[present(test["method"])] + (f", {pooled}" if test["pooled"] else "")
    outcome = "rejected" if test["rejected"] else "not rejected"
    return f"{claim}: {outcome} ({p_value(present(test['p_value']))}; {method})."
