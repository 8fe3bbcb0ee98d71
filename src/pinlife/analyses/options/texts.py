"""From the texts typed for an option that can be given several times, to its keyword's value."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pinlife._errors import InputError

if TYPE_CHECKING:
    from pinlife.analyses.options.declaration import Option


def value_of(option: "Option", texts: Sequence[str]) -> object:
    """The keyword's value, from each time that its flag was given."""
    if option.form == "repeated":
        return texts
    if option.form == "named":
        return _pairs(option, texts, f"as {option.metavar}")
    if option.form == "temperatures":
        named = [t for t in texts if "=" in t and not t.strip().lower().startswith("temperature=")]
        temperatures = [text.rpartition("=")[2] for text in texts if text not in named]
        others = _pairs(option, named, "as a temperature, or as STRESS=VALUE")
        return {**others, "temperature": temperatures}
    if len(texts) == 1 and "=" not in texts[0]:
        return texts[0]
    if option.form == "per_group" and option.takes_several:
        return _lists(option, texts)
    if option.form == "per_group":
        return _pairs(option, texts, f"once, or once for each group as GROUP={option.metavar}")
    pair = option.metavar.replace("[", "").replace("]", "")
    return _pairs(option, texts, f"once, or several times as {pair}")


def _lists(option: "Option", texts: Sequence[str]) -> object:
    """Several values for all groups, or one or more for each group that is named."""
    if not any("=" in text for text in texts):
        return texts
    lists: dict[str, list[str]] = {}
    for text in texts:
        owner, _, plain = option.metavar.lstrip("[").rpartition("]")
        usage = f"always as {plain}, or always as {owner or 'GROUP='}{plain}"
        ((name, value),) = _pairs(option, [text], usage).items()
        lists.setdefault(name, []).append(value)
    return lists


def _pairs(option: "Option", texts: Sequence[str], usage: str) -> dict[str, str]:
    # A user's own name may hold an equals sign: a group's on the left, a header's on the right.
    split = str.rpartition if option.form == "per_group" else str.partition
    flag, pairs = option.flag, dict[str, str]()
    for text in texts:
        name, sign, value = (part.strip() for part in split(text, "="))
        if not (name and sign and value) or name in pairs:
            raise InputError(f"{flag} {text} cannot be used. Give {flag} {usage}, each name once.")
        pairs[name] = value
    return pairs
