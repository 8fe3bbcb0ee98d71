"""The cells of a workbook that display something other than their value: 5% and #REF!."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

Marks = Iterator[tuple[int, int, str]]

_BUILT_IN_PERCENT = {"9", "10"}  # ECMA-376 part 1, 18.8.30
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')  # in the format 0.0"%", the sign does not scale
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"


def marked_cells(raw: bytes, sheet: str) -> Marks:
    """The row and column (from 0) of each such cell in an xlsx or ods, and "%" or its error."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            yield from _in_xlsx(archive, sheet)
        elif "content.xml" in archive.namelist():
            yield from _in_ods(archive.read("content.xml"), sheet)


def column_number(letters: bytes) -> int:
    """1 for A, 27 for AA."""
    return sum(int(26**place) * (letter - 64) for place, letter in enumerate(letters[::-1]))


def _in_xlsx(archive: zipfile.ZipFile, sheet: str) -> Marks:
    content = archive.read(_part_of(archive, sheet))
    marks = [b't="e"', *(b's="%d"' % style for style in _percent_styles(archive))]
    if not any(mark in content for mark in marks):
        return
    cell = rb"<(?:\w+:)?c( [^>]*?(?<= )(?:%b)[^>/]*)>(?:(?![</:]c>).)*?v>([^<]*)" % b"|".join(marks)
    for attributes, value in re.findall(cell, content, re.DOTALL):
        if place := re.search(rb' r="([A-Z]+)(\d+)"', attributes):
            mark = value.decode(errors="replace") if marks[0] in attributes else "%"
            yield int(place[2]) - 1, column_number(place[1]) - 1, mark


def _part_of(archive: zipfile.ZipFile, sheet: str) -> str:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    about = {element.get("name"): element.attrib for element in sheets}[sheet]
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.attrib["Target"] for link in links}
    link = {key.rpartition("}")[2]: value for key, value in about.items()}["id"]
    return posixpath.normpath(posixpath.join("xl", targets[link])).lstrip("/")


def _percent_styles(archive: zipfile.ZipFile) -> list[int]:
    if "xl/styles.xml" not in archive.namelist():
        return []
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    percent = _BUILT_IN_PERCENT | {
        form.get("numFmtId")
        for form in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in _LITERAL.sub("", form.get("formatCode", ""))
    }
    cells = styles.iterfind("{*}cellXfs/{*}xf")
    return [index for index, style in enumerate(cells) if style.get("numFmtId") in percent]


def _in_ods(content: bytes, sheet: str) -> Marks:
    if b'"percentage"' not in content:
        return
    name, top = None, 0
    for event, element in ElementTree.iterparse(io.BytesIO(content), ("start", "end")):
        if event == "start" and element.tag == _TABLE + "table":
            name, top = element.get(_TABLE + "name"), 0
        elif event == "end" and element.tag == _TABLE + "table-row":
            rows, left = int(element.get(_TABLE + "number-rows-repeated", 1)), 0
            for cell in element if name == sheet else ():
                right = left + int(cell.get(_TABLE + "number-columns-repeated", 1))
                if cell.get(_OFFICE + "value-type") == "percentage":
                    for row in range(top, top + rows):
                        yield from ((row, column, "%") for column in range(left, right))
                left = right
            top += rows
            element.clear()
