"""Checks of the options that several analyses share."""

import re
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

from pinlife._errors import InputError, marked, option
from pinlife._units import parse_probability, parse_quantity
from pinlife._wording import some

SHARE_SLACK = 1.001e-3  # in the shares of a profile: three times 33.3 % adds up
ESTIMATORS = ("mle", "rank", "blie")

_LARGEST_COUNT = 10**12
_SMALLEST_TAIL = 0.99e-12  # beyond it, 1 - p has lost its digits


@dataclass(frozen=True)
class Simulation:
    """How simulated bounds and tests are run."""

    seed: int
    executor: Executor | None
    progress: Callable[..., object] | None

    def keywords(self) -> dict[str, Any]:
        """As the bound methods take them."""
        return {"seed": self.seed, "executor": self.executor, "progress": self.progress}


def choice(given: object, flag: str, known: Sequence[str]) -> str:
    """One of the `known` words, in any letter case."""
    word = str(given).strip().lower()
    if word not in known:
        raise InputError(f"{marked(flag)} is {given!r}, but must be one of: {', '.join(known)}.")
    return word


def probability(given: object, flag: str) -> float:
    """A reliability or a confidence that the arithmetic can carry."""
    value = parse_probability(given, flag)
    if min(value, 1 - value) < _SMALLEST_TAIL:
        raise InputError(
            f"{marked(flag)} is {given}. Give one that is at least 1e-12 from 0 and from 1."
        )
    return value


def whole_number(given: object, flag: str, least: int, most: int = _LARGEST_COUNT) -> int:
    """A count, from a number or its text."""
    quantity = parse_quantity(given, flag)
    if quantity.unit or not quantity.value.is_integer() or not least <= quantity.value <= most:
        raise InputError(
            f"{marked(flag)} is {given}. Give a whole number from {least} to {most:,}."
        )
    return int(quantity.value)


def constants_of(given: Mapping[str, object] | None) -> dict[str, float]:
    """A plugin's constants as numbers, whole ones as integers."""
    if given is not None and not isinstance(given, Mapping):
        raise InputError("constants must map names to numbers, such as {'k': 7}.")
    numbers = {}
    for name, text in (given or {}).items():
        quantity = parse_quantity(text, f"--constant {name}")
        if quantity.unit:
            raise InputError(f"`--constant` {name} is {quantity}. Give the number alone.")
        numbers[name] = int(quantity.value) if quantity.value.is_integer() else quantity.value
    return numbers


def constants_or_words(given: Mapping[str, object] | None, flag: str) -> dict[str, Any]:
    """Values for `pinlife.fit(fixed=)`: numbers, or words such as a part's kind."""
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{marked(flag)} must map names to values, such as {{'beta': 2}}.")
    values: dict[str, Any] = {}
    for name, text in (given or {}).items():
        if isinstance(text, str) and text.strip()[:1].isalpha():
            values[name] = text.strip()
            continue
        quantity = parse_quantity(re.sub(r"(?i)\s*eV$", "", str(text)), f"{flag} {name}")
        if quantity.unit:
            raise InputError(f"{marked(flag)} {name} is {quantity}. Give the number alone.")
        values[name] = quantity.value
    return values


def index_of(name: object, names: Sequence[str], flag: str, noun: str, source: str) -> int:
    """Where an option's `name` stands among a file's `names`; letter case matters only in a tie."""
    wanted = str(name).strip()
    if wanted in names:
        return names.index(wanted)
    found = [index for index, known in enumerate(names) if known.casefold() == wanted.casefold()]
    if len(found) == 1:
        return found[0]
    if not names:
        raise InputError(
            f"{marked(flag)} names the {noun} {wanted!r}, but {source} has no {noun} column. "
            f"Leave the name out, or point to the column with {option('--column', f'{noun}=NAME')}."
        )
    raise InputError(
        f"{marked(flag)} names the {noun} {wanted!r}, which {source} does not have. "
        f"Give one of: {some(names, most=20)}."
    )
