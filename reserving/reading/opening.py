"""Opening a file, by what it holds rather than by its name."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from reserving.data.cells import Rows
from reserving.errors import AbsentError, ReservingError
from reserving.progress import Progress
from reserving.reading.files.text import FIRST_ROWS, Text, decode, text_sheet
from reserving.reading.found import Found, UnsettledError
from reserving.reading.layouts import Page, of_table
from reserving.reading.options import Options
from reserving.reading.records.columns import Columns
from reserving.reading.records.locating import tables_on
from reserving.reading.records.roles import is_table
from reserving.reading.sheet import Sheet
from reserving.reading.words.numbers import with_numbers

_HEAD = 1 << 18
_LARGEST_TEXT = 200_000_000
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class File:
    """It is read once, however many answers are tried on it."""

    def __init__(self, path: Path, progress: Progress | None) -> None:
        self.path, self.progress = path, progress
        self._pages: dict[str | None, list[Page]] = {}  # by the sheet asked for, or None for all
        self._start: tuple[Page, Text | None] | None = None
        self._columns: dict[object, Columns] = {}

    def triangles(self, options: Options) -> list[Found]:
        wanted = options.get("sheet")
        pages = self._pages.get(wanted) or [
            page for page in self._pages.get(None, []) if page.sheet.name == wanted
        ]
        if not pages:
            with opened(self.path) as head:
                if "sheet" in options and not head.startswith(_WORKBOOK_MARKS):
                    raise ReservingError(f"{self.path.name} has no sheets. Leave --sheet out.")
                if found := self._streamed(head, options):
                    return found
                pages = self._pages[wanted] = list(map(Page, self._sheets(head, options)))
        found, absences = [], []
        for page in pages:
            try:
                found += page.triangles(options)
            except AbsentError as absence:
                absences.append(absence)
        if absences and not found:
            raise absences[0]
        return found

    def _sheets(self, head: bytes, options: Options) -> list[Sheet]:
        if head.startswith(_WORKBOOK_MARKS):
            from reserving.reading.files.workbooks import workbook_sheets

            return workbook_sheets(self.path, options.get("sheet"))
        if head.startswith(b"PAR1"):
            from reserving.reading.records.large_files import parquet_sheet

            return [parquet_sheet(self.path)]
        return [_text(self.path, options.get("encoding"))]

    def _streamed(self, head: bytes, options: Options) -> list[Found]:
        """The triangles of a large table, or none if the file must be held whole."""
        is_parquet = head.startswith(b"PAR1")
        if not is_parquet and (len(head) < _HEAD or head.startswith(_WORKBOOK_MARKS)):
            return []
        if is_parquet and find_spec("pyarrow") is None:
            raise ReservingError("Parquet files need pyarrow. Install it, or save the file as CSV.")
        if "range" in options or find_spec("pyarrow") is None:
            return []
        if not is_parquet and _ends_in_parts(self.path):
            return []
        from reserving.reading.records import large_files

        if self._start is None:
            text = None if is_parquet else decode(head, options.get("encoding"), whole=False)
            head_sheet = (
                text_sheet(text, whole=False)
                if text
                else large_files.parquet_sheet(self.path, FIRST_ROWS)
            )
            self._start = Page(head_sheet), text
        (start, text), decimal = self._start, options.get("decimal")
        try:
            sheet = start.numbered(decimal)
        except UnsettledError:
            sheet = start.numbered(".")  # the rest of the file may settle it
        tables = tables_on(sheet, lambda table: is_table(table, options))
        closed_up = sheet.lines and sheet.lines[1][-1] >= len(sheet.lines[1])
        if (
            len(tables) != 1
            or tables[0].end < len(sheet.rows)
            or closed_up
            or sheet.separator == " "
        ):
            return []
        (table,) = tables
        batches = (
            large_files.csv_batches(self.path, text, table)
            if text
            else large_files.parquet_batches(self.path)
        )
        columns = large_files.LargeColumns(table, batches, decimal, self.progress)
        found = of_table(
            table, self._columns.setdefault((decimal, table.first), columns), options, None
        )
        uneven = any(isinstance(one.obstacle, large_files.UnevenError) for one in found)
        return [] if uneven and text and self.path.stat().st_size <= _LARGEST_TEXT else found


def _ends_in_parts(path: Path) -> bool:
    """Whether something stands apart under a table. Only the whole sheet can tell what it is."""
    size = path.stat().st_size
    with path.open("rb") as file:
        file.seek(size - _HEAD // 16)
        tail = file.read().replace(b"\0", b"")
    return size <= _LARGEST_TEXT and bool(re.search(rb"\n[,;|\t\r]*\n[\s,;|]*[^\s,;|\x1a]", tail))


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


def _text(path: Path, encoding: str | None) -> Sheet:
    if path.stat().st_size > _LARGEST_TEXT:
        raise ReservingError(
            f"{path.name} is over {_LARGEST_TEXT // 10**6} MB, which only a claim listing may be. "
            "If it is one, name its columns (--origin-column, --transaction-column)."
        )
    return text_sheet(decode(path.read_bytes(), encoding))
