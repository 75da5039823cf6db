"""xls and ods workbooks, a row at a time. python-calamine would lay every sheet out in full."""

import datetime as dt
import io
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from reserving.data.dates import DAY_ZERO, DAY_ZERO_1904
from reserving.reading.files.excel_parts import ERROR_CODES
from reserving.reading.sheet import Sheet, closed_up

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{space}:1.0}}"
    for space in ("office", "table", "text", "style")
)
_MOST_REPEATS = 1 << 20


@dataclass(frozen=True)
class Book:
    names: list[str]
    hidden: list[str]
    day_zero: dt.date
    read: Callable[[list[str]], list[Sheet]]


def xls_book(path: Path) -> Book:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=path.read_bytes(), logfile=io.StringIO(), ragged_rows=True
    )
    day_zero = DAY_ZERO_1904 if book.datemode else DAY_ZERO

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return ERROR_CODES.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_DATE and 0 < cell.value < 2e6:
            return day_zero + dt.timedelta(int(cell.value))
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def sheet(name: str) -> Sheet:
        rows = enumerate(book.sheet_by_name(name).get_rows())
        return closed_up({k: list(map(value, row)) for k, row in rows if row})

    hidden = [one.name for one in book.sheets() if one.visibility]
    return Book(book.sheet_names(), hidden, day_zero, partial(_each, sheet))


def _each(sheet: Callable[[str], Sheet], names: list[str]) -> list[Sheet]:
    return list(map(sheet, names))


def ods_book(package: zipfile.ZipFile) -> Book:
    tables: dict[str, dict[int, list[object]]] = {}
    hidden_styles, hidden, day_zero = set(), [], DAY_ZERO
    rows: dict[int, list[object]] = {}
    row = 0
    for _, element in ElementTree.iterparse(package.open("content.xml")):
        if element.tag == f"{_TABLE}table-row":
            repeats = min(int(element.get(f"{_TABLE}number-rows-repeated", 1)), _MOST_REPEATS)
            if cells := _ods_row(element):
                rows |= dict.fromkeys(range(row, row + repeats), cells)
            row += repeats
            element.clear()
        elif element.tag == f"{_TABLE}table":
            name = element.get(f"{_TABLE}name", "")
            hidden += [name] * (element.get(f"{_TABLE}style-name") in hidden_styles)
            tables[name], rows, row = rows, {}, 0
        elif element.tag == f"{_STYLE}style":
            if any(child.get(f"{_TABLE}display") == "false" for child in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}null-date":
            day_zero = dt.date.fromisoformat(element.get(f"{_TABLE}date-value", str(DAY_ZERO))[:10])
    return Book(list(tables), hidden, day_zero, partial(_each, lambda n: closed_up(tables[n])))


def _ods_row(row: ElementTree.Element) -> list[object]:
    cells: list[object] = []
    column = 0
    for cell in row:
        repeats = min(int(cell.get(f"{_TABLE}number-columns-repeated", 1)), 1 << 14)
        if (value := _ods_value(cell)) is not None:
            cells += [None] * (column - len(cells)) + [value] * repeats
        column += repeats
    return cells


def _ods_value(cell: ElementTree.Element) -> object:
    for space in cell.iter(f"{_TEXT}s"):
        space.text = " "
    text = "\n".join("".join(line.itertext()) for line in cell.findall(f"{_TEXT}p"))
    if "error" in cell.attrib.values():
        return text or "#VALUE!"
    if number := cell.get(f"{_OFFICE}value"):
        return float(number)
    if date := cell.get(f"{_OFFICE}date-value"):
        return dt.date.fromisoformat(date[:10])
    return text or cell.get(f"{_OFFICE}string-value") or None
