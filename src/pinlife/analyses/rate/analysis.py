"""The `rate` function: every row converted, and the total."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Annotated, Any, Unpack

from pinlife._errors import AmbiguityError, InputError, message_of
from pinlife._units import parse_celsius, parse_quantity
from pinlife._wording import counted
from pinlife.analyses.options import shared
from pinlife.analyses.options.checks import SHARE_SLACK
from pinlife.analyses.options.declaration import Option, declared
from pinlife.analyses.options.reading import Reading, read_options
from pinlife.analyses.rate import remarks
from pinlife.analyses.rate.part import Conditions, entry_of, examine
from pinlife.analyses.rate.row import Row
from pinlife.analyses.rate.service import list_figures
from pinlife.analyses.rate.stored_results import StoredResults
from pinlife.analyses.rate.temperature import Profile
from pinlife.analyses.rate.tested import tested_share
from pinlife.analyses.sections.provenance import provenance
from pinlife.document.common import warning
from pinlife.document.rate import FIT_HOURS, PartEntry, RateFields
from pinlife.iec61709.kinds import EDITION, KINDS_BELOW, kinds
from pinlife.iec61709.temperature import REFERENCE_AMBIENT
from pinlife.inference.numerics.runner import DEFAULT_SEED
from pinlife.results.result import Result, result_of
from pinlife.tables.readers.parts import Parts, read_parts

_CONTRIBUTORS = 5

_PARTS = Option(
    "A bill of materials, or the columns part, kind, quantity and reference_rate (FIT). In place "
    "of that rate: field_rate to convert back to reference conditions, or result to name a stored "
    "result of life or degradation. As the kind needs: voltage, rated_voltage, current, "
    "rated_current, self_heating, reference_self_heating, power, reference_power, rated_power, "
    "thermal_resistance, max_temperature, ambient, region, load, supply, cycles_per_hour, "
    "construction, gold_coated, tungsten_precontact.",
    "PARTS",
    "input",
)
_AMBIENT = Option("The ambient temperature, such as 70 (°C).", "TEMPERATURE", unset="40")
_PROFILE = Option(
    "In place of `--ambient`, temperatures with their shares of the time, as in "
    "`--profile 40=80% --profile 85=20%`.",
    "TEMPERATURE=SHARE",
    "named",
)
_ENVIRONMENT = Option(
    "Your own factor for the environment. A column of this name gives it for a part.", "FACTOR"
)
_OFF_SHARE = Option(
    "The share of the time switched off, such as 60%. A column of this name gives it for a part.",
    "SHARE",
)
_OFF_FACTOR = Option(
    "With `--off-share`, your own figure for the rate while off, as a share of that in operation.",
    "SHARE",
    unset="0",
)
_RESULTS = Option(
    "The results that the list names, each a Result or its document. If this is given, even "
    "empty, no name in the list is opened as a file.",
    form="python",
)


@declared
def rate(
    data: Annotated[object, _PARTS],
    *,
    ambient: Annotated[float | str | None, _AMBIENT] = None,
    profile: Annotated[Mapping[Any, float | str] | None, _PROFILE] = None,
    environment_factor: Annotated[float | str | None, _ENVIRONMENT] = None,
    off_share: Annotated[float | str | None, _OFF_SHARE] = None,
    off_factor: Annotated[float | str | None, _OFF_FACTOR] = None,
    results: Annotated[Mapping[str, Result | Mapping[str, Any]] | None, _RESULTS] = None,
    info: shared.Info = None,
    **read: Unpack[Reading],
) -> Result:
    """Convert each part's failure rate to its stresses by IEC 61709:1996, and add them up.

    Returns
    -------
    Result
        Its document has the `total_rate` in FIT, the `mtbf_hours`, and the `parts`, each with its
        stress factors. It has no verdict.

    Raises
    ------
    InputError
        If an option or the parts list cannot be used. One error names all bad rows.

    Examples
    --------
    >>> import pinlife
    >>> cool = pinlife.rate("made_up_parts.csv", ambient=40).to_dict()
    >>> warm = pinlife.rate("made_up_parts.csv", ambient=70).to_dict()
    >>> warm["total_rate"] > cool["total_rate"]
    True
    """
    steps = _profile(ambient, profile)
    reading = read_options(read)
    figures = list_figures(
        environment_factor=environment_factor, off_share=off_share, off_factor=off_factor
    )
    stored = StoredResults(data, results)
    parts = read_parts(data, reading, stored.passed)
    entries, rows = _convert_all(parts, Conditions(steps, figures, stored))
    if off_factor is not None and off_share is None and not any("W" in row.own for row in rows):
        raise InputError("`--off-factor` needs the time switched off. Give `--off-share` too.")
    total = math.fsum(entry["total_rate"] for entry in entries)
    for entry in entries:
        entry["share"] = entry["total_rate"] / total if total else None
    largest = sorted(entries, key=lambda entry: -entry["total_rate"])[:_CONTRIBUTORS]
    warnings = remarks.warnings(parts, rows)
    assumptions = remarks.assumptions(rows) + parts.table.assumptions
    if ambient is None and profile is None and not all(row.has("ambient") for row in rows):
        note = f"No --ambient is given, so it is as at reference conditions: {steps[0][0]:g} °C."
        warnings.insert(0, warning("assumed_ambient", note))
        assumptions.insert(0, note)
    settings = {
        "ambient": None if ambient is None else steps[0][0],
        "profile": None if profile is None else dict(steps),
        **figures,
    }
    table = parts.table
    fields: RateFields = {
        "standard": EDITION,
        "ambient": [{"temperature": celsius, "share": share} for celsius, share in steps],
        "total_rate": total,
        "mtbf_hours": FIT_HOURS / total if total else None,
        "verdict": None,
        "parts": entries,
        "contributors": [
            {"part": e["part"], "row": e["row"], "total_rate": e["total_rate"], "share": e["share"]}
            for e in largest
            if e["total_rate"]
        ],
        "assumptions": assumptions,
        "warnings": warnings,
        "input": {"source": table.source, "rows": len(entries), "notes": table.notes},
    }
    if parts.not_fitted:
        fields["input"]["not_fitted"] = parts.not_fitted
    record = provenance(
        settings=settings | asdict(reading), seed=DEFAULT_SEED, input_sha256=table.sha256
    )
    if tested := tested_share(entries, total):
        fields["tested"], record["results_sha256"] = tested, stored.hashes
    return result_of("rate", {**fields, "provenance": record})


def _profile(ambient: object, steps: object) -> Profile:
    if steps is None:
        only = REFERENCE_AMBIENT if ambient is None else ambient
        return [(parse_celsius(only, "--ambient"), 1.0)]
    if ambient is not None:
        raise InputError("Give either `--ambient` or `--profile`, not both.")
    if not isinstance(steps, Mapping):
        raise InputError("profile must map temperatures to shares, such as {40: 0.8, 85: 0.2}.")
    profile: dict[float, float] = {}
    for temperature, given in steps.items():
        celsius = parse_celsius(temperature, "A `--profile` temperature")
        share = parse_quantity(given, f"The share of the time at {temperature}")
        value = share.value / 100 if share.unit == "%" else share.value
        if share.unit not in (None, "%") or not 0 <= value <= 1:
            raise InputError(
                f"The share of the time at {temperature} is {share}. Give one such as 0.3 or 30%."
            )
        profile[celsius] = profile.get(celsius, 0) + value
    whole = math.fsum(profile.values())
    if abs(whole - 1) > SHARE_SLACK:
        raise InputError(
            f"The time shares of `--profile` add up to {100 * whole:.8g} %. Make them 100 %."
        )
    whole = round(whole, 12)  # so that the recorded settings reproduce the result
    return [(celsius, share / whole) for celsius, share in profile.items() if share]


def _convert_all(parts: Parts, conditions: Conditions) -> tuple[list[PartEntry], list[Row]]:
    examined, faults = [], []
    for part in parts.rows:
        try:
            examined.append(examine(part, conditions))
        except InputError as error:
            name = "" if part.name == f"row {part.row}" else f" ({part.name[:60]!r})"
            faults.append(f"  row {part.row}{name}: {message_of(error)}")
    if faults or parts.faults:
        raise _all_at_once(parts, faults)
    return [entry_of(one) for one in examined], [one.row for one in examined]


def _all_at_once(parts: Parts, of_rows: list[str]) -> InputError:
    """One error for the columns and the rows. It carries the first question about a column."""
    lines = [message_of(error) for error in parts.faults]
    if of_rows:
        head = f"{parts.table.source}: {len(of_rows):,} of {counted(len(parts.rows), 'row')}"
        lines += [f"{head} cannot be used.", *of_rows]
    if any(KINDS_BELOW in line for line in of_rows):
        known = (name for name, kind in kinds().items() if not kind.construction)
        lines.append(f"The kinds are {', '.join(known)}. 'other' has no factors.")
    for error in parts.faults:
        if isinstance(error, AmbiguityError):
            return AmbiguityError("\n".join(lines), error.column, error.readings)
    return InputError("\n".join(lines))
