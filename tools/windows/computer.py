"""A Windows to try the zip on: this computer if it runs Windows, or else a new Wine prefix."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from subprocess import DEVNULL

from tools.windows.places import CONDA, ON_WINDOWS, mingw, program, run

_WINE = "Debian's wine and wine64"


@dataclass(frozen=True)
class Computer:
    """Starts programs in `documents`, with the unpacked zip on PATH."""

    unpacked: Path
    documents: Path
    variables: dict[str, str]

    def path(self, path: Path) -> str:
        """A path as Windows writes it."""
        return str(path) if ON_WINDOWS else "Z:" + str(path).replace("/", "\\")

    def start(self, *words: str, **variables: str) -> "subprocess.Popen[bytes]":
        return subprocess.Popen(
            words if ON_WINDOWS else ("wine", *words),
            cwd=self.documents,
            env=self.variables | variables,
            stdin=DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )

    def run(self, *words: str, **variables: str) -> tuple[int, str]:
        """The exit status, and what was printed."""
        with self.start(*words, **variables) as process:
            printed, _ = process.communicate()
        return process.returncode, printed.decode("utf-8", "backslashreplace")

    def pinlife(self, *words: str, **variables: str) -> tuple[int, str]:
        return self.run("cmd", "/c", "pinlife", *words, **variables)

    def python(self, *words: str, **variables: str) -> tuple[int, str]:
        return self.run(self.path(self.unpacked / "python" / "python.exe"), *words, **variables)

    def stop(self, process: "subprocess.Popen[bytes]") -> None:
        """End a process and its children."""
        if ON_WINDOWS:
            subprocess.run(["taskkill", "/t", "/f", "/pid", str(process.pid)], check=False)
        else:
            _stop_wine(self.variables)
            _start_wine(self.variables)
        process.communicate()


@contextmanager
def computer(unpacked: Path, documents: Path, prefix: Path) -> Iterator[Computer]:
    variables = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    if ON_WINDOWS:
        variables["PATH"] = f"{unpacked};{variables['PATH']}"
        yield Computer(unpacked, documents, variables)
        return
    program("wine", _WINE)
    variables |= {
        "WINEPREFIX": str(prefix),
        "WINEDEBUG": "-all,err+module",
        "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml,winemenubuilder.exe=",
        "DISPLAY": "",
        "LC_ALL": "C.UTF-8",
    }
    wine = Computer(unpacked, documents, variables)
    variables["WINEPATH"] = wine.path(unpacked)
    try:
        _prepare(wine, prefix)
        yield wine
    finally:
        _stop_wine(variables)


def _prepare(wine: Computer, prefix: Path) -> None:
    """Give Wine what Windows 10 has and it lacks."""
    prefix.mkdir(exist_ok=True)
    _start_wine(wine.variables)
    # Wine's own C runtime lacks the complex functions that NumPy calls.
    shutil.copy(CONDA / "ucrtbase.dll", wine.unpacked / "python")
    library = prefix / "drive_c" / "windows" / "system32" / "bcryptprimitives.dll"
    if not library.exists():
        run(mingw(), "-shared", "-o", library, Path(__file__).with_name("process_prng.c"))


def _start_wine(variables: dict[str, str]) -> None:
    """Wine's services start now and stay, or they would hold the pipe that a test waits on."""
    server = [program("wineserver", _WINE), "--persistent"]
    for words in (server, ["wine", "winecfg", "-v", "win10"]):
        subprocess.run(words, env=variables, stdout=DEVNULL, stderr=DEVNULL, check=True)


def _stop_wine(variables: dict[str, str]) -> None:
    """Ends the programs of this prefix, and of no other."""
    for flag in ("--kill", "--wait"):
        subprocess.run([program("wineserver", _WINE), flag], env=variables, check=False)
