"""Where the zip is made, and how packages for it are fetched."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

from pinlife._version import __version__

ROOT = Path(__file__).parents[2]
WORK = ROOT / "build" / "windows"
CONDA = WORK / "conda"
NAME = f"pinlife-{__version__}"
ZIP = ROOT / "dist" / f"{NAME}-windows.zip"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))

PYTHON = "3.11"  # Wine 8 runs no later one
PYTHON_DLL = "python" + PYTHON.replace(".", "")
MINGW = "x86_64-w64-mingw32-gcc"
ON_WINDOWS = sys.platform == "win32"


def program(name: str, source: str) -> str:
    """The path of a program that the work needs."""
    return shutil.which(name) or sys.exit(f"{name} is not on PATH. Install {source}.")


def mingw() -> str:
    return program(MINGW, "Debian's gcc-mingw-w64-x86-64-win32")


def run(*command: str | Path, **variables: str) -> None:
    subprocess.run(command, cwd=ROOT, env=os.environ | variables, check=True)


def emptied(folder: Path) -> Path:
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    return folder


def install_wheels(requirements: list[str], folder: Path) -> None:
    """Install the Windows wheels of `requirements`, and fail if one has none.

    pip would read markers such as ``sys_platform == "win32"`` for the system that it runs on.
    """
    run(
        *(sys.executable, "-m", "uv", "pip", "install", "--quiet", "--target", folder),
        *("--python", sys.executable, "--python-version", PYTHON, "--link-mode", "copy"),
        *("--python-platform", "x86_64-pc-windows-msvc", "--only-binary", ":all:"),
        *requirements,
    )
    shutil.rmtree(folder / "bin", ignore_errors=True)  # scripts that name this Python's path
    (folder / ".lock").unlink(missing_ok=True)
