"""Output files: written whole or not at all, and never over an input."""

import contextlib
import csv
import io
import os
import secrets
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path

from pinlife._errors import InputError

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def destination(given: object, flag: str, inputs: Iterable[object] = ()) -> Path:
    """The file that `flag` names, checked before the work is done. Inputs may be of any type."""
    if not isinstance(given, str | os.PathLike) or os.fspath(given) in ("", "-"):
        raise InputError(f"{flag} needs the name of a file, not {given!r}.")
    try:
        path = Path(os.path.realpath(given))
        if not path.parent.is_dir():
            raise InputError(f"{flag} {given}: there is no such folder. Create it first.")
        if path.exists() and not path.is_file():
            raise InputError(f"{flag} {given} is not an ordinary file. Give a file's name.")
    except (OSError, ValueError) as error:
        raise InputError(f"{flag} {given} cannot be used: {error}.") from error
    if any(_same_file(path, source) for source in inputs):
        raise InputError(f"{flag} {given} would overwrite the input. Give another name.")
    return path


def _same_file(path: Path, source: object) -> bool:
    if not isinstance(source, str | os.PathLike):
        return False
    try:
        return os.path.samestat(path.stat(), os.fstat(0) if source == "-" else Path(source).stat())
    except (OSError, ValueError):
        return False


def write_whole(path: Path, content: bytes) -> None:
    """Write beside `path` and rename, so that a failure leaves what was there."""
    partial = path.with_name(f".pinlife-{secrets.token_hex(8)}.tmp")
    try:
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, partial)
        partial.replace(path)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Close it if it is open, or use another place."
        ) from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def csv_bytes(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    """UTF-8 with the mark that spreadsheets need for it. Numbers keep all digits; None is empty."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_inert, header))
    writer.writerows(map(_inert, row) for row in rows)
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig", errors="replace")


def _inert(cell: object) -> object:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(cell, str) and (
        cell.startswith(_FORMULA_STARTS) or cell.lstrip().startswith(_FORMULA_STARTS)
    ):
        return f"'{cell}"
    return cell
