"""The PDF and the workbook of the examples, from a result in memory."""

import contextlib
import shlex
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from click.testing import CliRunner

import pinlife
from benchmarks.page import table
from benchmarks.speed.timing import written
from pinlife import examples
from pinlife.cli import main

NAMES = ("assess", "groups", "life", "accelerated", "modes", "degradation", "rate", "study")


def cpu_seconds(work: Callable[[], object]) -> float:
    """The best of three."""
    taken = []
    for _ in range(3):
        start = time.process_time()
        work()
        taken.append(time.process_time() - start)
    return min(taken)


def row(name: str) -> list[object]:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        words = shlex.split(examples.copy(name, Path()).command)[1:]
        Path("result.json").write_text(CliRunner().invoke(main, [*words, "--json"]).stdout)
        result = pinlife.load_result("result.json")
    return [f"`{name}`", written(cpu_seconds(result.to_pdf)), written(cpu_seconds(result.to_excel))]


def tables() -> dict[str, str]:
    return {"reports": table(["example", "PDF", "workbook"], map(row, NAMES))}
