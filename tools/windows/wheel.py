"""pinlife's own wheel for the zip: by MSVC on Windows, and by MinGW-w64 on Linux."""

import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from tools.windows.licences import Part
from tools.windows.places import (
    CONDA,
    ON_WINDOWS,
    PYTHON,
    PYTHON_DLL,
    ROOT,
    WORK,
    emptied,
    mingw,
    run,
)

_SOURCES = ("ext", "src", "plugins/pinlife_plugins")
_FILES = ("pyproject.toml", "setup.py", "README.md", "LICENSE")
_MINGW_COPYRIGHT = Path("/usr/share/doc/mingw-w64-common/copyright")


def build() -> Path:
    """Build from a copy of the sources, so that nothing of another build gets in."""
    source, wheels = emptied(WORK / "source"), emptied(WORK / "wheel")
    for folder in _SOURCES:
        built = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
        shutil.copytree(ROOT / folder, source / folder, ignore=built)
    for file in _FILES:
        shutil.copy(ROOT / file, source)
    if ON_WINDOWS and sysconfig.get_python_version() != PYTHON:
        raise SystemExit(f"On Windows, build the zip with Python {PYTHON}, which it will hold.")
    run(
        *(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--no-build-isolation"),
        *("--wheel-dir", wheels, source),
        **({} if ON_WINDOWS else _cross_compiler(source)),
    )
    (wheel,) = wheels.glob("*.whl")
    return wheel


def _cross_compiler(source: Path) -> dict[str, str]:
    """The variables with which setup.py, unchanged, builds for Windows."""
    (source / "setup.cfg").write_text(
        f"[build_ext]\nlibraries = {PYTHON_DLL}\nlibrary_dirs = {CONDA}\n"
        "[bdist_wheel]\nplat_name = win_amd64\n",
        encoding="utf-8",
    )
    return {
        "CC": f"{'ccache' if shutil.which('ccache') else ''} {mingw()}",
        # Windows aligns the stack to 16 bytes, and GCC stores wider vectors on it as if aligned.
        "CFLAGS": f'-I"{CONDA / "include"}" -DMS_WIN64 -DNDEBUG -Wa,-muse-unaligned-vector-move',
        "LDSHARED": f"{mingw()} -shared -static-libgcc -s",
        "SETUPTOOLS_EXT_SUFFIX": ".pyd",
    }


def linked_parts() -> list[Part]:
    """What the compiler links into the core. MSVC's runtime comes with Python instead."""
    if ON_WINDOWS:
        return []
    version = subprocess.check_output([mingw(), "-dumpversion"], text=True).strip()
    return [Part("mingw-w64", f"runtime, with GCC {version}", "", [_MINGW_COPYRIGHT])]
