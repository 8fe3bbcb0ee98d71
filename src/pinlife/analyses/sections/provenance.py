"""The record that lets a result be reproduced."""

import functools
import platform
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from pinlife._version import __version__
from pinlife.document.common import PluginEntry, Provenance
from pinlife.inference.numerics.runner import DEFAULT_SEED
from pinlife.plugin import _registry
from pinlife.plugin._base import Plugin
from pinlife.results.result import Result, result_of


def recorded_result(
    analysis: str,
    fields: Mapping[str, Any],
    settings: Mapping[str, Any],
    seed: int = DEFAULT_SEED,
    plugins: Iterable[Plugin] = (),
    input_sha256: str | None = None,
) -> Result:
    """The result with these `fields`, and the record of how they came about."""
    record = provenance(settings=settings, seed=seed, plugins=plugins, input_sha256=input_sha256)
    return result_of(analysis, {**fields, "provenance": record})


def provenance(
    *,
    settings: Mapping[str, Any],
    seed: int,
    plugins: Iterable[Plugin] = (),
    input_sha256: str | None = None,
) -> Provenance:
    """`settings` are the analysis's keywords; `plugins` are those that it used."""
    described = [_plugin_entry(member) for plugin in plugins for member in plugin._members]
    return {
        "version": __version__,
        "python": platform.python_version(),
        "numpy": np.__version__,
        "scipy": _scipy_version(),
        "plugins": list({(entry["kind"], entry["name"]): entry for entry in described}.values()),
        "input_sha256": input_sha256,
        "settings": {name: value for name, value in settings.items() if value is not None},
        "seed": seed,
    }


def _plugin_entry(plugin: Plugin) -> PluginEntry:
    package, version = _registry.origin(plugin)
    return {
        "kind": _registry.kind_of(plugin),
        "name": plugin.name,
        "package": package,
        "version": version,
    }


def limit_setting(value: float, unit: str | None) -> float | str:
    """A limit as its keyword takes it, with every digit."""
    return f"{repr(value).removesuffix('.0')} {unit}" if unit else value


@functools.cache
def _scipy_version() -> str | None:
    """From the package's metadata, since many analyses never import SciPy."""
    from importlib import metadata

    try:
        return metadata.version("scipy")
    except metadata.PackageNotFoundError:  # a frozen application
        return None
