"""From whatever was passed as data to grids of cells."""

import hashlib
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from typing import Any, BinaryIO

import numpy as np

from pinlife._errors import InputError
from pinlife._pairing import paired
from pinlife.tables.cells.grid import (
    MAX_BYTES,
    MAX_READINGS,
    Grid,
    TooLargeError,
    join_rows,
    refuse_beyond,
    typed_cell,
)
from pinlife.tables.files.decoding import decode
from pinlife.tables.files.delimited import parse_delimited
from pinlife.tables.files.strays import without_strays
from pinlife.tables.options import ReadOptions

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_WIDE = 2000  # cells in a row, beside which the few names do not count
_BLOCK = 1 << 22
_START = 1 << 17  # bytes after the first line that show a large file's layout
_LONG = 10_000  # rows from which it pays not to write numbers out as text


@dataclass(frozen=True)
class Source:
    """`grids` are keyed by sheet; anything but a workbook has one, under the empty name."""

    name: str
    grids: dict[str, Grid]
    sha256: str
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class FileInMemory:
    """A file that is on no disk, such as an upload. Its `name` is only shown, never opened."""

    name: str
    content: bytes


def load(
    data: object,
    options: ReadOptions,
    words: Sequence[str],
    readings_per_row: Callable[[Source], int] = lambda start: 1,
) -> Source:
    """`words` are headers to expect, which help to tell a file's encoding.

    `readings_per_row` is given the start of a large text file, so that one with too many readings
    is refused before it is loaded.
    """
    name = "the data"

    def most_rows(start: bytes) -> int:
        try:
            source = _from_bytes(start, name, options, words)
            width = int(np.median(source.grids[""].filled()))
            return MAX_READINGS // (width if width > _WIDE else readings_per_row(source))
        except InputError:  # the whole file will tell
            return MAX_READINGS

    try:
        if isinstance(data, str | os.PathLike):
            name = _name_of(data)
            source = _from_bytes(_read_bytes(data, name, most_rows), name, options, words)
        elif isinstance(data, FileInMemory):
            name = data.name
            source = _from_bytes(data.content, name, options, words)
        else:
            grid = _from_columns(_columns_of(data))
            source = Source(name, {"": grid}, _digest(grid))
    except TooLargeError as error:
        raise InputError(f"{name} {error}") from None
    except MemoryError:
        raise InputError(f"{name} does not fit in this computer's memory. Split it.") from None
    if options.sheet is not None and "" in source.grids:
        raise InputError(f"{name} is not a workbook and has no sheets. Leave out `--sheet`.")
    return source


def read_file(path: str | os.PathLike[str]) -> tuple[str, bytes]:
    """The name and the content of a file that is no table. ``-`` is standard input."""
    name = _name_of(path)
    try:
        return name, _read_bytes(path, name)
    except TooLargeError as error:
        raise InputError(f"{name} {error}") from None


def _name_of(path: str | os.PathLike[str]) -> str:
    return "standard input" if path == "-" else os.fsdecode(path)


def _read_bytes(
    path: str | os.PathLike[str], name: str, most_rows: Callable[[bytes], int] | None = None
) -> bytes:
    if "\0" in name or (path == "-" and not hasattr(sys.stdin, "buffer")):
        raise InputError(f"{name} cannot be read. Give the path of a file.")
    try:
        if path == "-":
            return b"".join(_blocks(sys.stdin.buffer, most_rows))
        refuse_beyond(os.stat(path).st_size, MAX_BYTES, "bytes")
        with open(path, "rb") as file:
            if not os.path.isfile(path):  # a pipe can be read only once
                return b"".join(_blocks(file, most_rows))
            for _ in _blocks(file, most_rows):
                pass
            file.seek(0)
            return file.read()
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror}. Check the path.") from None


def _blocks(file: BinaryIO, most_rows: Callable[[bytes], int] | None) -> Iterator[bytes]:
    """The file's bytes, up to the point where it is known to be beyond a limit."""
    size = rows = 0
    start, most = b"", None
    while block := file.read(_BLOCK):
        start = start or block
        size += len(block)
        refuse_beyond(size, MAX_BYTES, "bytes")
        if most_rows and not start.startswith(_WORKBOOK_MARKS):
            rows += _filled_lines(block)
            if size > 2 * MAX_READINGS:  # a reading takes a digit and a delimiter
                most = most or most_rows(_whole_lines(start))
                if rows > 1.01 * most + 100:  # titles and summaries are no readings
                    refuse_beyond(MAX_READINGS + 1, MAX_READINGS, "readings")
        yield block


