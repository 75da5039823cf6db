"""What python-calamine does not do for xlsx and xlsb files.

It reports an error as a blank. A blank means unknown, so a #REF! on the last diagonal would
silently change the reserve. And it lays a sheet out in full, so one stray cell far away would
exhaust the memory: such a sheet is closed up before calamine sees it.
"""

import io
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

from reserving.data.cells import UNCALCULATED, address, column_number
from reserving.errors import ReservingError
from reserving.reading.sheet import Lines, kept_lines

Errors = list[tuple[int, int, str]]

ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_FILLED = rb'(<(?:\w+:)?c [^>]*?\br=")([A-Z]{%s})([0-9]+)("[^>/]*>)'
_ROW_HEADER, _DIMENSION, _CELLS = 0, 148, range(2, 12)


class Part(NamedTuple):
    """One sheet's part of the package. It has `lines` if it was closed up."""

    path: str
    data: bytes
    errors: Errors
    lines: Lines | None


def sheet_parts(package: zipfile.ZipFile, names: list[str]) -> dict[str, Part]:
    binary = "xl/workbook.bin" in package.namelist()
    paths, parts = _paths(package, binary), {}
    for name in names:
        data, lines = (_close_up_xlsb if binary else _close_up_xlsx)(package.read(paths[name]))
        errors = _xlsb_errors(data) if binary else _xlsx_errors(data, name)
        parts[name] = Part(paths[name], data if lines else b"", errors, lines)
    return parts


def repacked(package: zipfile.ZipFile, parts: dict[str, Part]) -> io.BytesIO:
    closed = {part.path: part.data for part in parts.values() if part.lines}
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as copy:
        for path in package.namelist():
            copy.writestr(path, closed.get(path) or package.read(path))
    file.seek(0)
    return file


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _paths(package: zipfile.ZipFile, binary: bool) -> dict[str, str]:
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
    for kind, _, body in binary_records(data):
        if kind == 156:  # BrtBundleSh: state, tab, then the link and the name as counted strings
            end = 12 + 2 * struct.unpack_from("<I", body, 8)[0]
            parts[body[end + 4 :].decode("utf-16-le")] = targets[body[12:end].decode("utf-16-le")]
    return parts


def _is_sparse(height: int, width: int, filled: int) -> bool:
    return height * width > 20 * filled + 100_000


def _close_up_xlsx(data: bytes) -> tuple[bytes, Lines | None]:
    last_row = re.match(rb'(?s).*<(?:\w+:)?row [^>]*?\br="([0-9]+)"', data)
    wide = {cell[1] for cell in re.findall(_FILLED % b"2,3", data)}
    width = max((column_number(letters.decode()) for letters in wide), default=26)
    if not (last_row and _is_sparse(int(last_row[1]), width, data.count(b"v>") // 2)):
        return data, None
    filled = _FILLED % b"1,3"
    places = [(int(c[2]) - 1, column_number(c[1].decode()) - 1) for c in re.findall(filled, data)]
    lines = kept_lines((row for row, _ in places), (column for _, column in places))
    rows, columns = ({line: k for k, line in enumerate(kept)} for kept in lines)

    def moved(cell: re.Match[bytes]) -> bytes:
        place = address(rows[int(cell[3]) - 1], columns[column_number(cell[2].decode()) - 1])
        return cell[1] + place.encode() + cell[4]

    return re.sub(filled, moved, re.sub(rb"<(?:\w+:)?dimension [^>]*/>", b"", data)), lines


def _xlsx_errors(data: bytes, name: str) -> Errors:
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


def binary_records(data: bytes) -> Iterator[tuple[int, int, bytes]]:
    """The records of an xlsb part: each one's kind, where its body starts, and the body."""
    stream = io.BytesIO(data)

    def number() -> int:
        value = shift = 0
        while (byte := stream.read(1)) and byte[0] & 128:
            value, shift = value | (byte[0] & 127) << shift, shift + 7
        return value | (byte[0] if byte else 0) << shift

    while stream.tell() < len(data):
        kind, size = number(), number()
        yield kind, stream.tell(), stream.read(size)


def _xlsb_cells(data: bytes) -> Iterator[tuple[int, int, int, bytes]]:
    row = 0
    for kind, _, body in binary_records(data):
        if kind == _ROW_HEADER:
            row = int.from_bytes(body[:4], "little")
        elif kind in _CELLS:
            yield kind, row, int.from_bytes(body[:4], "little"), body


def _close_up_xlsb(data: bytes) -> tuple[bytes, Lines | None]:
    places = [(row, column) for _, row, column, _ in _xlsb_cells(data)] or [(0, 0)]
    down, across = zip(*places, strict=True)
    if not _is_sparse(max(down), max(across) + 1, len(places)):
        return data, None
    lines, moved = kept_lines(down, across), bytearray(data)
    rows, columns = ({line: k for k, line in enumerate(kept)} for kept in lines)
    for kind, start, body in binary_records(data):
        if kind == _DIMENSION:
            struct.pack_into("<4I", moved, start, 0, len(rows) - 1, 0, len(columns) - 1)
        elif kind == _ROW_HEADER or kind in _CELLS:
            kept = rows if kind == _ROW_HEADER else columns
            struct.pack_into("<I", moved, start, kept.get(int.from_bytes(body[:4], "little"), 0))
    return bytes(moved), lines


def _xlsb_errors(data: bytes) -> Errors:
    return [
        (row, column, ERROR_CODES.get(sum(body[8:9]), "#N/A"))
        for kind, row, column, body in _xlsb_cells(data)
        if kind in (3, 11)  # BrtCellError and BrtFmlaError
    ]
