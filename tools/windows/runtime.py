"""The zip's own Python: conda-forge's build, without the parts that pinlife has no use for."""

import json
import shutil
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path

from tools.windows.licences import Part
from tools.windows.places import CONDA, PYTHON, PYTHON_DLL, program, run

# Windows 10 has the ucrt. Python takes its certificates from Windows.
_UNUSED_PACKAGES = {"tk", "ucrt", "vcomp14", "pip", "setuptools", "wheel", "packaging"}
_KEPT = ("*.dll", "python.exe", "DLLs/*.pyd", "Lib/*")
_DROPPED = (
    *("*/__pycache__/*", "*/test/*", "Lib/site-packages/*", "Library/lib/*"),
    *("Lib/ensurepip/*", "Lib/idlelib/*", "Lib/lib2to3/*", "Lib/tkinter/*", "Lib/turtle*"),
    *("Lib/venv/*", "DLLs/_tkinter*", "DLLs/*test*", "DLLs/xxlimited*", "*vcamp*", "*vccorlib*"),
)
# With this file, Python ignores the registry, PYTHONPATH, the current folder, and the packages
# of any other Python on the computer.
_SEARCH_PATH = "DLLs\nLib\nLib\\site-packages\n"


def fetch() -> None:
    """Download Python for Windows, with its headers."""
    if CONDA.exists():
        shutil.rmtree(CONDA)
    run(
        *(program("micromamba", "micromamba"), "create", "--yes", "--quiet", "--no-pyc"),
        *("--prefix", CONDA, "--platform", "win-64"),
        *("--override-channels", "--channel", "conda-forge", f"python={PYTHON}"),
    )


def copy_to(folder: Path) -> list[Part]:
    """Make `folder` a Python that can be moved. Returns the packages that went into it."""
    parts = []
    for record in sorted(CONDA.glob("conda-meta/*.json")):
        package = json.loads(record.read_bytes())
        files = [] if package["name"] in _UNUSED_PACKAGES else list(_wanted(package["files"]))
        for file in files:
            # Beside python.exe, a library is found without an activated environment.
            copy = folder / file.removeprefix("Library/bin/")
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(CONDA / file, copy)
        if files:
            texts = Path(package["extracted_package_dir"], "info", "licenses").rglob("*")
            texts = [text for text in texts if text.is_file()]
            parts.append(Part(package["name"], package["version"], package["license"], texts))
    (folder / f"{PYTHON_DLL}._pth").write_text(_SEARCH_PATH, encoding="ascii")
    return parts


def _wanted(files: list[str]) -> Iterator[str]:
    for file in (name.replace("\\", "/") for name in files):
        if _matches(file, _KEPT) and not _matches(file, _DROPPED):
            yield file


def _matches(file: str, patterns: tuple[str, ...]) -> bool:
    return any(fnmatchcase(file, pattern) for pattern in patterns)
