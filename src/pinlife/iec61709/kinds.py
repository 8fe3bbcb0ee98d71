"""The kinds of part and their constants, from constants.toml."""

import difflib
import math
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from pinlife._errors import InputError

EDITION = "IEC 61709:1996"
KINDS_BELOW = "Give one of the kinds below."


@dataclass(frozen=True)
class Thermal:
    """The constants of πT: two processes with the shares A and 1 - A, and energies in eV."""

    A: float
    Ea1: float
    Ea2: float
    level_below: float = -math.inf  # °C
    printed_to: float = math.inf  # °C


@dataclass(frozen=True)
class Loading:
    """The constants of πU or πI: `exp(factor * (ratio^power - reference^power))`."""

    reference: float
    power: float
    factor: float
    level_below: float = 0.0


@dataclass(frozen=True)
class Volts:
    """The constants of πU where it goes by the voltage itself, all but `factor` in volts."""

    reference: float
    factor: float
    level_below: float
    printed_to: float


@dataclass(frozen=True)
class Lamp:
    """πU at ratios to the rated voltage. With `open_below`, the first holds for lower ones too."""

    ratios: Sequence[float]
    factors: Sequence[float]
    open_below: bool = False


@dataclass(frozen=True)
class Kind:
    """A kind of part. A factor that the standard does not give for it is None, or empty.

    A `construction` only supplies a relay's πT, and is no kind of a parts list.
    """

    name: str
    covers: str = ""
    temperature: Thermal | None = None
    voltage: Loading | None = None
    volts: Volts | None = None
    lamp: Lamp | None = None
    current: Loading | None = None
    switching: Sequence[Mapping[str, Any]] = ()
    self_heating: str = "given"
    relay: bool = False
    construction: bool = False


_SHAPES = {
    "temperature": Thermal,
    "voltage": Loading,
    "volts": Volts,
    "lamp": Lamp,
    "current": Loading,
}


@cache
def kinds() -> Mapping[str, Kind]:
    text = files("pinlife.iec61709").joinpath("constants.toml").read_text(encoding="utf-8")
    entries = tomllib.loads(text)
    return {name: _kind(name, entries) for name in entries}


def _kind(name: str, entries: Mapping[str, Any]) -> Kind:
    fields = dict(entries[name])
    for key in fields.keys() & _SHAPES:
        fields[key] = _SHAPES[key](**fields[key])
    if isinstance(fields.get("switching"), str):
        fields["switching"] = entries[fields["switching"]]["switching"]
    return Kind(name, **fields)


def spelled_as_kind(text: object) -> str:
    return re.sub(r"[\s-]+", "_", str(text).strip().lower())


def find_kind(spelled: object, *, listed: bool = False) -> Kind:
    """The kind of this name, in any letter case. An unknown one is refused with the nearest.

    A relay goes by its use where it is `listed` as a part, and by its construction for πT alone.
    """
    known = {
        name: kind
        for name, kind in kinds().items()
        if not (kind.construction if listed else kind.relay)
    }
    name = spelled_as_kind(spelled)
    if name in known:
        return known[name]
    if name in kinds():
        relays = " or ".join(other for other in known if other.startswith("relay"))
        why = "use" if listed else "construction"
        raise InputError(f"Here a relay goes by its {why}, not as {name}. Give {relays}.")
    words = set(name.split("_"))
    near = [k for k in known if words <= set(k.split("_"))]
    near = near or [k for k in known if words <= set(re.split(r"\W+", known[k].covers.lower()))]
    near = near or difflib.get_close_matches(name, known)
    hint = f"Did you mean {' or '.join(near)}?" if near else f"Known: {', '.join(known)}."
    if listed and not near:  # many rows may say so, and the error names all kinds once
        hint = KINDS_BELOW
    raise InputError(f"IEC 61709 has no kind of part {spelled!r}. {hint}")
