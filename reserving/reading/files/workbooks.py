"""Workbooks: xlsx, xlsm, xlsb, xls and ods."""

import re
import struct
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import ParseError

from reserving.data.cells import to_rows
from reserving.data.dates import DAY_ZERO, DAY_ZERO_1904
from reserving.errors import ReservingError, listed, quoted
from reserving.reading.files.excel_parts import binary_records, repacked, sheet_parts
from reserving.reading.files.other_formats import Book, ods_book, xls_book
from reserving.reading.sheet import Sheet

LARGEST_UNPACKED = 1_000_000_000
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    LookupError,
    ValueError,
    ParseError,
)


def workbook_sheets(path: Path, wanted: str | None) -> list[Sheet]:
    """The sheet wanted, or else every visible one."""
    from python_calamine import CalamineError, PasswordError

    try:
        refuse_oversized(path)
        book = _opened(path)
        hidden = book.hidden if wanted is None else []
        names = (
            [n for n in book.names if n not in hidden]
            if wanted is None
            else [_named(book.names, wanted)]
        )
        reading = (("Set aside", f"hidden sheet {listed(hidden)}"),) if hidden else ()
        return [
            replace(sheet, name=name, corner=(0, 0), reading=reading, day_zero=book.day_zero)
            for name, sheet in zip(names, book.read(names), strict=True)
        ]
    except ReservingError:
        raise
    except PasswordError:
        raise _encrypted() from None
    except (CalamineError, *_DAMAGE):
        raise _damaged() from None
    except BaseException as error:
        # calamine is written in Rust, whose panics are not an Exception.
        if type(error).__name__ in ("PanicException", "XLRDError", "CompDocError"):
            raise _damaged() from None
        raise


def _opened(path: Path) -> Book:
    """By content, since a workbook's name often has the wrong ending."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with path.open("rb") as file:
        head = file.read(1 << 20)
        if not head.startswith(b"PK"):
            if "EncryptedPackage".encode("utf-16-le") in head:
                raise _encrypted()
            return xls_book(path)
        with zipfile.ZipFile(path) as package:
            if "content.xml" in package.namelist():
                if b"encryption-data" in package.read("META-INF/manifest.xml"):
                    raise _encrypted()
                return ods_book(package)
            if "encrypted-package" in package.namelist():
                raise _encrypted()
            day_zero = DAY_ZERO_1904 if _counts_from_1904(package) else DAY_ZERO
        file.seek(0)
        whole = CalamineWorkbook.from_filelike(file)

    def read(names: list[str]) -> list[Sheet]:
        with zipfile.ZipFile(path) as package:
            parts, book = sheet_parts(package, names), whole
            if any(part.lines for part in parts.values()):
                book = CalamineWorkbook.from_filelike(repacked(package, parts))
        sheets = []
        for name, part in parts.items():
            cells = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for row, column, error in part.errors:
                cells.extend([] for _ in range(row + 1 - len(cells)))
                cells[row].extend([""] * (column + 1 - len(cells[row])))
                cells[row][column] = error
            sheets.append(Sheet(to_rows(cells or [[]]), lines=part.lines))
        return sheets

    hidden = [s.name for s in whole.sheets_metadata if s.visible != SheetVisibleEnum.Visible]
    return Book(whole.sheet_names, hidden, day_zero, read)


def _counts_from_1904(package: zipfile.ZipFile) -> bool:
    """For dates that have lost their format, which arrive as serial numbers."""
    if "xl/workbook.bin" in package.namelist():
        records = binary_records(package.read("xl/workbook.bin"))
        return any(kind == 153 and body[0] & 1 for kind, _, body in records)  # BrtWbProp
    return bool(re.search(rb"date1904=.(1|true)", package.read("xl/workbook.xml")))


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


def _encrypted() -> ReservingError:
    return ReservingError("The workbook is encrypted. Save a copy without its password.")


def _damaged() -> ReservingError:
    return ReservingError(
        "The workbook is damaged, cut short or not a spreadsheet. Open it and save it again."
    )
