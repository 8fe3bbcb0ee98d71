"""The columns of a parts list, and which header is which."""

import difflib
import re
from collections.abc import Container
from dataclasses import dataclass, field, replace

from pinlife._errors import InputError
from pinlife._units import dimension, find_unit
from pinlife.tables.cells.designators import parse_designators
from pinlife.tables.cells.labels import distinct
from pinlife.tables.cells.parsing import is_reading, parse_cell
from pinlife.tables.columns.part_fitting import is_fitted
from pinlife.tables.structure.headers import Heading, Role, phrases, role_match, words_of
from pinlife.tables.structure.scales import header_scale
from pinlife.tables.structure.table import InputTable


@dataclass(frozen=True)
class Column:
    """A column of a parts list. `others` lists its other headers, separated by commas.

    Numbers are converted to `unit`. A column of words has `choices`, which maps each accepted
    spelling to its meaning.
    """

    name: str
    others: str = ""
    unit: str | None = None
    choices: dict[str, str] = field(default_factory=dict)

    @property
    def role(self) -> Role:
        # Summary rows are recognised in the kind column, since a part may be called MAX or SD.
        headers = phrases(f"{self.name}, {self.others}") - {""}
        return Role(self.name.lower(), headers, identifies=self.name == "kind")


def _words(name: str, others: str, **meanings: str) -> Column:
    choices = {
        spelling: meaning.removeprefix("_")
        for meaning, spellings in meanings.items()
        for spelling in phrases(f"{meaning}, {spellings}") - {""}
    }
    return Column(name, others, choices=choices)


def _rated(name: str, others: str, unit: str) -> Column:
    forms = f"{name} rated, {name} rating, max {name}, maximum {name}, {name} max, {others}"
    return Column(f"rated_{name}", forms, unit)


_YES_NO = {"yes": "y, true, 1, x, ja", "no": "n, false, 0, nein"}
_DESIGNATORS = (
    "designator, designators, refdes, ref des, reference designator, reference designators, "
    "reference, references, reference s, ref, refs, part reference, ref designator, referenz, "
    "referenzen, bezeichner, referenzbezeichnung, einbauplatz, einbauort, bmk"
)
# These do not say which unit they are in: handbooks also count failures in a million hours.
_RATES = "failure rate, base failure rate, rate, lambda, λ, ausfallrate, basisausfallrate"
_BROAD_KINDS = phrases("category, kategorie, warengruppe, commodity")
TEXTS = (
    Column("part", f"parts, component, name, bauteil, {_DESIGNATORS}"),
    Column(
        "kind",
        "part kind, kind of part, part type, component type, type, typ, art, bauteilart, "
        f"bauteiltyp, {', '.join(_BROAD_KINDS)}",
    ),
    Column("result", "test result, stored result, result file, test"),
    Column("dnp", "dnf, dni, do not populate, do not place, not fitted, nicht bestückt"),
    Column("fitted", "fit, populate, populated, mounted, bestückt, bestücken, bestückung"),
)
NUMBERS = (
    Column(
        "quantity",
        "qty, qnty, count, pieces, pcs, qty per, quantity per, qty per board, quantity per pcb, "
        "qty per assembly, component quantity, anzahl, menge, stückzahl",
    ),
    Column(
        "reference_rate",
        "ref rate, reference failure rate, lambda ref, λref, λ ref, referenzausfallrate, fit, "
        f"fits, fit rate, fit value, fit wert, fit each, base fit, {_RATES}",
        "FIT",
    ),
    Column("field_rate", "field failure rate, observed rate, observed failure rate", "FIT"),
    Column(
        "voltage",
        "operating voltage, applied voltage, supply voltage, contact voltage, u, spannung, "
        "betriebsspannung",
        "V",
    ),
    _rated("voltage", "urat, u rat, u rated, nennspannung", "V"),
    Column(
        "current",
        "operating current, forward current, contact current, i, strom, betriebsstrom",
        "A",
    ),
    _rated("current", "irat, i rat, i rated, nennstrom", "A"),
    Column("power", "operating power, dissipation, power dissipation, p, verlustleistung", "W"),
    _rated("power", "prat, p rat, p rated, nennleistung", "W"),
    Column("reference_power", "ref power", "W"),
    Column("thermal_resistance", "rth, r th", "K/W"),
    Column("self_heating", "selfheating, temperature rise, eigenerwärmung", "K"),
    Column("reference_self_heating", "ref self heating, self heating ref", "K"),
    Column("ambient", "ambient temperature, ambient temp, umgebungstemperatur", "°C"),
    Column("max_temperature", "maximum temperature, rated temperature, max temp, tmax", "°C"),
    Column("cycles_per_hour", "cycles h, cycles hour, operations per hour", "1/h"),
    Column("environment_factor", "environmental factor, pi e, πe, umgebungsfaktor"),
    Column("off_share", "share off, share switched off, time switched off", "%"),
    Column("off_factor", "dormant factor", "%"),
    *(Column(name) for name in ("voltage_ref", "C2", "C3", "current_ref", "C4", "C5", "A")),
    Column("Ea1", unit="eV"),
    Column("Ea2", unit="eV"),
)
WORDS = (
    _words("region", "stress region", **{f"_{n}": f"{n} 0, region {n}" for n in "1234"}),
    _words(
        "load",
        "load type, last, lastart",
        resistive="ohmsch",
        capacitive="lamp, capacitive or lamp, kapazitiv",
        inductive="induktiv",
    ),
    _words("supply", "ac dc, dc ac, stromart", dc="", ac=""),
    _words("construction", "", plastic="", metal="glass, ceramic"),
    _words("gold_coated", "gold, gold plated", **_YES_NO),
    _words("tungsten_precontact", "tungsten, tungsten pre contact", **_YES_NO),
)
COLUMNS = (*TEXTS, *NUMBERS, *WORDS)

