"""Files that once took far more time or memory than their data, each written piece by piece."""

import zipfile
from collections.abc import Callable, Iterable
from itertools import chain, repeat
from pathlib import Path

INPUTS = Path(__file__).parents[2] / "tests" / "data" / "inputs"
TABLE = "connector,value\n" + "".join(f"C{i},{2 + i / 3:.2f}\n" for i in range(10))

Writer = Callable[[Path], Path]


def text(pieces: Callable[[], Iterable[str]], name: str = "awkward.csv") -> Writer:
    def write(folder: Path) -> Path:
        with (folder / name).open("w", encoding="utf-8") as file:
            file.writelines(pieces())
        return folder / name

    return write


def readings(rows: int, width: int) -> Writer:
    headers = ["value"] if width == 1 else [f"Pin {i + 1}" for i in range(width)]
    block = ("C1" + ",1.25" * width + "\n") * 100
    return text(
        lambda: chain([",".join(["connector", *headers]) + "\n"], repeat(block, rows // 100))
    )


def repeated_rows(folder: Path) -> Path:
    path = folder / "awkward.ods"
    with zipfile.ZipFile(INPUTS / "stray_cell.ods") as old, zipfile.ZipFile(path, "w") as new:
        filled = b'<table:table-cell office:value="1" table:number-columns-repeated="1024"/>'
        content = old.read("content.xml").replace(b"<table:table-cell/>", filled)
        new.writestr("content.xml", content)
    return path


FILES: dict[str, Writer] = {
    "a stray cell, xlsx": lambda _: INPUTS / "stray_cell.xlsx",
    "a stray cell, ods": lambda _: INPUTS / "stray_cell.ods",
    "30 sheets with a stray cell each": lambda _: INPUTS / "many_sheets.xlsx",
    "92 million repeated cells, ods": repeated_rows,
    "a million trailing commas": text(lambda: [TABLE, "C10,3.1", "," * 10**6, "\n"]),
    "a line of 20 MB": text(lambda: chain([TABLE], repeat("1.5," * 1000, 5000))),
    "44 million readings, long": readings(44_000_000, 1),
    "44 million readings, 8 in a row": readings(5_500_000, 8),
    "44 million readings, 1,000 in a row": readings(44_000, 1000),
    "a study's key of 40,000 parts": text(lambda: ["a." * 40_000, "a = 1\n"], "study.toml"),
}
