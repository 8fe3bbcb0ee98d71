"""Verifies that a plugin keeps its contract, and says what is wrong."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pinlife._errors import InputError, PinlifeError, PluginError
from pinlife.plugin import _registry
from pinlife.plugin._base import Plugin
from pinlife.plugin._distribution import Distribution

if TYPE_CHECKING:
    from pinlife.plugin._check.coverage import BoundCoverage, CoverageStudy

_Faults = Callable[[Any], Iterator[str]]


@dataclass(frozen=True)
class Finding:
    """What was checked, and all that is wrong with it."""

    subject: str
    faults: tuple[str, ...]
    coverage: "tuple[BoundCoverage, ...]" = ()


def check(
    plugin: str | Plugin | type[Plugin],
    *,
    coverage: bool = False,
    tests: int | None = None,
    seed: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> "list[BoundCoverage] | None":
    """Verify that a plugin keeps its contract, as ``pinlife plugins check`` does.

    Parameters
    ----------
    plugin : str, class or instance
        The plugin. A name stands for every plugin that has it.
    coverage : bool, default False
        Whether to measure too how often a distribution's default bounds hold.
    tests : int, default 400
        With `coverage`, how many tests to simulate of each of two kinds.
    seed : int, default 0
        The seed of that simulation.
    progress : callable, optional
        Called as ``progress(done, total)`` after each simulated test.

    Returns
    -------
    list or None
        With `coverage`, a row for each bound: its `sample`, `p`, `side` and `method`, the share
        `held` of its `tests`, the `standard_error` of that, and the `least` share that passes.
        `refused` and `unlimited` count the tests without a bound and with an unlimited one.

    Raises
    ------
    PluginError
        If the plugin has faults. The message lists them all.
    InputError
        If no plugin has the name, or `coverage` is asked of one that is no distribution.

    Examples
    --------
    >>> import pinlife
    >>> pinlife.plugin.check("arrhenius")
    """
    lines, found = [], findings(plugin, study_of(coverage, tests, seed, progress))
    for finding in found:
        if finding.faults:
            lines += [f"The {finding.subject} fails its check:"]
            lines += [f"- {fault}" for fault in finding.faults]
    if lines:
        raise PluginError("\n".join(lines))
    return [row for finding in found for row in finding.coverage] if coverage else None


def study_of(
    coverage: bool,
    tests: int | None,
    seed: int | None,
    progress: Callable[[int, int], object] | None = None,
) -> "CoverageStudy | None":
    if not coverage:
        if tests is not None or seed is not None:
            raise InputError("`--tests` and `--seed` belong to `--coverage`. Give that too.")
        return None
    from pinlife.plugin._check.coverage import TESTS, CoverageStudy

    return CoverageStudy(TESTS if tests is None else tests, 0 if seed is None else seed, progress)


def findings(
    plugin: str | Plugin | type[Plugin], study: "CoverageStudy | None" = None
) -> list[Finding]:
    named: list[tuple[str, str, Plugin | None, str | None]]
    if isinstance(plugin, str):
        named = [
            (e.kind, f"{_subject(e.kind, e.name)} ({e.package.strip('()')})", one, e.error)
            for e, one in _registry.candidates(_registry.canonical(plugin))
        ]
        if not named:
            raise _registry.unknown(None, plugin)
    else:
        kind = _registry.kind_of(plugin)
        instance = _registry.instance(kind, plugin)
        named = [(kind, _subject(kind, instance.name), instance, None)]
    if study and all(kind != "distributions" for kind, *_ in named):
        raise InputError(
            f"`--coverage` measures the bounds of a distribution, not of the {named[0][1]}."
        )
    found = []
    for kind, subject, one, error in named:
        faults, rows = _examined(kind, one, study) if one else ((), ())
        found.append(Finding(subject, ((error,) if error else ()) + faults, rows))
    return found


def _subject(kind: str, name: str) -> str:
    return f"{_registry.CONTRACTS[kind].__name__.lower()} {name}"


def _examined(
    kind: str, plugin: Plugin, study: "CoverageStudy | None"
) -> "tuple[tuple[str, ...], tuple[BoundCoverage, ...]]":
    from pinlife.plugin._check import coverage, declarations, distribution, models

    behaviour: dict[str, _Faults] = {
        "distributions": distribution.faults,
        "acceleration": models.acceleration_faults,
        "aggregation": models.aggregation_faults,
        "paths": models.path_faults,
    }
    found: list[str] = []
    rows: tuple[BoundCoverage, ...] = ()
    try:
        # Options may exclude each other, so the examples serve only a plugin that has none set.
        if all(getattr(plugin, name, None) is None for name in plugin.options):
            plugin = plugin._with_options(plugin.example_options)
        found += declarations.faults(plugin)
        if not found:
            with np.errstate(all="ignore"):
                for fault in behaviour[kind](plugin):
                    found.append(fault)  # one by one, to keep those before an exception
                if study and isinstance(plugin, Distribution):
                    rows = tuple(study.run(plugin))
                    found += coverage.faults(rows)
    except PinlifeError as error:
        found.append(str(error))
    return tuple(dict.fromkeys(found)), rows
