"""The kinds that a part could be, going by the words and designators of a bill of materials."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache

from pinlife.iec61709.kinds import kinds

_ICS = "ic ic_*"
_DIODES = "diode power_semiconductor"

# A pattern for whole words, the kinds that they mean by themselves, and further kinds that other
# words may make of them. What one pattern has matched, those below it do not see.
_NOUNS = (
    (r"(led|mosfet|gate|relay|motor) ?(driver|treiber)|(analog|load) switch", _ICS, ""),
    (r"solid state relay|ssr|halbleiterrelais", "optocoupler power_semiconductor", ""),
    (r"opto ?(coupler|koppler|isolator)|photo ?coupler", "optocoupler", ""),
    (r"(ph|f)oto ?transistor", "phototransistor", ""),
    (r"(ph|f)oto ?(diode|resistor|widerstand|cell)|ldr", "photodiode", ""),
    (r"led|ired|light emitting diode|leuchtdiode", "led", ""),
    (r"(reference|microwave) diode|referenzdiode", "diode_reference", ""),
    (r"(zener|schottky|z|schalt|suppressor) ?diode|zener|tvs", "diode", ""),
    (r"rectifier|\w*gleichrichter\w*|thyristor|scr|triac|diac", "power_semiconductor", "diode"),
    (r"diode|schottky", "diode", "diode_reference power_semiconductor led photodiode"),
    (r"[np]?mos ?fet|j?fet|[np]mos|bjt|igbt", "transistor", ""),
    (r"\w*transistor|npn|pnp", "transistor", "phototransistor optocoupler"),
    (r"ee?prom|otprom|earom", "eprom", ""),
    (r"mcu|mi[ck]ro ?(controller|processor|prozessor)|cpu|fpga|cpld|[sd]ram|cmos", _ICS, "eprom"),
    (r"op ?amp|operational amplifier|operationsverstärker|comparator|ldo|transceiver", _ICS, ""),
    (r"(voltage|linear) regulator|spannungsregler|adc|dac", _ICS, ""),
    (r"ic|integrated circuit|schaltkreis", _ICS, "eprom optocoupler"),
    (r"mlcc|kerko", "capacitor_ceramic", ""),
    (r"\w*elko", "capacitor_aluminium_* capacitor_tantalum_*", ""),
    (r"capacitor|cap|\w*kondensator", "capacitor_*", ""),
    (r"varistor|thermistor|ntc|ptc|surge arrester|crystal|xtal|quartz|\w*quarz", "passive", ""),
    (r"resistor|res|\w*widerstand|widerstände|widerstandsnetzwerk", "resistor", "passive"),
    (r"inductor|ind|choke|transformer|ferrite bead|\w*(drossel|spule|trafo)", "inductor", ""),
    (r"induktivität|übertrager|transformator", "inductor", ""),
    (r"connector|conn|socket|(pin ?)?header|receptacle|plug|jack|terminal block", "connector", ""),
    (r"\w*(steckverbinder|stecker|buchse|klemme|sockel)|(stift|buchsen)leiste", "connector", ""),
    (r"relay|\w*relais", "relay_low_current relay_general relay_automotive", ""),
    (r"switch|push ?button|\w*(schalter|taster)", "switch_*", ""),
    (r"lamp|bulb|\w*lampe", "lamp_*", ""),
    (r"fuse|\w*sicherung|test ?point|mounting ?hole|fiducial|heat ?sink|kühlkörper", "other", ""),
    (r"holder|\w*halter|light ?pipe|bare board|leiterplatte|\w*schraube", "other", ""),
)
# These only choose among the kinds that a noun has left.
_QUALIFIERS = (
    (r"cer|ceramic|keramik\w*|[xy][5-8][rsvp]|c0g|np0", "capacitor_ceramic"),
    (r"tant|tantal\w*", "capacitor_tantalum_*"),
    (r"alu|alum|alumini?um\w*", "capacitor_aluminium_*"),
    (r"electrolytic|elec|elektrolyt\w*", "capacitor_aluminium_* capacitor_tantalum_*"),
    (r"wet|liquid|non solid|nass|flüssig", "*_wet"),
    (r"(?<!non )solid|polymer|mno2|fest", "*_solid"),
    (r"film|folien\w*", "capacitor_paper capacitor_polycarbonate capacitor_foil"),
    (r"paper|mk[pt]|metall?i[sz]ed (polypropylene|polyester|pet)", "capacitor_paper"),
    (r"polycarbonate?", "capacitor_polycarbonate"),
    (r"polystyrene|styroflex", "capacitor_foil"),
    (r"mica|glimmer\w*", "capacitor_mica"),
    (r"glass", "capacitor_glass"),
    (r"variable|trimm\w+", "capacitor_variable"),
    (r"cmos", "ic_cmos"),
    (r"bipolar analog(ue)?", "ic_analogue"),
    (r"low current|schwachstrom\w*", "relay_low_current"),
    (r"gen(eral)? purpose", "relay_general"),
    (r"automotive relay|relay automotive|kfz ?relais", "relay_automotive"),
    (r"dip ?(switch|schalter)|switch dip|coding|[ck]odier\w*", "switch_dip"),
    (r"halogen\w*(?! free)", "lamp_halogen"),
)
# The kinds that are customary for a designator's letters.
_PREFIXES = {
    "R RN": "resistor passive photodiode",
    "C": "capacitor_*",
    "L FB": "inductor",
    "D CR": f"{_DIODES} diode_reference led photodiode",
    "LED": "led",
    "Q": "transistor phototransistor power_semiconductor passive",
    "U IC": f"{_ICS} eprom optocoupler",
    "K": "relay_low_current relay_general relay_automotive",
    "S SW": "switch_*",
    "J CN CON": "connector",
    "Y XTAL": "passive",
    "F TP MH FID": "other",
}
# With its letters, such a value settles a part that has no other description.
_VALUES = {
    "resistor": r"\d+([.,]\d+)? ?([RkKMm]\d*)? ?(Ω|[Oo]hms?)?([ /_,]+[\d./]+ ?(%|m?W)?)*",
    "inductor": r"\d+([.,]\d+)? ?[nuμm]\d*H?([ /_,].*)?",
}


@dataclass(frozen=True)
class KindsThatFit:
    """The `names` of the kinds that fit. If `contradictory`, the evidence fits none of them all."""

    names: Sequence[str] = ()
    contradictory: bool = False


@cache
def _named(patterns: str) -> tuple[str, ...]:
    return tuple(k for pattern in patterns.split() for k in kinds() if fnmatchcase(k, pattern))


def _words(texts: Iterable[str]) -> str:
    return " | ".join(" ".join(re.findall(r"[^\W_]+", text.lower())) for text in texts)


def by_words(texts: Iterable[str]) -> KindsThatFit:
    """The kinds that fit every noun in the texts."""
    words, meant, allowed = _words(texts), list[str](), set(kinds())
    for pattern, alone, further in _NOUNS:
        words, count = re.subn(rf"\b(?:{pattern})(?:s|e?n)?\b", "|", words)
        if count:
            meant += _named(alone)
            allowed &= {*_named(alone), *_named(further)}
    meant = list(dict.fromkeys(meant))
    fitting = [name for name in meant if name in allowed]
    return KindsThatFit(fitting or meant, contradictory=bool(meant) and not fitting)


def narrowed(names: Sequence[str], texts: Iterable[str]) -> Sequence[str]:
    """Those of the kinds that fit words such as X7R or tantalum; all, if these disagree."""
    words, left = _words(texts), set(names)
    for pattern, meant in _QUALIFIERS:
        if set(names) & set(_named(meant)) and re.search(rf"\b(?:{pattern})\b", words):
            left &= set(_named(meant))
    return [name for name in names if name in left] or names


def by_designator(prefixes: Collection[str]) -> Sequence[str]:
    """The kinds that are customary for these letters; none if any of them is not known."""
    known = {one: meant for letters, meant in _PREFIXES.items() for one in letters.split()}
    if not known.keys() >= set(prefixes):
        return ()
    return list(dict.fromkeys(k for prefix in sorted(prefixes) for k in _named(known[prefix])))


def by_value(customary: Sequence[str], texts: Sequence[str]) -> str | None:
    """The one kind that a designator leaves, alone or with a value such as 10k or 100nF X7R."""
    if customary and (pattern := _VALUES.get(customary[0])):
        return customary[0] if any(re.fullmatch(pattern, text) for text in texts) else None
    left = narrowed(customary, texts)
    return left[0] if len(left) == 1 else None
