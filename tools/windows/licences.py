"""The licences of all that the zip holds, gathered into one folder with an index."""

import re
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)


@dataclass(frozen=True)
class Part:
    """A package in the zip, with the files that hold its licence."""

    name: str
    version: str
    licence: str
    texts: list[Path]


def of_wheels(site_packages: Path) -> Iterator[Part]:
    for found in metadata.distributions(path=[str(site_packages)]):
        texts = [
            site_packages / file
            for file in found.files or ()
            if _LICENCE_FILE.search(str(file)) and file.suffix not in (".py", ".pyi")
        ]
        yield Part(found.name, found.version, _licence_of(found), texts)


def _licence_of(found: metadata.Distribution) -> str:
    about = found.metadata
    classified = [
        one.split(" :: ")[-1] for one in about.get_all("Classifier", ()) if "License ::" in one
    ]
    first_line = about.get("License", "").partition("\n")[0]
    return about.get("License-Expression") or ", ".join(classified) or first_line


def write(parts: list[Part], folder: Path) -> None:
    """Copy each part's texts into `folder`, and list the parts. None may lack a licence."""
    lines = ["What this zip holds. The text of each licence is in the folder of that name.", ""]
    for part in sorted(parts, key=lambda one: one.name.lower()):
        if not part.texts and not part.licence:
            raise SystemExit(f"{part.name} names no licence, so it cannot go into the zip.")
        for number, text in enumerate(sorted(part.texts), 1):
            copy = folder / part.name / f"{number}-{text.name}"  # one package can repeat a name
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(text, copy)
        remark = "" if part.texts else " (its package holds no text)"
        lines.append(f"{part.name} {part.version}: {part.licence or 'see the text'}{remark}")
    (folder / "INDEX.txt").write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\r\n")
