"""`pinlife assess` against `pandas.read_csv`, as whole processes, on simulated readings."""

import multiprocessing
import os
import random
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from benchmarks.page import table

ROUNDS = 3
STAGES = ("initial", "vibration")


@dataclass(frozen=True)
class Shape:
    connectors: int
    positions: int
    stages: int = 2
    dialect: str = "plain"

    @property
    def rows(self) -> int:
        return self.connectors * self.positions * self.stages


SHAPES = (
    Shape(1_000, 50),
    Shape(10_000, 50),
    Shape(10_000, 50, dialect="decimal commas"),
    Shape(10_000, 50, dialect="quoted"),
    Shape(125_000, 8, stages=1),
    Shape(100, 10_000, stages=1),
    Shape(40_000, 50),
)


def write(shape: Shape, path: Path) -> None:
    """Row by row: a child's peak of memory starts from this process's, which must stay small."""
    rng = random.Random(0)
    form = '"{}","{}","{}","{}"\n' if shape.dialect == "quoted" else "{},{},{},{}\n"
    marks = str.maketrans(",.", ";,") if shape.dialect == "decimal commas" else {}
    if shape.stages == 1:
        form = "{0},{1},{3}\n"
    with path.open("w", encoding="utf-8") as file:
        file.write(form.format("connector", "position", "stage", "value").translate(marks))
        for connector in range(1, shape.connectors + 1):
            lines = []
            for position in range(1, shape.positions + 1):
                start = rng.gauss(11, 0.5) if shape.stages > 1 else 0.0
                values = (start, start + rng.lognormvariate(0.5, 0.4))[-shape.stages :]
                for stage, value in zip(STAGES, values, strict=False):
                    lines.append(form.format(f"C{connector}", position, stage, f"{value:.3f}"))
            file.write("".join(lines).translate(marks))


def cost(cache: Path, *arguments: str) -> tuple[float, float]:
    """CPU seconds, which other work on the machine disturbs least, and the peak of memory in MB."""
    # Both sides keep their bytecode, as installed packages do.
    env = os.environ | {"PYTHONPYCACHEPREFIX": str(cache), "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, *arguments]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, env=env) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{arguments} failed")
    per_unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * per_unit / 1e6


def compare(shape: Shape, path: Path) -> list[str]:
    write(shape, path)
    marks = ", sep=';', decimal=','" if shape.dialect == "decimal commas" else ""
    rounds = [
        (
            cost(path.parent, "-m", "pinlife", "assess", str(path), "--limit", "20mOhm"),
            cost(path.parent, "-c", f"import pandas; pandas.read_csv({str(path)!r}{marks})"),
        )
        for _ in range(ROUNDS)
    ]
    (ours, memory), (theirs, their_memory) = map(min, zip(*rounds, strict=True))
    return [
        f"{shape.connectors:,} × {shape.positions:,} × {shape.stages}",
        shape.dialect,
        f"{shape.rows:,}",
        f"{ours:.2f} s, {memory:.0f} MB",
        f"{theirs:.2f} s, {their_memory:.0f} MB",
        f"{ours / theirs:.1f}",
    ]


def tables() -> dict[str, str]:
    # From a fork server, which is small: this process may have grown large on other parts.
    fresh = multiprocessing.get_context("forkserver")
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, fresh) as pool:
        rows = list(pool.map(partial(compare, path=Path(folder) / "readings.csv"), SHAPES))
    header = ["connectors × positions × stages", "file", "readings", "`assess`", "`read_csv`"]
    return {"reading": table([*header, "ratio"], rows, left=2)}
