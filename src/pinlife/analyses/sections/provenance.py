"""The record that lets a result be reproduced."""

import functools
import platform
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from pinlife._version import __version__
from pinlife.document.common import PluginEntry, Provenance
from pinlife.plugin import _registry
from pinlife.plugin._base import Plugin

Plugins = list[tuple[str, Any]]  # each is a kind of plugin, and the instance


def provenance(
    *,
    settings: Mapping[str, Any],
    seed: int,
    plugins: Iterable[tuple[str, Any]] = (),
    input_sha256: str | None = None,
) -> Provenance:
    """`settings` are the analysis's keywords; `plugins` are the (kind, instance) pairs it used."""
    described = (_plugin_entry(kind, instance) for kind, instance in plugins)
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


def _plugin_entry(kind: str, plugin: Plugin) -> PluginEntry:
    package, version = _registry.origin(plugin)
    return {"kind": kind, "name": plugin.name, "package": package, "version": version}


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
