"""Opening a file, by what it holds rather than by its name."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from reserving.data.cells import Rows
from reserving.data.dates import serials_from
from reserving.errors import ReservingError
from reserving.progress import Progress
from reserving.reading.files.text import decode, text_sheet
from reserving.reading.layouts import triangles_on
from reserving.reading.options import Options
from reserving.reading.records.listings import is_listing, listing_triangles
from reserving.reading.records.tables import find_header
from reserving.reading.sheet import Found, Sheet
from reserving.reading.words.numbers import with_numbers

_HEAD = 1 << 18
_LARGEST_TEXT = 200_000_000
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def triangles_in_file(path: Path, options: Options, progress: Progress | None) -> list[Found]:
    with opened(path) as head:
        return list(_triangles(path, head, options, progress))


def cells_in_file(path: Path) -> Rows:
    """All the cells of a text file, or of a workbook with one sheet."""
    from reserving.reading.files.workbooks import workbook_sheets

    with opened(path) as head:
        sheets = (
            workbook_sheets(path, None) if head.startswith(_WORKBOOK_MARKS) else [_text(path, None)]
        )
    if len(sheets) != 1:
        raise ReservingError(
            f"{path.name} has {len(sheets)} sheets. Save the one you need by itself."
        )
    return with_numbers(sheets[0].rows, None, sheets[0].separator)


@contextmanager
def opened(path: Path) -> Iterator[bytes]:
    """The file's first bytes. Any failure to read it becomes a plain message."""
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD)
        if not head.strip():
            raise ReservingError(f"The file {path.name} is empty. Save the data in it first.")
        yield head
    except OSError as error:
        reason = "it is a folder" if path.is_dir() else (error.strerror or str(error)).lower()
        raise ReservingError(f"Cannot read {path}: {reason}. Check the name.") from None


def _triangles(
    path: Path, head: bytes, options: Options, progress: Progress | None
) -> Iterator[Found]:
    if head.startswith(_WORKBOOK_MARKS):
        from reserving.reading.files.workbooks import workbook_sheets

        for sheet in workbook_sheets(path, options.get("sheet")):
            with serials_from(sheet.day_zero):
                found = list(triangles_on(sheet, options))
            yield from (replace(f, build=serials_from(sheet.day_zero)(f.build)) for f in found)
        return
    if "sheet" in options:
        raise ReservingError(f"{path.name} has no sheets. Leave --sheet out.")
    if head.startswith(b"PAR1"):
        if find_spec("pyarrow") is None:
            raise ReservingError("Parquet files need pyarrow. Install it, or save the file as CSV.")
        from reserving.reading.records.large_files import parquet_columns, parquet_sheet

        sheet = parquet_sheet(path, most=100)
        header = find_header(sheet, options)
        if header and is_listing(sheet, header, options):
            yield from listing_triangles(sheet, header, options, parquet_columns(path, progress))
        else:
            yield from triangles_on(parquet_sheet(path), options)
        return
    if len(head) == _HEAD and "range" not in options and find_spec("pyarrow"):
        from reserving.reading.records.large_files import csv_columns

        text = decode(head, options.get("encoding"), whole=False)
        start: Sheet = text_sheet(text, whole=False)
        sheet = replace(start, rows=with_numbers(start.rows[:100], options.get("decimal") or "."))
        header = find_header(sheet, options)
        if header and is_listing(sheet, header, options):
            yield from listing_triangles(
                start, header, options, csv_columns(path, text, header, progress)
            )
            return
    yield from triangles_on(_text(path, options.get("encoding")), options)


def _text(path: Path, encoding: str | None) -> Sheet:
    if path.stat().st_size > _LARGEST_TEXT:
        raise ReservingError(
            f"{path.name} is over {_LARGEST_TEXT // 10**6} MB, which only a claim listing may be. "
            "If it is one, name its columns (--origin-column, --transaction-column)."
        )
    return text_sheet(decode(path.read_bytes(), encoding))