# Units that need no conversion, each with a pattern for its spellings.
_OWN_UNITS = {"K/W": r"(?:K|[°º]? ?C) ?/ ?W", "1/h": r"(?:1 ?)?/ ?h", "eV": "eV"}
_STRESS_DIMENSIONS = {"voltage", "current", "power", "temperature", "cycles", "failure rate"}
_STRESS_WORDS = re.compile(
    r"volt|curr|power|watt|temp|heat|therm|junction|stress|load|derat|rating|rated|ratio|duty"
    r"|cycl|switch|humid|vibrat|ripple|ambient|coat|plat(ed|ing)|contact|factor|energy|θ|π"
    r"|environment"
    r"|\b(t[ajc]?|dt|delta t|v|v(cc|dd|op|max|r)|u(op|max)|if|pd|amps?|pi \w+|ea|c\d|rth\w*)\b"
)
_DESCRIBES = re.compile(
    r"((part|item|component|material|object|pcb|lib|library) )?"
    r"(description|desc|comment|value|val|footprint|package|part|name|cmp name|lib ?ref|type"
    r"|category|dielectric|technology|component|beschreibung|bezeichnung|benennung|kommentar"
    r"|\w*kurztext|wert|bauform|gehäuse|bauteil|typ|kategorie|warengruppe|device|designation)( \d)?"
)


def without_own_unit(text: str, column: Column) -> str:
    """A header or a cell without the ``K/W``, ``1/h`` or ``eV`` that its column is in anyway."""
    pattern = _OWN_UNITS.get(column.unit or "")
    return re.sub(rf"[ _]*[(\[]?{pattern}[)\]]?$", "", text) if pattern else text


def find_columns(table: InputTable, results: Container[str] = ()) -> dict[str, Heading]:
    """Each column's heading, with its unit. The table's roles are narrowed to match.

    Only a whole header counts: ``voltage (max)`` and ``voltage_ref`` are not the voltage.
    `results` are the names under which stored results were passed.
    """
    chosen, loose = table.chosen, table.roles
    table.roles = {role: loose[role] for role in chosen}
    found = {}
    for column in COLUMNS:
        role = column.role
        if role.name not in chosen:
            free = table.unassigned()
            matching = [h for h in free if role.synonyms & set(_words_and_units(h, column))]
            suited = [h for h in matching if _suits(table, h, column, results)]
            table.roles[role.name] = _best(table, suited, column)
            if column.name == "part" and not table.roles["part"]:  # such as "Part no."
                table.roles["part"] = [h for h in loose.get("part", []) if h in table.unassigned()]
        if heading := table.column(role.name):
            found[column.name] = replace(heading, unit=_unit(table, heading, column))
    return found