def _filled_lines(block: bytes) -> int:
    letters = np.frombuffer(block.replace(b"\0", b""), np.uint8)  # UTF-16 pads with zeros
    ends = (letters == ord("\n")) | (letters == ord("\r"))
    return int(np.count_nonzero(ends[1:] & ~ends[:-1]))


def _whole_lines(start: bytes) -> bytes:
    first = start.find(b"\n") + 1
    start = start[: max(first + _START, start.find(b"\n", first) + 2)]
    end = max(start.rfind(b"\n"), start.rfind(b"\r")) + 1
    return start[: end + (start[end : end + 1] == b"\0" and end % 2)]


def _from_bytes(raw: bytes, name: str, options: ReadOptions, words: Iterable[str]) -> Source:
    sha256 = hashlib.sha256(raw).hexdigest()
    if raw.startswith(_WORKBOOK_MARKS):
        from pinlife.tables.files.workbook import read_sheets

        grids = read_sheets(raw, options.sheet, name)
        return Source(name, {sheet: without_strays(grid) for sheet, grid in grids.items()}, sha256)
    text, note = decode(raw, options.encoding, words, name)
    grid = without_strays(parse_delimited(text, options, name))
    return Source(name, {"": grid}, sha256, (note,) if note else ())


def _columns_of(data: Any) -> list[tuple[object, Any]]:
    """DataFrames are known by their methods, so that neither pandas nor Polars is imported."""
    if isinstance(data, Mapping):
        return list(zip(data, paired(data.items()), strict=True))
    if hasattr(data, "get_columns"):
        return [(column.name, column) for column in data.get_columns()]
    if hasattr(data, "columns") and hasattr(data, "reset_index"):
        named = [name for name in data.index.names if name and name not in data.columns]
        return list((data.reset_index(named) if named else data).items())
    if (
        isinstance(data, Iterable)
        and not isinstance(data, bytes | Set)
        and not hasattr(data, "read")
    ):
        return [("value", data)]
    raise InputError(
        f"Data of type {type(data).__name__} cannot be read. "
        "Give a path, a DataFrame, a mapping of columns or a sequence of values."
    )


def _digest(grid: Grid) -> str:
    digest = hashlib.sha256(grid.text)
    for column, values in grid.arrays.items():
        digest.update(f"{column} {values.dtype.str}".encode() + values.tobytes())
    return digest.hexdigest()


def _from_columns(columns: list[tuple[object, Any]]) -> Grid:
    arrays = {i: np.asarray(values) for i, (_, values) in enumerate(columns) if _long_array(values)}
    if not any(typed_cell(name).strip() for name, _ in columns):  # row 0 would not be the header
        arrays = {}
    if len(columns) == 1:  # a gap is a missing value here, not an empty row
        arrays = {i: values for i, values in arrays.items() if not np.isnan(values).any()}
    cells = [
        [typed_cell(name), *([""] * len(values) if i in arrays else _cells_of(name, values))]
        for i, (name, values) in enumerate(columns)
    ]
    if len({len(column) for column in cells}) > 1:
        lengths = ", ".join(f"{column[0]!r} has {len(column) - 1}" for column in cells)
        raise InputError(f"The columns differ in length: {lengths}. Give each a value per row.")
    if len(cells) == 1 and not arrays:
        cells = [[cell or "n/a" for cell in cells[0]]]
    return replace(join_rows(zip(*cells, strict=True), "typed", first_number=0), arrays=arrays)


def _cells_of(name: object, values: Any) -> list[str]:
    flat = isinstance(values, Iterable) and getattr(values, "ndim", 1) == 1
    if flat and not isinstance(values, str | bytes | Mapping | Set):
        if hasattr(values, "__len__"):
            refuse_beyond(len(values), MAX_READINGS, "rows")
        if isinstance(values, np.ndarray) and values.dtype.kind == "M":
            values = values.astype("datetime64[s]")
        items = values.tolist() if hasattr(values, "tolist") else list(values)
        if not items or not isinstance(items[0], list | tuple | np.ndarray | Mapping):
            if set(map(type, items)) == {str}:
                return list(map({text: typed_cell(text) for text in set(items)}.__getitem__, items))
            return [typed_cell(item) for item in items]
    raise InputError(
        f"The column {name!r} is not a flat sequence of values. "
        "Give a table as a DataFrame, or as a mapping from headers to columns."
    )


def _long_array(values: Any) -> bool:
    """Masked arrays and pandas' nullable types do not count: their gaps are not in the numbers."""
    dtype = getattr(values, "dtype", None)
    if not isinstance(dtype, np.dtype) or hasattr(values, "filled"):
        return False
    numeric = dtype.kind in "iuf" and dtype.itemsize <= 8
    return numeric and values.ndim == 1 and _LONG <= len(values) <= MAX_READINGS
