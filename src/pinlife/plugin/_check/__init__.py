"""Verifies that a plugin keeps its contract, and says what is wrong."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from pinlife._errors import PinlifeError, PluginError
from pinlife.plugin import _registry
from pinlife.plugin._base import Plugin

_Faults = Callable[[Any], Iterator[str]]


@dataclass(frozen=True)
class Finding:
    """What was checked, and all that is wrong with it."""

    subject: str
    faults: tuple[str, ...]


def check(plugin: str | Plugin | type[Plugin]) -> None:
    """Verify that a plugin keeps its contract, as ``pinlife plugins check`` does.

    Parameters
    ----------
    plugin : str, class or instance
        The plugin. A name stands for every plugin that has it.

    Raises
    ------
    PluginError
        If the plugin has faults. The message lists them all.
    InputError
        If no plugin has the name.

    Examples
    --------
    >>> import pinlife
    >>> pinlife.plugin.check("arrhenius")
    """
    lines = []
    for finding in findings(plugin):
        if finding.faults:
            lines += [f"The {finding.subject} fails its check:"]
            lines += [f"- {fault}" for fault in finding.faults]
    if lines:
        raise PluginError("\n".join(lines))


def findings(plugin: str | Plugin | type[Plugin]) -> list[Finding]:
    if not isinstance(plugin, str):
        kind = _registry.kind_of(plugin)
        instance = _registry.instance(kind, plugin)
        return [Finding(_subject(kind, instance.name), _faults(kind, instance))]
    found = _registry.candidates(_registry.canonical(plugin))
    if not found:
        raise _registry.unknown(None, plugin)
    return [
        Finding(
            f"{_subject(entry.kind, entry.name)} ({entry.package.strip('()')})",
            ((entry.error,) if entry.error else ()) + (_faults(entry.kind, one) if one else ()),
        )
        for entry, one in found
    ]


def _subject(kind: str, name: str) -> str:
    return f"{_registry.CONTRACTS[kind].__name__.lower()} {name}"


def _faults(kind: str, plugin: Plugin) -> tuple[str, ...]:
    from pinlife.plugin._check import declarations, distribution, models

    behaviour: dict[str, _Faults] = {
        "distributions": distribution.faults,
        "acceleration": models.acceleration_faults,
        "aggregation": models.aggregation_faults,
        "paths": models.path_faults,
    }
    found: list[str] = []
    try:
        # Options may exclude each other, so the examples serve only a plugin that has none set.
        if all(getattr(plugin, name, None) is None for name in plugin.options):
            plugin = plugin._with_options(plugin.example_options)
        found += declarations.faults(plugin)
        if not found:
            with np.errstate(all="ignore"):
                for fault in behaviour[kind](plugin):
                    found.append(fault)  # one by one, to keep those before an exception
    except PinlifeError as error:
        found.append(str(error))
    return tuple(dict.fromkeys(found))