def describing_columns(table: InputTable) -> list[Heading]:
    """The columns without a role whose words say what a part is, such as its value."""
    return [h for h in table.unassigned() if _DESCRIBES.fullmatch(words_of(h.text))]


def names_result(text: str, results: Container[str]) -> bool:
    return text in results or text.lower().endswith(".json")


def _suits(table: InputTable, heading: Heading, column: Column, results: Container[str]) -> bool:
    """For a header with several meanings, whether the cells bear this one out."""
    if column.name == "result":  # and not a verdict such as "passed"
        texts = distinct(table.cells(heading))[1]
        rates = (column.role for column in NUMBERS if column.unit == "FIT")
        alone = not any(role_match(h, role) for role in rates for h in table.headings)
        return alone or any(names_result(text, results) for text in texts)
    cells = table.sample(heading)
    if column.name == "fitted" and heading.words == "fit":
        return any(text.isalpha() and is_fitted(text, "fitted") is not None for text in cells)
    if column.name == "fitted":  # "Bestückung" may also be the side of the board
        return any(is_fitted(text, "fitted") is not None for text in cells)
    if column.name == "reference_rate" and heading.words in phrases(_RATES):
        return heading.unit == "FIT" or any(text.upper().endswith("FIT") for text in cells)
    if column.name == "part" and heading.words.startswith("ref"):
        return not cells or not all(map(is_reading, cells))
    return True


def _best(table: InputTable, headings: list[Heading], column: Column) -> list[Heading]:
    """Of several headers for one role, those that have it most surely."""
    if column.name == "part":  # beside designators, "Part" or "Name" holds the value
        listing = [h for h in headings if h.words in phrases(_DESIGNATORS)]
        if listing := [h for h in listing if any(map(parse_designators, table.sample(h)))]:
            return listing
    own_name = [h for h in headings if words_of(column.name) in _words_and_units(h, column)]
    return own_name or [h for h in headings if h.words not in _BROAD_KINDS] or headings


def _words_and_units(heading: Heading, column: Column) -> dict[str, str | None]:
    """Each way to split a header into words and a unit, the one without a unit first."""
    whole = words_of(without_own_unit(heading.text, column))
    ways = {whole: None} | ({heading.words: heading.unit} if heading.unit else {})
    last = re.fullmatch(r"(.+)[ _]([AWKV])", heading.text)
    return ways | ({words_of(last[1]): last[2]} if last and column.unit else {})


def _unit(table: InputTable, heading: Heading, column: Column) -> str | None:
    ways = _words_and_units(heading, column)
    if column in NUMBERS and (scale := header_scale(table.source, heading, _STRESS_DIMENSIONS)):
        raise InputError(
            f"{table.source}: {scale.words!r} in {heading} is a factor. Multiply it out, and give "
            f"the {column.name} {f'in {column.unit}' if column.unit else 'as a plain number'}."
        )
    if column.unit == "%" and heading.unit == "%":  # a sign that the header's words do not show
        return "%"
    if column not in NUMBERS or next(iter(ways)) in column.role.synonyms:
        return None
    text = without_own_unit(heading.text, column)
    unit = list(ways.values())[-1] if text == heading.text else None
    if (unit is None and re.search(r"[(\[].*[)\]]", text)) or (unit and not fits(unit, column)):
        raise InputError(
            f"{table.source}: the unit of {heading} does not suit the {column.name}. "
            f"Give it {f'in {column.unit}' if column.unit else 'as a plain number'}."
        )
    return unit


def fits(unit: str, column: Column) -> bool:
    """Whether a value in `unit` can be converted to the column's."""
    kept = find_unit(column.unit or "")
    return kept is not None and dimension(unit) == dimension(kept)


def looks_like_stress(heading: Heading, filled: list[str]) -> bool:
    """Whether an unused column may hold a stress, going by its header and its `filled` cells."""
    known = [words_of(column.name) for column in COLUMNS[len(TEXTS) :]]
    cells = (parse_cell(text, ".") or parse_cell(text, ",") for text in set(filled))
    units = {heading.unit, *(cell.unit for cell in cells if cell)}
    return bool(filled) and bool(
        _STRESS_WORDS.search(words_of(heading.text))
        or difflib.get_close_matches(heading.words, known, cutoff=0.75)
        or any(unit and dimension(unit) in _STRESS_DIMENSIONS for unit in units)
    )
