"""A part's πU, πI, πES and πS. Each function gives None for a kind without that factor."""

from pinlife._errors import InputError
from pinlife.analyses.rate.row import Row
from pinlife.iec61709 import electrical
from pinlife.iec61709.kinds import Loading

# The standard's names for a Loading's reference, power and factor.
_CONSTANTS = {"U": ("voltage_ref", "C2", "C3"), "I": ("current_ref", "C5", "C4")}
_NO_SUPPLY = "πES needs the supply: dc or ac."
_FEATURES = {
    "gold_coated": "The contacts are taken as not gold-coated, since gold_coated is empty.",
    "tungsten_precontact": "No pre-contact is counted, since tungsten_precontact is empty.",
}


def over_ratings(row: Row) -> list[str]:
    """A fault for each stress above its rating. Lamps are exempt: their table allows more."""
    faults, numbers = [], row.part.numbers
    for name, unit in (("voltage", "V"), ("current", "A"), ("power", "W")):
        if not row.has(name, f"rated_{name}") or (row.kind.lamp and not row.has("C2")):
            continue
        value, rating = numbers[name], numbers[f"rated_{name}"]
        if round(value / rating, 12) > 1:
            faults.append(
                f"The {name} is {value:.12g} {unit}, above the rated {rating:.12g} {unit}. The "
                "models hold only within the ratings: correct a figure, or choose another part."
            )
    return faults


def voltage(row: Row) -> float | None:
    kind = row.kind
    constants = _constants(row, "U", kind.voltage)
    if not (constants or kind.volts or kind.lamp):
        return None
    volts = row.number("voltage")
    if volts is None:
        return _at_reference(row, "voltage", "U")
    if constants:
        return electrical.loading_factor(row.ratio("voltage"), constants)
    if kind.lamp:
        return electrical.lamp_factor(row.ratio("voltage"), kind.lamp)
    assert kind.volts
    if volts > kind.volts.printed_to:
        message = f"πU is extrapolated: the standard's table ends at {kind.volts.printed_to:g} V."
        row.warnings.append(("extrapolation", message))
    return electrical.volts_factor(volts, kind.volts)


def current(row: Row) -> float | None:
    constants = _constants(row, "I", row.kind.current)
    if constants is None:
        return None
    if not row.has("current"):
        return _at_reference(row, "current", "I")
    return electrical.loading_factor(row.ratio("current"), constants)


def cycling(row: Row) -> float | None:
    if not row.kind.relay:
        return None
    cycles = row.number("cycles_per_hour")
    if cycles is None:
        return _at_reference(row, "cycles_per_hour", "S")
    if cycles < electrical.RARE_SWITCHING:
        message = f"Below {electrical.RARE_SWITCHING} cycles an hour, πS may reach 100; 1 is used."
        row.warnings.append(("rare_switching", message))
    return electrical.cycling_factor(cycles)


def switching(row: Row) -> float | None:
    kind = row.kind
    if not kind.switching:
        return None
    names = ("region", "load", "supply", *_FEATURES)
    case = {name: word for name in names if (word := row.word(name))}
    if row.part.supply_of_voltage:
        case.setdefault("supply", row.part.supply_of_voltage)
    if len(electrical.switching_factors(kind, {})) > 1:
        if region := _region(row, case.get("region")):
            case["region"] = region
        _check_complete(row, case)
    found = electrical.switching_factors(kind, case)
    if not found:
        raise InputError(
            f"The standard does not cover a {kind.name} in region {case['region']} with this "
            f"load ({case['load']}). Check the region, the load and the kind."
        )
    for feature, assumption in _FEATURES.items():
        without = electrical.switching_factors(kind, {feature: "no"} | case)
        if without != found:
            row.assumptions.append(assumption)
            case[feature], found = "no", without
    if len(found) > 1:
        raise InputError(_NO_SUPPLY)
    return found.pop()


def _region(row: Row, given: str | None) -> str | None:
    """The region that the row gives, or else that of its voltage and current."""
    if not row.has("voltage", "current"):
        return given
    volts, amperes = row.needed("voltage", "current"), row.needed("current", "voltage")
    implied = electrical.stress_region(volts, amperes)
    if given is None:
        row.notes.append(
            f"The contact switches {volts:g} V and {amperes:g} A, which is region {implied}."
            + " Its limits are inferred from those of regions 2 and 3." * (implied in "14")
        )
    elif implied != given:
        message = f"Region {given} is used, but the voltage and current lie in region {implied}."
        row.warnings.append(("region_differs", message))
    return given or implied


def _check_complete(row: Row, case: dict[str, str]) -> None:
    needs = {"region": "the region (or the contact's voltage and current)", "load": "the load"}
    if missing := [text for name, text in needs.items() if name not in case]:
        if "supply" not in case and any("supply" in one for one in row.kind.switching):
            row.faults.append(_NO_SUPPLY)
        raise InputError(f"πES needs {' and '.join(missing)}.")


def _at_reference(row: Row, stress: str, factor: str) -> float:
    row.assumptions.append(
        f"No {stress} is given, so it is as at reference conditions: π{factor} is 1."
    )
    return 1.0


def _constants(row: Row, factor: str, standard: Loading | None) -> Loading | None:
    """The standard's constants, with any that the row gives in their place."""
    names = _CONSTANTS[factor]
    given = {name: value for name in names if (value := row.number(name)) is not None}
    if not given:
        return standard
    if standard:
        usual = (standard.reference, standard.power, standard.factor)
        given = dict(zip(names, usual, strict=True)) | given
    elif len(given) < len(names):
        raise InputError(f"Your own π{factor} for this kind needs all of {', '.join(names)}.")
    reference, power, size = (given[name] for name in names)
    if reference > 1:
        raise InputError(f"The {names[0]} is {reference:g}. Give a ratio to the rating, up to 1.")
    row.own[factor] = given
    return Loading(reference, power, size, standard.level_below if standard else 0.0)
