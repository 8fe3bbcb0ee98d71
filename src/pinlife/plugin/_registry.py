"""Finds plugins by name: late, once, and only the one that is asked for."""

import functools
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, overload

from pinlife._errors import InputError, PinlifeWarning, PluginError
from pinlife.plugin._acceleration import Acceleration
from pinlife.plugin._aggregation import Aggregation
from pinlife.plugin._base import Plugin, failure
from pinlife.plugin._combined import CombinedAcceleration
from pinlife.plugin._distribution import Distribution
from pinlife.plugin._entry_points import EntryPoint, installed
from pinlife.plugin._path import Path

CONTRACTS: dict[str, type[Plugin]] = {
    "distributions": Distribution,
    "acceleration": Acceleration,
    "aggregation": Aggregation,
    "paths": Path,
}
_OWN_PACKAGE = "pinlife"
# Users had plugins of these names before pinlife had its own. Theirs keep working, and win.
_YIELDING = {
    *(("distributions", name) for name in ("gamma", "gev", "weibull3")),
    ("paths", "root_of_time"),
}
_UNPACKAGED = "(registered)"

_registered: dict[tuple[str, str], Plugin] = {}
_loaded: dict[tuple[str, str], Plugin] = {}  # by the name as it was spelled


@dataclass(frozen=True)
class Entry:
    """A line of the list of plugins."""

    kind: str
    name: str
    package: str
    version: str | None
    summary: str
    error: str | None


def canonical(name: str) -> str:
    return name.strip().lower().replace("-", "_")


@functools.cache
def _entry_points() -> dict[tuple[str, str], list[EntryPoint]]:
    found: dict[tuple[str, str], list[EntryPoint]] = {}
    for point in installed():
        if point.kind in CONTRACTS:
            found.setdefault((point.kind, canonical(point.name)), []).append(point)
    for key in _YIELDING & found.keys():
        found[key] = [p for p in found[key] if p.package != _OWN_PACKAGE] or found[key]
    return found


def kind_of(plugin: object) -> str:
    cls = plugin if isinstance(plugin, type) else type(plugin)
    for kind, contract in CONTRACTS.items():
        if issubclass(cls, contract):
            return kind
    raise PluginError(f"{plugin!r} derives from none of the contracts in pinlife.plugin.")


def instance(kind: str, found: object) -> Plugin:
    plugin = found
    if isinstance(found, type) and issubclass(found, CONTRACTS[kind]):
        try:
            plugin = found()
        except Exception as error:
            raise failure(found.name, "__init__", error) from error
    if not isinstance(plugin, CONTRACTS[kind]):
        raise TypeError(f"{found!r} is not a pinlife.plugin.{CONTRACTS[kind].__name__}")
    return plugin


def _load(kind: str, name: str, point: EntryPoint) -> Plugin:
    try:
        found = point.load()
        plugin = instance(kind, found() if isinstance(found, type) else found)
    except (Exception, SystemExit) as error:
        raise PluginError(
            f"The plugin {name} of the package {point.package} cannot be loaded: "
            f"{type(error).__name__}: {error}"
        ) from error
    return plugin._with(name=name, _origin=(point.package, point.version))


def _conflict(point: EntryPoint, rivals: list[EntryPoint]) -> str | None:
    """Why this entry is not the one in use under its name."""
    packages = sorted(rival.package for rival in rivals)
    if len(rivals) == 1 or point.package == _OWN_PACKAGE:
        return None
    if _OWN_PACKAGE in packages:
        return f"The plugin {point.name} of {point.package} is ignored: a built-in has that name."
    return (
        f"The packages {' and '.join(packages)} each have a plugin named {point.name}. "
        "Uninstall one, or pass an instance."
    )


def _find(kind: str, spelled: str) -> Plugin:
    name = canonical(spelled)
    if (kind, name) in _registered:
        return _registered[kind, name]
    points = _entry_points().get((kind, name))
    if not points:
        raise unknown(kind, spelled)
    chosen = next((point for point in points if _conflict(point, points) is None), None)
    if chosen is None:
        raise PluginError(_conflict(points[0], points))
    for point in points:
        if point is not chosen:
            warnings.warn(str(_conflict(point, points)), PinlifeWarning, stacklevel=4)
    plugin = _loaded[kind, spelled] = _load(kind, name, chosen)
    return plugin


def names(kind: str | None = None) -> list[str]:
    return sorted({name for k, name in (*_entry_points(), *_registered) if kind in (None, k)})


