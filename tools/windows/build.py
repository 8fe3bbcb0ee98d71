"""Builds the zip for Windows, on Windows or on Linux: ``python -m tools.windows.build``."""

import shutil
import zipfile
from pathlib import Path

from tools.windows import licences, runtime, wheel
from tools.windows.places import NAME, PROJECT, WORK, ZIP, emptied, install_wheels

# Explorer unpacks no path beyond 259 characters. This leaves 130 for the user's own folder.
_LONGEST_PATH = 129


def main() -> None:
    folder = emptied(WORK / "zip") / NAME
    site_packages = folder / "python" / "Lib" / "site-packages"
    runtime.fetch()
    parts = runtime.copy_to(folder / "python")
    # With pip, a user can add plugins and the cross-check.
    install_wheels([*PROJECT["project"]["dependencies"], "pip"], site_packages)
    with zipfile.ZipFile(wheel.build()) as own:
        own.extractall(site_packages)
    parts += [*licences.of_wheels(site_packages), *wheel.linked_parts()]
    licences.write(parts, folder / "licences")
    _drop_tests(site_packages)
    for file in (Path(__file__).parent / "launchers").iterdir():
        (folder / file.name).write_text(file.read_text("ascii"), "ascii", newline="\r\n")
    _pack(folder)
    print(f"Wrote {ZIP}, {ZIP.stat().st_size / 1e6:.0f} MB.")


def _drop_tests(site_packages: Path) -> None:
    """Explorer unpacks slowly, file by file. NumPy keeps its tests, since it imports from them."""
    for package in ("scipy", "matplotlib", "mpl_toolkits"):
        for tests in list((site_packages / package).rglob("tests")):
            shutil.rmtree(tests)


def _pack(folder: Path) -> None:
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    names = [file.relative_to(folder.parent).as_posix() for file in files]
    if len(longest := max(names, key=len)) > _LONGEST_PATH:
        raise SystemExit(f"{longest} is too long a path for Explorer to unpack.")
    ZIP.parent.mkdir(exist_ok=True)
    with zipfile.ZipFile(ZIP, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for file, name in zip(files, names, strict=True):
            archive.write(file, name)


if __name__ == "__main__":
    main()
