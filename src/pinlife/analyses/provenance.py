"""The record that lets a result be reproduced."""

import platform
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from pinlife._version import __version__
from pinlife.plugin import _registry


def provenance(
    *,
    settings: Mapping[str, Any],
    seed: int,
    plugins: Iterable[tuple[str, Any]] = (),
    input_sha256: str | None = None,
) -> dict[str, Any]:
    """`settings` are the analysis's keywords; `plugins` are the (kind, instance) pairs it used."""
    described = (_registry.describe(kind, instance) for kind, instance in plugins)
    return {
        "version": __version__,
        "python": platform.python_version(),
        "numpy": np.__version__,
        "plugins": list({(entry["kind"], entry["name"]): entry for entry in described}.values()),
        "input_sha256": input_sha256,
        "settings": {name: value for name, value in settings.items() if value is not None},
        "seed": seed,
    }
