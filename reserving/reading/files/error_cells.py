"""The error cells of a workbook, which python-calamine reports as blanks.

A blank means unknown, so a #REF! on the last diagonal would silently change the reserve.
"""

import io
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from reserving.data.cells import UNCALCULATED, column_number
from reserving.errors import ReservingError

Errors = list[tuple[int, int, str]]

_BINARY_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
# The reader lays a sheet out in full, so one stray cell far away could exhaust the memory.
_MOST_CELLS = 50_000_000


def error_cells(path: Path, names: list[str]) -> dict[str, Errors]:
    """Row, column and text of each error on the sheets named."""
    if not zipfile.is_zipfile(path):
        return _xls(path, names)
    with zipfile.ZipFile(path) as package:
        parts = package.namelist()
        if "content.xml" in parts:
            return _ods(package)
        binary = "xl/workbook.bin" in parts
        scan = _xlsb if binary else _xlsx
        sheets = _sheet_parts(package, binary)
        return {name: scan(package.read(sheets[name]), name) for name in names}


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _sheet_parts(package: zipfile.ZipFile, binary: bool) -> dict[str, str]:
    book = "workbook.bin" if binary else "workbook.xml"
    links = ElementTree.fromstring(package.read(f"xl/_rels/{book}.rels"))
    targets = {
        link.attrib["Id"]: posixpath.join("xl", link.attrib["Target"]).lstrip("/") for link in links
    }
    data = package.read(f"xl/{book}")
    if not binary:
        sheets = [e for e in ElementTree.fromstring(data).iter() if _local(e.tag) == "sheet"]
        return {e.attrib["name"]: targets[_attributes(e)["id"]] for e in sheets}
    parts = {}
    for kind, body in binary_records(data):
        if kind == 156:  # BrtBundleSh: state, tab, then the link and the name as counted strings
            end = 12 + 2 * struct.unpack_from("<I", body, 8)[0]
            parts[body[end + 4 :].decode("utf-16-le")] = targets[body[12:end].decode("utf-16-le")]
    return parts


def _check_extent(rows: int, columns: int, name: str) -> None:
    if rows * columns > _MOST_CELLS:
        raise ReservingError(
            f'Sheet "{name}" has cells over {rows:,} rows and {columns:,} columns, which is too '
            "large. Clear the stray cells, or copy the data to a new workbook."
        )


def _xlsx(data: bytes, name: str) -> Errors:
    filled = rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{%s})([0-9]+)"[^>/]*>'
    if wide := re.findall(filled % b"2,3", data):
        rows = max(int(cell[2]) for cell in re.finditer(filled % b"1,3", data))
        _check_extent(rows, max(column_number(letters.decode()) for letters, _ in wide), name)
    errors = []
    pattern = rb'<(?:\w+:)?c ([^>/]*\bt="e"[^>/]*|[^>/]*(?=><(?:\w+:)?f\b))>(.*?)</(?:\w+:)?c>'
    for cell in re.finditer(pattern, data, re.DOTALL):
        place = re.search(rb'\br="([A-Z]+)([0-9]+)"', cell[1])
        value = re.search(rb"<(?:\w+:)?v>([^<]+)", cell[2])
        if b't="e"' in cell[1]:
            error = value[1].decode() if value else "#VALUE!"
        elif value is None and not re.search(rb't="(?:str|inlineStr)"', cell[1]):
            error = UNCALCULATED
        else:
            continue
        if place is None:
            raise ReservingError(f'Sheet "{name}" holds the error {error}. Mend or clear it.')
        errors.append((int(place[2]) - 1, column_number(place[1].decode()) - 1, error))
    return errors


def binary_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """The records of an xlsb part: a kind and a size, each in seven-bit groups, then the body."""
    stream = io.BytesIO(data)

    def number() -> int:
        value = shift = 0
        while (byte := stream.read(1)) and byte[0] & 128:
            value, shift = value | (byte[0] & 127) << shift, shift + 7
        return value | (byte[0] if byte else 0) << shift

    while stream.tell() < len(data):
        kind = number()
        yield kind, stream.read(number())


def _xlsb(data: bytes, name: str) -> Errors:
    errors, row, width = [], 0, 0
    for kind, body in binary_records(data):
        if kind == 0:  # BrtRowHdr
            row = int.from_bytes(body[:4], "little")
        elif 2 <= kind <= 11:
            column = int.from_bytes(body[:4], "little")
            width = max(width, column + 1)
            _check_extent(row + 1, width, name)
            if kind in (3, 11):  # BrtCellError and BrtFmlaError
                errors.append((row, column, _BINARY_CODES.get(sum(body[8:9]), "#N/A")))
    return errors


def _xls(path: Path, names: list[str]) -> dict[str, Errors]:
    import xlrd

    book = xlrd.open_workbook(file_contents=path.read_bytes(), logfile=io.StringIO())
    return {
        sheet.name: [
            (row, column, _BINARY_CODES.get(cell.value, "#N/A"))
            for row, cells in enumerate(sheet.get_rows())
            for column, cell in enumerate(cells)
            if cell.ctype == xlrd.XL_CELL_ERROR
        ]
        for sheet in book.sheets()
        if sheet.name in names
    }


def _ods(package: zipfile.ZipFile) -> dict[str, Errors]:
    found: dict[str, Errors] = {}
    errors: Errors = []
    row = column = 0
    for _, element in ElementTree.iterparse(package.open("content.xml")):
        tag, attributes = _local(element.tag), _attributes(element)
        if tag in ("table-cell", "covered-table-cell"):
            repeats = int(attributes.get("number-columns-repeated", 1))
            if "error" in element.attrib.values():
                text = "".join(element.itertext()).strip()
                errors += [(row, column + k, text or "#VALUE!") for k in range(repeats)]
            column += repeats
        elif tag == "table-row":
            repeats = int(attributes.get("number-rows-repeated", 1))
            errors += [(r + k, c, e) for r, c, e in errors if r == row for k in range(1, repeats)]
            row, column = row + repeats, 0
            element.clear()
        elif tag == "table":
            found[attributes.get("name", "")], errors, row = errors, [], 0
    return found
