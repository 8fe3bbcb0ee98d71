"""Output files: written whole, all or none, and never over an input."""

import contextlib
import csv
import hashlib
import io
import itertools
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextvars import ContextVar
from pathlib import Path

from pinlife._errors import InputError, option
from pinlife.document.common import Document, source_of
from pinlife.document.study import members_of
from pinlife.report.outline import NOT_FILES

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")

_held_back: ContextVar[dict[Path, bytes] | None] = ContextVar("held_back", default=None)


def destination(given: object, flag: str, inputs: Iterable[object] = ()) -> Path:
    """The file that `flag` names, checked before the work is done.

    Of the `inputs`, those that are paths must not be overwritten. Others are passed over.
    """
    flag = option(flag) if flag.startswith("--") else flag
    if not isinstance(given, str | os.PathLike) or os.fspath(given) in ("", "-"):
        raise InputError(f"{flag} needs the name of a file, not {given!r}.")
    try:
        path = Path(os.path.realpath(given))
        fault = _fault(given, path)
    except (OSError, ValueError) as error:
        raise InputError(f"{flag} {given} cannot be used: {error}.") from error
    if fault:
        raise InputError(f"{flag} {given}{fault}")
    if any(_same_file(path, source) for source in inputs):
        raise InputError(f"{flag} {given} would overwrite the input. Give another name.")
    return path


def _fault(given: str | os.PathLike[str], path: Path) -> str | None:
    if not path.parent.is_dir():
        return ": there is no such folder. Create it first."
    if not os.path.basename(given) or (os.path.exists(given) and not path.is_file()):
        return " is not an ordinary file. Give a file's name."
    if not all(os.access(one, os.W_OK) for one in (path.parent, path) if one.exists()):
        return ": the file or its folder is read-only. Give another."
    return None


def destination_of(
    document: Document, given: object, flag: str, inputs: Iterable[object] = ()
) -> Path:
    """As `destination`, and never a file that the result was computed from.

    A result may store a relative path without its folder, so the SHA-256 is compared too.
    """
    results = list(_results(document))
    names = [name for one in results for name in _files_read(one)]
    path = destination(given, flag, [*inputs, *(name for name in names if name not in NOT_FILES)])
    with contextlib.suppress(OSError), path.open("rb") as file:
        content = file.read()
        # A result that was passed from Python is hashed without the end of its last line.
        digests = {hashlib.sha256(one).hexdigest() for one in (content, content.rstrip())}
        if any(digests & _hashes_read(one) for one in results):
            raise InputError(
                f"{flag} {given} would overwrite the input, or a copy of it. Give another name."
            )
    return path


def _files_read(document: Document) -> Iterator[str]:
    if source := source_of(document):
        yield source
        for name in document["provenance"].get("results_sha256", ()):
            if source not in NOT_FILES:
                yield os.path.join(os.path.dirname(source), name)


def _hashes_read(document: Document) -> set[str | None]:
    record = document["provenance"]
    return {record["input_sha256"], *record.get("results_sha256", {}).values()}


def _results(document: Document) -> Iterator[Document]:
    yield document
    for entry in members_of(document):
        yield from _results(entry["result"])


def keep_apart(paths: Sequence[tuple[str, Path]]) -> None:
    """Refuse destinations, given by flag, that are one file, or that standard output goes to."""
    for (flag, path), (other_flag, other) in itertools.combinations(paths, 2):
        # Many file systems ignore letter case, and samestat needs files that exist already.
        if str(path).casefold() == str(other).casefold() or _same_file(path, other):
            raise InputError(f"{flag} and {other_flag} name the same file. Give each its own.")
    for flag, path in paths:
        with contextlib.suppress(OSError):
            if os.path.samestat(path.stat(), os.fstat(1)):
                raise InputError(f"{flag} names the file that the output goes to. Give another.")


def _same_file(path: Path, source: object) -> bool:
    if not isinstance(source, str | os.PathLike):
        return False
    try:
        return os.path.samestat(path.stat(), os.fstat(0) if source == "-" else Path(source).stat())
    except (OSError, ValueError):
        return False


@contextlib.contextmanager
def together() -> Iterator[None]:
    """Hold back the files that this thread writes in the block. Write them if it ends well."""
    contents: dict[Path, bytes] = {}
    token = _held_back.set(contents)
    try:
        yield
    finally:
        _held_back.reset(token)
    write_all(contents)


def write_whole(path: Path, content: bytes) -> None:
    """Write one file, so that a failure leaves what was there."""
    write_all({path: content})


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Write each file beside its place, then rename all. A failure or Ctrl-C leaves what was."""
    if (held_back := _held_back.get()) is not None:
        held_back.update(contents)
        return
    new = {path: _beside(path) for path in contents}
    old: dict[Path, Path] = {}
    begun: list[Path] = []
    try:
        for path, content in contents.items():
            with new[path].open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if path.exists():
                shutil.copymode(path, new[path])
                old[path] = _beside(path)
                _keep(path, old[path])
        for path in contents:
            begun.append(path)
            new[path].replace(path)
    except BaseException as error:
        for replaced in (one for one in begun if not new[one].exists()):
            with contextlib.suppress(OSError):  # an old file that cannot be put back stays beside
                old.pop(replaced).replace(replaced) if replaced in old else replaced.unlink()
        if not isinstance(error, OSError):
            raise
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Close it if it is open, or use another place."
        ) from error
    finally:
        for temporary in (*new.values(), *old.values()):
            with contextlib.suppress(OSError):
                temporary.unlink()


def _beside(path: Path) -> Path:
    return path.with_name(f".pinlife-{os.urandom(8).hex()}.tmp")


def _keep(path: Path, copy: Path) -> None:
    try:
        os.link(path, copy)
    except OSError:  # a file system without links
        shutil.copy2(path, copy)


def csv_bytes(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    """CSV in UTF-8, with a BOM where Excel needs one. Numbers keep all digits; None is empty."""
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
