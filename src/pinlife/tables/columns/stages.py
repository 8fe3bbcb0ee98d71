"""The stages of a test: their order, the baseline, and which are already changes."""

import re
from collections.abc import Sequence

from pinlife._errors import InputError
from pinlife._units import convert, dimension, find_unit
from pinlife.tables.cells.dates import DATE, interpretations
from pinlife.tables.structure.headers import words_of

_BASELINES = (
    re.compile(r"\b(initial|baseline|anfang\w*)\b|初始|初期"),
    re.compile(r"\b(before|vorher|pre ?test|as received)\b|^pre$"),
)
_FINAL = re.compile(r"^(final|end)( (resistance|reading|value|llcr|r))?$")
_CHANGE = re.compile(
    r"\b(delta|dr|change|drift|increase|diff(erence|erenz)?|(\w*widerstands)?änderung)\b|变化|変化"
)
_TEST_NAMES = re.compile(r"(temp\w*|thermal) change|change of temp\w*")  # IEC 60068-2-14
_STAGE = re.compile(
    r"\b(after|post|nach|final|end|stage|step|phase|heat|temperature life|thermal|vibration|shock"
    r"|damp|salt|mfg|gas|dust|durability|mating|cycl\w+|ag(e|ed|eing|ing)|reseating)\b|后|後"
)
_REQUIREMENT = re.compile(
    r"[<>≤≥]|\d ?[mµμu]?(illi)? ?(Ω|Ω|ohm|%)|"
    r"limit|require|criteri|allow|spec\b|grenz|anforder|要求",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")


def says_change(text: str) -> bool:
    """Whether a header says that its values are changes, not readings."""
    return bool(_CHANGE.search(_TEST_NAMES.sub("", words_of(text))))


def title_says_change(text: str) -> bool:
    """Whether a title says that the values are changes. "ΔR 10 mΩ max" only states a limit."""
    return says_change(text) and not _REQUIREMENT.search(text)


def names_a_stage(text: str) -> bool:
    words = words_of(text)
    known = any(pattern.search(words) for pattern in (*_BASELINES, _STAGE, _CHANGE, _TEST_NAMES))
    return known or bool(DATE.match(text)) or _amount(text) is not None


def named_baseline(names: Sequence[str]) -> int | None:
    """The stage called initial, baseline or before. "Change from initial" is not one."""
    for pattern in _BASELINES:
        for index, name in enumerate(names):
            if pattern.search(words_of(name)) and not says_change(name):
                return index
    return None


def stage_order(names: Sequence[str], source: str) -> list[int]:
    """The stages by their numbers or dates where they have them, else as they are listed."""
    everything = list(range(len(names)))
    if keys := _keys(names, source):
        return sorted(everything, key=keys.__getitem__)
    baseline = named_baseline(names)
    first = [] if baseline is None else [baseline]
    last = [i for i in everything if _FINAL.match(words_of(names[i]))]
    middle = [i for i in everything if i not in first + last]
    if len(middle) > 1 and (keys := _keys([names[i] for i in middle], source)):
        return first + [middle[i] for i in sorted(range(len(middle)), key=keys.__getitem__)] + last
    if baseline is not None and baseline > max(middle, default=-1):
        return first + middle + last
    return [i for i in everything if i not in last] + last


def _keys(names: Sequence[str], source: str) -> list[float] | None:
    if all(DATE.match(name) for name in names):
        return _dates(names, source)
    amounts = [_amount(name) for name in names]
    if all(amounts) and len({amount[1] for amount in amounts if amount}) == 1:
        return [amount[0] for amount in amounts if amount]
    # Numbers give the order in "Step 2", "Step 10" and in "1 Heat", "2 Dust", but not in
    # "500 cycles", "96 h salt mist", where they count different things.
    found = [_NUMBER.search(name) for name in names]
    matches = [match for match in found if match]
    if len(matches) < len(names) or len({words_of(m.string[: m.start()]) for m in matches}) > 1:
        return None
    endings = {words_of(match.string[match.end() :]) for match in matches}
    if len(endings) > 1 and any(find_unit(ending.partition(" ")[0]) for ending in endings):
        return None
    return [_number(match[0]) for match in matches]


def _number(text: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", text):
        return float(re.sub(r"\D", "", text))
    return float(".".join(re.split("[.,]", text)[:2]))


def _amount(name: str) -> tuple[float, str] | None:
    """The duration in hours, or the cycles, in a name like "After 500 h"; and what it counts."""
    match = re.fullmatch(rf"(?:after |t ?=? ?)?({_NUMBER.pattern})[ _]?(\D+)", name, re.IGNORECASE)
    unit = find_unit(match[2]) if match else None
    if not match or not unit or dimension(unit) not in ("time", "cycles"):
        return None
    number = _number(match[1])
    return (number, unit) if unit == "cycles" else (convert(number, unit, "h"), "h")


def _dates(names: Sequence[str], source: str) -> list[float] | None:
    orders = {
        tuple(sorted(range(len(keys)), key=keys.__getitem__)): keys
        for keys in interpretations(names)
    }
    if len(orders) > 1:
        raise InputError(
            f"{source}: the order of the stages depends on whether dates such as {names[0]!r} "
            "give the day or the month first. Write them as year-month-day, like 2024-03-01."
        )
    return next(iter(orders.values()), None)