def unknown(kind: str | None, spelled: str) -> InputError:
    import difflib

    known, name = names(kind), canonical(spelled)
    near = [k for k in known if name and k.startswith(name)] or difflib.get_close_matches(
        name, known
    )
    what = CONTRACTS[kind].__name__.lower() if kind else "plugin"
    hint = f"Did you mean {' or '.join(near)}? " if near else ""
    return InputError(f"There is no {what} {spelled!r}. {hint}Known: {', '.join(known)}.")


_Constants = Mapping[str, object] | None


@overload
def resolve(
    kind: Literal["distributions"], plugin: object, constants: _Constants = None
) -> Distribution: ...
@overload
def resolve(
    kind: Literal["acceleration"], plugin: object, constants: _Constants = None
) -> Acceleration: ...
@overload
def resolve(
    kind: Literal["aggregation"], plugin: object, constants: _Constants = None
) -> Aggregation: ...
@overload
def resolve(kind: Literal["paths"], plugin: object, constants: _Constants = None) -> Path: ...
def resolve(kind: str, plugin: object, constants: _Constants = None) -> Plugin:
    """The plugin with this name, or the instance given, with the user's constants set."""
    if isinstance(plugin, str):
        found = _loaded.get((kind, plugin)) or _find(kind, plugin)
    elif kind == "acceleration" and isinstance(plugin, Mapping):
        models = {stress: resolve("acceleration", one) for stress, one in plugin.items()}
        found = CombinedAcceleration(models)
    else:
        try:
            found = instance(kind, plugin)
        except TypeError as error:
            raise InputError(f"Give a plugin's name or an instance: {error}.") from error
    return found._with_options(constants) if constants else found


def register(name: str, plugin: Plugin | type[Plugin]) -> None:
    """Make a plugin known under a name, in this process, without packaging it.

    Parameters
    ----------
    name : str
        The name by which analyses find it. Letter case is ignored, and ``-`` equals ``_``.
        Registering a name again replaces the plugin. So does registering the built-in
        ``gamma``, ``gev`` or ``weibull3``, or the path ``root_of_time``.
    plugin : class or instance
        It derives from `Distribution`, `Acceleration`, `Aggregation` or `Path` of
        `pinlife.plugin`.

    Raises
    ------
    InputError
        If the name is empty or not text.
    PluginError
        If an installed plugin has the name, or `plugin` derives from none of those classes.

    Examples
    --------
    >>> import pinlife, scipy.stats
    >>> pinlife.register("rayleigh", pinlife.plugin.Distribution.from_scipy(scipy.stats.rayleigh))
    >>> round(pinlife.fit([1.0, 3.0, 5.0, 5.0, 10.0], "rayleigh").params["scale"], 3)
    4.0
    """
    kind = kind_of(plugin)
    if not isinstance(name, str) or not name.strip():
        raise InputError("A plugin's name must be text, and not empty.")
    key = (kind, canonical(name))
    if key in _entry_points():
        package = _entry_points()[key][0].package
        if package != _OWN_PACKAGE or key not in _YIELDING:
            raise PluginError(f"The name {name} belongs to a plugin of {package}. Choose another.")
        _loaded.clear()
    _registered[key] = instance(kind, plugin)._with(name=key[1])


def candidates(wanted: str | None = None) -> list[tuple[Entry, Plugin | None]]:
    """Load every plugin, or every one with this name. One that is broken comes with its error."""
    found: list[tuple[Entry, Plugin | None]] = []
    for (kind, name), points in _entry_points().items():
        for point in points if wanted in (None, name) and (kind, name) not in _registered else ():
            plugin, error = None, _conflict(point, points)
            try:
                plugin = _load(kind, name, point)
            except PluginError as broken:
                error = str(broken)
            entry = Entry(kind, name, point.package, point.version, _summary(plugin), error)
            found.append((entry, plugin))
    found += [
        (Entry(kind, name, _UNPACKAGED, None, _summary(plugin), None), plugin)
        for (kind, name), plugin in _registered.items()
        if wanted in (None, name)
    ]
    return sorted(found, key=lambda f: (list(CONTRACTS).index(f[0].kind), f[0].name, f[0].package))


def listing() -> list[Entry]:
    return [entry for entry, _ in candidates()]


def _summary(plugin: Plugin | None) -> str:
    return ((plugin and plugin.__doc__) or "").strip().partition("\n")[0]


def origin(plugin: Plugin) -> tuple[str, str | None]:
    """The package that a plugin came from, and its version."""
    package, version = vars(plugin).get("_origin", (_UNPACKAGED, None))
    return package, version
