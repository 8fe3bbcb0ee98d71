"""The kinds of part and their constants, from constants.toml."""

import difflib
import math
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from pinlife._errors import InputError


@dataclass(frozen=True)
class Thermal:
    """The constants of πT: two processes with the shares A and 1 - A, and energies in eV."""

    A: float
    Ea1: float
    Ea2: float
    level_below: float = -math.inf  # °C


@dataclass(frozen=True)
class Loading:
    """The constants of πU or πI: `exp(factor * (ratio^power - reference^power))`."""

    reference: float
    power: float
    factor: float


@dataclass(frozen=True)
class Kind:
    """A kind of part. A factor that the standard does not give for it is None."""

    name: str
    covers: str
    temperature: Thermal | None
    voltage: Loading | None
    current: Loading | None


@cache
def kinds() -> Mapping[str, Kind]:
    text = files("pinlife.iec61709").joinpath("constants.toml").read_text(encoding="utf-8")
    return {name: _kind(name, entry) for name, entry in tomllib.loads(text).items()}


def _kind(name: str, entry: Mapping[str, Any]) -> Kind:
    return Kind(
        name,
        entry.get("covers", ""),
        Thermal(**entry["temperature"]) if "temperature" in entry else None,
        Loading(**entry["voltage"]) if "voltage" in entry else None,
        Loading(**entry["current"]) if "current" in entry else None,
    )


def find_kind(spelled: object) -> Kind:
    """The kind of this name, in any letter case. An unknown one is refused with the nearest."""
    known, name = kinds(), re.sub(r"[\s-]+", "_", str(spelled).strip().lower())
    if name in known:
        return known[name]
    words = set(name.split("_"))
    near = [k for k in known if words <= set(k.split("_"))]
    near = near or difflib.get_close_matches(name, known)
    hint = f"Did you mean {' or '.join(near)}?" if near else f"Known: {', '.join(known)}."
    raise InputError(f"IEC 61709 has no kind of part {spelled!r}. {hint}")
