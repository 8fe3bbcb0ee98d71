"""`pinlife assess` against `pandas.read_csv`, as whole processes, on simulated readings."""

import multiprocessing
import os
import random
import resource
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from benchmarks.page import table
from benchmarks.speed.awkward_files import FILES

ROUNDS = 3
ADDRESS_SPACE = 2 * 10**9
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
    Shape(10_000, 50, dialect="a long footnote"),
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
        if shape.dialect == "a long footnote":
            file.write("Note: " + "the fixture was cleaned between the stages. " * 20 + "\n")


def cost(cache: Path, *arguments: str) -> tuple[float, float]:
    status, seconds, memory = run(cache, *arguments)
    if status:
        raise RuntimeError(f"{arguments} failed")
    return seconds, memory


def run(cache: Path, *arguments: str) -> tuple[int, float, float]:
    """The exit status, the CPU seconds, which other work disturbs least, and the peak in MB."""
    # Both sides keep their bytecode, as installed packages do.
    env = os.environ | {"PYTHONPYCACHEPREFIX": str(cache), "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, *arguments]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, stdout=quiet, stderr=quiet, env=env) as process:
        _, status, usage = os.wait4(process.pid, 0)
    per_unit = 1 if sys.platform == "darwin" else 1024
    seconds = usage.ru_utime + usage.ru_stime
    return os.waitstatus_to_exitcode(status), seconds, usage.ru_maxrss * per_unit / 1e6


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


def withstand(name: str, folder: Path) -> list[str]:
    """One awkward file, under a cap on memory that this process's children inherit."""
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
    path = FILES[name](folder)
    command = ["run", path] if path.suffix == ".toml" else ["assess", path, "--limit", "20mOhm"]
    status, seconds, memory = run(folder, "-m", "pinlife", *map(str, command))
    return [name, {0: "read", 2: "refused"}[status], f"{seconds:.2f} s", f"{memory:.0f} MB"]


def tables() -> dict[str, str]:
    # From a fork server, which is small: this process may have grown large on other parts.
    fresh = multiprocessing.get_context("forkserver")
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, fresh) as pool:
        rows = list(pool.map(partial(compare, path=Path(folder) / "readings.csv"), SHAPES))
        awkward = list(pool.map(partial(withstand, folder=Path(folder)), FILES))
    header = ["connectors × positions × stages", "file", "readings", "`assess`", "`read_csv`"]
    return {
        "reading": table([*header, "ratio"], rows, left=2),
        "awkward": table(["file", "outcome", "time", "memory"], awkward, left=2),
    }
