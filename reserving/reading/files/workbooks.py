"""Workbooks: xlsx, xlsm, xlsb, xls and ods."""

import datetime as dt
import io
import re
import zipfile
import zlib
from pathlib import Path
from xml.etree.ElementTree import ParseError

from reserving.data.cells import to_rows
from reserving.data.dates import DAY_ZERO, DAY_ZERO_1904
from reserving.errors import ReservingError, listed, quoted
from reserving.reading.files.error_cells import binary_records, error_cells
from reserving.reading.sheet import Sheet

LARGEST_UNPACKED = 1_000_000_000


def workbook_sheets(path: Path, wanted: str | None) -> list[Sheet]:
    """The sheet wanted, or else every visible one."""
    from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetVisibleEnum

    try:
        refuse_oversized(path)
        # By content, since a workbook's name often has the wrong ending.
        with path.open("rb") as file:
            _refuse_encrypted(file.read(1 << 20))
            file.seek(0)
            book = CalamineWorkbook.from_filelike(file)
        visible = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        names = visible if wanted is None else [_named(book.sheet_names, wanted)]
        hidden = [name for name in book.sheet_names if wanted is None and name not in visible]
        reading = (("Set aside", f"hidden sheet {listed(hidden)}"),) if hidden else ()
        errors, day_zero = error_cells(path, names), _day_zero(path)
        sheets = []
        for name in names:
            cells = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for row, column, error in errors.get(name, ()):
                cells.extend([] for _ in range(row + 1 - len(cells)))
                cells[row].extend([""] * (column + 1 - len(cells[row])))
                cells[row][column] = error
            sheets.append(
                Sheet(to_rows(cells or [[]]), name, (0, 0), reading=reading, day_zero=day_zero)
            )
    except PasswordError:
        raise _encrypted() from None
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, KeyError, ParseError):
        raise _damaged() from None
    except BaseException as error:
        # The reader is written in Rust, whose panics are not an Exception.
        if type(error).__name__ in ("PanicException", "XLRDError", "CompDocError"):
            raise _damaged() from None
        raise
    return sheets


def _day_zero(path: Path) -> dt.date:
    """For dates that have lost their format, which arrive as serial numbers."""
    if not zipfile.is_zipfile(path):
        import xlrd

        book = xlrd.open_workbook(
            file_contents=path.read_bytes(), logfile=io.StringIO(), on_demand=True
        )
        return DAY_ZERO_1904 if book.datemode else DAY_ZERO
    with zipfile.ZipFile(path) as package:
        if "content.xml" in package.namelist():
            found = re.search(
                rb'null-date [^>]*date-value="([-\d]{10})', package.read("content.xml")
            )
            return dt.date.fromisoformat(found[1].decode()) if found else DAY_ZERO
        if "xl/workbook.bin" in package.namelist():
            records = binary_records(package.read("xl/workbook.bin"))
            in_1904 = any(kind == 153 and body[0] & 1 for kind, body in records)  # BrtWbProp
        else:
            in_1904 = bool(re.search(rb"date1904=.(1|true)", package.read("xl/workbook.xml")))
    return DAY_ZERO_1904 if in_1904 else DAY_ZERO


def _named(names: list[str], wanted: str) -> str:
    for name in names:
        if name.strip().lower() == wanted.lower():
            return name
    raise ReservingError(
        f"There is no sheet {quoted(wanted)}. The sheets are {listed(map(quoted, names), 20)}."
    )


def refuse_oversized(path: Path) -> None:
    size = path.stat().st_size
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as package:
            if any(part.flag_bits & 1 for part in package.infolist()):
                raise _encrypted()
            size = sum(part.file_size for part in package.infolist())
    if size > LARGEST_UNPACKED:
        raise ReservingError(
            f"The workbook unpacks to {size / 1e9:.1f} GB, and the limit is 1 GB. "
            "Save the sheet that you need as CSV."
        )


def _refuse_encrypted(head: bytes) -> None:
    if not head.startswith(b"PK") and "EncryptedPackage".encode("utf-16-le") in head:
        raise _encrypted()


def _encrypted() -> ReservingError:
    return ReservingError("The workbook is encrypted. Save a copy without its password.")


def _damaged() -> ReservingError:
    return ReservingError(
        "The workbook is damaged, cut short or not a spreadsheet. Open it and save it again."
    )
