"""The entry points of pinlife's groups, read so that no other package's fault can hide them.

`importlib.metadata.entry_points` parses every group of every package, and raises at one bad line.
"""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from importlib.metadata import Distribution

_PREFIX = "pinlife."


class EntryPoint(NamedTuple):
    """A line of a package's entry_points.txt. A malformed one fails only when it is loaded."""

    kind: str
    name: str
    value: str
    package: str
    version: str | None

    def load(self) -> Any:
        from importlib import metadata

        if not metadata.EntryPoint.pattern.match(self.value):
            raise ValueError(f"its entry point {self.value!r} is not of the form module:name")
        return metadata.EntryPoint(self.name, self.value, _PREFIX + self.kind).load()


def installed() -> Iterator[EntryPoint]:
    """Of a package that is on the path twice, the first counts, as it does for an import."""
    from importlib import metadata

    seen = set()
    for found in metadata.distributions():
        try:
            text = found.read_text("entry_points.txt") or ""
        except (OSError, ValueError):  # unreadable, or not UTF-8
            continue
        if _PREFIX not in text:
            continue
        package, version = _origin(found)
        key = re.sub(r"[-_.]+", "-", package or text).lower()
        if key not in seen:
            seen.add(key)
            yield from _parsed(text, package or "(unknown)", version)


def _origin(found: "Distribution") -> tuple[str | None, str | None]:
    try:
        about: Any = found.metadata
        return about.get("Name"), about.get("Version")
    except (OSError, ValueError, TypeError, AttributeError):  # its METADATA is missing or damaged
        return None, None


def _parsed(text: str, package: str, version: str | None) -> Iterator[EntryPoint]:
    group = ""
    for line in map(str.strip, text.splitlines()):
        if line.startswith("["):
            group = line.strip("[]")
        elif line and not line.startswith(("#", ";")) and group.startswith(_PREFIX):
            name, _, value = map(str.strip, line.partition("="))
            yield EntryPoint(group.removeprefix(_PREFIX), name, value, package, version)
