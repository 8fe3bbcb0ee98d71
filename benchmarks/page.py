"""Prints a benchmark's table, and puts it between its two markers in a page of the manual."""

import argparse
import os
import platform
import re
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"


def command_line(name: str, parts: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(f"python -m benchmarks.{name}")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}")
    parser.add_argument("--write", action="store_true", help=f"update docs/{name}.md")
    return parser


def table(header: Sequence[str], rows: Iterable[Sequence[object]], left: int = 1) -> str:
    """Markdown, with all but the first `left` columns set to the right."""
    rule = ["---"] * left + ["--:"] * (len(header) - left)
    lines = [f"| {' | '.join(map(str, row))} |" for row in (header, *rows)]
    return "\n".join([lines[0], f"|{'|'.join(rule)}|", *lines[1:]])


def publish(page: str, name: str, text: str, *, write: bool) -> None:
    print(f"\n{name}\n\n{text}", flush=True)
    if not write:
        return
    path, opening, closing = DOCS / page, f"<!-- {name} -->", f"<!-- end of {name} -->"
    before, rest = path.read_text(encoding="utf-8").split(opening)
    after = rest.split(closing)[1]
    path.write_text(f"{before}{opening}\n\n{text}\n\n{closing}{after}", encoding="utf-8")


def versions(*packages: str) -> str:
    return ", ".join(f"{name} {version(name)}" for name in packages)


def machine() -> str:
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    name, clock = (re.search(rf"{key}\s*: (.*)", text) for key in ("model name", "cpu MHz"))
    processor = name[1] if name else platform.processor()
    speed = f" at {float(clock[1]) / 1000:.1f} GHz" if clock else ""
    return (
        f"{processor}{speed}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}, "
        f"Python {platform.python_version()}"
    )
