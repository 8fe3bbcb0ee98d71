"""The `rate` function: every row converted, and the total."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Annotated, Any, Unpack

from pinlife._errors import InputError, message_of
from pinlife._units import parse_celsius, parse_quantity
from pinlife._wording import counted, some
from pinlife.analyses.options.checks import SHARE_SLACK
from pinlife.analyses.options.declaration import Option, declared
from pinlife.analyses.options.reading import Reading, read_options
from pinlife.analyses.rate.part import convert
from pinlife.analyses.rate.row import Row
from pinlife.analyses.rate.temperature import Profile
from pinlife.analyses.sections.provenance import recorded_result
from pinlife.document.common import WarningEntry, warning
from pinlife.document.rate import PartEntry, RateFields
from pinlife.iec61709.kinds import EDITION
from pinlife.iec61709.temperature import REFERENCE_AMBIENT
from pinlife.results.result import Result
from pinlife.tables.readers.parts import Parts, read_parts

_FIT_HOURS = 1e9
_CONTRIBUTORS = 5
_CONNECTORS = (
    f"{EDITION} has no stress factors for connectors and sockets: their rate is that at "
    "reference conditions, with half the rated current. To find a connector's intrinsic "
    "reliability from a test, use pinlife assess or pinlife life."
)


_PARTS = Option(
    "The columns part, kind, quantity and reference_rate (FIT), or field_rate to convert back to "
    "reference conditions. As the kind needs: voltage, rated_voltage, current, rated_current, "
    "self_heating, reference_self_heating, power, reference_power, rated_power, "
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


@declared
def rate(
    data: Annotated[object, _PARTS],
    *,
    ambient: Annotated[float | str | None, _AMBIENT] = None,
    profile: Annotated[Mapping[Any, float | str] | None, _PROFILE] = None,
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
    parts = read_parts(data, reading)
    entries, rows = _convert_all(parts, steps)
    total = math.fsum(entry["total_rate"] for entry in entries)
    for entry in entries:
        entry["share"] = entry["total_rate"] / total if total else None
    largest = sorted(entries, key=lambda entry: -entry["total_rate"])[:_CONTRIBUTORS]
    warnings = _warnings(parts, rows)
    assumptions = _assumptions(rows) + parts.table.assumptions
    if ambient is None and profile is None and not all(row.has("ambient") for row in rows):
        note = f"No --ambient is given, so it is as at reference conditions: {steps[0][0]:g} °C."
        warnings.insert(0, warning("assumed_ambient", note))
        assumptions.insert(0, note)
    settings = {
        "ambient": None if ambient is None else steps[0][0],
        "profile": None if profile is None else dict(steps),
    }
    table = parts.table
    fields: RateFields = {
        "standard": EDITION,
        "ambient": [{"temperature": celsius, "share": share} for celsius, share in steps],
        "total_rate": total,
        "mtbf_hours": _FIT_HOURS / total if total else None,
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
    return recorded_result("rate", fields, settings | asdict(reading), input_sha256=table.sha256)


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


def _convert_all(parts: Parts, profile: Profile) -> tuple[list[PartEntry], list[Row]]:
    entries, rows, faults = [], [], []
    for part in parts.rows:
        try:
            entry, row = convert(part, profile)
        except InputError as error:
            name = "" if part.name == f"row {part.row}" else f" ({part.name[:60]!r})"
            faults.append(f"  row {part.row}{name}: {message_of(error)}")
        else:
            entries.append(entry)
            rows.append(row)
    if faults:
        head = f"{parts.table.source}: {len(faults):,} of {counted(len(parts.rows), 'row')}"
        raise InputError("\n".join([f"{head} cannot be used.", *faults]))
    return entries, rows


def _warnings(parts: Parts, rows: Sequence[Row]) -> list[WarningEntry]:
    found: list[WarningEntry] = []
    if not parts.has_quantity:
        message = "There is no quantity column, so each row counts as one piece."
        found.append(warning("assumed_quantity", message))
    if assumed := [row for row in rows if row.assumptions]:
        message = f"{_names(assumed)}: the rate rests on an assumption. See the assumptions."
        found.append(warning("assumed_stress", message))
    if own := [row for row in rows if row.own]:
        message = f"{_names(own)}: your own constants are used, not those of {EDITION}."
        found.append(warning("own_constants", message))
    for code, message in dict.fromkeys(entry for row in rows for entry in row.warnings):
        names = _names([row for row in rows if (code, message) in row.warnings])
        found.append(warning(code, f"{names}: {message}"))
    counts = Counter(row.part.name for row in rows)
    if repeated := [name for name, count in counts.items() if count > 1]:
        message = f"{some(repeated)}: the name stands in several rows, and each row is counted."
        found.append(warning("repeated_part", message))
    if connectors := [row for row in rows if row.kind.name == "connector"]:
        own_too = " Any factor shown for one is your own." * any(row.own for row in connectors)
        found.append(warning("no_factors", f"{_names(connectors)}: {_CONNECTORS}{own_too}"))
    return found


def _assumptions(rows: Sequence[Row]) -> list[str]:
    found = [
        f"{', '.join(row.part.name for row in rows if text in row.assumptions)}: {text}"
        for text in dict.fromkeys(text for row in rows for text in row.assumptions)
    ]
    found.append(
        "Each failure rate is constant in time, each part works within its ratings, and any "
        "part's failure counts as a failure of the whole. The MTBF is not a service life."
    )
    if any(row.kind.relay or row.kind.name == "connector" for row in rows):
        found.append("The rate of a relay or connector holds only up to the life that 90 % reach.")
    return found


def _names(rows: Iterable[Row]) -> str:
    return some([row.part.name for row in rows], most=20)
